//! The names of the files in a batch's folder.

use crate::formats::{BATCH_ABOUT, BATCH_RECORDS};

pub(super) const PLAN: &str = "plan.toml";
pub(crate) const RECORDS: &str = BATCH_RECORDS;
pub(super) const RECORDS_CSV: &str = "records.csv";
pub(super) const LEVELS: &str = "levels.sok";
pub(super) const SUMMARY: &str = "summary.csv";
pub(super) const UNFINISHED: &str = "unfinished.jsonl";
pub(super) const ABOUT: &str = BATCH_ABOUT;

/// The files that are replaced whenever the results are written.
pub(super) const OUTPUTS: [&str; 7] = [PLAN, RECORDS, RECORDS_CSV, LEVELS, SUMMARY, UNFINISHED, ABOUT];

/// The file among the journals that a process locks while it works in the folder.
pub(super) const LOCK: &str = "lock";

/// The folder of the checkpoints of unfinished jobs, each of which has a folder there.
pub(super) const CHECKPOINTS: &str = "checkpoints";

/// The folder of Slurm's scripts and logs.
pub(super) const SLURM: &str = "slurm";
/// The file among those with the numbers of the Slurm jobs that were last submitted.
pub(super) const SUBMITTED: &str = "submitted";
