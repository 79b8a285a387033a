//! The formats that records are written in.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A format that a [`RecordWriter`](crate::RecordWriter) writes. Its name is the one that `--format` takes.
///
/// ```
/// use sokobeta::Format;
///
/// assert_eq!("jsonl".parse::<Format>()?, Format::Json);
/// assert_eq!(Format::from_path("pack.xsb"), Some(Format::Sok));
/// assert_eq!(Format::Boxoban.to_string(), "boxoban");
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `sok`: XSB boards with their titles, main values and solutions.
    Sok,
    /// `json`: JSON Lines, with one whole record on each line.
    Json,
    /// `csv`: a header, and one whole record in each row.
    Csv,
    /// `svg`: one picture of all the levels.
    Svg,
    /// `slc`: the XML collections that most Sokoban players open. They hold no solutions.
    Slc,
    /// `boxoban`: DeepMind's text layout. It cannot hold a box or the player on a goal.
    Boxoban,
    /// `pddl`: one planning problem for [`PDDL_DOMAIN`](crate::PDDL_DOMAIN).
    Pddl,
    /// `table`: a few columns, for people to read.
    Table,
    /// `html`: one page on which all the levels can be played.
    Html,
}

impl Format {
    /// The format that a file's extension stands for, if any.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?.to_str()?;
        if extension.eq_ignore_ascii_case("txt") { Some(Self::Sok) } else { extension.parse().ok() }
    }

    /// Whether writing a level in this format does not lose its weights. Pictures and tables are only views, so they
    /// count as losing nothing.
    pub(crate) fn holds_weights(self) -> bool {
        !matches!(self, Self::Slc | Self::Boxoban | Self::Pddl | Self::Html)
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
            "html" | "htm" => Ok(Self::Html),
            "table" => Ok(Self::Table),
            _ => Err(Error::input(format!(
                "unknown format {name:?}; the formats are sok, json, csv, slc, boxoban, pddl, svg, html and table"
            ))),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sok => "sok",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Svg => "svg",
            Self::Slc => "slc",
            Self::Boxoban => "boxoban",
            Self::Pddl => "pddl",
            Self::Table => "table",
            Self::Html => "html",
        })
    }
}
