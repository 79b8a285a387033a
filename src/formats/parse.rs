//! The reader of files, and its choice of a format, which is told from the contents.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::PathBuf;

use super::options::ReadOptions;
use super::quota::{MAX_LINES, over_limit};
use super::reading::{Layout, Reading};
use super::{pddl, records, slc, sok};
use crate::base::Result;
use crate::board::Level;

/// Makes a list from the text of a file: of levels as [`parse_text`] does, or of levels with their records.
type Parser<T> = fn(&str, &mut Reading<'_>) -> Result<Vec<Result<T>>>;

/// Gets the next levels that have been read, and breaks if it wants no more.
pub(crate) type Take<'a, T> = &'a mut dyn FnMut(Vec<Result<T>>) -> ControlFlow<()>;

/// Reads files, and gathers the warnings about them.
pub(crate) struct Loader<T> {
    pub(super) options: ReadOptions,
    pub(super) parser: Parser<T>,
    /// The levels and the errors that have been handed on.
    pub(super) count: usize,
    /// Whether a name that holds no level at all is passed over with a warning, as a file in a folder is, and not refused.
    pub allows_empty: bool,
    /// The memory that reading one piece of a file may take.
    pub memory: usize,
    /// The folder of the batch that is reading. Its results are no input, though it may lie in an input's folder.
    pub own_batch: Option<PathBuf>,
    /// The files of the folders that have been listed ahead of their turn.
    pub(super) listings: HashMap<PathBuf, Vec<Result<PathBuf>>>,
    pub warnings: Vec<String>,
}

impl<T> Loader<T> {
    pub fn new(options: ReadOptions, parser: Parser<T>) -> Self {
        let (listings, warnings) = Default::default();
        Self { options, parser, count: 0, allows_empty: false, memory: usize::MAX, own_batch: None, listings, warnings }
    }
}

/// The levels in a text of any format.
pub(crate) fn parse_text(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Level>>> {
    parse_with(text, reading, records::read)
}

/// The levels in a text that is known to be no JSON and no table.
pub(crate) fn parse_boards(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Level>>> {
    parse_with(text, reading, |_, _| None)
}

fn parse_with(
    text: &str,
    reading: &mut Reading<'_>,
    read_table: impl Fn(&str, &mut Reading<'_>) -> Option<Result<Vec<Result<Level>>>>,
) -> Result<Vec<Result<Level>>> {
    if text.len() > MAX_LINES && text.bytes().filter(|&byte| byte == b'\n').count() > MAX_LINES {
        return Err(over_limit(MAX_LINES, "lines"));
    }
    if matches!(reading.layout, Layout::OwnText | Layout::OtherText) {
        return sok::read(text, reading);
    }
    if let Layout::Rows(_) = reading.layout {
        return read_table(text, reading).unwrap_or(Ok(Vec::new()));
    }
    // The .sok reader comes last, because it accepts any text.
    let levels = slc::read(text, reading).or_else(|| pddl::read(text, reading)).or_else(|| read_table(text, reading));
    levels.unwrap_or_else(|| sok::read(text, reading))
}
