//! XSB boards and the .sok collections that hold them.
//!
//! A file is boards with notes between them. The notes after a board are that level's, except for a last line that
//! stands apart from them: that is the title of the next board.

use std::fmt::Write;
use std::ops::Range;

use crate::board::{Board, Level, Tile};
use crate::error::Result;

/// The width at which solutions are wrapped.
const LINE: usize = 70;

/// The levels in `text`, in order.
pub(super) fn read(text: &str, name_of: &dyn Fn(usize) -> String) -> Vec<Result<Level>> {
    let lines = without_comments(text);
    let boards = find_boards(&lines);
    let mut before = 0..boards.first().map_or(0, |board| board.start);
    let mut heading = take_heading(&lines, &mut before, true);
    let file = Notes::read(&lines[before]);
    // Some files put keyed lines above each board. Then the first board has a title there, and the last has none below.
    let keys_lead = file.title.is_some()
        && heading.is_none()
        && boards.last().is_some_and(|last| Notes::read(&lines[last.end..]).title.is_none());
    let mut leading = if keys_lead { file.clone() } else { Notes::default() };

    let mut levels = Vec::new();
    for (at, rows) in boards.iter().enumerate() {
        let mut after = rows.end..boards.get(at + 1).map_or(lines.len(), |next| next.start);
        let (mut next_heading, mut next_leading) = (None, Notes::default());
        if at + 1 < boards.len() && keys_lead {
            next_leading = Notes::read(&lines[take_last_paragraph(&lines, &mut after)]);
        } else if at + 1 < boards.len() {
            next_heading = take_heading(&lines, &mut after, heading.is_some());
        }
        let (notes, name) = (Notes::read(&lines[after]), name_of(at + 1));
        let (heading, leading) =
            (std::mem::replace(&mut heading, next_heading), std::mem::replace(&mut leading, next_leading));
        levels.push(match Board::from_lines(lines[rows.clone()].iter().copied()) {
            Ok(board) => Ok(Level {
                name,
                title: leading.title.or(notes.title).or(heading).or(notes.caption),
                author: leading.author.or(notes.author).or_else(|| file.author.clone().filter(|_| !keys_lead)),
                board,
                solutions: notes.solutions,
                line: Some(rows.start + 1),
            }),
            Err((row, error)) => Err(error.at(format_args!("{name} (line {})", rows.start + row + 1))),
        });
    }
    levels
}

/// The lines, with `::` lines, Markdown fences and closed `Comment:` blocks made blank.
fn without_comments(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    let mut block = None;
    for at in 0..lines.len() {
        let line = lines[at].trim_start();
        if ["::", "```", "~~~"].iter().any(|mark| line.starts_with(mark)) {
            lines[at] = "";
        } else if value_of(line, "comment") == Some("") {
            block = Some(at);
        } else if ["comment-end", "comment_end"].iter().any(|key| value_of(line, key).is_some()) {
            lines[block.take().unwrap_or(at)..=at].fill("");
        }
    }
    lines
}

/// The value in a line such as `Author: Name`.
fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (name, value) = line.split_once(':')?;
    name.trim_start_matches([';', ' ', '\t']).trim_end().eq_ignore_ascii_case(key).then(|| value.trim())
}

/// How much a line looks like part of a board.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Text,
    /// Board signs with no wall among them.
    Bare,
    /// Mostly board signs from wall to wall, so a row with a mistake in it.
    Flawed,
    Row,
}

fn look(line: &str) -> Look {
    let line = line.trim();
    let is_sign = |sign: char| Tile::from_sign(sign).is_some() || sign.is_ascii_digit() || "|()".contains(sign);
    let strange = line.chars().filter(|&sign| !is_sign(sign) && sign != '\t').count();
    let is_walled = line.starts_with('#') && line.ends_with('#');
    let is_mostly_wall = line.starts_with('#') && line.matches('#').count() > 2 * strange;
    if strange > 0 {
        if is_walled && 2 * strange <= line.len() || is_mostly_wall { Look::Flawed } else { Look::Text }
    } else if line.is_empty() || line.ends_with(|sign: char| sign.is_ascii_digit()) {
        Look::Text
    } else if line.contains('#') {
        Look::Row
    } else {
        Look::Bare
    }
}

/// The lines of each board. A faulty line within a board stays in it, so that the level is refused and not cut in two.
fn find_boards(lines: &[&str]) -> Vec<Range<usize>> {
    let looks: Vec<Look> = lines.iter().map(|line| look(line)).collect();
    let is_closing = |line: &str| !line.contains(['.', '$', '@', '+']) && !line.trim().contains(' ');
    let is_inner = |at: usize| {
        let is_between = at > 0 && looks[at - 1] == Look::Row && looks.get(at + 1) == Some(&Look::Row);
        let parts_two_boards = || {
            looks[at] == Look::Text && !lines[at].trim_start().starts_with('#')
                || lines[at].trim().len() > 2
                    && !lines[at].contains(['*', '$', '.', '@'])
                    && is_closing(lines[at - 1])
                    && is_closing(lines[at + 1])
        };
        is_between && !lines[at].is_empty() && !parts_two_boards()
    };
    let is_part = |at: usize| match looks[at] {
        Look::Row | Look::Flawed => true,
        Look::Bare => lines[at].contains('*') && !lines[at].trim().chars().all(|sign| sign == '*') || is_inner(at),
        Look::Text => is_inner(at),
    };
    let (mut boards, mut at) = (Vec::new(), 0);
    while at < lines.len() {
        let mut rows = at..(at..lines.len()).find(|&at| !is_part(at)).unwrap_or(lines.len());
        at = rows.end + 1;
        // A banner such as `### Level 3 ###` may stand directly above or below a board.
        let is_banner = |at: usize| looks[at] == Look::Flawed && lines[at].matches(char::is_alphabetic).count() > 2;
        rows.start += rows.clone().take_while(|&at| is_banner(at)).count();
        rows.end -= rows.clone().rev().take_while(|&at| is_banner(at)).count();
        let text = &lines[rows.clone()];
        let height: usize = text.iter().map(|line| 1 + line.matches('|').count()).sum();
        let has_pieces = text.iter().any(|line| line.contains(['.', '$', '@', '*', '+']));
        if looks[rows.clone()].contains(&Look::Row) && (height >= 3 || has_pieces) {
            boards.push(rows);
        }
    }
    boards
}

/// Whether a line holds only LURD steps, perhaps run-length coded.
pub(crate) fn is_steps(line: &str) -> bool {
    let is_step = |sign: char| "lurdLURD".contains(sign);
    line.contains(is_step) && line.chars().all(|sign| is_step(sign) || sign.is_ascii_digit() || "() \t".contains(sign))
}

/// Cuts the last paragraph off `notes`, and returns it.
fn take_last_paragraph(lines: &[&str], notes: &mut Range<usize>) -> Range<usize> {
    let end = notes.clone().rfind(|&at| !lines[at].is_empty()).map_or(notes.start, |last| last + 1);
    notes.end = (notes.start..end).rfind(|&at| lines[at].is_empty()).unwrap_or(notes.start);
    notes.end..end
}

/// Cuts the next board's title off the end of `notes`. With `is_usual`, the file's titles stand above their boards.
fn take_heading(lines: &[&str], notes: &mut Range<usize>, is_usual: bool) -> Option<String> {
    let mut rest = notes.clone();
    let paragraph = take_last_paragraph(lines, &mut rest);
    let texts: Vec<&str> = lines[paragraph.clone()].iter().copied().filter(|line| !line.is_empty()).collect();
    let stands_apart = paragraph.start == 0 || lines.get(paragraph.start).is_some_and(|line| line.is_empty());
    let touches_board = paragraph.end == notes.end;
    let heading = match texts[..] {
        [line] if stands_apart && (is_usual || touches_board || line.trim_start().starts_with(';')) => line,
        // A number and then a name, as in `; 44` and `'Duh!'`.
        [number, name] if stands_apart && number.starts_with(';') => name,
        [.., line] if touches_board && is_usual => line,
        _ => return None,
    };
    let is_keyed = ["title", "author", "collection", "solution"].iter().any(|key| value_of(heading, key).is_some());
    let follows_label = || {
        lines[notes.start..paragraph.end - 1].iter().rfind(|line| !line.is_empty()).is_some_and(|line| is_label(line))
    };
    if is_keyed || is_steps(heading) && (follows_label() || texts.len() > 1 || heading.len() > 8 || !is_usual) {
        return None;
    }
    notes.end = paragraph.end - 1;
    plain_title(heading)
}

fn plain_title(line: &str) -> Option<String> {
    let title = line.trim().trim_start_matches(';').trim();
    let title = title.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(title);
    Some(title.to_owned()).filter(|title| !title.is_empty())
}

/// Whether a line announces a solution, as `Solution`, `Solution/Moves (33/8)` and `Best solution:` do.
fn is_label(line: &str) -> bool {
    let line = line.to_ascii_lowercase();
    line.split(':').next().is_some_and(|key| {
        key.split_whitespace().take(3).any(|word| word.trim_start_matches(';').starts_with("solution"))
    })
}

/// What the lines between two boards say.
#[derive(Clone, Default)]
struct Notes {
    title: Option<String>,
    author: Option<String>,
    /// A plain first line, which is the title if there is no other.
    caption: Option<String>,
    solutions: Vec<String>,
}

impl Notes {
    fn read(lines: &[&str]) -> Self {
        let mut notes = Self::default();
        let value = |key| lines.iter().filter_map(|line| value_of(line, key)).find(|value| !value.is_empty());
        (notes.title, notes.author) = (value("title").map(String::from), value("author").map(String::from));
        let first = lines.iter().find(|line| !line.is_empty());
        notes.caption = first
            .filter(|line| !line.contains(':') && !is_steps(line) && !is_label(line))
            .and_then(|line| plain_title(line));

        let (mut label, mut continues) = ("", false);
        for &line in lines {
            let inline = line.split_once(':').map(|(_, steps)| steps).filter(|steps| is_label(line) && is_steps(steps));
            // Steps with no label before them are a solution too, unless they are short enough to be a word.
            let is_saved_game = ["snapshot", "save"].iter().any(|word| label.to_ascii_lowercase().contains(word));
            let begins = is_steps(line) && (is_label(label) || !is_saved_game && (label.is_empty() || line.len() > 8));
            let is_count = !line.is_empty() && line.chars().all(|sign| sign.is_ascii_digit() || "()".contains(sign));
            match notes.solutions.last_mut() {
                Some(solution) if continues && (is_steps(line) || is_count) => solution.push_str(line.trim()),
                _ if begins || inline.is_some() => {
                    notes.solutions.push(inline.unwrap_or(line).trim().to_owned());
                    continues = true;
                }
                _ if line.is_empty() || is_steps(line) => continues = false,
                _ => (label, continues) = (line, false),
            }
        }
        notes
    }
}

/// One level as .sok text. The title stands both above the board and in a `Title:` line, as programs differ in which
/// they read. `notes` become `Key: value` lines.
pub(crate) fn write(level: &Level, notes: &[(&str, String)]) -> String {
    let one_line = |text: &str| text.split(char::is_control).collect::<Vec<_>>().join(" ").trim().to_owned();
    let title = one_line(level.title.as_deref().unwrap_or(&level.name));
    let is_plain =
        look(&title) == Look::Text && !is_steps(&title) && !is_label(&title) && !title.contains([':', '#', '`', '~']);
    let mut text = if is_plain && !title.is_empty() { format!("{title}\n\n") } else { String::new() };
    let author = level.author.as_ref().map(|author| ("Author", author.clone()));
    // Writing to a string cannot fail.
    let _ = writeln!(text, "{}\nTitle: {title}", level.board);
    for (key, value) in author.iter().chain(notes) {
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
