//! The formats that records are written in.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::base::{Error, Result};
use crate::record::Record;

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

    /// Whether sokobeta reads a file of this format back as records, even if its last ones are missing.
    pub(crate) fn holds_records(self) -> bool {
        matches!(self, Self::Sok | Self::Json | Self::Csv)
    }

    /// The parts of `record` that this format has no place for. A table shows only the chosen columns, and does not count.
    pub(super) fn leaves_out(self, record: &Record) -> impl Iterator<Item = &'static str> {
        use Format::{Boxoban, Html, Pddl, Slc, Sok, Svg};
        let has_measures =
            record.h1.is_some() || record.solver.is_some() || record.measures().iter().any(Option::is_some);
        let parts: [(&str, bool, &[Self]); 9] = [
            ("titles", record.title.is_some(), &[Boxoban]),
            ("authors", record.author.is_some(), &[Boxoban]),
            ("notes", record.notes.is_some(), &[Boxoban, Pddl, Html, Svg]),
            ("weights", record.weights.is_some(), &[Slc, Boxoban, Pddl, Html, Svg]),
            ("solutions", record.solution.is_some(), &[Slc, Boxoban, Pddl, Svg]),
            ("other solutions", record.other_solutions.is_some(), &[Slc, Boxoban, Pddl, Html]),
            ("measures", has_measures, &[Slc, Boxoban, Pddl, Html]),
            ("timings", record.search_seconds.or(record.solver_seconds).is_some(), &[Sok, Slc, Boxoban, Pddl, Html]),
            ("original boards", record.original_board.is_some(), &[Sok, Slc, Boxoban, Pddl, Html]),
        ];
        parts.into_iter().filter(move |(_, has, formats)| *has && formats.contains(&self)).map(|(part, ..)| part)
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
