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
    /// It found a solution, which was replayed.
    Solved,
    /// It proved that there is none.
    Unsolvable,
    /// It stopped short of its budget with no answer: it was cancelled, or its method is incomplete and ran dry.
    GaveUp,
    /// Its budget of time or expansions ran out.
    Timeout,
    /// It filled the memory allowed.
    Memory,
    /// An outside program crashed, ended with no answer, or gave a wrong one.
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

/// A solver's answer, and its effort.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// How it ended.
    pub status: Status,
    /// The solution, if the status is [`Status::Solved`].
    pub solution: Option<Solution>,
    /// Whether the solution is proved best by the solver's measure.
    pub optimal: bool,
    /// The pushes that any solution is proved to need, if the solver proves such bounds.
    pub lower_bound: Option<u32>,
    /// The states that it expanded. An outside program does not tell.
    pub expanded: Option<u64>,
    /// Its wall time.
    pub time: Duration,
    /// What went wrong, if the status is [`Status::Failed`].
    pub failure: Option<String>,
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
        }
    }

    pub(super) fn solved(solution: Solution) -> Self {
        Self { solution: Some(solution), ..Self::new(Status::Solved) }
    }
}
