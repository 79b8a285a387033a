//! What the reader knows of a collection after some of its levels. With it, a long file is read piece by piece.

use super::convention::{Convention, title_below};
use super::gap::{Line, is_ours, texts};
use super::note_line::is_sentence;
use super::notes::{Note, add_notes, read_notes};
use crate::board::Level;
use crate::error::Result;

#[derive(Default)]
pub(in crate::formats) struct Collection {
    pub(super) convention: Convention,
    pub(super) has_solutions_above: bool,
    /// The last level of the previous piece, whose notes go on in the next.
    pub(super) open_level: Option<Result<Level>>,
    /// Whether the latest complete level is one that sokobeta wrote, and whether it did so with a solution.
    pub(super) follows_own_level: bool,
    pub(super) follows_own_solution: bool,
    /// The notes about all levels.
    header: Vec<Note>,
    /// The notes above the latest board, and the length of the heading among them.
    above: Vec<Note>,
    heading_lines: usize,
}

impl Collection {
    /// Divides the `preface` between the header and the first board. `next` is the gap below that board.
    pub(super) fn begin(&mut self, preface: &[Line<'_>], next: &[Line<'_>], is_only_board: bool) {
        let share = self.convention.share_of_preface(preface, next, is_only_board);
        self.header = read_notes(&preface[..share.start], None, true);
        self.above = read_notes(&preface[share.start..], share.title.map(|at| at - share.start), true);
        self.heading_lines = share.heading_lines;
    }

    /// Completes the latest `level` with its share of the `gap` below it, and returns what is doubtful about that.
    pub(super) fn complete(
        &mut self,
        level: &mut Result<Level>,
        gap: &[Line<'_>],
        is_last: bool,
    ) -> Option<&'static str> {
        let mut own = std::mem::take(&mut self.above);
        let mut below = gap;
        let mut next_header = None;
        if !is_last {
            let share = self.convention.share(gap, self.heading_lines, false);
            self.above = read_notes(&gap[share.start..], share.title.map(|at| at - share.start), true);
            self.heading_lines = share.heading_lines;
            below = &gap[..share.start];
            if let Some(at) = self.convention.find_header(below) {
                next_header = Some(read_notes(&below[at..], None, true));
                below = &below[..at];
            }
        }
        // In a file with other titles, a line below the board must stand out to be one.
        let stands_out = |at: usize| (at == 0 || texts(below).count() == 1) && !is_sentence(below[at].text);
        let is_title = |&at: &usize| self.convention.has_bare_titles_below || stands_out(at);
        own.extend(read_notes(below, title_below(below).filter(is_title), false));

        self.follows_own_level = is_ours(gap);
        self.follows_own_solution =
            self.follows_own_level && level.as_ref().is_ok_and(|level| !level.solutions.is_empty());
        let added = level
            .as_mut()
            .ok()
            .map(|level| add_notes(level, &own, &self.header).map_err(|error| error.at(level.place())));
        if let Some(header) = next_header {
            self.header = header;
        }
        added?.unwrap_or_else(|error| {
            *level = Err(error);
            None
        })
    }
}
