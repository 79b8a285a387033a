//! Writing records in any format.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Format, Record};
use crate::board::{Board, Level};
use crate::error::Result;
use crate::formats::{boxoban, guard_formula, one_line, pddl, slc, write_sok, write_svg};

impl Record {
    /// The level as a file of levels has it.
    fn to_level(&self) -> Result<Level> {
        let mut level = Level::new(&self.level, self.to_board()?);
        level.solutions = self.solutions();
        (level.title, level.author) = self.credits();
        Ok(level)
    }

    /// The level as the planning problem of that number.
    pub fn to_pddl(&self, number: usize) -> Result<String> {
        pddl::write(&self.to_level()?, &format!("p{number:03}"))
    }

    /// Fails if `format` cannot hold the level.
    pub fn suits(&self, format: Format) -> Result<()> {
        match format {
            Format::Boxoban => boxoban::write(&self.board.parse()?, 0).map(drop),
            Format::Pddl => self.to_pddl(0).map(drop),
            _ => Ok(()),
        }
    }
}

/// Writes records one at a time, each in a single write. Only pictures wait for the end, as they share one sheet.
pub(crate) struct RecordWriter<W> {
    out: W,
    format: Format,
    /// The fields that a table shows after the level's name.
    columns: &'static [&'static str],
    name_width: usize,
    written: usize,
    pictures: Vec<(String, Board)>,
}

impl<W: Write> RecordWriter<W> {
    pub fn new(out: W, format: Format, columns: &'static [&'static str], name_width: usize) -> Self {
        Self { out, format, columns, name_width: name_width.max("level".len()), written: 0, pictures: Vec::new() }
    }

    pub fn write(&mut self, record: &Record) -> io::Result<()> {
        let text = match self.format {
            Format::Sok => sok(record)?.into_bytes(),
            Format::Json => (serde_json::to_string(record)? + "\n").into_bytes(),
            Format::Csv => self.csv(record)?,
            Format::Slc => {
                let level = record.to_level().map_err(io::Error::other)?;
                (if self.written == 0 { slc::HEAD } else { "" }.to_owned() + &slc::write(&level)).into_bytes()
            }
            Format::Boxoban => record
                .board
                .parse()
                .and_then(|board| boxoban::write(&board, self.written))
                .map_err(io::Error::other)?
                .into_bytes(),
            Format::Pddl => record.to_pddl(self.written + 1).map_err(io::Error::other)?.into_bytes(),
            Format::Svg => {
                self.pictures.push((record.caption(), record.board.parse().map_err(io::Error::other)?));
                Vec::new()
            }
            Format::Table => self.table(record).into_bytes(),
        };
        self.written += 1;
        self.out.write_all(&text)
    }

    pub fn written(&self) -> usize {
        self.written
    }

    /// Writes what is still missing, and returns the destination.
    pub fn finish(mut self) -> io::Result<W> {
        match self.format {
            Format::Svg => self.out.write_all(write_svg(&self.pictures).as_bytes())?,
            Format::Slc if self.written > 0 => self.out.write_all(slc::TAIL.as_bytes())?,
            Format::Csv if self.written == 0 => self.out.write_all(&csv_line(fields(&Record::default()).keys())?)?,
            _ => {}
        }
        Ok(self.out)
    }

    fn csv(&self, record: &Record) -> io::Result<Vec<u8>> {
        let in_a_row = |board: &String| board.replace('\n', "|");
        let (board, original_board) = (in_a_row(&record.board), record.original_board.as_ref().map(in_a_row));
        let fields = fields(&Record { board, original_board, ..record.clone() });
        let header = if self.written == 0 { csv_line(fields.keys())? } else { Vec::new() };
        Ok([header, csv_line(fields.values().map(plain))?].concat())
    }

    fn table(&self, record: &Record) -> String {
        let fields = fields(record);
        let line = |name: &str, cell: &dyn Fn(&str) -> String| {
            let width = |column: &str| {
                if column == "solver" { "astar:euclidean:no-deadlocks".len() } else { column.len().max(5) }
            };
            let cells = self.columns.iter().map(|column| format!("  {:>1$}", cell(column), width(column)));
            one_line(&format!("{name:0$}{1}", self.name_width, cells.collect::<String>())) + "\n"
        };
        let cell = |column: &str| match &fields[column] {
            Value::Null => "-".to_owned(),
            Value::Number(number) if number.is_f64() => number.as_f64().unwrap_or_default().to_string(),
            value => plain(value),
        };
        (if self.written == 0 { line("level", &str::to_owned) } else { String::new() }) + &line(&record.level, &cell)
    }
}

pub(super) fn fields(record: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(record) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a struct of plain values becomes an object"),
    }
}

/// One row of CSV, in which no cell can be taken for a formula.
pub(super) fn csv_line(cells: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells.into_iter().map(|cell| guard_formula(cell.as_ref()).into_owned()))?;
    writer.into_inner().map_err(|error| error.into_error())
}

/// A value as the text of a cell.
pub(super) fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// The level, with the record's other values as notes. Timings are left out, so that equal levels give equal text.
fn sok(record: &Record) -> io::Result<String> {
    const NOTES: [(&str, &[&str]); 6] = [
        ("Generator", &["search", "order", "against", "effort", "seed", "runs", "expanded", "stop"]),
        ("Bounds", &Record::BOUNDS),
        ("Sampled", &["sampled_h1", "sampled_h2", "sampled_h3", "sampled_h4"]),
        ("Solver", &["solver", "solver_status", "optimal", "lower_bound"]),
        ("Length", &["pushes", "moves", "cost"]),
        ("Difficulty", &Record::DIFFICULTY),
    ];
    let fields = fields(record);
    let note = |&(key, names): &(&'static str, &[&str])| {
        let known = names.iter().filter(|&&name| !fields[name].is_null());
        let values: Vec<String> = known.map(|&name| format!("{name}={}", plain(&fields[name]))).collect();
        (!values.is_empty()).then(|| (key, values.join(" ")))
    };
    let level = record.to_level().map_err(io::Error::other)?;
    let mut notes = vec![("Source", record.level.clone())];
    notes.extend(record.author.clone().filter(|_| record.seed.is_some()).map(|author| ("Maze by", author)));
    notes.extend(record.method.clone().map(|method| ("Method", method)));
    notes.extend(NOTES.iter().filter_map(note));
    Ok(write_sok(&level, &notes))
}
