//! The levels that a command is given.

use std::ops::ControlFlow;
use std::path::Path;

use super::screen::Screen;
use crate::error::Result;
use crate::formats::{Legend, Loader, ReadOptions, parse_text};
use crate::record::{Stored, parse_stored};

#[derive(clap::Args)]
pub(super) struct Input {
    /// xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(value_name = "LEVELS", required = true)]
    pub names: Vec<String>,
    /// A weight for each box in reading order, in place of any in the file; a push costs 1 plus the weight
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    weights: Option<Vec<u32>>,
    #[command(flatten)]
    flags: ReadFlags,
}

#[derive(Clone, Copy, clap::Args)]
pub(super) struct ReadFlags {
    /// The signs of the input: xsb, ragen, reasoning-gym, gym-sokoban, or a list such as
    /// wall=X,floor=.,goal=o,box=*,player=P [default: the named legend that gives a valid level]
    #[arg(long, value_name = "NAME")]
    legend: Option<Legend>,
    /// Read a board whose wall is open as if a wall stood around its rectangle
    #[arg(long)]
    enclose: bool,
}

impl ReadFlags {
    pub fn options(self) -> ReadOptions {
        ReadOptions { legend: self.legend, enclose: self.enclose }
    }
}

impl Input {
    /// The input of a command that has no `--weights`.
    pub fn of(names: Vec<String>, flags: ReadFlags) -> Self {
        Self { names, weights: None, flags }
    }

    /// The levels alone, even those that come from records.
    pub fn levels(&self, screen: &Screen) -> Result<Vec<Result<Stored>>> {
        let levels = self.read(Loader::new(self.flags.options(), parse_text), screen)?;
        Ok(self.weighted(levels.into_iter().map(Stored::bare).collect()))
    }

    /// The levels with their whole records, if they have any.
    pub fn records(&self, screen: &Screen) -> Result<Vec<Result<Stored>>> {
        Ok(self.weighted(self.read(Loader::new(self.flags.options(), parse_stored), screen)?))
    }

    /// Hands the levels with their whole records to `take`, as they are read.
    pub fn stream_records(
        &self,
        screen: &Screen,
        mut take: impl FnMut(Vec<Result<Stored>>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut loader = Loader::new(self.flags.options(), parse_stored);
        for name in &self.names {
            if loader.stream_named(name, &mut |levels| take(self.weighted(levels)))?.is_break() {
                break;
            }
        }
        screen.warn_of_files(&loader.warnings);
        Ok(())
    }

    fn read<T: Clone>(&self, mut loader: Loader<T>, screen: &Screen) -> Result<Vec<Result<T>>> {
        // The first list is extended in place, since a copy of a large one would double the memory.
        let mut all = loader.read_named(Path::new(""), &self.names[0])?;
        for name in &self.names[1..] {
            all.extend(loader.read_named(Path::new(""), name)?);
        }
        screen.warn_of_files(&loader.warnings);
        Ok(all)
    }

    /// Applies `--weights`.
    fn weighted(&self, all: Vec<Result<Stored>>) -> Vec<Result<Stored>> {
        let Some(weights) = &self.weights else { return all };
        all.into_iter().map(|stored| with_weights(stored?, weights)).collect()
    }
}

fn with_weights(mut stored: Stored, weights: &[u32]) -> Result<Stored> {
    let level = &mut stored.level;
    level.board = level.board.clone().with_weights(weights).map_err(|error| error.at(level.place()))?;
    if let Some(record) = &mut stored.record
        && record.weights.as_deref() != Some(weights)
    {
        record.weights = Some(weights.to_vec());
        // A solution that was optimal with other weights need not be with these.
        record.optimal = None;
    }
    Ok(stored)
}
