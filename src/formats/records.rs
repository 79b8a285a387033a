//! The levels in a file of records, as JSON Lines or CSV.

use std::borrow::Cow;

use serde::Deserialize;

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
    let rows = if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        read_json(text)
    } else {
        read_csv(text)?
    };
    let level = |((line, fields), number): ((usize, Result<Fields>), usize)| {
        let name = name_of(number);
        let at_line = |error: Error| error.at(format_args!("{name} (line {line})"));
        let Fields { board, title, author, solution } = fields.map_err(at_line)?;
        let (board, solutions) = (board.parse().map_err(at_line)?, solution.into_iter().collect());
        Ok(Level { name, title, author, board, solutions, line: Some(line) })
    };
    Some(rows.into_iter().zip(1..).map(level).collect())
}

fn read_json(text: &str) -> Vec<(usize, Result<Fields>)> {
    let parse = |line: &str| serde_json::from_str(line).map_err(|error| Error::input(format!("not a record: {error}")));
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).map(|(at, line)| (at, parse(line))).collect()
}

/// A CSV file is known by a `board` column in one of its first lines. Spreadsheets choose the delimiter by locale.
fn read_csv(text: &str) -> Option<Vec<(usize, Result<Fields>)>> {
    let is_column = |cell: &str, name: &str| cell.trim().trim_matches('"').trim().eq_ignore_ascii_case(name);
    let delimiter_of = |line: &str| {
        let has = |delimiter: char, name: &str| line.split(delimiter).any(|cell| is_column(cell, name));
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

    let row = |row: csv::StringRecord| {
        let cell = |name: &str| {
            let column = header.iter().position(|cell| is_column(cell, name))?;
            let cell = row.get(column)?;
            let cell = cell.strip_prefix(padding).filter(|_| column > 0).unwrap_or(cell);
            Some(unguard_formula(cell).to_owned()).filter(|cell| !cell.trim().is_empty())
        };
        let board = cell("board").ok_or_else(|| Error::input("the row has no board"));
        let fields = board.map(|board| Fields {
            board,
            title: cell("title"),
            author: cell("author"),
            solution: cell("solution"),
        });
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
