//! Writing one level of a collection.

use super::boards::find_boards;
use super::line_kind::LineKind;
use super::note_line::{is_solution_label, is_steps};
use crate::board::{Board, Level};
use crate::formats::quota::Quota;
use crate::formats::text::one_line;

/// The width at which solutions are wrapped.
const SOLUTION_WIDTH: usize = 70;

/// One level as .sok text. The title stands both above the board and in a `Title:` line, as programs differ in which
/// they read. `notes` become `Key: value` lines.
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

/// Whether `title` can stand alone on a line, and not be read as a row, a solution, a key or a comment.
fn is_safe_heading(title: &str) -> bool {
    !title.is_empty()
        && LineKind::of(title) == LineKind::Text
        && !is_steps(title)
        && !is_solution_label(title)
        && !title.contains([':', '#', '`', '~'])
}

/// The rows of the board. If a row without a wall would be read as a note, all go on one line with `|` between them.
fn board_text(board: &Board) -> String {
    let text = board.to_string();
    let lines: Vec<&str> = text.lines().collect();
    let reads_back_whole = lines.iter().all(|line| line.contains('#'))
        || find_boards(&lines, &mut Quota::default()).first() == Some(&(0..lines.len()));
    if reads_back_whole { text } else { lines.join("|") }
}
