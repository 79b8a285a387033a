//! Writing one level of a collection.

use std::fmt::Write;

use super::boards::{Look, find, look};
use super::notes::{is_label, is_steps};
use crate::board::Level;
use crate::formats::one_line;
use crate::formats::quota::Quota;

/// The width at which solutions are wrapped.
const LINE: usize = 70;

/// One level as .sok text. The title stands both above the board and in a `Title:` line, as programs differ in which
/// they read. `notes` become `Key: value` lines.
pub(crate) fn write(level: &Level, notes: &[(&str, String)]) -> String {
    let one_line = |text: &str| one_line(text).trim().to_owned();
    let title = one_line(level.title.as_deref().unwrap_or(&level.name));
    let is_plain =
        look(&title) == Look::Text && !is_steps(&title) && !is_label(&title) && !title.contains([':', '#', '`', '~']);
    let mut text = if is_plain && !title.is_empty() { format!("{title}\n\n") } else { String::new() };
    let author = level.author.as_ref().map(|author| ("Author", author.clone()));
    let spell = |weights: &[u32]| weights.iter().map(u32::to_string).collect::<Vec<_>>().join(" ");
    let weights = level.board.weights().map(|weights| ("Weights", spell(weights)));
    // Writing to a string cannot fail.
    let _ = writeln!(text, "{}\nTitle: {title}", rows(level));
    for (key, value) in author.iter().chain(&weights).chain(notes) {
        let _ = writeln!(text, "{key}: {}", one_line(value));
    }
    for solution in level.solutions.iter().filter(|solution| !solution.is_empty()) {
        text.push_str("\nSolution\n");
        for line in solution.as_bytes().chunks(LINE) {
            let _ = writeln!(text, "{}", String::from_utf8_lossy(line));
        }
    }
    text + "\n"
}

/// The rows of the board. If one that has no wall would be taken for a note, they go on one line.
fn rows(level: &Level) -> String {
    let text = level.board.to_string();
    let lines: Vec<&str> = text.lines().collect();
    let is_whole = || find(&lines, &mut Quota::default()).first() == Some(&(0..lines.len()));
    if lines.iter().all(|line| line.contains('#')) || is_whole() { text } else { lines.join("|") }
}
