//! `sokobeta batch`: reads the plan, and then lists its jobs, runs them here, submits them or merges their results.

mod args;
mod context;
mod dry_run;
mod local;
mod slurm;

pub(super) use args::Args;

use std::path::Path;
use std::time::Instant;

use super::exit::Exit;
use super::screen::Screen;
use crate::base::{Error, Result};
use crate::batch::{Access, Folder, Plan, jobs_of, read_plan, refuse_if_queued};
use crate::formats::ReadOptions;
use crate::pipeline::earlier_levels;
use context::Batch;

impl Args {
    pub(super) fn run(mut self, screen: &Screen) -> Result<Exit> {
        let begun = Instant::now();
        let plan = match read_plan(&self.plan, self.base(), self.out.as_deref(), &self.limits) {
            Ok(plan) => plan,
            Err(problems) => {
                let mut exit = Exit::Bad;
                for problem in &problems {
                    exit = exit.max(screen.fail(problem));
                }
                return Ok(exit);
            }
        };
        self.inherit_limits(&plan);
        screen.warn_of_files(&plan.warnings);
        for error in plan.unusable_mazes() {
            screen.warn(&format!("{error}; its jobs will fail"));
        }
        let known =
            earlier_levels(&self.skip, self.out.as_deref(), ReadOptions::default(), self.limits.memory_left(0)?)?;

        let out = match &self.out {
            Some(out) if !self.dry_run => out,
            _ => return dry_run::list_jobs(&self, screen, &plan, known),
        };
        let folder = self.open_folder(out, &plan)?;
        let jobs = jobs_of(&plan, folder.seed);
        let batch = Batch { args: &self, screen, plan: &plan, jobs: &jobs, known };
        if self.merge {
            batch.write_results(&folder, &batch.read_index(out)?)
        } else if self.slurm {
            slurm::submit_missing(&batch, folder)
        } else {
            local::run_missing(&batch, &folder, begun)
        }
    }

    fn open_folder(&self, out: &Path, plan: &Plan) -> Result<Folder> {
        if self.merge && !Folder::is_at(out) {
            return Err(Error::input(format!("there is no batch to merge in {}", out.display())));
        }
        let access = if self.shard.is_some() { Access::Shared } else { Access::Exclusive };
        let folder = Folder::open(out, plan, self.seed, access)?;
        // Slurm's own jobs are shards and a merge, and they must not be refused because they are in its queue.
        if self.shard.is_none() && !self.merge {
            refuse_if_queued(out)?;
        }
        Ok(folder)
    }
}
