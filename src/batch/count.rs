//! How far the jobs of a batch have come.

use serde::Serialize;

use super::index::Index;
use super::jobs::Job;
use crate::formats::journal::State;

/// The number of jobs that have ended in each way. `batch.json` stores it under these names.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Count {
    pub finished: usize,
    pub skipped: usize,
    pub failed: usize,
    /// The jobs that have not run, or were cut short.
    pub missing: usize,
}

impl Count {
    pub fn of<'a>(jobs: impl IntoIterator<Item = &'a Job<'a>>, index: &Index) -> Self {
        let mut count = Self::default();
        for job in jobs {
            match index.state(job) {
                Some(State::Finished) => count.finished += 1,
                Some(State::Repeat) => count.skipped += 1,
                Some(State::Failed) => count.failed += 1,
                Some(State::Cut) | None => count.missing += 1,
            }
        }
        count
    }
}
