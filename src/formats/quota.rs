//! How much one file may hold. Without these limits a short file could ask for any time and memory.

use crate::board::Board;
use crate::error::{Error, Result};

pub(super) const MAX_BYTES: u64 = 256 << 20;
pub(super) const MAX_LINES: usize = 50_000_000;
pub(super) const MAX_LEVELS: usize = 4_000_000;

/// The most squares in all boards, with their runs written out.
const MAX_SQUARES: usize = 300_000_000;

/// What the boards of a file have taken so far.
#[derive(Default)]
pub(crate) struct Quota {
    squares: usize,
}

impl Quota {
    /// Reads a board. An error comes with the position of the line at fault.
    pub fn board<'a>(&mut self, lines: impl IntoIterator<Item = &'a str>) -> Result<Board, (usize, Error)> {
        self.check().map_err(|error| (0, error))?;
        let mut signs = 0;
        let board = Board::from_lines(lines, &mut signs);
        self.squares += signs.max(board.as_ref().map_or(0, |board| board.tiles().len()));
        board
    }

    fn check(&self) -> Result<()> {
        if self.squares > MAX_SQUARES { Err(over(MAX_SQUARES, "squares")) } else { Ok(()) }
    }

    /// Reads a level from each item, given its number, or refuses the whole file.
    pub fn gather<I, T>(
        mut self,
        items: impl Iterator<Item = I>,
        mut read: impl FnMut(I, usize, &mut Self) -> Result<T>,
    ) -> Result<Vec<Result<T>>> {
        let mut levels = Vec::new();
        for item in items {
            if levels.len() == MAX_LEVELS {
                return Err(over(MAX_LEVELS, "levels"));
            }
            levels.push(read(item, levels.len() + 1, &mut self));
            self.check()?;
        }
        Ok(levels)
    }
}

pub(super) fn over(limit: usize, things: &str) -> Error {
    Error::input(format!("it holds more than the limit of {} million {things}", limit / 1_000_000))
}
