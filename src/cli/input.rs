//! The levels that a command is given.

use std::ops::ControlFlow;

use super::screen::Screen;
use crate::base::Result;
use crate::formats::{Loader, Stored, parse_bare, parse_stored};
use crate::options::{Limits, ReadingOptions};

#[derive(clap::Args)]
pub(super) struct Input {
    /// xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(value_name = "LEVELS", required = true)]
    pub names: Vec<String>,
    /// A weight for each box in reading order, in place of any in the file; a push costs 1 plus the weight
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    weights: Option<Vec<u32>>,
    #[command(flatten)]
    flags: ReadingOptions,
}

impl Input {
    /// The input of a command that has no `--weights`.
    pub fn of(names: Vec<String>, flags: ReadingOptions) -> Self {
        Self { names, weights: None, flags }
    }

    /// Hands the levels to `take` in small lots, as they are read. With `keeps_records`, each has the record that its file has.
    pub fn stream(
        &self,
        screen: &Screen,
        keeps_records: bool,
        limits: &Limits,
        mut take: impl FnMut(Vec<Result<Stored>>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut loader = Loader::new(self.flags.options(), if keeps_records { parse_stored } else { parse_bare });
        loader.memory = limits.memory_left(0)?;
        self.names.iter().for_each(|name| loader.list_ahead(name));
        for name in &self.names {
            if loader.stream_named(name, &mut |levels| take(self.weighted(levels)))?.is_break() {
                break;
            }
        }
        screen.warn_of_files(&loader.warnings);
        Ok(())
    }

    /// Calls `visit` with each level, until that fails.
    pub fn for_each(
        &self,
        screen: &Screen,
        keeps_records: bool,
        limits: &Limits,
        mut visit: impl FnMut(Result<Stored>) -> Result<()>,
    ) -> Result<()> {
        let mut visited = Ok(());
        self.stream(screen, keeps_records, limits, |levels| {
            visited = levels.into_iter().try_for_each(&mut visit);
            if visited.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        visited
    }

    /// Applies `--weights`.
    fn weighted(&self, all: Vec<Result<Stored>>) -> Vec<Result<Stored>> {
        let Some(weights) = &self.weights else { return all };
        all.into_iter().map(|stored| with_weights(stored?, weights)).collect()
    }
}

fn with_weights(mut stored: Stored, weights: &[u32]) -> Result<Stored> {
    let level = &mut stored.level;
    level.board = level.board.clone().with_weights(weights).map_err(|error| level.locate(error))?;
    if let Some(record) = &mut stored.record
        && record.weights.as_deref() != Some(weights)
    {
        record.weights = Some(weights.to_vec());
        // A solution that was optimal with other weights need not be with these.
        record.optimal = None;
    }
    Ok(stored)
}
