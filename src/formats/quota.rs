//! How much one file may hold. Without these limits a short file could ask for any time and memory.

use std::io::Read;
use std::path::Path;

use crate::base::{Error, Result};
use crate::board::{Board, MAX_SIDE, count_steps, replay};

const MAX_BYTES: u64 = 256 << 20;
pub(super) const MAX_LINES: usize = 50_000_000;
pub(super) const MAX_LEVELS: usize = 4_000_000;

/// The most squares in all boards, with their run-length coding written out.
const MAX_SQUARES: usize = 300_000_000;

/// The most steps that are played to tell solutions from saved games, and to find the boards that they solve.
const MAX_REPLAYED_STEPS: usize = 1_000_000_000;

/// The most bytes in the notes of all levels. Each level has a copy of those of its collection.
const MAX_NOTE_BYTES: usize = 300_000_000;

/// How much of the work that has been counted each further byte of a file makes up for.
const ALLOWANCE_PER_BYTE: usize = 64;

/// The most lines that are gathered for one board. It is well over the limit of a board, so that a board that is too
/// tall is refused as one.
pub(super) const MAX_BOARD_LINES: usize = 4 * MAX_SIDE;

/// The fewest rows and columns of a board: a wall, the floor and a wall.
pub(super) const MIN_SIDE: usize = 3;

/// Counts the levels and the squares that a file has taken so far.
#[derive(Default)]
pub(super) struct Quota {
    levels: usize,
    squares: usize,
    replayed_steps: usize,
    note_bytes: usize,
    unpacked_bytes: u64,
}

/// Why a board cannot be read.
pub(super) struct BoardError {
    /// The position, among the board's lines, of the line at fault.
    pub line_index: usize,
    pub error: Error,
}

impl Quota {
    /// Reads a board and counts its squares. The signs of a faulty board count too, as they took time.
    pub fn read_board(&mut self, lines: &[&str], enclose: bool) -> Result<Board, BoardError> {
        self.check().map_err(|error| BoardError { line_index: 0, error })?;
        let mut signs = 0;
        let board = Board::from_lines(lines, enclose, &mut signs);
        self.add_squares(signs.max(board.as_ref().map_or(0, |board| board.tiles().len())));
        board.map_err(|(line_index, error)| BoardError { line_index, error })
    }

    /// Whether `steps` solve `board`. They count towards a limit, as a short line of them may take long to play.
    pub fn is_solved_by(&mut self, board: &Board, steps: &str) -> bool {
        // A number repeats what follows it, so no steps end in one. Many titles do.
        let ends_with_number = steps.ends_with(|sign: char| sign.is_ascii_digit());
        if ends_with_number || self.check().is_err() {
            return false;
        }
        self.replayed_steps += count_steps(steps) + board.tiles().len();
        replay(board, steps).is_ok()
    }

    pub fn add_squares(&mut self, squares: usize) {
        self.squares += squares;
    }

    pub fn add_level(&mut self) -> Result<()> {
        self.levels += 1;
        self.check()
    }

    pub fn add_notes(&mut self, bytes: usize) -> Result<()> {
        self.note_bytes += bytes;
        self.check()
    }

    /// Lowers the counts for more `bytes` of a file that is not packed. So a file that is read in pieces may be of any
    /// length, while the work that it asks for stays in proportion to that.
    pub fn allow_for(&mut self, bytes: usize) {
        self.levels = self.levels.saturating_sub(bytes);
        for count in [&mut self.squares, &mut self.replayed_steps, &mut self.note_bytes] {
            *count = count.saturating_sub(ALLOWANCE_PER_BYTE * bytes);
        }
    }

    pub fn add_unpacked(&mut self, bytes: usize) -> Result<()> {
        self.unpacked_bytes += bytes as u64;
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.unpacked_bytes > MAX_BYTES {
            return Err(Error::input(format!("unpacked, it is larger than the limit of {} MiB", MAX_BYTES >> 20)));
        }
        let counts = [
            (self.levels, MAX_LEVELS, "levels"),
            (self.squares, MAX_SQUARES, "squares"),
            (self.replayed_steps, MAX_REPLAYED_STEPS, "steps"),
            (self.note_bytes, MAX_NOTE_BYTES, "bytes of notes"),
        ];
        match counts.into_iter().find(|&(count, limit, _)| count > limit) {
            Some((_, limit, things)) => Err(over_limit(limit, things)),
            None => Ok(()),
        }
    }
}

/// The error of a file with more than `limit` of `things`. The limit must be whole millions.
pub(super) fn over_limit(limit: usize, things: &str) -> Error {
    Error::input(format!("it holds more than the limit of {} million {things}", limit / 1_000_000))
}

/// Fails if the file `name`, which has this many bytes, is too large.
pub(super) fn check_size(name: &str, bytes: u64) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(Error::input(format!("{name}: it is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

/// All bytes of the file `name`. A stream that is too long is refused without being read to its end.
pub(super) fn read_contents(name: &str, stream: impl Read) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut contents).map_err(Error::reading(Path::new(name)))?;
    check_size(name, contents.len() as u64)?;
    Ok(contents)
}
