//! Blanking the comments of a collection, which may hold anything, even drawings of boards.

use super::line_kind::LineKind;
use super::note_line::value_of;

/// What a line that is ignored begins with: the comment mark of .sok files, or a Markdown fence.
const IGNORED_LINE_MARKS: [&str; 3] = ["::", "```", "~~~"];

/// The lines of `text`, without spaces at their ends or the `>` of a quotation at their starts. Ignored lines, and
/// blocks from `Comment:` to `Comment-End:`, are made empty. A `Comment:` that is never closed hides nothing.
pub(super) fn lines_without_comments(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().map(trim).collect();
    let mut block_start = None;
    for at in 0..lines.len() {
        let line = lines[at].trim_start();
        if IGNORED_LINE_MARKS.iter().any(|mark| line.starts_with(mark)) {
            lines[at] = "";
        } else if value_of(line, "comment").is_some() {
            block_start = Some(at);
        } else if value_of(line, "comment-end").is_some() || value_of(line, "comment_end").is_some() {
            match block_start.take() {
                Some(start) if is_one_comment(&lines[start..at]) => lines[start..=at].fill(""),
                _ => lines[at] = "",
            }
        }
    }
    lines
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
