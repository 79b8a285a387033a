//! What the commands on levels have in common: read them, run a job on each, and write the records.

use std::ops::ControlFlow;
use std::time::Instant;

use super::exit::{Exit, cancel_on_signal};
use super::input::Input;
use super::output::Output;
use super::results::{Expected, Results};
use super::screen::Screen;
use crate::base::{Error, Result};
use crate::control::Control;
use crate::formats::{Format, Stored};
use crate::options::Limits;
use crate::pipeline::{Claim, WORTH_SAVING, Watchers, run_jobs};
use crate::record::{Record, Sorter, Sorting};

/// A command that makes records of each level.
pub(super) struct LevelCommand<'a> {
    pub screen: &'a Screen,
    pub input: &'a Input,
    pub limits: &'a Limits,
    pub output: &'a Output,
    pub default_format: Format,
    /// The fields that the `table` format shows.
    pub columns: &'static [&'static str],
    /// The memory that the command holds besides its levels.
    pub held_bytes: usize,
}

/// What a command does with its levels.
pub(super) struct Work<'a> {
    pub task: Task,
    pub records_per_level: usize,
    /// With this, nothing is written before all records are made.
    pub sorting: Option<&'a Sorting>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    /// It makes new levels, and has no use for the records of the given ones.
    Generate,
    /// It adds to the record of each level.
    Measure,
    /// It passes each record on.
    Copy,
}

/// Makes the records of one level. An error in the list takes the place of one record, and one outside it of all.
type Job<'a> = &'a (dyn Fn(&Stored, &mut Claim<'_>) -> Result<Vec<Result<Record>>> + Sync);

/// Sees each record once it is written, with the number of records that are expected in all, and says how the program
/// should end.
pub(super) type Review<'a> = &'a mut dyn FnMut(&Record, usize) -> Exit;

/// A command works on levels that take about this much memory at a time. Shorter input is read whole before anything is
/// written. Of longer input, the count that a review is given is too low.
const BYTES_AT_A_TIME: usize = 4 << 20;

impl<'a> LevelCommand<'a> {
    pub fn run(&self, work: Work<'a>, job: Job<'a>, review: Review<'a>) -> Result<Exit> {
        let format = self.output.format(self.default_format)?;
        let keeps_records = work.task != Task::Generate;
        let mut run = Run { command: self, work, job, review, format, begun: Instant::now(), open: None, not_begun: 0 };
        // The names of planning problems have as many digits as their count, which only the first lot tells.
        let bytes_at_a_time = if format == Format::Pddl { self.limits.memory_left(0)? / 2 } else { BYTES_AT_A_TIME };
        let (mut waiting, mut bytes) = (Vec::new(), 0);
        let mut flow = Ok(ControlFlow::Continue(()));
        let read = self.input.stream(self.screen, keeps_records, self.limits, |levels| {
            for level in levels {
                // The lot is worked on only when a further level has come, so that an early end is known to leave some unread.
                if bytes >= bytes_at_a_time {
                    flow = run.work_on(&std::mem::take(&mut waiting), std::mem::take(&mut bytes));
                    flow.as_ref().map_or(ControlFlow::Break(()), |flow| *flow)?;
                }
                bytes += level.as_ref().map_or(size_of::<Stored>(), Stored::bytes);
                waiting.push(level);
            }
            ControlFlow::Continue(())
        });
        match read.and(flow) {
            Ok(ControlFlow::Continue(())) => match run.work_on(&waiting, bytes) {
                Ok(_) => run.finish(false),
                Err(error) => run.abandon(error),
            },
            Ok(ControlFlow::Break(())) => run.finish(true),
            Err(error) => run.abandon(error),
        }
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
    /// The levels that were read, but that a signal, the deadline or a failed write found waiting.
    not_begun: usize,
}

struct Open<'a> {
    results: Results<'a>,
    sorter: Option<Sorter<'a>>,
    control: Control,
    /// The records that the first levels give.
    count: usize,
}

impl<'a> Run<'_, 'a> {
    fn open(&self, levels: &[Result<Stored>], bytes: usize) -> Result<Open<'a>> {
        let LevelCommand { screen, input, limits, output, columns, held_bytes, .. } = *self.command;
        let control = limits.control(bytes + held_bytes, self.begun)?;
        let count = levels.len().saturating_mul(self.work.records_per_level);
        let name_width = levels.iter().flatten().map(|stored| stored.name().chars().count()).max().unwrap_or(0);
        let (are_copies, memory) = (self.work.task == Task::Copy, control.memory());
        let expected =
            Expected { format: self.format, count, inputs: &input.names, columns, name_width, are_copies, memory };
        let results = Results::open(screen, output, expected)?;
        cancel_on_signal(&control);
        Ok(Open { results, sorter: self.work.sorting.map(|sorting| Sorter::new(sorting, memory)), control, count })
    }

    /// Makes and writes the records of `levels`, which take `bytes`. Breaks if no more should follow.
    fn work_on(&mut self, levels: &[Result<Stored>], bytes: usize) -> Result<ControlFlow<()>> {
        let open = self.open.take().map_or_else(|| self.open(levels, bytes), Ok)?;
        let Open { results, sorter, control, count } = self.open.insert(open);
        let (screen, job) = (self.command.screen, self.job);
        let bar = screen.level_bar(levels.len());
        self.not_begun = levels.len();
        let spare = control.less_memory(sorter.as_ref().map_or(0, Sorter::bytes));
        let mut failure = None;
        let drafts = results.drafts();
        run_jobs(
            levels,
            &spare,
            Watchers { add_listener: Some(&|control| screen.watch(control)), drafts: drafts.as_deref() },
            &|stored, claim| {
                let begun = Instant::now();
                let records = run_job(job, stored, claim);
                if begun.elapsed() >= WORTH_SAVING {
                    claim.save_drafts(&records.iter().flatten().cloned().collect::<Vec<_>>());
                }
                bar.inc(1);
                records
            },
            &mut |_, records| {
                self.not_begun -= 1;
                for record in records {
                    match (record, &mut *sorter) {
                        (Ok(record), Some(sorter)) => {
                            if let Err(error) = sorter.add(record) {
                                failure = Some(error);
                                return ControlFlow::Break(());
                            }
                        }
                        (record, _) => results.add(record, |record| (self.review)(record, *count))?,
                    }
                }
                ControlFlow::Continue(())
            },
        )?;
        bar.finish_and_clear();
        let has_ended = self.not_begun > 0 || results.is_broken();
        failure.map_or(Ok(if has_ended { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }), Err)
    }

    /// Ends with `error`, and keeps the records that have been written.
    fn abandon(self, error: Error) -> Result<Exit> {
        self.open.map(|open| open.results.finish(true)).transpose()?;
        Err(error)
    }

    fn finish(self, has_unread: bool) -> Result<Exit> {
        let Open { mut results, sorter, control, count } = self.open.expect("some levels have been worked on");
        // A job that a signal or the deadline has ended still gives a record, but not the one that was asked for.
        let is_cut = control.check().is_err();
        for record in sorter.map(Sorter::into_sorted).transpose()?.into_iter().flatten() {
            if results.add(Ok(record?), |record| (self.review)(record, count)).is_break() {
                break;
            }
        }
        let has_levels_left = (self.not_begun > 0 || has_unread) && !results.is_broken();
        let mut exit = results.finish(is_cut)?;
        if has_levels_left {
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
    records.into_iter().map(|record| record.map_err(|error| stored.level.locate(error))).collect()
}
