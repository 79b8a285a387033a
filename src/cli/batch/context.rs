//! What all ways of running `sokobeta batch` share.

use std::path::Path;

use super::args::Args;
use crate::base::{Error, Result};
use crate::batch::{Count, Folder, Index, Job, Plan, Shard, write_outputs};
use crate::cli::exit::Exit;
use crate::cli::screen::Screen;
use crate::cli::summary::summary_table;
use crate::cli::words::counted;
use crate::formats::one_line;
use crate::generate::LevelSet;
use crate::solve::try_program;

/// A checked plan, with its jobs and the flags that it was given.
pub(super) struct Batch<'a> {
    pub args: &'a Args,
    pub screen: &'a Screen,
    pub plan: &'a Plan,
    pub jobs: &'a [Job<'a>],
    /// The levels that `--skip` leaves out.
    pub known: LevelSet,
}

impl Batch<'_> {
    /// Reads the journals, and warns of what in them does not count.
    pub fn read_index(&self, folder: &Path) -> Result<Index> {
        let index = Index::read(folder, self.jobs)?;
        // A damaged line no longer matters once every job has a sound one.
        if self.jobs.iter().any(|job| index.state(job).is_none()) {
            for error in &index.damage {
                self.screen.warn(&format!("{error}; the line is passed over"));
            }
        }
        let unplanned = index.count_unplanned(self.jobs);
        if unplanned > 0 {
            let fate = "their records stay in the journal, and are left out of the results";
            self.screen.warn(&format!("{unplanned} finished jobs are no longer in the plan; {fate}"));
        }
        Ok(index)
    }

    /// Whether `job` has to run.
    pub fn is_missing(&self, index: &Index, job: &Job<'_>) -> bool {
        index.is_missing(job, &self.known, self.args.limits.memory())
    }

    /// Tries each outside solver of the missing jobs on an easy level. One that fails ends a dry run. A real batch goes on
    /// with a warning, so that its other jobs are not lost.
    pub fn try_programs(&self, index: &Index) -> Result<()> {
        let mut tried = Vec::new();
        for job in self.jobs {
            for template in job.part.request.programs() {
                if tried.contains(&template) || !self.is_missing(index, job) {
                    continue;
                }
                tried.push(template);
                let name = format!("cmd:{template}");
                match try_program(template) {
                    Ok(time) if job.part.request.solver_budget.time.is_some_and(|budget| budget < time) => {
                        let fault = format!("takes {time:.2?} for a level of two pushes, which is over its budget");
                        self.screen.warn(&one_line(&format!("{name} {fault}; every level will seem hard")));
                    }
                    Ok(_) => {}
                    Err(error) if self.args.dry_run => return Err(Error::input(error.to_string()).at(name)),
                    Err(error) => self.screen.warn(&one_line(&format!("{name}: {error}"))),
                }
            }
        }
        Ok(())
    }

    pub fn shard(&self) -> Shard {
        self.args.shard.unwrap_or(Shard::WHOLE)
    }

    /// The jobs of this process's shard, maze by maze.
    pub fn own_jobs(&self) -> Vec<&Job<'_>> {
        self.shard().jobs(self.jobs)
    }

    /// Writes the results of the whole plan, and prints their summary.
    pub fn write_results(&self, folder: &Folder, index: &Index) -> Result<Exit> {
        let rows = write_outputs(folder, self.plan, self.jobs, index)?;
        if !rows.is_empty() {
            self.screen.say(&format!("\n{}", summary_table(&rows)));
        }
        let exit = self.report_count(Count::of(self.jobs, index));
        self.screen.say(&one_line(&format!("the results are in {}", folder.path.display())));
        Ok(exit)
    }

    /// Prints how the jobs have ended, and returns the exit code that this calls for.
    pub fn report_count(&self, count: Count) -> Exit {
        let mut text = format!("{} finished", counted(count.finished, "job"));
        for (jobs, ending) in [(count.skipped, "skipped"), (count.failed, "failed"), (count.missing, "not finished")] {
            if jobs > 0 {
                text += &format!(", {jobs} {ending}");
            }
        }
        if count.failed + count.missing == 0 {
            self.screen.say(&text);
            Exit::Done
        } else {
            self.screen.warn(&format!("{text}; running the batch again takes those up"));
            Exit::No
        }
    }
}
