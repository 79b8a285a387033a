//! The lines between two boards, before the first or after the last. Empty lines divide such a gap into paragraphs.

use std::ops::Range;

use super::comments::Comments;
use super::note_line::{has_key, is_rule, value_of};

/// The most empty lines in a row that are kept. More mean nothing else.
const MAX_EMPTY_LINES: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    /// Its number in the file.
    pub number: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    /// A line that may be a title, a `Key: value` line, steps or any other note.
    Text,
    /// A line that is a note, whatever it looks like.
    Comment,
    /// The first or the last line of a comment, with nothing else on it.
    CommentMark,
    Underline,
    /// The place of a solution of the board above. In a .sok file, the notes after one with a title are about the solution.
    Solution {
        has_title: bool,
    },
}

impl<'a> Line<'a> {
    pub fn is_empty(&self) -> bool {
        self.kind == Kind::Empty
    }

    pub fn is_solution(&self) -> bool {
        matches!(self.kind, Kind::Solution { .. })
    }

    pub fn as_text(&self) -> Option<&'a str> {
        (self.kind == Kind::Text).then_some(self.text)
    }

    pub fn value_of(&self, key: &str) -> Option<&'a str> {
        value_of(self.as_text()?, key)
    }
}

/// The gap on the lines `range`. The first of all `lines` has the number `first_number`.
pub(super) fn read_gap<'a>(
    lines: &[&'a str],
    comments: &Comments<'a>,
    range: Range<usize>,
    first_number: usize,
) -> Vec<Line<'a>> {
    let mut gap: Vec<Line<'a>> = Vec::new();
    for at in range {
        let may_be_underline = || gap.last().and_then(Line::as_text).is_some_and(|above| !has_key(above));
        let (text, kind) = match (comments.get(&at), lines[at]) {
            (Some(&Some(comment)), _) => (comment, Kind::Comment),
            (Some(None), _) => ("", Kind::CommentMark),
            (None, line) if is_rule(line) && may_be_underline() => ("", Kind::Underline),
            (None, line) if line.is_empty() || is_rule(line) => ("", Kind::Empty),
            (None, line) => (line, Kind::Text),
        };
        if kind != Kind::Empty || empty_lines(gap.iter().rev()) < MAX_EMPTY_LINES {
            gap.push(Line { text, number: first_number + at, kind });
        }
    }
    gap
}

/// The number of empty lines that `lines` begin with.
pub(super) fn empty_lines<'a>(lines: impl Iterator<Item = &'a Line<'a>>) -> usize {
    lines.take_while(|line| line.is_empty()).count()
}

/// Whether one of `lines` is a `Key: value` line with this key.
pub(super) fn has(lines: &[Line<'_>], key: &str) -> bool {
    lines.iter().any(|line| line.value_of(key).is_some())
}

pub(super) fn texts<'a>(lines: &[Line<'a>]) -> impl DoubleEndedIterator<Item = &'a str> {
    lines.iter().filter_map(Line::as_text)
}

/// The last paragraph with text in it that no solution follows. If there is none, it is the empty range at the gap's end.
pub(super) fn last_paragraph(gap: &[Line<'_>]) -> Range<usize> {
    let last = gap.iter().rposition(|line| line.kind == Kind::Text || line.is_solution());
    let Some(last) = last.filter(|&last| !gap[last].is_solution()) else { return gap.len()..gap.len() };
    let start = gap[..last].iter().rposition(|line| line.is_empty() || line.is_solution()).map_or(0, |at| at + 1);
    start..(last..gap.len()).find(|&at| gap[at].is_empty()).unwrap_or(gap.len())
}

/// The gap up to its first solution that has notes of its own.
pub(super) fn before_solutions<'a, 'b>(gap: &'b [Line<'a>]) -> &'b [Line<'a>] {
    gap.split(|line| line.kind == Kind::Solution { has_title: true }).next().unwrap_or_default()
}

/// The paragraph that touches the board above and not the one below.
pub(super) fn touching_board_above<'a, 'b>(gap: &'b [Line<'a>]) -> &'b [Line<'a>] {
    let ends_paragraph = |line: &Line<'_>| line.is_empty() || line.kind == Kind::CommentMark;
    before_solutions(&gap[..gap.iter().position(ends_paragraph).unwrap_or(0)])
}

/// The paragraph that touches the board below and not the one above.
pub(super) fn touching_board_below<'a, 'b>(gap: &'b [Line<'a>]) -> &'b [Line<'a>] {
    &gap[gap.iter().rposition(Line::is_empty).map_or(gap.len(), |empty| empty + 1)..]
}

/// Whether the gap begins with the lines that sokobeta writes below each board.
pub(super) fn is_ours(gap: &[Line<'_>]) -> bool {
    let paragraph = gap.split(Line::is_empty).next().unwrap_or_default();
    has(&paragraph[..paragraph.len().min(1)], "title") && paragraph.iter().any(|line| line.text.starts_with("Source: "))
}
