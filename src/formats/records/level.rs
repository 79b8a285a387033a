//! The level in a record.

use serde::Deserialize;
use serde_json::Value;

use super::rows::read_rows;
use crate::base::Result;
use crate::board::Level;
use crate::formats::reading::Reading;
use crate::record::{Credits, VERSION, check_version, numbers, solutions_of, weighted};

/// The fields of a record that make a level.
#[derive(Deserialize)]
struct Fields {
    version: Option<u32>,
    level: Option<String>,
    /// The seed and the number are only shown in a title, so they may have any type.
    seed: Option<Value>,
    number: Option<Value>,
    search: Option<Value>,
    maze_author: Option<Value>,
    board: String,
    title: Option<String>,
    author: Option<String>,
    solution: Option<String>,
    other_solutions: Option<String>,
    notes: Option<String>,
    #[serde(default, deserialize_with = "numbers")]
    weights: Option<Vec<u32>>,
}

/// The levels in `text`, or `None` if it is not a file of records.
pub(crate) fn read(text: &str, reading: &mut Reading<'_>) -> Option<Result<Vec<Result<Level>>>> {
    read_rows(text, reading, level_of)
}

fn level_of(fields: Fields, name: &str, line: usize, reading: &mut Reading<'_>) -> Result<Level> {
    check_version(fields.version.unwrap_or(VERSION))?;
    let board = weighted(reading.read_entry(&fields.board)?, fields.weights.as_deref())?;
    let maze_name = fields.level.as_deref().unwrap_or(name);
    let seed = fields.seed.map(unquoted);
    let number = fields.number.map(unquoted);
    let (title, author) = Credits { title: fields.title, author: fields.author }.of_level(
        maze_name,
        fields.search.map(unquoted).as_deref(),
        seed,
        number,
    );
    let solutions = solutions_of(fields.solution.as_deref(), fields.other_solutions.as_deref());
    let maze_author = fields.maze_author.map(unquoted).filter(|name| Some(name) != author.as_ref());
    Ok(Level {
        title,
        author,
        maze_author,
        solutions,
        notes: fields.notes,
        line: Some(line),
        ..Level::new(name, board)
    })
}

/// A value as text, without the quotes that JSON puts around a string.
fn unquoted(value: Value) -> String {
    match value {
        Value::String(text) => text,
        other => other.to_string(),
    }
}
