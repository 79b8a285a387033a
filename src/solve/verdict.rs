//! A solver's answer.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::board::Solution;
use crate::control::Stop;

/// How a solver ended. Serde spells it as records do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The solver found a solution, which was replayed.
    Solved,
    /// The solver proved that there is no solution.
    Unsolvable,
    /// The solver stopped short of its budget with no answer: it was cancelled, or it is incomplete and has no
    /// state left.
    GaveUp,
    /// The budget of time or expansions ran out.
    Timeout,
    /// The solver filled the memory allowed.
    Memory,
    /// An external program crashed, ended with no answer, or gave a wrong one.
    Failed,
}

impl Status {
    /// The status of a complete search that ended with no solution.
    pub(super) fn after(stop: Stop) -> Self {
        match stop {
            Stop::Expansions | Stop::Time => Self::Timeout,
            Stop::Memory => Self::Memory,
            Stop::Exhausted => Self::Unsolvable,
            Stop::Interrupted => Self::GaveUp,
        }
    }
}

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
