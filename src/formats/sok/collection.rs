//! What the reader knows of a collection after some of its levels. With it, a long file is read piece by piece.

use super::convention::{Convention, title_below};
use super::gap::{Line, is_ours, texts};
use super::note_line::is_sentence;
use super::notes::{Note, add_notes, keep_shared, read_notes};
use crate::base::Result;
use crate::board::Level;

#[derive(Default)]
pub(in crate::formats) struct Collection {
    pub(super) convention: Convention,
    pub(super) has_solutions_above: bool,
    /// The last level of the previous piece, whose notes go on in the next.
    pub(super) open_level: Option<Result<Level>>,
    /// Whether the latest complete level looks like one that sokobeta wrote.
    pub(super) follows_own_level: bool,
    /// The notes about all levels.
    header: Vec<Note>,
    /// Whether some level has got the whole header.
    is_header_kept: bool,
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
        let added =
            level.as_mut().ok().map(|level| add_notes(level, &own, &self.header).map_err(|error| level.locate(error)));
        if let Some(header) = next_header {
            (self.header, self.is_header_kept) = (header, false);
        } else if !self.is_header_kept && matches!(added, Some(Ok(_))) {
            keep_shared(&mut self.header);
            self.is_header_kept = true;
        }
        added?.unwrap_or_else(|error| {
            *level = Err(error);
            None
        })
    }
}
