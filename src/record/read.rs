//! Whole records from a file.

use super::Record;
use crate::board::Level;
use crate::error::Result;
use crate::formats::records::{VERSION, board_of, check_version, read_rows};
use crate::formats::{Namer, Quota, decode, parse_text};

/// A level from a file, with all that its record says if it has one. Neither is replayed yet.
#[derive(Clone)]
pub(crate) struct Stored {
    pub level: Level,
    pub record: Option<Box<Record>>,
}

impl Stored {
    pub fn bare(level: Result<Level>) -> Result<Self> {
        Ok(Self { level: level?, record: None })
    }

    /// The name that it is written under.
    pub fn name(&self) -> &str {
        self.record.as_ref().map_or(&self.level.name, |record| &record.level)
    }

    /// About the memory that it holds.
    pub fn bytes(&self) -> usize {
        self.level.bytes() + self.record.as_ref().map_or(0, |_| size_of::<Record>() + self.level.bytes())
    }
}

/// The levels in any file's text.
pub(crate) fn parse_stored(text: &str, name_of: Namer<'_>) -> Result<Vec<Result<Stored>>> {
    let store = |mut record: Record, name: &str, line: usize, quota: &mut Quota| {
        check_version(record.version)?;
        let board = board_of(&record.board, record.weights.as_deref(), quota)?;
        let level = Level { solutions: record.solutions(), line: Some(line), ..Level::new(name, board) };
        (record.version, record.board, record.boxes) = (VERSION, level.board.to_string(), level.board.boxes());
        record.original_board = record.original_board.map(|rows| rows.replace('|', "\n"));
        if record.level.is_empty() {
            record.level = name.to_owned();
        }
        Ok(Stored { level, record: Some(Box::new(record)) })
    };

    read_rows(text, name_of, store)
        .unwrap_or_else(|| Ok(parse_text(text, name_of)?.into_iter().map(Stored::bare).collect()))
}

/// The records in a file of JSON Lines or CSV, each replayed. A file of levels gives records with nothing computed.
pub(crate) fn read_records(name: &str, contents: &[u8]) -> Result<Vec<Result<Record>>> {
    let stored =
        parse_stored(&decode(contents), &|number| format!("{name}:{number}")).map_err(|error| error.at(name))?;
    let check = |Stored { level, record }| match record {
        Some(mut record) => record.check().map(|()| *record).map_err(|error| error.at(level.place())),
        None => Ok(Record::with_saved_solutions(&level).0),
    };
    Ok(stored.into_iter().map(|stored| check(stored?)).collect())
}
