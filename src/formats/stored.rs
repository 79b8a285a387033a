//! Reading whole records from files.

use std::path::Path;

use super::options::ReadOptions;
use super::parse::{Loader, parse_boards, parse_text};
use super::reading::Reading;
use super::records::read_rows;
use crate::base::Result;
use crate::board::Level;
use crate::record::{Record, VERSION, check_version, weighted};

/// Reads the records that `name` stands for. The names are those of [`read_levels`](crate::read_levels).
///
/// Files of JSON Lines or CSV give all their fields, and any other level is made a record by [`Record::from_level`].
/// Every solution is replayed. A record that cannot be read, or whose `solution` is wrong, is an error in its place in
/// the list. Any other wrong solution is left out, with a [warning](Record::warnings). The first record also has the
/// warnings about what was ambiguous in the files.
///
/// ```
/// let record = sokobeta::read_records("xsokoban/1")?.remove(0)?;
/// assert_eq!(record.boxes, 6);
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If a file cannot be read or holds no level, or a number is past its end.
pub fn read_records(name: &str) -> Result<Vec<Result<Record>>> {
    ReadOptions::default().read_records(name)
}

/// Reads the records in a file's contents, as [`read_records`] does. Errors, and levels that have no name of their own,
/// are named `name:1`, `name:2` and so on. Contents with no level give an empty list.
///
/// ```
/// let csv = b"level,board,solution\ngood,5#|#@$.#|5#,r\nbad,5#|#@$.#|5#,l";
/// let records = sokobeta::parse_records("pack", csv)?;
/// assert_eq!(records[0].clone()?.pushes, Some(1));
/// assert!(records[1].as_ref().is_err_and(|error| error.to_string().starts_with("pack:2 (line 3)")));
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If the contents are broken JSON, or hold more levels or squares than one file may.
pub fn parse_records(name: &str, contents: &[u8]) -> Result<Vec<Result<Record>>> {
    ReadOptions::default().parse_records(name, contents)
}

impl ReadOptions {
    /// Does what [`read_records`] does, with these options.
    ///
    /// # Errors
    ///
    /// As for that function.
    pub fn read_records(&self, name: &str) -> Result<Vec<Result<Record>>> {
        let mut loader = Loader::new(*self, parse_stored);
        Ok(replay_each(loader.read_named(Path::new(""), name)?, loader.warnings))
    }

    /// Does what [`parse_records`] does, with these options.
    ///
    /// # Errors
    ///
    /// As for that function.
    pub fn parse_records(&self, name: &str, contents: &[u8]) -> Result<Vec<Result<Record>>> {
        let mut loader = Loader::new(*self, parse_stored);
        Ok(replay_each(loader.parse(name, contents)?, loader.warnings))
    }
}

fn replay_each(all: Vec<Result<Stored>>, mut doubts: Vec<String>) -> Vec<Result<Record>> {
    let mut records: Vec<Result<Record>> = all.into_iter().map(|stored| stored?.into_replayed_record()).collect();
    if let Some(first) = records.iter_mut().flatten().next() {
        first.warnings.append(&mut doubts);
    }
    records
}

/// A level from a file, with its whole record if the file has one. No solution has been replayed yet.
#[derive(Clone)]
pub(crate) struct Stored {
    pub level: Level,
    pub record: Option<Box<Record>>,
}

impl Stored {
    /// A level of a text file, with the record that its notes may hold.
    fn with_notes(level: Result<Level>) -> Result<Self> {
        let level = level?;
        let mut record = Record::from_sok_notes(&level).map(Box::new);
        if let Some(record) = &mut record {
            record.forget_if_edited(&level.board);
        }
        Ok(Self { level, record })
    }

    /// A record that was read from `line` of a file, where it is the level called `name`.
    fn with_record(mut record: Record, name: &str, line: usize, reading: &mut Reading<'_>) -> Result<Self> {
        check_version(record.version)?;
        let board = weighted(reading.read_entry(&record.board)?, record.weights.as_deref())?;
        record.version = VERSION;
        record.board = board.to_string();
        record.forget_if_edited(&board);
        // A faulty original is refused later, and only where it is used.
        let in_xsb = |rows: String| {
            reading.read_entry(&rows).map_or_else(|_| rows.replace('|', "\n"), |board| board.to_string())
        };
        record.original_board = record.original_board.map(in_xsb);
        if record.level.is_empty() {
            record.level = name.to_owned();
        }
        let level = Level { solutions: record.solutions(), line: Some(line), ..Level::new(name, board) };
        Ok(Self { level, record: Some(Box::new(record)) })
    }

    /// The name that the level is written under.
    pub fn name(&self) -> &str {
        match &self.record {
            Some(record) => &record.level,
            None => &self.level.name,
        }
    }

    /// An estimate of the memory that it holds. A record repeats the texts of its level.
    pub fn bytes(&self) -> usize {
        let record_bytes = if self.record.is_some() { size_of::<Record>() + self.level.bytes() } else { 0 };
        self.level.bytes() + record_bytes
    }

    /// Its record, with those of its solutions that replay and a warning for each of the rest.
    pub fn to_record(&self) -> Record {
        let Some(mut record) = self.record.clone() else { return Record::from_level(&self.level) };
        let faults = record.set_solutions(&self.level.board, &self.level.solutions);
        record.warn_of_wrong_solutions(&faults);
        *record
    }

    /// Its record. A wrong `solution` is an error.
    pub fn into_replayed_record(self) -> Result<Record> {
        let Some(mut record) = self.record else { return Ok(Record::from_level(&self.level)) };
        let faults = record.check_all_solutions().map_err(|error| self.level.locate(error))?;
        record.warn_of_wrong_solutions(&faults);
        Ok(*record)
    }
}

/// The levels in a text of any format, each with its record if the format has records.
pub(crate) fn parse_stored(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Stored>>> {
    match read_rows(text, reading, Stored::with_record) {
        Some(records) => records,
        None => Ok(parse_boards(text, reading)?.into_iter().map(Stored::with_notes).collect()),
    }
}

/// The levels in a text of any format, without their records.
pub(crate) fn parse_bare(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Stored>>> {
    Ok(parse_text(text, reading)?.into_iter().map(|level| Ok(Stored { level: level?, record: None })).collect())
}
