//! What the rows of JSON and of CSV have in common.

use crate::base::{Error, Result};

/// The most lines at the start of a file in which the first record or the header is looked for.
pub(super) const MAX_LEADING_LINES: usize = 10;

/// The names under which other people's tables have a board, the likeliest first. What stands under the first two is taken
/// for a board whatever it looks like.
pub(super) const BOARD_NAMES: [&str; 9] =
    ["board", "grid", "level", "map", "layout", "puzzle", "rows", "room_state", "state"];
pub(super) const SURE_BOARD_NAMES: usize = 2;

/// The fields of a record whose names other people's tables use for other things, such as `moves` for the steps themselves.
pub(super) const COMMON_NAMES: [&str; 8] = ["version", "level", "seed", "boxes", "moves", "pushes", "optimal", "cost"];

/// The names of a title that no record of ours has.
const OTHER_TITLE_NAMES: [&str; 4] = ["name", "level_name", "id", "level_id"];

/// The fields of a level, each with the names that other people's tables give it, the likeliest first.
pub(super) const LEVEL_FIELDS: [(&str, &[&str]); 4] = [
    ("title", &["title", "name", "level_name", "id", "level_id", "level"]),
    ("author", &["author", "creator", "designer", "copyright"]),
    ("solution", &["solution", "lurd", "answer"]),
    ("weights", &["weights"]),
];

/// One record of a file, or the reason why it cannot be read.
pub(super) struct Row<T> {
    /// The number of the line on which it begins.
    pub line: usize,
    pub fields: Result<T>,
    /// What was ambiguous in it, or why only its level was read.
    pub doubt: Option<String>,
}

impl<T> Row<T> {
    pub fn new(line: usize, fields: Result<T>) -> Self {
        Self { line, fields, doubt: None }
    }

    /// A row that has no version, and so may only happen to have some names of our fields. If its `whole` cannot be read,
    /// its `level` is, which fails unless the fault was under one of the [`COMMON_NAMES`].
    pub fn lenient(line: usize, whole: Result<T>, level: impl FnOnce() -> Result<T>) -> Self {
        let Err(error) = whole else { return Self::new(line, whole) };
        match level() {
            Ok(fields) => Self { line, fields: Ok(fields), doubt: Some(format!("{error}; only the level is read")) },
            Err(_) => Self::new(line, Err(error)),
        }
    }
}

pub(super) fn no_board() -> Error {
    Error::input("the row has no board")
}

pub(super) type Rows<'a, T> = Box<dyn Iterator<Item = Row<T>> + 'a>;

/// Whether a table that `has` these fields names its levels as no record of ours does. Its other fields are then its own too.
pub(super) fn is_foreign(has: impl Fn(&str) -> bool) -> bool {
    !has("level") && !has("title") && OTHER_TITLE_NAMES.into_iter().any(has)
}

/// The field that a key or the heading of a column stands for, such as `other_solutions` for `"Other Solutions"`.
pub(super) fn field_name(heading: &str) -> String {
    heading.trim().trim_matches('"').trim().to_ascii_lowercase().replace(' ', "_")
}

/// Whether a line among records is blank, a comment or a Markdown fence. A row of a board is none of these.
pub(super) fn is_remark(line: &str) -> bool {
    let line = line.trim();
    let is_hash_comment = line.starts_with("# ") && !line.ends_with('#');
    line.is_empty() || line.starts_with("```") || line.starts_with("//") || is_hash_comment
}
