//! The lines between two boards.

use std::ops::Range;

use super::note_line::value_of;
use super::plays::{end_of_level_notes, plays};

/// The lines between two boards, before the first or after the last. Empty lines divide it into paragraphs. All
/// positions count from the gap's first line.
#[derive(Clone, Copy)]
pub(super) struct Gap<'a> {
    pub lines: &'a [&'a str],
}

impl<'a> Gap<'a> {
    /// The gap above the board with the position `index` in `boards`. One past the last board, it is the file's end.
    pub fn above_board(index: usize, lines: &'a [&'a str], boards: &[Range<usize>]) -> Self {
        Self { lines: &lines[Self::range_above(index, lines, boards)] }
    }

    /// Where among `lines` that gap is.
    pub fn range_above(index: usize, lines: &[&str], boards: &[Range<usize>]) -> Range<usize> {
        let start = if index == 0 { 0 } else { boards[index - 1].end };
        start..boards.get(index).map_or(lines.len(), |board| board.start)
    }

    /// The gap up to its first saved game or solution that has notes of its own.
    pub fn before_plays(self) -> Self {
        Self { lines: &self.lines[..end_of_level_notes(self.lines, &plays(self.lines))] }
    }

    pub fn is_blank(self) -> bool {
        self.lines.iter().all(|line| line.is_empty())
    }

    /// The last paragraph, whether or not empty lines follow it.
    pub fn last_paragraph(self) -> Range<usize> {
        let end = self.lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
        let start = self.lines[..end].iter().rposition(|line| line.is_empty()).map_or(0, |blank| blank + 1);
        start..end
    }

    /// The paragraph that touches the board above and not the one below. The range is empty if there is none.
    pub fn touching_board_above(self) -> Range<usize> {
        0..self.lines.iter().position(|line| line.is_empty()).unwrap_or(0)
    }

    /// The paragraph that touches the board below and not the one above. The range is empty if there is none.
    pub fn touching_board_below(self) -> Range<usize> {
        match self.lines.iter().rposition(|line| line.is_empty()) {
            Some(blank) => blank + 1..self.lines.len(),
            None => 0..0,
        }
    }

    /// Whether one of the lines in `range` is a `Key: value` line with this key.
    pub fn has_key(self, range: Range<usize>, key: &str) -> bool {
        self.lines[range].iter().any(|line| value_of(line, key).is_some())
    }

    /// Removes the lines from `at` on, and returns them.
    pub fn split_off(&mut self, at: usize) -> &'a [&'a str] {
        let (kept, removed) = self.lines.split_at(at);
        self.lines = kept;
        removed
    }
}
