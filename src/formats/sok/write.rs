//! Writing one level of a collection.

use std::collections::HashSet;

use super::boards::find_boards;
use super::comments::{COMMENT_MARK, is_safe_in_block};
use super::line_kind::LineKind;
use super::note_line::{LEVEL_KEYS, is_steps, plain_title, value_of};
use super::plays::{Label, split_label};
use crate::board::{Board, Level};
use crate::formats::quota::{MIN_SIDE, Quota};
use crate::formats::text::{lines_of_notes, one_line};

/// The width at which solutions are wrapped.
const SOLUTION_WIDTH: usize = 70;

/// One level as .sok text. The title stands both above the board and in a `Title:` line, as programs differ in which
/// they read. `notes` become `Key: value` lines, which the level's own notes follow.
pub(crate) fn write(level: &Level, notes: &[(&str, String)]) -> String {
    write_with_rows(level, &board_text(&level.board), notes)
}

/// The same, with `rows` as the text of the board.
pub(crate) fn write_with_rows(level: &Level, rows: &str, notes: &[(&str, String)]) -> String {
    let title = one_line(level.title.as_deref().unwrap_or(&level.name));
    let title = title.trim();
    let mut text = String::new();
    if is_safe_heading(title) {
        text += &format!("{title}\n\n");
    }
    text += rows;
    text.push('\n');

    push_note(&mut text, "Title", title);
    if let Some(author) = &level.author {
        push_note(&mut text, "Author", author);
    }
    if let Some(weights) = level.board.weights() {
        let weights: Vec<String> = weights.iter().map(u32::to_string).collect();
        push_note(&mut text, "Weights", &weights.join(" "));
    }
    for (key, value) in notes {
        push_note(&mut text, key, value);
    }
    push_own_notes(&mut text, level, notes);

    for solution in level.solutions.iter().filter(|solution| !solution.is_empty()) {
        text += "\nSolution\n";
        for line in solution.as_bytes().chunks(SOLUTION_WIDTH) {
            text += &String::from_utf8_lossy(line);
            text.push('\n');
        }
    }
    text + "\n"
}

fn push_note(text: &mut String, key: &str, value: &str) {
    text.extend([key, ": ", one_line(value).trim(), "\n"]);
}

/// Writes the notes of `level` as they are, as long as they are `Key: value` lines that mean nothing else. From the first
/// other one on, they go into a comment. Some programs refuse a key that occurs twice, as among the `written` notes.
fn push_own_notes(text: &mut String, level: &Level, written: &[(&str, String)]) {
    let mut keys: HashSet<String> = written.iter().map(|(key, _)| key.to_lowercase()).collect();
    let mut notes = lines_of_notes(level).peekable();
    while let Some(note) = notes.next_if(|note| plain_key(note).is_some_and(|key| keys.insert(key.to_lowercase()))) {
        text.extend([&note, "\n"]);
    }
    if notes.peek().is_none() {
        return;
    }
    text.push_str("Comment:\n");
    for note in notes {
        if note.is_empty() || !is_safe_in_block(&note) {
            text.extend([COMMENT_MARK, if note.is_empty() { "" } else { " " }]);
        }
        text.extend([&note, "\n"]);
    }
    text.push_str("Comment-End:\n");
}

/// The key of a `Key: value` line that is read back as a note, and not as a field, a solution or a grid.
fn plain_key(note: &str) -> Option<&str> {
    let (key, _) = note.split_once(": ")?;
    let is_words =
        key.len() > 2 && key.split([' ', '-']).all(|word| !word.is_empty() && word.chars().all(char::is_alphabetic));
    let is_field = LEVEL_KEYS.iter().chain(&["maze by", "comment-end"]).any(|key| value_of(note, key).is_some());
    let is_plain = note.trim_end() == note && !note.contains(['[', '|']) && split_label(note).0 == Label::None;
    (is_words && !is_field && is_plain).then_some(key)
}

/// Whether `title` can stand alone on a line, and is then read as that title and nothing else.
fn is_safe_heading(title: &str) -> bool {
    plain_title(title).is_some_and(|read| read == title)
        && LineKind::of(title) == LineKind::Text
        && !is_steps(title)
        && split_label(title).0 == Label::None
        && !title.starts_with(['<', '>'])
        && !title.contains([':', '：', '#', '`', '~', '"', '[', '|'])
}

/// Whether `text` begins with a level as it is written here. No table does, as a line break in one of its cells follows a quote.
pub(in crate::formats) fn begins_as_written(text: &str) -> bool {
    let Some((head, notes)) = text.split_once("\nTitle: ") else { return false };
    let board = head.rsplit("\n\n").next().unwrap_or_default();
    let is_board = board.contains('|') || board.lines().count() >= MIN_SIDE;
    let has_source = notes.lines().take_while(|line| !line.is_empty()).any(|line| line.contains("Source: "));
    is_board && has_source && !head.contains('"') && !head.starts_with('<')
}

/// The rows of the board. If a row without a wall would be read as a note, all go on one line with `|` between them.
fn board_text(board: &Board) -> String {
    let text = board.to_string();
    let lines: Vec<&str> = text.lines().collect();
    let reads_back_whole = lines.iter().all(|line| line.contains('#'))
        || find_boards(&lines, &mut Quota::default()).first() == Some(&(0..lines.len()));
    if reads_back_whole { text } else { lines.join("|") }
}
