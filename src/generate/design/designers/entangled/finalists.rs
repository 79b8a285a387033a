//! The whole levels that the solver has tried.

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::frame::Frame;
use crate::generate::candidate::Candidate;
use crate::generate::objective::Constraints;
use crate::generate::trial::{SolverOutcome, Trial};

/// The levels that are kept, in case a higher cap shows that the first were overrated.
const KEPT: usize = 4;

/// A level, the cap under which it was tried, and the fields of its [`Trial`].
#[derive(Serialize, Deserialize)]
pub(super) struct Finalist {
    pub draft: Draft,
    pub cap: u64,
    pub effort: u64,
    pub estimate: u64,
    pub has_outlasted_cap: bool,
    outcome: SolverOutcome,
}

impl Finalist {
    pub fn new(draft: Draft, cap: u64, trial: Trial) -> Self {
        let Trial { effort, estimate, has_outlasted_cap, outcome, .. } = trial;
        Self { draft, cap, effort, estimate, has_outlasted_cap, outcome }
    }

    pub fn candidate(&self, frame: &Frame, constraints: &Constraints) -> Candidate {
        let score = (self.estimate as f64).to_bits().into();
        Candidate { effort: Some(self.effort), ..self.draft.candidate(frame, score, constraints) }
    }
}

/// The hardest come first, and among equals the fittest.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Finalists(Vec<Finalist>);

impl Finalists {
    pub fn best(&self) -> Option<&Finalist> {
        self.0.first()
    }

    pub fn has_outlasted(&self, cap: u64) -> bool {
        self.best().is_some_and(|best| best.has_outlasted_cap && best.cap >= cap)
    }

    /// Takes in a level, in place of an earlier trial of it.
    pub fn offer(&mut self, new: Finalist) {
        self.0.retain(|old| old.draft.path != new.draft.path);
        self.0.push(new);
        self.0.sort_by(|one, other| {
            other.estimate.cmp(&one.estimate).then(other.draft.fitness.total_cmp(&one.draft.fitness))
        });
        self.0.truncate(KEPT);
    }

    /// What went wrong, if the solver has failed on all.
    pub fn solver_failure(&self) -> Option<String> {
        let failures: Option<Vec<&String>> = self.0.iter().map(|finalist| finalist.outcome.failure()).collect();
        failures?.pop().cloned()
    }
}
