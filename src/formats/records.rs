//! Files of records, as JSON Lines or CSV.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::board::Level;
use crate::error::{Error, Result};

/// The fields of a record that make a level.
#[derive(Deserialize)]
struct Fields {
    board: String,
    title: Option<String>,
    author: Option<String>,
    solution: Option<String>,
}

/// The levels in `text`, or `None` if it is not a file of records.
pub(super) fn read(text: &str, name_of: &dyn Fn(usize) -> String) -> Option<Vec<Result<Level>>> {
    let rows = read_rows(text, &|_, cell| cell.to_owned())?;
    let level = |((line, fields), number): ((usize, Result<Fields>), usize)| {
        let name = name_of(number);
        let at_line = |error: Error| error.at(format_args!("{name} (line {line})"));
        let Fields { board, title, author, solution } = fields.map_err(at_line)?;
        let (board, solutions) = (board.parse().map_err(at_line)?, solution.into_iter().collect());
        Ok(Level { name, title, author, board, solutions, line: Some(line) })
    };
    Some(rows.into_iter().zip(1..).map(level).collect())
}

/// Each row with its line.
type Rows<T> = Vec<(usize, Result<T>)>;

/// Takes the name of a CSV column and a cell of it, and gives the text to parse.
type Tidy<'a> = &'a dyn Fn(&str, &str) -> String;

/// The rows of `text`, or `None` if it is not a file of records.
pub(crate) fn read_rows<T: DeserializeOwned>(text: &str, tidy: Tidy<'_>) -> Option<Rows<T>> {
    let is_json = text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    if is_json { Some(read_json(text)) } else { read_csv(text, tidy) }
}

fn read_json<T: DeserializeOwned>(text: &str) -> Rows<T> {
    let parse = |line: &str| serde_json::from_str(line).map_err(|error| Error::input(format!("not a record: {error}")));
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).map(|(at, line)| (at, parse(line))).collect()
}

/// A CSV file is known by a `board` column in one of its first lines. Spreadsheets choose the delimiter by locale.
fn read_csv<T: DeserializeOwned>(text: &str, tidy: Tidy<'_>) -> Option<Rows<T>> {
    let name_of = |cell: &str| cell.trim().trim_matches('"').trim().to_ascii_lowercase();
    let delimiter_of = |line: &str| {
        let has = |delimiter: char, name: &str| line.split(delimiter).any(|cell| name_of(cell) == name);
        let is_header = |&delimiter: &char| {
            has(delimiter, "board") && ["version", "level", "title", "solution"].iter().any(|name| has(delimiter, name))
        };
        [',', ';', '\t', '|'].into_iter().find(is_header)
    };
    let (skipped, delimiter) =
        text.lines().take(10).enumerate().find_map(|(at, line)| Some((at, delimiter_of(line)?)))?;
    let table = text.splitn(skipped + 1, '\n').last()?;
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter as u8).flexible(true).from_reader(table.as_bytes());
    let header = reader.headers().ok()?.clone();
    // A space after each delimiter must go, and no more than that: a board may begin with spaces of its own.
    let padding = if header.iter().skip(1).all(|name| name.starts_with(' ')) { " " } else { "" };
    let names: Vec<String> = header.iter().map(name_of).collect();

    let row = |row: csv::StringRecord| {
        let (mut filled, mut cells) = (csv::StringRecord::new(), csv::StringRecord::new());
        for (column, (name, cell)) in names.iter().zip(&row).enumerate() {
            let cell = unguard_formula(cell.strip_prefix(padding).filter(|_| column > 0).unwrap_or(cell));
            if !cell.trim().is_empty() && !filled.iter().any(|earlier| earlier == name) {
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
        let fields = match filled.iter().any(|name| name == "board") {
            true => cells.deserialize(Some(&filled)).map_err(explain),
            false => Err(Error::input("the row has no board")),
        };
        (skipped + row.position().map_or(0, |at| at.line() as usize), fields)
    };
    // Rows of any length are accepted and the text is valid UTF-8, so reading a row cannot fail.
    Some(reader.records().flatten().filter(|row| row.iter().any(|cell| !cell.trim().is_empty())).map(row).collect())
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula. Reading takes it away again.
pub(crate) fn guard_formula(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

fn unguard_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}
