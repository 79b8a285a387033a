//! The whole levels that the solver has tried.

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::frame::Frame;
use crate::generate::candidate::Candidate;
use crate::generate::objective::Constraints;
use crate::generate::trial::Trial;

/// The levels that are kept, in case a higher cap shows that the first were overrated.
const KEPT: usize = 4;

/// A level that outlasts its cap is taken to need at least this many times the effort that went into each of its halves.
const HARDNESS_PER_EFFORT: u64 = 3;

/// A level, and its last trial.
#[derive(Serialize, Deserialize)]
pub(super) struct Finalist {
    pub draft: Draft,
    pub trial: Trial,
    /// The effort of the sweep that made it.
    sweep: u64,
}

impl Finalist {
    pub fn new(draft: Draft, trial: Trial) -> Self {
        Self { draft, trial, sweep: 0 }
    }

    pub fn candidate(&self, frame: &Frame, constraints: &Constraints) -> Candidate {
        let score = (self.trial.estimate as f64).to_bits().into();
        Candidate { effort: Some(self.trial.effort), ..self.draft.candidate(frame, score, constraints) }
    }
}

/// The hardest come first, and among equals the fittest.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Finalists(Vec<Finalist>);

impl Finalists {
    pub fn best(&self) -> Option<&Finalist> {
        self.0.first()
    }

    /// Takes in a level of the `sweep` with this effort, or a new trial of an earlier level.
    pub fn offer(&mut self, mut new: Finalist, sweep: u64) {
        new.sweep = self.0.iter().find(|old| old.draft.path == new.draft.path).map_or(sweep, |old| old.sweep);
        if new.trial.outlasted_cap.is_some() {
            new.trial.estimate = new.trial.estimate.max(new.sweep.saturating_mul(HARDNESS_PER_EFFORT));
        }
        self.0.retain(|old| old.draft.path != new.draft.path);
        self.0.push(new);
        self.0.sort_by(|one, other| {
            other.trial.estimate.cmp(&one.trial.estimate).then(other.draft.fitness.total_cmp(&one.draft.fitness))
        });
        self.0.truncate(KEPT);
    }

    /// What went wrong, if the solver has failed on all.
    pub fn solver_failure(&self) -> Option<String> {
        let failures: Option<Vec<&String>> = self.0.iter().map(|finalist| finalist.trial.outcome.failure()).collect();
        failures?.pop().cloned()
    }
}
