//! What the commands on levels have in common: read them, run a job on each, and write the records.

use std::ops::ControlFlow;
use std::time::Instant;

use super::exit::{Exit, cancel_on_signal};
use super::flags::Limits;
use super::input::Input;
use super::output::Output;
use super::results::{Expected, Results};
use super::screen::Screen;
use crate::control::Control;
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
    /// Whether the work may begin before all levels are read. The count that a review is given is then too low.
    pub streams: bool,
    /// With this, nothing is written before all records are made.
    pub sorting: Option<&'a Sorting>,
}

impl Work<'_> {
    pub fn making(records_per_level: usize) -> Self {
        Self { records_per_level, keeps_records: false, streams: false, sorting: None }
    }
}

/// Makes the records of one level. An error in the list takes the place of one record, and one outside it of all.
type Job<'a> = &'a (dyn Fn(&Stored, &mut Claim<'_>) -> Result<Vec<Result<Record>>> + Sync);

/// Sees each record once it is written, with the number of records that are expected in all, and says how the program
/// should end.
pub(super) type Review<'a> = &'a mut dyn FnMut(&Record, usize) -> Exit;

/// A command that streams works on at least so many levels at a time. Shorter input is read whole before anything is written.
const LEVELS_AT_A_TIME: usize = 10_000;

impl<'a> LevelCommand<'a> {
    pub fn run(&self, work: Work<'a>, job: Job<'a>, review: Review<'a>) -> Result<Exit> {
        let format = self.output.format(self.default_format)?;
        let mut run = Run {
            command: self,
            work,
            job,
            review,
            format,
            begun: Instant::now(),
            open: None,
            unsorted: Vec::new(),
            not_begun: 0,
        };
        // These two formats need to know all levels before they write the first.
        let can_stream =
            run.work.streams && run.work.sorting.is_none() && !matches!(format, Format::Pddl | Format::Table);
        if !can_stream {
            let read = if run.work.keeps_records { Input::records } else { Input::levels };
            let _ = run.work_on(&read(self.input, self.screen)?)?;
            return run.finish(false);
        }
        let mut waiting = Vec::new();
        let mut flow = Ok(ControlFlow::Continue(()));
        self.input.stream_records(self.screen, |levels| {
            waiting.extend(levels);
            if waiting.len() >= LEVELS_AT_A_TIME {
                flow = run.work_on(&std::mem::take(&mut waiting));
            }
            *flow.as_ref().unwrap_or(&ControlFlow::Break(()))
        })?;
        let has_unread = flow?.is_break();
        if !has_unread {
            let _ = run.work_on(&waiting)?;
        }
        run.finish(has_unread)
    }
}

/// A command at work.
struct Run<'c, 'a> {
    command: &'c LevelCommand<'a>,
    work: Work<'a>,
    job: Job<'a>,
    review: Review<'a>,
    format: Format,
    begun: Instant,
    /// It is made for the first levels.
    open: Option<Open<'a>>,
    unsorted: Vec<Record>,
    /// The levels that were read, but that a signal, the deadline or a failed write found waiting.
    not_begun: usize,
}

struct Open<'a> {
    results: Results<'a>,
    control: Control,
    /// The records that the first levels give.
    count: usize,
}

impl<'a> Run<'_, 'a> {
    fn open(&self, levels: &[Result<Stored>]) -> Result<Open<'a>> {
        let LevelCommand { screen, input, limits, output, columns, .. } = *self.command;
        let control = limits.control(levels.iter().flatten().map(Stored::bytes).sum(), self.begun)?;
        let count = levels.len().saturating_mul(self.work.records_per_level);
        let name_width = levels.iter().flatten().map(|stored| stored.name().chars().count()).max().unwrap_or(0);
        let expected = Expected { format: self.format, count, inputs: &input.names, columns, name_width };
        let results = Results::open(screen, output, expected)?;
        cancel_on_signal(&control);
        Ok(Open { results, control, count })
    }

    /// Makes and writes the records of `levels`. Breaks if no more should follow.
    fn work_on(&mut self, levels: &[Result<Stored>]) -> Result<ControlFlow<()>> {
        let open = self.open.take().map_or_else(|| self.open(levels), Ok)?;
        let Open { results, control, count } = self.open.insert(open);
        let (screen, job) = (self.command.screen, self.job);
        let bar = screen.level_bar(levels.len());
        self.not_begun = levels.len();
        JobPool::new(self.command.limits.threads(), control.clone()).run(
            levels,
            |control| screen.watch(control),
            |stored, claim| {
                let records = run_job(job, stored, claim);
                bar.inc(1);
                records
            },
            |_, records| {
                self.not_begun -= 1;
                for record in records {
                    match record {
                        Ok(record) if self.work.sorting.is_some() => self.unsorted.push(record),
                        record => results.add(record, |record| (self.review)(record, *count))?,
                    }
                }
                ControlFlow::Continue(())
            },
        )?;
        bar.finish_and_clear();
        let has_ended = self.not_begun > 0 || results.is_broken();
        Ok(if has_ended { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn finish(self, has_unread: bool) -> Result<Exit> {
        let Open { mut results, control, count } = self.open.expect("some levels have been worked on");
        if let Some(sorting) = self.work.sorting {
            for record in sort(self.unsorted, sorting)? {
                if results.add(Ok(record), |record| (self.review)(record, count)).is_break() {
                    break;
                }
            }
        }
        let is_cut = self.not_begun > 0 && !results.is_broken();
        let mut exit = results.finish(is_cut)?;
        if is_cut {
            let cause = if control.is_cancelled() { "interrupted" } else { "the deadline passed" };
            let left = match has_unread {
                true => "the rest of the input".to_owned(),
                false => format!("{} of {} levels", self.not_begun, count / self.work.records_per_level),
            };
            self.command.screen.warn(&format!("{cause}, with {left} not begun"));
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
