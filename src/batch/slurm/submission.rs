//! The work that is handed to Slurm.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::batch::index::Index;
use crate::batch::jobs::Job;
use crate::batch::plan::Plan;

/// A plan's jobs, with the flags that each task is to be given.
pub(crate) struct Submission<'a> {
    pub plan: &'a Plan,
    /// Where the plan's level files are looked for.
    pub base: &'a Path,
    /// All jobs of the plan, since the shards must not depend on which are missing.
    pub jobs: &'a [Job<'a>],
    pub is_missing: Box<dyn Fn(&Job<'_>) -> bool + 'a>,
    pub index: &'a Index,
    /// The paths of `--skip`.
    pub skip: &'a [PathBuf],
    /// The threads, the memory and the deadline hold for each task.
    pub threads: usize,
    pub memory: Option<u64>,
    pub deadline: Option<Duration>,
}

impl Submission<'_> {
    /// About the memory that the plan and its jobs take in each process.
    pub(super) fn plan_bytes(&self) -> u64 {
        self.plan.bytes(self.jobs.len()) as u64
    }
}
