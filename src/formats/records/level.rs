//! The level in a record.

use std::fmt::Display;

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::rows::read_rows;
use crate::board::{Board, Level};
use crate::error::{Error, Result};
use crate::formats::reading::Reading;
use crate::formats::text::parse_weights;

/// The version of the record format. Fields may be added at the end within a version; none changes or goes.
pub(crate) const VERSION: u32 = 1;

/// The author of a generated level. The maze is the work of the author that its record names, but the level is not.
const GENERATOR: &str = "sokobeta";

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

/// Deserialises the weights. In JSON they are a list, and in CSV one value, which is a number if there is one box.
pub(crate) fn numbers<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<u32>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "the weights are not whole numbers")]
    enum Weights {
        List(Vec<u32>),
        One(u32),
        Text(String),
    }
    match Option::deserialize(deserializer)? {
        None => Ok(None),
        Some(Weights::List(list)) => Ok(Some(list)),
        Some(Weights::One(weight)) => Ok(Some(vec![weight])),
        Some(Weights::Text(text)) => parse_weights(&text).map(Some).map_err(serde::de::Error::custom),
    }
}

pub(crate) fn check_version(version: u32) -> Result<()> {
    if version > VERSION {
        return Err(Error::input(format!("the record has version {version}, which needs a newer sokobeta")));
    }
    Ok(())
}

/// The `search` of a variant of a given level.
pub(crate) const VARY: &str = "vary";

/// The fields `title` and `author` of a record.
pub(crate) struct Credits {
    pub title: Option<String>,
    pub author: Option<String>,
}

impl Credits {
    /// The title and the author of the level in the record.
    ///
    /// A record with a seed holds a generated level. Its title and author are those of the maze, so the level gets its own.
    /// A designed maze has no title or author, so any in its record were given to the level by hand, and are kept. A variant
    /// is still its author's level.
    pub fn of_level(
        self,
        level: &str,
        search: Option<&str>,
        seed: Option<impl Display>,
        number: Option<impl Display>,
    ) -> (Option<String>, Option<String>) {
        let Self { title, author } = self;
        let Some(seed) = seed else { return (title, author) };
        let name = title.as_deref().unwrap_or(level);
        if search == Some(VARY) {
            let number = number.map(|number| format!(" {number}")).unwrap_or_default();
            return (Some(format!("{name}, variant{number}")), author);
        }
        let number = number.map(|number| format!(", no. {number}")).unwrap_or_default();
        let generated_title = format!("{name}, seed {seed}{number}");
        if is_designed_maze(level) {
            (title.or(Some(generated_title)), author.or(Some(GENERATOR.to_owned())))
        } else {
            (Some(generated_title), Some(GENERATOR.to_owned()))
        }
    }
}

/// Whether `name` has the form `10x10-4/7`, which the names of designed mazes have.
fn is_designed_maze(name: &str) -> bool {
    name.chars().filter(|sign| !sign.is_ascii_digit()).eq("x-/".chars())
}

/// A record's solution, and then the others, which have spaces between them.
pub(crate) fn solutions_of(first: Option<&str>, others: Option<&str>) -> Vec<String> {
    let others = others.unwrap_or_default().split_whitespace();
    first.into_iter().chain(others).map(String::from).collect()
}

/// The board of a record with the record's weights, if it has any.
pub(crate) fn weighted(board: Board, weights: Option<&[u32]>) -> Result<Board> {
    match weights {
        Some(weights) => board.with_weights(weights),
        None => Ok(board),
    }
}
