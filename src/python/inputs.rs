//! The arguments of Python calls: keywords, limits and levels.

use std::path::PathBuf;
use std::time::Instant;

use pyo3::exceptions::PyTypeError;
use pyo3::{FromPyObject, PyResult};

use crate::base::{Error, Result};
use crate::board::{Board, Level};
use crate::control::Control;
use crate::formats::ReadOptions;
use crate::generate::LevelSet;
use crate::options::{FromKeys, GenOptions, Limits, ReadingOptions};
use crate::pipeline::earlier_levels;
use crate::record::Record;

/// Keywords with their values, spelt as the program's flags are.
pub(super) type Keywords = Vec<(String, String)>;

/// What the keywords of a call ask for.
pub(super) struct Options {
    pub control: Control,
    pub reading: ReadOptions,
    pub flags: GenOptions,
}

impl Options {
    pub fn parse(keywords: &Keywords) -> PyResult<Self> {
        let mut known = [GenOptions::keys(), ReadingOptions::keys(), Limits::keys()].concat();
        known.retain(|key| key != "vary");
        for pair @ (key, text) in keywords {
            let keyword = key.replace('-', "_");
            if !known.contains(key) {
                let known = known.join(", ").replace('-', "_");
                let message =
                    format!("unknown keyword {keyword:?}; the flags of gen that are keywords are {known} and skip");
                return Err(PyTypeError::new_err(message));
            }
            Self::from_keys(std::slice::from_ref(pair)).map_err(|error| error.at(format_args!("{keyword}={text}")))?;
        }
        let (limits, reading, flags) = Self::from_keys(keywords)?;
        Ok(Self { control: limits.control_of_call(Instant::now()), reading: reading.options(), flags })
    }

    fn from_keys(pairs: &[(String, String)]) -> Result<(Limits, ReadingOptions, GenOptions)> {
        Ok((Limits::from_keys(pairs)?, ReadingOptions::from_keys(pairs)?, GenOptions::from_keys(pairs)?))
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

pub(super) fn level_set(inputs: &[Input], options: ReadOptions, control: &Control) -> Result<LevelSet> {
    let names =
        inputs.iter().filter_map(|input| if let Input::Name(name) = input { Some(PathBuf::from(name)) } else { None });
    let mut set = earlier_levels(&names.collect::<Vec<_>>(), None, options, control.memory())?;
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
