//! The formats that records are written in.

use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Sok,
    Json,
    Csv,
    Svg,
    Slc,
    Boxoban,
    Pddl,
    Table,
}

impl Format {
    /// Whether a level keeps its weights in it.
    pub fn holds_weights(self) -> bool {
        !matches!(self, Self::Slc | Self::Boxoban | Self::Pddl)
    }

    /// The format that a file's extension stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        if extension.eq_ignore_ascii_case("txt") { Some(Self::Sok) } else { extension.parse().ok() }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "sok" | "xsb" => Ok(Self::Sok),
            "json" | "jsonl" | "ndjson" => Ok(Self::Json),
            "csv" => Ok(Self::Csv),
            "svg" => Ok(Self::Svg),
            "slc" => Ok(Self::Slc),
            "boxoban" => Ok(Self::Boxoban),
            "pddl" => Ok(Self::Pddl),
            "table" => Ok(Self::Table),
            _ => Err(Error::input(format!(
                "unknown format {name:?}; the formats are sok, json, csv, slc, boxoban, pddl, svg and table"
            ))),
        }
    }
}
