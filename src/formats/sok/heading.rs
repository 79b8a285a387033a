//! Headings: titles that stand above their boards with no `Title:` key.

use super::gap::Gap;
use super::note_line::{credit_in, is_solution_label, is_steps, may_be_word, plain_title, value_of};
use super::notes::LEVEL_KEYS;

/// The most lines of the heading in a file with one board: a title and a credit, or a number and a name.
const MAX_LONE_HEADING_LINES: usize = 2;

/// Where in the file a gap is, with what the other gaps tell about its heading.
#[derive(Clone, Copy)]
pub(super) enum GapPosition {
    /// Before the first board, where the heading may follow notes on the whole file with no empty line between.
    Preface { max_heading_lines: usize },
    /// After another board. If that one has a heading, the next is likely to have one too.
    BetweenBoards { follows_heading: bool },
}

impl GapPosition {
    fn expects_heading(self) -> bool {
        match self {
            Self::Preface { .. } => true,
            Self::BetweenBoards { follows_heading } => follows_heading,
        }
    }
}

/// The most lines at the end of `preface` that may be the first board's heading. It is taken to be as long as the
/// heading of the second board, which ends `first_inner_gap`.
pub(super) fn max_first_heading_lines(preface: Gap<'_>, first_inner_gap: Option<Gap<'_>>) -> usize {
    let Some(gap) = first_inner_gap else { return MAX_LONE_HEADING_LINES };
    if !gap.is_blank() {
        return gap.last_paragraph().len();
    }
    // The second board has no heading, so the first has one only if a line stands alone or touches the board.
    let stands_alone = preface.last_paragraph().len() == 1;
    let touches_board = preface.lines.last().is_some_and(|line| !line.is_empty());
    if stands_alone || touches_board { 1 } else { 0 }
}

/// If `gap` ends in a heading, removes the title's line and all after it, and returns the title and any credit under it.
pub(super) fn take_heading(gap: &mut Gap<'_>, position: GapPosition) -> Option<(String, Option<String>)> {
    let at = find_title_line(*gap, position)?;
    let line = gap.lines[at];
    if has_known_key(line) || is_solution(*gap, at, position) {
        return None;
    }
    let credit = gap.split_off(at).get(1).and_then(|line| credit_in(line));
    Some((plain_title(line)?, credit))
}

/// The line in the last paragraph of `gap` that stands where a title would.
fn find_title_line(gap: Gap<'_>, position: GapPosition) -> Option<usize> {
    let paragraph = gap.last_paragraph();
    let expects_heading = position.expects_heading();
    let touches_board_below = paragraph.end == gap.lines.len();
    let touches_board_above = paragraph.start == 0 && matches!(position, GapPosition::BetweenBoards { .. });
    let start = match position {
        GapPosition::Preface { max_heading_lines } => {
            paragraph.start.max(paragraph.end.saturating_sub(max_heading_lines))
        }
        GapPosition::BetweenBoards { .. } => paragraph.start,
    };
    let heading = &gap.lines[start..paragraph.end];
    if heading.is_empty() {
        return None;
    }

    if !touches_board_above {
        match *heading {
            // One line alone.
            [line] if expects_heading || touches_board_below || is_remark(line) || !line.contains(':') => {
                return Some(start);
            }
            // A title, and then `by Somebody`.
            [_, credit] if expects_heading && is_credit(credit) => return Some(start),
            // A number and then a name, as in `; 44` and `'Duh!'`.
            [number, name] if is_remark(number) && (is_number(number) || !is_remark(name)) => return Some(start + 1),
            // A title, and then a sentence about the level.
            [title, sentence]
                if expects_heading
                    && is_sentence(sentence)
                    && !is_sentence(title)
                    && !title.contains(':')
                    && !is_steps(title)
                    && !is_remark(title) =>
            {
                return Some(start);
            }
            // Several remarks, of which the first is the title.
            _ if heading.iter().all(|line| is_remark(line) && !has_known_key(line)) => return Some(start),
            _ => {}
        }
    }
    // In any other paragraph, only the line directly on the board can be its title.
    (touches_board_below && expects_heading).then_some(paragraph.end - 1)
}

/// Whether the line `at` is steps of a solution, and not a title such as `Dull` that only has their letters.
fn is_solution(gap: Gap<'_>, at: usize, position: GapPosition) -> bool {
    let line = gap.lines[at];
    if !is_steps(line) {
        return false;
    }
    let previous_text = gap.lines[..at].iter().rfind(|line| !line.is_empty());
    let follows_label = previous_text.is_some_and(|line| is_solution_label(line));
    let stands_alone = gap.last_paragraph().len() == 1;
    let is_title = position.expects_heading() && may_be_word(line) && stands_alone && !follows_label;
    !is_title
}

fn is_remark(line: &str) -> bool {
    line.trim_start().starts_with(';')
}

fn is_sentence(line: &str) -> bool {
    line.ends_with('.') && line.split_whitespace().count() > 2
}

fn is_credit(line: &str) -> bool {
    plain_title(line).is_some_and(|text| text.to_ascii_lowercase().starts_with("by "))
}

fn is_number(line: &str) -> bool {
    plain_title(line).is_some_and(|text| text.parse::<u32>().is_ok())
}

/// Whether a line is a `Key: value` note. With any other word before its colon, it may still be a title.
fn has_known_key(line: &str) -> bool {
    LEVEL_KEYS.iter().chain(&["collection", "solution"]).any(|key| value_of(line, key).is_some())
}
