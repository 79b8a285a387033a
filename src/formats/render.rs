//! Turning records into the text of each format.

use std::collections::BTreeSet;

use serde_json::Value;

use super::format::Format;
use super::legend::Legend;
use super::spreadsheet::csv_line;
use super::text::one_line;
use super::{boxoban, html, pddl, slc, sok, svg};
use crate::base::{Error, Result};
use crate::board::{Board, Level};
use crate::record::{ALL_FIELDS, Record, fields_of, plain_text};

/// The PDDL domain that the problems of [`Format::Pddl`] are for: the planning competition's `sokoban-sequential`, in
/// which a push costs 1 and a step nothing. The program saves it as `domain.pddl`.
///
/// ```
/// assert!(sokobeta::PDDL_DOMAIN.contains("(domain sokoban-sequential)"));
/// ```
pub const PDDL_DOMAIN: &str = pddl::DOMAIN;

/// A table is written before its later rows are known, so its columns have fixed widths: at least this one.
const MIN_COLUMN_WIDTH: usize = 5;

/// The longest name of a built-in solver, which sets the width of the `solver` column.
const LONGEST_SOLVER: &str = "astar:euclidean:no-deadlocks";

impl Record {
    /// The level as a planning problem for [`PDDL_DOMAIN`]. With the `number` 1, the problem is called `p001`.
    ///
    /// ```
    /// let record = sokobeta::read_records("xsokoban/1")?.remove(0)?;
    /// assert!(record.to_pddl(7)?.contains("(define (problem p007)"));
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the board is not valid, or its floor is not in one piece.
    pub fn to_pddl(&self, number: usize) -> Result<String> {
        pddl::write(&self.to_level()?, &format!("p{number:03}"))
    }
}

/// Renders the records of one file in turn. It trusts that their solutions have been replayed.
#[derive(Debug)]
pub(crate) struct Renderer {
    format: Format,
    legend: Legend,
    has_byte_order_mark: bool,
    /// The fields that a table shows after the level's name.
    columns: Vec<String>,
    /// The width of a table's column of names.
    name_width: usize,
    /// The records that have been rendered.
    count: usize,
    /// The name of the whole collection.
    title: Option<String>,
    /// The titles and the boards of a picture, which wait for the end.
    waiting: Vec<(String, Board)>,
    waiting_squares: usize,
    /// What the records so far had, and the format has no place for.
    left_out: BTreeSet<&'static str>,
}

impl Renderer {
    /// `columns` and `name_width` matter only to a table.
    pub fn new(format: Format, columns: &[&str], name_width: usize) -> Self {
        let mut renderer = Self {
            format,
            legend: Legend::XSB,
            has_byte_order_mark: false,
            columns: Vec::new(),
            name_width: 0,
            count: 0,
            title: None,
            waiting: Vec::new(),
            waiting_squares: 0,
            left_out: BTreeSet::new(),
        };
        renderer.set_columns(columns, name_width);
        renderer
    }

    pub(super) fn set_columns(&mut self, columns: &[&str], name_width: usize) {
        self.columns = columns.iter().map(|&column| column.to_owned()).collect();
        self.name_width = name_width.max("level".len());
    }

    /// Fails if the format has signs of its own.
    pub fn set_legend(&mut self, legend: Legend) -> Result<()> {
        if legend != Legend::XSB && !matches!(self.format, Format::Sok | Format::Json | Format::Csv) {
            return Err(Error::input(format!(
                "only sok, json and csv can be written in another legend, not {}",
                self.format
            )));
        }
        let wall = legend.draw(&"#".parse()?).unwrap_or_default();
        if self.format == Format::Sok && [">", ":", "`", "~"].contains(&wall.as_str()) {
            return Err(Error::input(format!(
                "in a .sok file, a row of {wall} would be read back as a comment or a quotation"
            )));
        }
        self.legend = legend;
        Ok(())
    }

    /// Fails unless the format is CSV.
    pub fn add_byte_order_mark(&mut self) -> Result<()> {
        if self.format != Format::Csv {
            return Err(Error::input(format!("only csv can begin with a byte-order mark, not {}", self.format)));
        }
        self.has_byte_order_mark = true;
        Ok(())
    }

    /// Names the collection, in the formats that have a place for that.
    pub fn set_title(&mut self, title: &str) {
        self.title = Some(title.to_owned());
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The number of records that have been rendered.
    pub fn count(&self) -> usize {
        self.count
    }

    /// About the memory that completing the file will take.
    pub fn bytes(&self) -> usize {
        // Each square of a picture is a piece of a path or an element, and the text is copied as it grows.
        const BYTES_PER_SQUARE: usize = 80;
        self.waiting_squares * BYTES_PER_SQUARE
    }

    /// Says what the records so far had that the format has no place for, if anything.
    pub fn describe_left_out(&self) -> Option<String> {
        let parts: Vec<&str> = self.left_out.iter().copied().collect();
        let format = self.format;
        (!parts.is_empty())
            .then(|| format!("these are left out, as {format} has no place for them: {}", parts.join(", ")))
    }

    /// The text of the next record, after the file's header if it is the first. If the format cannot hold the level, this
    /// fails and the record does not count.
    pub fn render(&mut self, record: &Record) -> Result<Vec<u8>> {
        let text = match self.format {
            Format::Sok => sok_level(record, self.legend)?.into_bytes(),
            Format::Json if self.legend == Legend::XSB => json_line(record).into_bytes(),
            Format::Json => json_line(&redrawn(record, self.legend, "\n")?).into_bytes(),
            Format::Csv => csv_row(record, self.legend)?,
            Format::Slc => slc::write(&credited_level(record)?).into_bytes(),
            Format::Boxoban => boxoban::write(&record.board.parse()?, self.count)?.into_bytes(),
            Format::Pddl => record.to_pddl(self.count + 1)?.into_bytes(),
            Format::Html => html::entry(&credited_level(record)?, self.count).into_bytes(),
            Format::Svg => {
                let board = record.to_board()?;
                self.waiting_squares += board.tiles().len();
                self.waiting.push((record.caption(), board));
                Vec::new()
            }
            Format::Table => self.table_row(record).into_bytes(),
        };
        self.count += 1;
        self.left_out.extend(self.format.leaves_out(record));
        Ok(if self.count == 1 { [self.header(), text].concat() } else { text })
    }

    /// The text that completes the file.
    pub fn ending(&self) -> Vec<u8> {
        match self.format {
            Format::Svg => svg::write(&self.waiting).into_bytes(),
            Format::Html if self.count > 0 => html::tail().into_bytes(),
            Format::Slc if self.count > 0 => slc::TAIL.into(),
            // Programs that read CSV need the header even if there is no row.
            Format::Csv if self.count == 0 => self.header(),
            _ => Vec::new(),
        }
    }

    fn header(&self) -> Vec<u8> {
        match self.format {
            Format::Csv if self.has_byte_order_mark => ["\u{feff}".into(), csv_line(ALL_FIELDS.iter())].concat(),
            Format::Csv => csv_line(ALL_FIELDS.iter()),
            Format::Slc => slc::head(self.title.as_deref().unwrap_or(slc::DEFAULT_TITLE)).into_bytes(),
            Format::Html => html::head(self.title.as_deref().unwrap_or("Sokoban")).into_bytes(),
            Format::Table => self.table_line("level", &self.columns).into_bytes(),
            _ => Vec::new(),
        }
    }

    fn table_row(&self, record: &Record) -> String {
        let fields = fields_of(record);
        let mark =
            |column: &str| if column == "difficulty" && record.difficulty_estimated == Some(true) { "~" } else { "" };
        let entries: Vec<String> =
            self.columns.iter().map(|column| mark(column).to_owned() + &table_entry(&fields[column])).collect();
        self.table_line(&record.level, &entries)
    }

    fn table_line(&self, name: &str, entries: &[String]) -> String {
        let mut line = format!("{name:width$}", width = self.name_width);
        for (column, entry) in self.columns.iter().zip(entries) {
            let width = if column == "solver" { LONGEST_SOLVER.len() } else { column.len().max(MIN_COLUMN_WIDTH) };
            line += &format!("  {entry:>width$}");
        }
        one_line(&line) + "\n"
    }
}

/// The level with the author of its maze beside its own.
fn credited_level(record: &Record) -> Result<Level> {
    let mut level = record.to_level()?;
    if let (Some(author), Some(of_maze)) = (&mut level.author, record.maze_credit())
        && author != of_maze
    {
        *author += &format!(", on a maze by {of_maze}");
    }
    Ok(level)
}

fn table_entry(value: &Value) -> String {
    match value {
        Value::Null => "-".to_owned(),
        // JSON would write a small time with an exponent.
        Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
        other => plain_text(other),
    }
}

pub(crate) fn json_line(record: &Record) -> String {
    serde_json::to_string(record).expect("a record has only plain values") + "\n"
}

/// The rows of a board are joined by `|`, so that each record takes one line.
fn csv_row(record: &Record, legend: Legend) -> Result<Vec<u8>> {
    let fields = fields_of(&redrawn(record, legend, if legend.has_sign('|') { "\n" } else { "|" })?);
    Ok(csv_line(ALL_FIELDS.iter().map(|name| plain_text(&fields[name]))))
}

/// The record with its boards in `legend`, and `separator` between their rows.
fn redrawn(record: &Record, legend: Legend, separator: &str) -> Result<Record> {
    let mut record = record.clone();
    for rows in [&mut record.board].into_iter().chain(&mut record.original_board) {
        if legend != Legend::XSB {
            *rows = legend.draw(&rows.parse()?)?;
        }
        *rows = rows.replace('\n', separator);
    }
    Ok(record)
}

/// The level, with the record's main values as notes.
fn sok_level(record: &Record, legend: Legend) -> Result<String> {
    let notes = record.sok_notes();
    let level = record.to_level()?;
    Ok(if legend == Legend::XSB {
        sok::write(&level, &notes)
    } else {
        sok::write_with_rows(&level, &legend.draw(&level.board)?, &notes)
    })
}
