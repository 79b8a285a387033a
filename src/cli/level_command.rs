//! What the commands on levels have in common: read them, run a job on each, and write the records.

use std::ops::ControlFlow;
use std::time::Instant;

use super::exit::{Exit, cancel_on_signal};
use super::flags::Limits;
use super::input::Input;
use super::output::Output;
use super::results::{Expected, Results};
use super::screen::Screen;
use crate::error::{Error, Result};
use crate::pipeline::{Claim, JobPool};
use crate::record::{Format, Record, Sorting, Stored};

/// A command that makes records of each level.
pub(super) struct LevelCommand<'a> {
    pub screen: &'a Screen,
    pub input: &'a Input,
    pub limits: &'a Limits,
    pub output: &'a Output,
    pub default_format: Format,
    /// The fields that the `table` format shows.
    pub columns: &'static [&'static str],
}

/// What a command does with its levels.
pub(super) struct Work<'a> {
    pub records_per_level: usize,
    /// Whether the job needs the record that a level has in its file.
    pub keeps_records: bool,
    /// With this, nothing is written before all records are made.
    pub sorting: Option<&'a Sorting>,
}

impl Work<'_> {
    pub fn making(records_per_level: usize) -> Self {
        Self { records_per_level, keeps_records: false, sorting: None }
    }
}

/// Makes the records of one level. An error in the list takes the place of one record, and one outside it of all.
type Job<'a> = &'a (dyn Fn(&Stored, &mut Claim<'_>) -> Result<Vec<Result<Record>>> + Sync);

/// Sees each record once it is written, with the number of records that are expected in all, and says how the program
/// should end.
pub(super) type Review<'a> = &'a mut dyn FnMut(&Record, usize) -> Exit;

impl LevelCommand<'_> {
    pub fn run(&self, work: Work<'_>, job: Job<'_>, review: Review<'_>) -> Result<Exit> {
        let begun = Instant::now();
        let screen = self.screen;
        let format = self.output.format(self.default_format)?;
        let levels = if work.keeps_records { self.input.records(screen)? } else { self.input.levels(screen)? };
        let control = self.limits.control(levels.iter().flatten().map(Stored::bytes).sum(), begun)?;
        let count = levels.len().saturating_mul(work.records_per_level);
        let name_width = levels.iter().flatten().map(|stored| stored.name().chars().count()).max().unwrap_or(0);
        let expected = Expected { format, count, inputs: &self.input.names, columns: self.columns, name_width };
        let mut results = Results::open(screen, self.output, expected)?;
        let mut write = |record: Result<Record>| results.add(record, |record| review(record, count));
        cancel_on_signal(&control);

        let bar = screen.level_bar(levels.len());
        let mut done = 0;
        let mut unsorted = Vec::new();
        JobPool::new(self.limits.threads(), control.clone()).run(
            &levels,
            |control| screen.watch(control),
            |stored, claim| {
                let records = run_job(job, stored, claim);
                bar.inc(1);
                records
            },
            |_, records| {
                done += 1;
                for record in records {
                    match record {
                        Ok(record) if work.sorting.is_some() => unsorted.push(record),
                        record => write(record)?,
                    }
                }
                ControlFlow::Continue(())
            },
        )?;
        bar.finish_and_clear();
        if let Some(sorting) = work.sorting {
            for record in sort(unsorted, sorting)? {
                if write(Ok(record)).is_break() {
                    break;
                }
            }
        }

        let is_cut = done < levels.len() && !results.is_broken();
        let mut exit = results.finish(is_cut)?;
        if is_cut {
            let cause = if control.is_cancelled() { "interrupted" } else { "the deadline passed" };
            screen.warn(&format!("{cause}, with {} of {} levels not begun", levels.len() - done, levels.len()));
            exit = exit.max(Exit::No);
        }
        Ok(exit.unless_interrupted(&control))
    }
}

/// The records of one level, with the level's name on every error.
fn run_job(job: Job<'_>, stored: &Result<Stored>, claim: &mut Claim<'_>) -> Vec<Result<Record>> {
    let stored = match stored {
        Ok(stored) => stored,
        Err(error) => return vec![Err(error.clone())],
    };
    let records = job(stored, claim).unwrap_or_else(|error| vec![Err(error)]);
    records.into_iter().map(|record| record.map_err(|error| error.at(stored.level.place()))).collect()
}

/// Sorting by a field that no record has is a mistake, unless the records' warnings explain why they lack it.
fn sort(records: Vec<Record>, sorting: &Sorting) -> Result<Vec<Record>> {
    let (sorted, empty_fields) = sorting.sort(records, |record| record);
    match empty_fields.first() {
        Some(field) if sorted.iter().all(|record| record.warnings.is_empty()) => {
            Err(Error::input(format!("no level has a value for {field} to sort by")))
        }
        _ => Ok(sorted),
    }
}
