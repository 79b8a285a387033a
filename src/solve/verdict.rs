//! A solver's answer.

use std::time::Duration;

use serde::Serialize;

use crate::board::Solution;
use crate::record::Status;

/// A solver's answer, and the work that it took. Serde writes the solution as its LURD string.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// How the solver ended.
    pub status: Status,
    /// The solution, if the status is [`Status::Solved`].
    pub solution: Option<Solution>,
    /// Whether the solution is proved best by the solver's measure.
    pub optimal: bool,
    /// The pushes that any solution is proved to need, if the solver proves such bounds.
    pub lower_bound: Option<u32>,
    /// The states that the solver expanded. An external program does not tell.
    pub expanded: Option<u64>,
    /// The solver's wall time.
    pub time: Duration,
    /// What went wrong, if the status is [`Status::Failed`], or why a solver that gave up cannot take the level.
    pub failure: Option<String>,
    /// Which search of `auto` or `optimal` found the solution.
    pub found_by: Option<&'static str>,
    /// In a trial, a portfolio's [work](super::effort).
    #[serde(skip)]
    pub(crate) work: Option<u64>,
    /// Whether more memory might have given another answer.
    #[serde(skip)]
    pub(crate) was_short_of_memory: bool,
}

impl Verdict {
    pub(super) fn new(status: Status) -> Self {
        Self {
            status,
            solution: None,
            optimal: false,
            lower_bound: None,
            expanded: Some(0),
            time: Duration::ZERO,
            failure: None,
            found_by: None,
            work: None,
            was_short_of_memory: status == Status::Memory,
        }
    }

    pub(super) fn solved(solution: Solution) -> Self {
        Self { solution: Some(solution), ..Self::new(Status::Solved) }
    }
}
