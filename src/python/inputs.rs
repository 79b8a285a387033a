//! The arguments of Python calls: keywords, limits and levels.

use std::path::PathBuf;
use std::time::Instant;

use pyo3::exceptions::PyTypeError;
use pyo3::{FromPyObject, PyResult};

use crate::batch::earlier_levels;
use crate::board::{Board, Level};
use crate::cli::default_memory;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::gen_flags::{GenFlags, KeyParser};
use crate::generate::LevelSet;
use crate::record::Record;
use crate::units::{parse_bool, parse_count, parse_size, parse_time};

/// Keywords with their values, spelt as the program's flags are.
pub(super) type Keywords = Vec<(String, String)>;

/// The keywords that are no [`GenFlags`].
pub(super) struct Options {
    pub control: Control,
    pub reading: ReadOptions,
    pub flags: GenFlags,
}

impl Options {
    pub fn parse(keywords: &Keywords) -> PyResult<Self> {
        let mut control = Control::default().with_memory(usize::try_from(default_memory()).unwrap_or(usize::MAX));
        let mut reading = ReadOptions::default();
        let mut parser = KeyParser::new();
        let mut flags = Vec::new();
        for (key, text) in keywords {
            let keyword = key.replace('-', "_");
            let refuse = |cause: String| Error::input(format!("{keyword}={text}: {cause}"));
            match key.as_str() {
                "memory" => control = control.with_memory(parse_size(text).map_err(refuse)? as usize),
                "threads" => control = control.with_threads(parse_count(text).map_err(refuse)?.min(4096) as usize),
                "deadline" => {
                    let end = Instant::now().checked_add(parse_time(text).map_err(refuse)?);
                    control = end.into_iter().fold(control, Control::with_deadline);
                }
                "legend" => reading.legend = Some(text.parse()?),
                "enclose" => reading.enclose = parse_bool(text).map_err(refuse)?,
                _ if parser.keys().any(|known| known == key) => {
                    parser.parse([(key.as_str(), text.as_str())]).map_err(refuse)?;
                    flags.push((key.as_str(), text.as_str()));
                }
                _ => {
                    let known = parser.keys().collect::<Vec<_>>().join(", ").replace('-', "_");
                    return Err(PyTypeError::new_err(format!(
                        "unknown keyword {keyword:?}; the flags of gen that are keywords are {known}, skip, legend, enclose, threads, memory and deadline"
                    )));
                }
            }
        }
        Ok(Self { control, reading, flags: parser.parse(flags).map_err(Error::input)? })
    }
}

/// Some levels.
#[derive(FromPyObject)]
pub(super) enum Input {
    /// A name as the program takes it.
    Name(String),
    /// The contents of a file, in a tuple of one.
    Text((String,)),
}

impl Input {
    pub fn records(&self, options: ReadOptions) -> Result<Vec<Record>> {
        let records = match self {
            Self::Name(name) => options.read_records(name)?,
            Self::Text((text,)) => options.parse_records("level", text.as_bytes())?,
        };
        if records.is_empty() {
            return Err(Error::input("there is no level in the text"));
        }
        records.into_iter().collect()
    }

    /// The levels under the names that the program would give them.
    pub fn levels(&self, options: ReadOptions) -> Result<Vec<Level>> {
        match self {
            Self::Name(name) => options.read_levels(name)?.into_iter().collect(),
            Self::Text(_) => self.records(options)?.iter().map(Record::to_level).collect(),
        }
    }
}

pub(super) fn all_levels(inputs: &[Input], options: ReadOptions) -> Result<Vec<Level>> {
    Ok(inputs.iter().map(|input| input.levels(options)).collect::<Result<Vec<_>>>()?.concat())
}

pub(super) fn level_set(inputs: &[Input], options: ReadOptions) -> Result<LevelSet> {
    let names =
        inputs.iter().filter_map(|input| if let Input::Name(name) = input { Some(PathBuf::from(name)) } else { None });
    let mut set = earlier_levels(&names.collect::<Vec<_>>(), None, options, usize::MAX)?;
    for input in inputs.iter().filter(|input| matches!(input, Input::Text(_))) {
        set.extend(input.levels(options)?.iter().map(|level| &level.board));
    }
    Ok(set)
}

/// The record in a line of our own JSON.
pub(super) fn record_of(json: &str) -> Result<Record> {
    serde_json::from_str(json).map_err(|error| Error::input(format!("not a record: {error}")))
}

pub(super) fn board_of(json: &str) -> Result<Board> {
    record_of(json)?.to_board()
}
