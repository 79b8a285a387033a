//! What `gen`, `solve` and `rate` have in common: read levels, run a job on each, write the records.

use std::ops::ControlFlow;
use std::time::Instant;

use super::Exit;
use super::flags::Limits;
use super::output::{Output, Sink, unless_closed};
use super::screen::Screen;
use crate::board::Level;
use crate::control::Control;
use crate::error::Result;
use crate::formats::read_levels;
use crate::job::{Claim, Outcome, Pool};
use crate::record::{Format, RecordWriter};

/// The levels that all `names` stand for.
pub(super) fn read_all(names: &[String]) -> Result<Vec<Result<Level>>> {
    Ok(names.iter().map(|name| read_levels(name)).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// A command that makes a record of each level.
pub(super) struct Run<'a> {
    pub screen: &'a Screen,
    pub names: &'a [String],
    pub limits: &'a Limits,
    pub output: &'a Output,
    pub default_format: Format,
    /// The fields that the `table` format shows.
    pub columns: &'static [&'static str],
}

impl Run<'_> {
    /// Runs `job` on each level. `review` sees each outcome once it is written, with the number of levels, and says
    /// how the program should end.
    pub fn go(
        &self,
        job: impl Fn(&Level, &mut Claim<'_>) -> Result<Outcome> + Sync,
        mut review: impl FnMut(&Outcome, usize) -> Exit,
    ) -> Result<Exit> {
        let (begun, screen) = (Instant::now(), self.screen);
        let format = self.output.format(self.default_format)?;
        let levels = read_all(self.names)?;
        let control = self.limits.control(levels.iter().flatten().map(Level::bytes).sum(), begun)?;
        let name_width = levels.iter().flatten().map(|level| level.name.chars().count()).max().unwrap_or(0);
        let mut writer = RecordWriter::new(self.output.open(self.names)?, format, self.columns, name_width);
        cancel_on_signal(&control);

        let (mut exit, mut written, mut seen, bar) = (Exit::Done, Ok(()), 0, screen.level_bar(levels.len()));
        Pool::new(self.limits.threads(), control.clone()).run(
            &levels,
            |control| screen.watch(control),
            |level, claim| {
                let outcome =
                    level.clone().and_then(|level| job(&level, claim).map_err(|error| error.at(level.place())));
                bar.inc(1);
                outcome
            },
            |_, outcome| {
                seen += 1;
                exit = exit.max(match outcome {
                    Ok(outcome) => {
                        written = screen.without_bars(|| writer.write(&outcome.record));
                        if written.is_err() {
                            return ControlFlow::Break(());
                        }
                        outcome
                            .remarks
                            .iter()
                            .for_each(|remark| screen.warn(&format!("{}: {remark}", outcome.record.level)));
                        review(&outcome, levels.len())
                    }
                    Err(error) => screen.fail(&error),
                });
                ControlFlow::Continue(())
            },
        )?;
        bar.finish_and_clear();

        if written.is_err() {
            return unless_closed(written).map(|()| exit).map_err(|error| self.output.failure(&error));
        }
        // With nothing to show, a file that is there already stays as it is.
        if writer.written() > 0 {
            unless_closed(writer.finish().and_then(Sink::finish)).map_err(|error| self.output.failure(&error))?;
        }
        if seen < levels.len() {
            let cause = if control.is_cancelled() { "interrupted" } else { "the deadline passed" };
            screen.warn(&format!("{cause}, with {} of {} levels not begun", levels.len() - seen, levels.len()));
            exit = exit.max(Exit::No);
        }
        Ok(if control.is_cancelled() { Exit::Interrupted } else { exit })
    }
}

/// Makes Ctrl-C, or a request to terminate, end the work with its best results so far. Signals after the first do no
/// more, because `timeout` and cluster schedulers send theirs to a process and to its group as well.
pub(super) fn cancel_on_signal(control: &Control) {
    let control = control.clone();
    // Without a handler a signal still ends the program, so a failure to set one need not.
    let _ = ctrlc::set_handler(move || control.cancel());
}
