//! Many jobs from one plan, in a folder that outlasts whatever ends the process.

mod folder;
mod index;
mod jobs;
mod journal;
mod outputs;
mod plan;
mod run;
mod share;
mod site;
mod skip;
mod slurm;
mod values;

pub(crate) use folder::{Access, Folder, RECORDS};
pub(crate) use index::Index;
pub(crate) use jobs::{Job, jobs_of};
pub(crate) use journal::{Entry, State};
pub(crate) use outputs::{About, Count, write_outputs};
pub(crate) use plan::Plan;
pub(crate) use run::Runner;
pub(crate) use share::Shard;
pub(crate) use skip::{Known, earlier_levels};
pub(crate) use slurm::{Array, Cluster, Submission, refuse_if_queued};
