//! How much a search may spend, and why it ends.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// How much one search may spend. The first limit reached ends it. With no limit named, a call takes its own default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Budget {
    /// States to expand. A search under this limit alone gives the same result on any machine.
    pub expansions: Option<u64>,
    /// Wall time.
    pub time: Option<Duration>,
}

impl Budget {
    /// A budget of `count` expanded states.
    pub fn expansions(count: u64) -> Self {
        Self { expansions: Some(count), time: None }
    }

    /// A budget of wall time.
    pub fn time(time: Duration) -> Self {
        Self { expansions: None, time: Some(time) }
    }

    /// Whether it names no limit, and so leaves the choice to the call that it is given to.
    pub(crate) fn is_open(self) -> bool {
        self == Self::default()
    }

    /// Whether the work that it allows is the same on any machine, because no clock ends it.
    pub(crate) fn is_repeatable(self) -> bool {
        self.time.is_none()
    }

    /// This budget, or `default` if it names no limit.
    pub(crate) fn or(self, default: Self) -> Self {
        if self.is_open() { default } else { self }
    }

    /// The share that a search has spent, from 0 to 1.
    pub(crate) fn share_spent(self, expanded: u64, time: Duration) -> f64 {
        let by_count = self.expansions.map_or(0.0, |limit| expanded as f64 / limit as f64);
        let by_time = self.time.map_or(0.0, |limit| time.div_duration_f64(limit));
        by_count.max(by_time).min(1.0)
    }

    /// What is left after `time` has passed.
    pub(crate) fn after(self, time: Duration) -> Self {
        Self { time: self.time.map(|limit| limit.saturating_sub(time)), ..self }
    }
}

/// Why a search ended. Serde spells it as records do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// It expanded as many states as its budget allows.
    Expansions,
    /// Its time, or the caller's deadline, ran out.
    Time,
    /// It filled the memory allowed.
    Memory,
    /// No state was left to expand, or a search of new mazes has the level that was asked for.
    Exhausted,
    /// It was cancelled.
    Interrupted,
}
