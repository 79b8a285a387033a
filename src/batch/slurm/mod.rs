//! Handing a plan's missing jobs to Slurm.
//!
//! They are submitted as a job array in which each task runs one shard of the batch. A second Slurm job waits for the
//! array to end, and merges the results.

mod allowance;
mod arguments;
mod array;
mod cluster;
mod command;
mod queue;
mod sbatch;
mod scripts;
mod submission;

pub(crate) use allowance::Allowance;
pub(crate) use array::Array;
pub(crate) use cluster::Cluster;
pub(crate) use queue::refuse_if_queued;
pub(crate) use sbatch::submit;
#[cfg(feature = "python")]
pub(crate) use scripts::LAUNCHER;
pub(crate) use submission::Submission;
