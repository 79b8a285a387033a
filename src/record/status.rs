//! How a solver ended.

use serde::{Deserialize, Serialize};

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
    pub(crate) fn after(stop: Stop) -> Self {
        match stop {
            Stop::Expansions | Stop::Time => Self::Timeout,
            Stop::Memory => Self::Memory,
            Stop::Exhausted => Self::Unsolvable,
            Stop::Interrupted => Self::GaveUp,
        }
    }
}
