//! The rows of JSON Lines, or of one JSON value.

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::entries::{FIXED_ROOM_NAMES, board_in, is_note, notes_of};
use super::json_levels::{Found, board_text, find_levels};
use super::row::{COMMON_NAMES, LEVEL_FIELDS, MAX_LEADING_LINES, Row, Rows, is_foreign, is_remark, no_board};
use crate::base::{Error, Result};
use crate::board::Direction;
use crate::formats::options::ReadOptions;
use crate::formats::quota::{MAX_LINES, over_limit};
use crate::formats::text::offset_in;

/// The rows of `text`, or `None` if it is not JSON.
pub(super) fn read<T: DeserializeOwned + 'static>(text: &str, options: ReadOptions) -> Option<Result<Rows<'_, T>>> {
    let body = without_remarks(text);
    let second = body.get(1..)?.trim_start().chars().next()?;
    let has_keys = matches!((body.as_bytes()[0], second), (b'{', '"') | (b'[', '{'));
    let is_list = body.starts_with('[') && "[\"".contains(second);
    if !has_keys && !is_list {
        return None;
    }
    let first_line = body.lines().next()?;
    if is_value(first_line) {
        return Some(Ok(read_lines(text, options)));
    }
    let line = 1 + text[..offset_in(text, body)].matches('\n').count();
    match serde_json::from_str(body) {
        Ok(value) => Some(read_value(value, line, options)),
        // Python and NumPy print grids in brackets too.
        Err(_) if !has_keys => None,
        Err(_) if body.starts_with("{\"") && !first_line.trim_end().ends_with(['[', '{', ',']) => {
            Some(Ok(read_lines(text, options)))
        }
        Err(error) => Some(Err(Error::input(format!("the JSON is broken: {error}")))),
    }
}

/// Whether `text` begins as JSON Lines do.
pub(super) fn has_value_on_each_line(text: &str) -> bool {
    let body = without_remarks(text);
    body.starts_with("{\"version\":") && body.contains(",\"level\":\"")
        || body.starts_with('{') && body.lines().next().is_some_and(is_value)
}

/// Whether `text` begins with a bracket, as JSON does.
pub(in crate::formats) fn is_json(text: &str) -> bool {
    without_remarks(text).starts_with(['{', '['])
}

fn is_value(line: &str) -> bool {
    serde_json::from_str::<&RawValue>(line).is_ok()
}

/// `text` without the remarks and the Markdown fences around it.
fn without_remarks(text: &str) -> &str {
    let leading = text.split_inclusive('\n').take(MAX_LEADING_LINES).take_while(|line| is_remark(line));
    let body = text[leading.map(str::len).sum()..].trim();
    body.strip_suffix("```").unwrap_or(body)
}

pub(super) fn read_lines<T: DeserializeOwned + 'static>(text: &str, options: ReadOptions) -> Rows<'_, T> {
    let records = (1..).zip(text.lines()).filter(|(_, record)| !is_remark(record));
    Box::new(records.flat_map(move |(line, record)| read_line(record, line, options)))
}

fn read_line<T: DeserializeOwned + 'static>(record: &str, line: usize, options: ReadOptions) -> Rows<'_, T> {
    let only = |fields| Box::new(std::iter::once(Row::new(line, fields)));
    // A record as we write it needs no search for its board.
    let is_ours = record
        .strip_prefix("{\"version\":")
        .is_some_and(|rest| rest.trim_start_matches(char::is_numeric).starts_with(",\"level\":\""));
    if is_ours
        && record.contains(",\"board\":\"")
        && let Ok(fields) = serde_json::from_str(record)
    {
        return only(Ok(fields));
    }
    let value = serde_json::from_str(record).map_err(|error| Error::input(format!("not a record: {error}")));
    match value.and_then(|value| read_value(value, line, options)).map(Iterator::peekable) {
        Ok(mut rows) => match rows.peek() {
            Some(_) => Box::new(rows),
            None => only(Err(no_board())),
        },
        Err(error) => only(Err(error)),
    }
}

/// The rows in a value that begins on `line`.
fn read_value<T: DeserializeOwned + 'static>(
    value: &RawValue,
    mut line: usize,
    options: ReadOptions,
) -> Result<Rows<'_, T>> {
    let text = value.get();
    if text.len() > MAX_LINES && text.bytes().filter(|&byte| byte == b',').count() > MAX_LINES {
        return Err(over_limit(MAX_LINES, "values"));
    }
    let mut counted = 0;
    Ok(Box::new(find_levels(value, options).into_iter().map(move |found| {
        let offset = offset_in(text, found.place.get()).max(counted);
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        row_of(&found, line, options)
    })))
}

fn row_of<T: DeserializeOwned>(found: &Found<'_>, line: usize, options: ReadOptions) -> Row<T> {
    let mut doubt = None;
    let entry = found.board.and_then(board_text);
    let fixed_room = found.fields.iter().find(|(name, _)| FIXED_ROOM_NAMES.contains(&name.as_str()));
    let board = match &entry {
        Some(entry) => {
            let fixed_room = fixed_room.and_then(|(_, value)| board_text(value));
            board_in(entry.clone(), fixed_room.as_deref(), options, &mut doubt)
        }
        None if found.is_prompt() => found.prompt().board(options, &mut doubt),
        None => Err(no_board()),
    };
    let row = match board {
        Ok(board) => row_with(found, entry.as_deref(), board, line),
        Err(error) => Row::new(line, Err(error)),
    };
    Row { doubt: doubt.or(row.doubt), ..row }
}

/// The row whose `board` was found in the text `entry`, or in a prompt.
fn row_with<T: DeserializeOwned>(found: &Found<'_>, entry: Option<&str>, board: String, line: usize) -> Row<T> {
    let plain_fields = found.fields.iter().filter_map(|(name, value)| Some((name.clone(), plain_value(name, value)?)));
    let mut all: Map<String, Value> = plain_fields.collect();
    let has_our_board = all.get("board").is_some_and(Value::is_string);
    // The board may stand under a name such as `level`, which must not make it the title too.
    all.retain(|name, value| name == "original_board" || entry.is_none() || value.as_str() != entry);
    if found.is_prompt() {
        all.retain(|name, value| name != "level" || !value.as_str().is_some_and(|text| text.contains('\n')));
    }

    let mut level = Map::new();
    for (field, names) in LEVEL_FIELDS {
        let value =
            names.iter().filter_map(|&name| all.get(name)).find(|value| !value.is_null() && value.as_str() != Some(""));
        match value {
            Some(Value::Number(number)) if field == "title" => {
                level.insert(field.to_owned(), number.to_string().into())
            }
            Some(value) if value.is_string() || field == "weights" => level.insert(field.to_owned(), value.clone()),
            // It is not in any notation. As one of the other solutions it is reported, and does not cost the level.
            Some(value) if field == "solution" => level.insert("other_solutions".to_owned(), other_solutions(value)),
            _ => None,
        };
    }
    for (field, inherited) in [("title", &found.key), ("author", &found.author)] {
        if let Some(text) = inherited {
            level.entry(field).or_insert_with(|| text.as_str().into());
        }
    }
    let notes = found.fields.iter().filter(|(name, _)| is_note(name)).chain(&found.collection_notes);
    let notes = notes.filter_map(|(name, value)| Some((name.as_str(), note_text(name, value)?)));
    level.insert("notes".to_owned(), notes_of(notes, level.get("author").and_then(Value::as_str)).into());
    level.insert("board".to_owned(), board.into());
    // A record has these fields too, though its table may have them under other names.
    all.retain(|name, value| name != "solution" || value.is_string());
    for field in ["board", "notes", "author", "solution", "other_solutions"] {
        all.extend(level.get(field).map(|value| (field.to_owned(), value.clone())));
    }

    let parse = |fields: Map<String, Value>| {
        serde_json::from_value(fields.into()).map_err(|error| Error::input(format!("not a record: {error}")))
    };
    if !has_our_board || is_foreign(|name| all.contains_key(name)) || found.key.is_some() || found.author.is_some() {
        return Row::new(line, parse(level));
    }
    if let Some(name) = all.get("name").filter(|name| name.is_string()).cloned() {
        all.entry("title").or_insert(name);
    }
    if all.get("version").is_some_and(Value::is_u64) {
        return Row::new(line, parse(all));
    }
    Row::lenient(line, parse(all.clone()), || {
        all.retain(|name, _| !COMMON_NAMES.contains(&name.as_str()));
        parse(all)?;
        parse(level)
    })
}

/// Each item of a list of solutions, or else the whole value, with spaces between them.
fn other_solutions(value: &Value) -> Value {
    let texts = value.as_array().and_then(|items| items.iter().map(Value::as_str).collect::<Option<Vec<_>>>());
    let without_spaces = |text: &str| text.replace(char::is_whitespace, "");
    match texts {
        Some(texts) => texts.into_iter().map(without_spaces).collect::<Vec<_>>().join(" ").into(),
        None => without_spaces(&value.to_string()).into(),
    }
}

/// The text of a note, which may also be a number or a list.
fn note_text(name: &str, value: &RawValue) -> Option<String> {
    let text_of = |value: Value| match value {
        Value::Null => None,
        Value::String(text) => Some(text),
        other => Some(other.to_string()),
    };
    match serde_json::from_str(value.get()).ok()? {
        Value::Array(items) => {
            let separator = if name == "notes" { "\n" } else { ", " };
            Some(items.into_iter().filter_map(text_of).collect::<Vec<_>>().join(separator))
        }
        value => text_of(value),
    }
}

/// A list of letters, words or actions as the text of one solution. Any other value stays as it is.
fn joined_steps(value: Value) -> Value {
    let steps = value.as_array().and_then(|items| items.iter().map(Value::as_str).collect::<Option<Vec<_>>>());
    let is_solution = |text: &&str| text.len() > 1 && text.chars().all(|sign| Direction::from_letter(sign).is_some());
    match steps {
        Some(steps) if steps.len() < 2 || !steps.iter().all(is_solution) => steps.join("\n").into(),
        _ => value,
    }
}

/// A value that a record could have. `88.0` becomes 88, as pandas writes a whole number so in a column that has gaps.
fn plain_value(name: &str, value: &RawValue) -> Option<Value> {
    const MAX_LIST_BYTES: usize = 1 << 16;
    let text = value.get();
    if text.starts_with(['{', '[']) {
        let parsed = || serde_json::from_str::<Value>(text).ok();
        return match name {
            "solution" | "lurd" | "answer" => parsed().map(joined_steps),
            _ if text.len() > MAX_LIST_BYTES => None,
            "author" | "creator" | "designer" => parsed()?.get("name").cloned(),
            "weights" => parsed(),
            _ => None,
        };
    }
    let value: Value = serde_json::from_str(text).ok()?;
    match value.as_f64() {
        Some(number) if value.is_f64() && number as u64 as f64 == number => Some((number as u64).into()),
        _ => Some(value),
    }
}
