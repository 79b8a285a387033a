//! Files of records, as JSON Lines or CSV.

use std::collections::HashSet;
use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::Namer;
use super::quota::Quota;
use super::spreadsheet::{is_missing, tidy, unguard_formula};
use super::text::parse_numbers;
use crate::board::{Board, Level};
use crate::error::{Error, Result};

/// The version of the record format. Fields may be added at the end within a version; none changes or goes.
pub(crate) const VERSION: u32 = 1;

/// The author of a generated level. The maze is the work of the author that its record names, but the level is not.
const GENERATOR: &str = "sokobeta";

/// The most lines in which the first record or the header is looked for.
const MAX_LEADING: usize = 10;

/// The fields of a record that make a level.
#[derive(Deserialize)]
struct Fields {
    version: Option<u32>,
    level: Option<String>,
    /// These are only shown, so any spelling will do.
    seed: Option<Value>,
    number: Option<Value>,
    board: String,
    title: Option<String>,
    author: Option<String>,
    solution: Option<String>,
    other_solutions: Option<String>,
    #[serde(default, deserialize_with = "numbers")]
    weights: Option<Vec<u32>>,
}

/// Reads a list of numbers, which in CSV is one cell.
pub(crate) fn numbers<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<u32>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "the weights are not whole numbers")]
    enum Numbers {
        List(Vec<u32>),
        One(u32),
        Text(String),
    }
    let listed = Option::deserialize(deserializer)?.map(|numbers| match numbers {
        Numbers::List(list) => Ok(list),
        Numbers::One(number) => Ok(vec![number]),
        Numbers::Text(text) => parse_numbers(&text).map_err(serde::de::Error::custom),
    });
    listed.transpose()
}

/// The levels in `text`, or `None` if it is not a file of records.
pub(super) fn read(text: &str, name_of: Namer<'_>) -> Option<Result<Vec<Result<Level>>>> {
    read_rows(text, name_of, |fields: Fields, name, line, quota| {
        check_version(fields.version.unwrap_or(VERSION))?;
        let board = board_of(&fields.board, fields.weights.as_deref(), quota)?;
        let [seed, number] =
            [fields.seed, fields.number].map(|it| it.map(|it| it.as_str().map_or(it.to_string(), String::from)));
        let (title, author) =
            credits(fields.level.as_deref().unwrap_or(name), (fields.title, fields.author), seed, number);
        let solutions = solutions_of(fields.solution.as_deref(), fields.other_solutions.as_deref());
        Ok(Level { title, author, solutions, line: Some(line), ..Level::new(name, board) })
    })
}

pub(crate) fn check_version(version: u32) -> Result<()> {
    if version > VERSION {
        return Err(Error::input(format!("the record has version {version}, which needs a newer sokobeta")));
    }
    Ok(())
}

/// The title and the author of the level in a record. A generated one, which has a seed, is not the one that its maze's
/// credits name. A new maze has none, so any that it has were given to the level.
pub(crate) fn credits(
    level: &str,
    (title, author): (Option<String>, Option<String>),
    seed: Option<impl Display>,
    number: Option<impl Display>,
) -> (Option<String>, Option<String>) {
    let Some(seed) = seed else { return (title, author) };
    let number = number.map(|at| format!(", no. {at}")).unwrap_or_default();
    let caption = format!("{}, seed {seed}{number}", title.as_deref().unwrap_or(level));
    let is_new = level.chars().filter(|sign| !sign.is_ascii_digit()).eq("x-/".chars());
    let (title, author) = if is_new { (title, author) } else { (None, None) };
    (title.or(Some(caption)), author.or(Some(GENERATOR.to_owned())))
}

/// A record's solution, and then the others.
pub(crate) fn solutions_of(first: Option<&str>, others: Option<&str>) -> Vec<String> {
    first.into_iter().chain(others.into_iter().flat_map(str::split_whitespace)).map(String::from).collect()
}

/// The board of a record.
pub(crate) fn board_of(rows: &str, weights: Option<&[u32]>, quota: &mut Quota) -> Result<Board> {
    weights.into_iter().try_fold(quota.board(rows.lines()).map_err(|(_, error)| error)?, Board::with_weights)
}

/// Each row with its line.
type Rows<'a, T> = Box<dyn Iterator<Item = (usize, Result<T>)> + 'a>;

/// What `make` makes of each row, given its name and line, or `None` if `text` is not a file of records.
pub(crate) fn read_rows<T: DeserializeOwned + 'static, U>(
    text: &str,
    name_of: Namer<'_>,
    make: impl Fn(T, &str, usize, &mut Quota) -> Result<U>,
) -> Option<Result<Vec<Result<U>>>> {
    let is_object =
        |text: &str| text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    let remarks = text.split_inclusive('\n').take(MAX_LEADING).take_while(|line| is_remark(line));
    let body = text[remarks.map(str::len).sum()..].trim_start();
    if body.strip_prefix('[').is_some_and(is_object) || is_object(body) && body.starts_with("{\n") {
        return Some(Err(Error::input("this JSON is not JSON Lines, which has one record on each line and no list")));
    }
    let rows = if is_object(body) { read_json(text) } else { read_csv(text)? };
    Some(Quota::default().gather(rows, |(line, row), number, quota| {
        let name = name_of(number);
        row.and_then(|row| make(row, &name, line, quota))
            .map_err(|error| error.at(format_args!("{name} (line {line})")))
    }))
}

/// Whether a line among records is blank, a comment or a Markdown fence. A row of a board is none of these.
fn is_remark(line: &str) -> bool {
    let line = line.trim();
    line.is_empty()
        || ["```", "//"].iter().any(|mark| line.starts_with(mark))
        || line.starts_with("# ") && !line.ends_with('#')
}

fn read_json<T: DeserializeOwned + 'static>(text: &str) -> Rows<'_, T> {
    let parse = |line: &str| {
        let read = serde_json::from_str(line).or_else(|error| with_whole_numbers(line).ok_or(error));
        read.map_err(|error| Error::input(format!("not a record: {error}")))
    };
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !is_remark(line));
    Box::new(lines.map(move |(at, line)| (at, parse(line))))
}

/// pandas writes 88 as `88.0` in a column that has gaps.
fn with_whole_numbers<T: DeserializeOwned>(line: &str) -> Option<T> {
    let mut fields: Map<String, Value> = serde_json::from_str(line).ok()?;
    for value in fields.values_mut().filter(|value| value.is_f64()) {
        if let Some(number) = value.as_f64().filter(|&number| number == number as u64 as f64) {
            *value = (number as u64).into();
        }
    }
    serde_json::from_value(fields.into()).ok()
}

/// A CSV file is known by a `board` column in one of its first lines. Spreadsheets choose the delimiter by locale.
fn read_csv<T: DeserializeOwned + 'static>(text: &str) -> Option<Rows<'_, T>> {
    let name_of = |cell: &str| cell.trim().trim_matches('"').trim().to_ascii_lowercase().replace(' ', "_");
    let delimiter_of = |line: &str| {
        let has = |delimiter: char, name: &str| line.split(delimiter).any(|cell| name_of(cell) == name);
        let is_header = |&delimiter: &char| {
            has(delimiter, "board") && ["version", "level", "title", "solution"].iter().any(|name| has(delimiter, name))
        };
        [',', ';', '\t', '|'].into_iter().find(is_header)
    };
    let (skipped, delimiter) =
        text.lines().take(MAX_LEADING).enumerate().find_map(|(at, line)| Some((at, delimiter_of(line)?)))?;
    let table = text.splitn(skipped + 1, '\n').last()?;
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter as u8).flexible(true).from_reader(table.as_bytes());
    let header = reader.headers().ok()?.clone();
    // A space after each delimiter must go, and no more than that: a board may begin with spaces of its own.
    let padding = if header.iter().skip(1).all(|name| name.starts_with(' ')) { " " } else { "" };
    // Of columns with one name, the first counts.
    let mut seen = HashSet::new();
    let names: Vec<Option<String>> =
        header.iter().map(|cell| Some(name_of(cell)).filter(|name| seen.insert(name.clone()))).collect();

    let row = move |row: csv::StringRecord| {
        let (mut filled, mut cells) = (csv::StringRecord::new(), csv::StringRecord::new());
        for (column, (name, cell)) in names.iter().zip(&row).enumerate() {
            let cell = unguard_formula(cell.strip_prefix(padding).filter(|_| column > 0).unwrap_or(cell));
            if let Some(name) = name.as_ref().filter(|name| !is_missing(name, cell)) {
                filled.push_field(name);
                cells.push_field(&tidy(name, cell));
            }
        }
        let explain = |error: csv::Error| match error.kind() {
            csv::ErrorKind::Deserialize { err, .. } => {
                let column = err.field().and_then(|at| filled.get(at as usize)).unwrap_or("a cell");
                Error::input(format!("{column}: {}", err.kind()))
            }
            _ => Error::input(error.to_string()),
        };
        let (line, byte) = row.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        // An open quote makes one cell of all that follows.
        let last = row.iter().next_back().filter(|cell| cell.contains('\n') && table.ends_with(cell));
        let fields = match last.filter(|_| table[byte..].matches('"').count() % 2 == 1) {
            Some(_) => Err(Error::input("a quote is never closed, so no row after it can be read")),
            None if filled.iter().any(|name| name == "board") => cells.deserialize(Some(&filled)).map_err(explain),
            None => Err(Error::input("the row has no board")),
        };
        (skipped + line, fields)
    };
    let is_filled = |row: &csv::StringRecord| {
        row.iter().any(|cell| !cell.trim().is_empty()) && (row.len() > 1 || !is_remark(&row[0]))
    };
    // Rows of any length are accepted and the text is valid UTF-8, so reading a row cannot fail.
    Some(Box::new(reader.into_records().flatten().filter(is_filled).map(row)))
}
