//! The flags of `sokobeta batch`.

use std::path::{Path, PathBuf};

use crate::batch::{Cluster, Plan, Shard};
use crate::options::Limits;
use crate::system::folder_of;

#[derive(clap::Args)]
#[command(after_help = "\
A plan is a TOML file. Each [[job]] takes gen's flags as keys, and a key with a list runs once for each value:
  [[job]]
  maze = \"xsokoban/1-10\"
  order = [\"novelty,4C,h\", \"novelty,h\"]
  seed = [1, 2, 3]
  expansions = 200_000

Examples:
  sokobeta batch experiments/smoke.toml --out output/smoke
  sokobeta batch experiments/nightly.toml --out output/nightly/$(date +%F) --skip output/nightly --deadline 8h
  sokobeta batch experiments/table1.toml --out output/table1 --slurm --partition long -- --qos=low")]
pub(in crate::cli) struct Args {
    /// The plan, a TOML file
    pub(super) plan: PathBuf,
    /// The batch's folder. Running the same command again does only what is missing there
    #[arg(long, short, value_name = "DIR", required_unless_present = "dry_run")]
    pub(super) out: Option<PathBuf>,
    /// Check the plan and list its jobs, but run none
    #[arg(long)]
    pub(super) dry_run: bool,
    /// The seed of the jobs that name none [default: drawn once for the folder, and recorded]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// Leave out levels that are in this file, or in a batch or file anywhere under this folder
    #[arg(long, value_name = "PATH")]
    pub(super) skip: Vec<PathBuf>,
    /// Run only the Ith of N fixed shares of the jobs, counting from 1
    #[arg(long, value_name = "I/N", conflicts_with_all = ["merge", "slurm"])]
    pub(super) shard: Option<Shard>,
    /// Run no job, and write the results of those that have run
    #[arg(long, conflicts_with_all = ["dry_run", "slurm"])]
    pub(super) merge: bool,
    /// Submit the missing jobs as a Slurm array, and a job that merges the results. The limits hold for each task
    #[arg(long)]
    pub(super) slurm: bool,
    /// Where to look for the plan's level files first [default: the plan's folder]
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,
    #[command(flatten)]
    pub(super) limits: Limits,
    #[command(flatten)]
    pub(super) cluster: Cluster,
}

impl Args {
    /// Where the plan's level files are looked for first.
    pub(super) fn base(&self) -> &Path {
        self.base.as_deref().unwrap_or_else(|| folder_of(&self.plan))
    }

    /// Takes each limit that no flag sets from the plan.
    pub(super) fn inherit_limits(&mut self, plan: &Plan) {
        self.limits = self.limits.clone().or(&plan.limits);
    }
}
