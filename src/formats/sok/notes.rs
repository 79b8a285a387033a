//! The text between boards: comments, titles, authors and solutions.

use std::ops::Range;

use super::boards::{Look, look};

/// The lines, with `::` lines, Markdown fences and closed `Comment:` blocks made blank.
pub(super) fn without_comments(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    let mut block = None;
    for at in 0..lines.len() {
        let line = lines[at].trim_start();
        if ["::", "```", "~~~"].iter().any(|mark| line.starts_with(mark)) {
            lines[at] = "";
        } else if let Some(text) = value_of(line, "comment") {
            block = Some((at, text.is_empty()));
        } else if ["comment-end", "comment_end"].iter().any(|key| value_of(line, key).is_some()) {
            // The end may be that of another comment, and the lines in between may be levels.
            let is_comment = |&(start, is_announced): &(usize, bool)| {
                let has = |test: &dyn Fn(&str) -> bool| lines[start..at].iter().any(|line| test(line));
                !has(&|line| look(line) == Look::Row && line.contains(['@', '+']))
                    || is_announced && !has(&|line| value_of(line, "title").is_some())
            };
            let start = block.take().filter(is_comment).map_or(at, |(start, _)| start);
            lines[start..=at].fill("");
        }
    }
    lines
}

/// The value in a line such as `Author: Name`.
fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (name, value) = line.split_once(':')?;
    name.trim_start_matches([';', ' ', '\t']).trim_end().eq_ignore_ascii_case(key).then(|| value.trim())
}

/// Whether a line holds only LURD steps, perhaps run-length coded.
pub(crate) fn is_steps(line: &str) -> bool {
    let is_step = |sign: char| "lurdLURD".contains(sign);
    line.contains(is_step) && line.chars().all(|sign| is_step(sign) || sign.is_ascii_digit() || "() \t".contains(sign))
}

/// Cuts the last paragraph off `notes`, and returns it.
pub(super) fn take_last_paragraph(lines: &[&str], notes: &mut Range<usize>) -> Range<usize> {
    let end = notes.clone().rfind(|&at| !lines[at].is_empty()).map_or(notes.start, |last| last + 1);
    notes.end = (notes.start..end).rfind(|&at| lines[at].is_empty()).unwrap_or(notes.start);
    notes.end..end
}

/// Cuts the next board's title off the end of `notes`. With `is_usual`, the file's titles stand above their boards.
pub(super) fn take_heading(lines: &[&str], notes: &mut Range<usize>, is_usual: bool) -> Option<String> {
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
    let is_keyed =
        ["title", "author", "collection", "solution", "weights"].iter().any(|key| value_of(heading, key).is_some());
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
pub(super) fn is_label(line: &str) -> bool {
    let line = line.to_ascii_lowercase();
    line.split(':').next().is_some_and(|key| {
        key.split_whitespace().take(3).any(|word| word.trim_start_matches(';').starts_with("solution"))
    })
}

/// What a line of text says of the steps that follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Announced {
    Solution,
    SavedGame,
    /// They are a solution unless they are short enough to be a word.
    Nothing,
}

impl Announced {
    fn by(line: &str) -> Self {
        let is_saved_game = || ["snapshot", "save"].iter().any(|word| line.to_ascii_lowercase().contains(word));
        if is_label(line) {
            Self::Solution
        } else if is_saved_game() {
            Self::SavedGame
        } else {
            Self::Nothing
        }
    }
}

/// What the lines between two boards say.
#[derive(Clone, Default)]
pub(super) struct Notes {
    pub title: Option<String>,
    pub author: Option<String>,
    pub weights: Option<String>,
    /// A plain first line, which is the title if there is no other.
    pub caption: Option<String>,
    pub solutions: Vec<String>,
}

impl Notes {
    pub fn read(lines: &[&str]) -> Self {
        let mut notes = Self::default();
        let value = |key| lines.iter().filter_map(|line| value_of(line, key)).find(|value| !value.is_empty());
        (notes.title, notes.author) = (value("title").map(String::from), value("author").map(String::from));
        notes.weights = value("weights").map(String::from);
        let first = lines.iter().find(|line| !line.is_empty());
        notes.caption = first
            .filter(|line| !line.contains(':') && !is_steps(line) && !is_label(line))
            .and_then(|line| plain_title(line));

        // What the last line of text announces. Steps under none are a solution, however short.
        let (mut announced, mut continues) = (Announced::Solution, false);
        for &line in lines {
            let inline = line.split_once(':').map(|(_, steps)| steps).filter(|steps| is_label(line) && is_steps(steps));
            let begins = is_steps(line)
                && (announced == Announced::Solution || announced == Announced::Nothing && line.len() > 8);
            let is_count = !line.is_empty() && line.chars().all(|sign| sign.is_ascii_digit() || "()".contains(sign));
            match notes.solutions.last_mut() {
                Some(solution) if continues && (is_steps(line) || is_count) => solution.push_str(line.trim()),
                _ if begins || inline.is_some() => {
                    notes.solutions.push(inline.unwrap_or(line).trim().to_owned());
                    continues = true;
                }
                _ if line.is_empty() || is_steps(line) => continues = false,
                _ => (announced, continues) = (Announced::by(line), false),
            }
        }
        notes
    }
}
