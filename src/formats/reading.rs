//! What the readers of all formats share while they work on a file.

use super::legend::{Legend, is_level, recognise, unknown_signs};
use super::options::ReadOptions;
use super::quota::{BoardError, MAX_BOARD_LINES, Quota};
use super::records::RowCutter;
use super::sok::Collection;
use crate::base::Result;
use crate::board::Board;

/// The most warnings about one file.
const MAX_WARNINGS: usize = 5;

/// What a file has before the level and the piece that are being read.
#[derive(Clone, Copy, Default)]
pub(super) struct Before {
    pub levels: usize,
    pub lines: usize,
}

/// How a file is cut into pieces, as its start tells.
pub(super) enum Layout {
    Unknown,
    /// It is one piece.
    Whole,
    /// JSON Lines or CSV.
    Rows(RowCutter),
    /// A .sok file that sokobeta wrote.
    OwnText,
    /// Any other plain text. Its reader may still find that it needs the whole file.
    OtherText,
}

/// The reading of one file.
pub(crate) struct Reading<'a> {
    pub(super) options: ReadOptions,
    /// The name of the file, and what stands between that and a level's number.
    file: &'a str,
    separator: char,
    pub(super) before: Before,
    pub(super) layout: Layout,
    /// Whether the file goes on after the piece that is being read.
    pub(super) has_more: bool,
    /// The length of that piece. A reader may lower it, and then gets the rest again with the next piece.
    pub(super) bytes_read: usize,
    /// What the reader of plain text has learnt from the earlier pieces.
    pub(super) collection: Collection,
    pub(super) rows_without_board: usize,
    /// The files in an archive share one.
    pub(super) quota: &'a mut Quota,
    /// What was ambiguous, each with the first line on which it was.
    doubts: Vec<(usize, String)>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(file: &'a str, separator: char, options: ReadOptions, quota: &'a mut Quota) -> Self {
        Self {
            options,
            file,
            separator,
            before: Before::default(),
            layout: Layout::Unknown,
            has_more: false,
            bytes_read: 0,
            collection: Collection::default(),
            rows_without_board: 0,
            quota,
            doubts: Vec::new(),
        }
    }

    /// Takes back the reading of the first piece, so that the file is read whole.
    pub(super) fn begin_again_whole(&mut self) {
        (self.layout, self.before, self.bytes_read) = (Layout::Whole, Before::default(), 0);
    }

    /// Notes that `line` could have been read in another way. Each kind of doubt is told once.
    pub(super) fn warn(&mut self, line: usize, doubt: &str) {
        if self.doubts.len() < MAX_WARNINGS && self.doubts.iter().all(|(_, known)| known != doubt) {
            self.doubts.push((line, doubt.to_owned()));
        }
    }

    pub(super) fn into_warnings(self) -> Vec<String> {
        self.doubts.iter().map(|(line, doubt)| format!("{} (line {line}): {doubt}", self.file)).collect()
    }

    /// Makes a level of each item with `read`, which is given the level's name. A level that cannot be read is an error in
    /// its place in the list, but a file that passes a limit is refused whole.
    pub(super) fn read_each<Item, T>(
        &mut self,
        items: impl Iterator<Item = Item>,
        mut read: impl FnMut(Item, String, &mut Self) -> Result<T>,
    ) -> Result<Vec<Result<T>>> {
        let mut levels = Vec::new();
        for item in items {
            self.quota.add_level()?;
            self.before.levels += 1;
            let name = format!("{}{}{}", self.file, self.separator, self.before.levels);
            levels.push(read(item, name, self));
            self.quota.check()?;
        }
        Ok(levels)
    }

    /// A board in the signs of XSB.
    pub(super) fn read_xsb(&mut self, lines: &[&str]) -> Result<Board, BoardError> {
        self.quota.read_board(lines, self.options.enclose)
    }

    /// The board in a table's entry, in any legend.
    pub(crate) fn read_entry(&mut self, text: &str) -> Result<Board> {
        let lines: Vec<&str> = text.lines().take(MAX_BOARD_LINES).collect();
        let enclose = self.options.enclose;
        let xsb = self.read_xsb(&lines).map_err(|fault| fault.error);
        let other = match self.options.legend.filter(|&legend| legend != Legend::XSB) {
            Some(legend) => match legend.read(&lines, enclose) {
                // The legend may be meant for other files, or for none of our own records.
                Err(_) if xsb.as_ref().is_ok_and(is_level) => return xsb,
                read => read.map_err(|fault| fault.error)?,
            },
            // In a grid with spaces between its signs, no two walls touch.
            None if xsb.is_ok() && text.contains('#') && (text.contains("##") || !text.contains("# #")) => return xsb,
            None => match recognise(&lines, enclose) {
                Some(board) => board,
                None if xsb.is_ok() || text.contains('#') || text.trim().is_empty() => return xsb,
                None => return Err(unknown_signs()),
            },
        };
        self.quota.add_squares(other.tiles().len());
        Ok(other)
    }
}
