//! Setting aside the comments of a collection, which may hold anything, even drawings of boards.

use std::collections::BTreeMap;

use super::line_kind::LineKind;
use super::note_line::value_of;

/// What begins a line that is a comment.
pub(super) const COMMENT_MARK: &str = "::";

const MARKDOWN_FENCES: [&str; 2] = ["```", "~~~"];

/// Many programs begin a .sok file with a long comment of this name, which only describes the format.
const FORMAT_DESCRIPTION: &str = "Sokoban File Format";

/// The text of each line of a comment, by the line's position. A line that only opens or closes a comment has none.
pub(super) type Comments<'a> = BTreeMap<usize, Option<&'a str>>;

/// The lines of `text`, without spaces at their ends or the `>` of a quotation at their starts, and its comments. The lines
/// of those, and Markdown fences, are left empty. A `Comment:` that is never closed hides nothing.
pub(super) fn lines_and_comments(text: &str) -> (Vec<&str>, Comments<'_>) {
    let mut lines: Vec<&str> = text.lines().collect();
    let mut comments = Comments::new();
    let mut block_start = None;
    let mut describes_format = false;
    for at in 0..lines.len() {
        if let Some(comment) = lines[at].trim_start_matches('>').trim_start().strip_prefix(COMMENT_MARK) {
            // The description stands in a frame, so each of its lines also ends with the mark.
            describes_format = (describes_format || comment.contains(FORMAT_DESCRIPTION))
                && comment.trim_end().ends_with(COMMENT_MARK);
            let is_frame = comment.starts_with(':') && comment.trim_end().chars().all(|sign| sign == ':');
            let is_note = !is_frame && (!describes_format || block_start.is_some());
            comments.insert(at, is_note.then(|| comment.strip_prefix(' ').unwrap_or(comment)));
            lines[at] = "";
            continue;
        }
        describes_format = false;
        lines[at] = trim(lines[at]);
        if is_fence(lines[at]) {
            lines[at] = "";
        } else if value_of(lines[at], "comment").is_some() {
            block_start = Some(at);
        } else if closes_comment(lines[at]) {
            let start = block_start.take().filter(|&start| is_one_comment(&lines[start..at])).unwrap_or(at);
            for (at, &line) in (start..at).zip(&lines[start..at]) {
                comments.entry(at).or_insert((value_of(line, "comment") != Some("")).then_some(line));
            }
            comments.insert(at, None);
            lines[start..=at].fill("");
        }
    }
    (lines, comments)
}

/// Whether a line between `Comment:` and `Comment-End:` is read as it is written.
pub(super) fn is_safe_in_block(line: &str) -> bool {
    let is_mark = line.trim_start().starts_with(COMMENT_MARK) || value_of(line, "comment").is_some();
    trim(line) == line && !is_mark && !is_fence(line) && !closes_comment(line) && LineKind::of(line) == LineKind::Text
}

fn is_fence(line: &str) -> bool {
    MARKDOWN_FENCES.iter().any(|fence| line.trim_start().starts_with(fence))
}

fn closes_comment(line: &str) -> bool {
    value_of(line, "comment-end").is_some() || value_of(line, "comment_end").is_some()
}

/// Programs in C may leave the NUL that ends a text.
fn trim(line: &str) -> &str {
    line.trim_start_matches('>').trim_end_matches(|sign: char| sign.is_whitespace() || sign == '\0')
}

/// Whether `block`, which begins with a `Comment:` line and stops before the next `Comment-End:`, is all comment.
///
/// `Comment: some text` is often a whole comment of one line. Then the end belongs to some other comment, and the
/// lines in between may be levels. So a block with a player in it is taken for a comment only if its `Comment:` stands
/// alone and it has no `Title:`.
fn is_one_comment(block: &[&str]) -> bool {
    let has_player = block.iter().any(|line| LineKind::of(line) == LineKind::Row && line.contains(['@', '+']));
    if !has_player {
        return true;
    }
    let opening_stands_alone = value_of(block[0].trim_start(), "comment") == Some("");
    opening_stands_alone && !block.iter().any(|line| value_of(line, "title").is_some())
}
