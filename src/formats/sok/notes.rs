//! The text between boards: comments, titles, authors and solutions.

use super::boards::{Look, look};

/// The lines without the `>` of a quotation, and with `::` lines, Markdown fences and closed `Comment:` blocks made blank.
pub(super) fn without_comments(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().map(|line| line.trim_start_matches('>').trim_end()).collect();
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
pub(super) fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (name, value) = line.split_once(':')?;
    name.trim_start_matches([';', ' ', '\t']).trim_end().eq_ignore_ascii_case(key).then(|| value.trim())
}

/// Whether a line holds only LURD steps, perhaps run-length coded.
pub(crate) fn is_steps(line: &str) -> bool {
    let is_step = |sign: char| "lurdLURD".contains(sign);
    line.contains(is_step) && line.chars().all(|sign| is_step(sign) || sign.is_ascii_digit() || "() \t".contains(sign))
}

/// A line without the marks of a remark or a Markdown heading. A rule such as `-----` is no title.
pub(super) fn plain_title(line: &str) -> Option<String> {
    let title = line.trim().trim_start_matches(';').trim();
    let is_marked = title.starts_with('#') && title.trim_start_matches('#').starts_with(' ');
    let title = if is_marked { title.trim_matches('#').trim() } else { title };
    if title.len() > 2 && title.chars().all(|sign| "-=_*~".contains(sign)) {
        return None;
    }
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

/// The steps in a line such as `Solution: "rRR" (3/2)`. A slip among them is kept, for the replay to name.
fn inline_steps(line: &str) -> Option<&str> {
    let value = line.split_once(':').filter(|_| is_label(line))?.1;
    let is_count = |rest: &str| rest.starts_with(|sign: char| sign.is_ascii_digit()) && !is_steps(rest);
    let value = value.rsplit_once(" (").filter(|(_, rest)| is_count(rest)).map_or(value, |(steps, _)| steps);
    let steps = value.trim().trim_matches(['"', '\'', '`', '.']);
    let slips = steps.matches(|sign: char| !"lurdLURD".contains(sign)).count();
    (is_steps(steps) || !steps.is_empty() && 3 * slips <= steps.len()).then_some(steps)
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
            let inline = inline_steps(line);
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
