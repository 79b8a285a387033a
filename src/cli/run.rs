//! What `gen`, `solve` and `rate` have in common: read levels, run a job on each, write the records.

use std::time::Instant;

use super::Exit;
use super::flags::Limits;
use super::output::Output;
use super::results::{Expected, Results};
use super::screen::Screen;
use crate::board::Level;
use crate::control::Control;
use crate::error::Result;
use crate::formats::read_levels;
use crate::job::{Claim, Outcome, Pool};
use crate::record::{Format, Record};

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
    /// Runs `job` on each level. `review` sees each record once it is written, and says how the program should end.
    pub fn go(
        &self,
        job: impl Fn(&Level, &mut Claim<'_>) -> Result<Outcome> + Sync,
        mut review: impl FnMut(&Record) -> Exit,
    ) -> Result<Exit> {
        self.go_many(1, |level, claim| Ok(vec![Ok(job(level, claim)?)]), |record, _| review(record))
    }

    /// The same for a job that makes `each` records of a level. `review` also learns how many there are to be in all.
    pub fn go_many(
        &self,
        each: usize,
        job: impl Fn(&Level, &mut Claim<'_>) -> Result<Vec<Result<Outcome>>> + Sync,
        mut review: impl FnMut(&Record, usize) -> Exit,
    ) -> Result<Exit> {
        let (begun, screen) = (Instant::now(), self.screen);
        let format = self.output.format(self.default_format)?;
        let levels = read_all(self.names)?;
        let control = self.limits.control(levels.iter().flatten().map(Level::bytes).sum(), begun)?;
        let name_width = levels.iter().flatten().map(|level| level.name.chars().count()).max().unwrap_or(0);
        let (count, inputs, columns) = (levels.len().saturating_mul(each), self.names, self.columns);
        let mut results = Results::open(screen, self.output, Expected { format, count, inputs, columns, name_width })?;
        cancel_on_signal(&control);

        let (mut seen, bar) = (0, screen.level_bar(levels.len()));
        Pool::new(self.limits.threads(), control.clone()).run(
            &levels,
            |control| screen.watch(control),
            |level, claim| {
                let outcomes = match level {
                    Ok(level) => {
                        let outcomes = job(level, claim).unwrap_or_else(|error| vec![Err(error)]);
                        outcomes.into_iter().map(|outcome| outcome.map_err(|error| error.at(level.place()))).collect()
                    }
                    Err(error) => vec![Err(error.clone())],
                };
                bar.inc(1);
                outcomes
            },
            |_, outcomes| {
                seen += 1;
                outcomes.into_iter().try_for_each(|outcome| results.add(outcome, |record| review(record, count)))
            },
        )?;
        bar.finish_and_clear();

        let is_short = seen < levels.len() && !results.is_broken();
        let mut exit = results.finish()?;
        if is_short {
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
