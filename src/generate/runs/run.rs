//! One run of an algorithm.

use rand_chacha::ChaCha8Rng;

use crate::control::{Budget, Control};
use crate::generate::candidate::Candidate;
use crate::generate::objective::Key;
use crate::generate::random::run_rng;

/// What one run has besides the configuration.
#[derive(Clone, Copy)]
pub(in crate::generate) struct Run<'a> {
    /// The seed of the settings, or for a new maze a seed that is drawn from it.
    pub seed: u64,
    /// Runs with the same seed and different numbers are independent.
    pub number: u64,
    /// What is left of the budget once the pattern databases are built.
    pub budget: Budget,
    /// Whether the first feasible level ends the search for a new maze.
    pub ends_when_feasible: bool,
    pub control: &'a Control,
    /// Hears how the run is going, several times a second.
    pub report: &'a (dyn Fn(RunProgress<'_>) + Sync),
}

impl Run<'_> {
    pub fn rng(&self) -> ChaCha8Rng {
        run_rng(self.seed, self.number)
    }
}

/// How a run is going.
pub(in crate::generate) struct RunProgress<'a> {
    pub expanded: u64,
    /// The share of its budget that is spent.
    pub done: f64,
    pub best_score: Key,
    /// The best score in words.
    pub best: String,
    /// Makes the best candidate so far, if there is one.
    pub candidate: &'a dyn Fn() -> Option<Candidate>,
}
