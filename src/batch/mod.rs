//! Many jobs from one plan, in a folder that outlasts whatever ends the process.
//!
//! A [`Plan`] is expanded into [`Job`]s. The [`Runner`] runs those of one [`Shard`], and appends an entry for each
//! to a journal in the [`Folder`]. The [`Index`] of all journals says which jobs are missing, and [`write_outputs`]
//! makes the files that people read from it.

mod about;
mod checkpoints;
mod count;
mod folder;
mod index;
mod jobs;
mod journal;
mod layout;
mod lock;
mod maze_group;
mod outputs;
mod plan;
mod plan_reader;
mod run;
mod shard;
mod slurm;
mod values;

pub(crate) use about::About;
pub(crate) use checkpoints::has_checkpoint;
pub(crate) use count::Count;
pub(crate) use folder::Folder;
pub(crate) use index::Index;
pub(crate) use jobs::{Job, jobs_of};
pub(crate) use layout::RECORDS;
pub(crate) use lock::Access;
pub(crate) use outputs::write_outputs;
pub(crate) use plan::Plan;
pub(crate) use plan_reader::read_plan;
pub(crate) use run::Runner;
pub(crate) use shard::Shard;
#[cfg(feature = "python")]
pub(crate) use slurm::LAUNCHER;
pub(crate) use slurm::{Allowance, Array, Cluster, Submission, refuse_if_queued, submit};
