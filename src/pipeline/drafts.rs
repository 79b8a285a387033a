//! The levels that jobs have so far, for a caller that wants to lose none if the process is killed.

use std::time::Duration;

use crate::record::Record;

/// The result of work that took so long is saved as a draft, while it waits for the jobs before it.
pub(crate) const WORTH_SAVING: Duration = Duration::from_millis(100);

/// Holds the latest drafts of each job.
pub(crate) trait Drafts: Send + Sync {
    /// Replaces the drafts of the job with this number. With no records, they are no longer needed.
    fn replace(&self, job: usize, records: &[Record]);
}

/// Where one job puts its drafts.
#[derive(Clone, Copy)]
pub(crate) struct DraftSlot<'a> {
    pub(super) drafts: &'a dyn Drafts,
    pub(super) job: usize,
}

impl DraftSlot<'_> {
    pub fn save(self, records: &[Record]) {
        self.drafts.replace(self.job, records);
    }
}
