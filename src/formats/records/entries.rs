//! What the entries of one row of a table say about its level, whether the table is JSON or CSV.

use serde_json::Value;

use super::prompt::{Prompt, Role, is_prompt};
use crate::base::Result;
use crate::formats::legend::with_fixed_room;
use crate::formats::options::ReadOptions;

/// The names of gym-sokoban's grid of walls and goals.
pub(super) const FIXED_ROOM_NAMES: [&str; 2] = ["room_fixed", "room_structure"];

/// The fields that are kept as notes.
const NOTE_NAMES: [&str; 24] = [
    "comment",
    "comments",
    "note",
    "remark",
    "remarks",
    "description",
    "hint",
    "date",
    "date_created",
    "created",
    "created_at",
    "year",
    "licence",
    "license",
    "copyright",
    "source",
    "url",
    "homepage",
    "website",
    "email",
    "collection",
    "set",
    "category",
    "tags",
];

/// The rows of the board in an `entry`, which may have prose around them, or be completed by a `fixed_room`.
pub(super) fn board_in(
    entry: String,
    fixed_room: Option<&str>,
    options: ReadOptions,
    doubt: &mut Option<String>,
) -> Result<String> {
    if is_prompt(&entry, options) {
        let mut prompt = Prompt::default();
        prompt.add(Role::Task, Value::String(entry));
        return prompt.board(options, doubt);
    }
    fixed_room.and_then(|fixed| with_fixed_room(&entry, fixed)).unwrap_or(Ok(entry))
}

pub(super) fn is_note(field: &str) -> bool {
    field == "notes" || NOTE_NAMES.contains(&field)
}

/// The notes of a row with these fields and entries: its `notes` as they are, and a line such as `Date: 2020` for each other
/// field that [is a note](is_note). A copyright that only repeats the `author` is left out.
pub(super) fn notes_of<'a>(entries: impl Iterator<Item = (&'a str, String)>, author: Option<&str>) -> Option<String> {
    let is_kept = |(field, text): &(&str, String)| {
        is_note(field) && !text.trim().is_empty() && (*field != "copyright" || Some(text.as_str()) != author)
    };
    let note = |(field, text): (&str, String)| match field {
        "notes" => text,
        _ => {
            let key = field[..1].to_ascii_uppercase() + &field[1..].replace('_', " ");
            format!("{key}: {}", text.split_whitespace().collect::<Vec<_>>().join(" "))
        }
    };
    let notes: Vec<String> = entries.filter(is_kept).map(note).collect();
    (!notes.is_empty()).then(|| notes.join("\n"))
}
