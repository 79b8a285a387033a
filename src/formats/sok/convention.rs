//! Which board each note belongs to.
//!
//! A note between two boards may be about either. Files differ in that, but each keeps to one convention. The two ends
//! of a file show it best, since the notes there have a board on one side only.

use std::ops::Range;

use super::gap::Gap;
use super::heading::{GapPosition, max_first_heading_lines, take_heading};
use super::note_line::{credit_in, value_of};
use super::notes::{LEVEL_KEYS, Notes};

/// Something that could also be read in another way.
pub(super) struct Doubt<'a> {
    pub line: &'a str,
    pub message: &'static str,
}

const TAKEN_AS_ABOVE: &str =
    "this line is taken as the title of the board below it, but may be that of the board above";
const TAKEN_AS_BELOW: &str =
    "this line is taken as the title of the board above it, but may be that of the board below";

const TAKEN_AS_LAST: &str = "this author is taken as the last level's, but may be that of all levels";

/// What the file says of each of its boards, and what is doubtful about that. `boards` has the lines of each.
pub(super) fn notes_of_boards<'a>(
    lines: &'a [&'a str],
    boards: &'a [Range<usize>],
) -> (impl Iterator<Item = Notes>, Option<Doubt<'a>>) {
    let gap_above = |index: usize| Gap::above_board(index, lines, boards);
    let inner_gaps = (1..boards.len()).map(gap_above);
    let mut preface = gap_above(0);
    let (convention, doubt) = Convention::infer(preface, inner_gaps.clone(), gap_above(boards.len()));

    let max_heading_lines = max_first_heading_lines(preface, inner_gaps.clone().next());
    let mut above_next = convention.take_notes_above_board(&mut preface, GapPosition::Preface { max_heading_lines });
    // What is left of the preface is about the whole file.
    let mut file = notes_of_file(preface.lines);
    let is_keyless = convention.keys_above.is_empty() && convention.keys_below.is_empty();
    let may_be_joined = is_keyless && has_header(preface.lines);

    let notes = (1..=boards.len()).map(move |next_board| {
        let above = std::mem::take(&mut above_next);
        // The next board takes its share of the gap first, and the rest belongs to this board.
        let mut gap = gap_above(next_board);
        if next_board < boards.len() {
            let position = GapPosition::BetweenBoards { follows_heading: above.bare_title.is_some() };
            above_next = convention.take_notes_above_board(&mut gap, position);
        }
        // Files that were joined each begin with a header, which holds for the boards below it.
        let is_header = |&at: &usize| {
            let paragraph = gap.lines[at..].split(|line| line.is_empty()).next().unwrap_or_default();
            gap.lines[at - 1].is_empty() && has_header(paragraph)
        };
        let header = may_be_joined.then(|| (1..gap.lines.len()).find(is_header)).flatten();
        let next_file = header.map(|at| notes_of_file(gap.split_off(at)));
        let notes = combine(above, Notes::read(gap.lines), &file);
        if let Some(next_file) = next_file {
            file = next_file;
        }
        notes
    });
    (notes, doubt)
}

fn notes_of_file(header: &[&str]) -> Notes {
    let file = Notes::read(header);
    Notes { copyright: file.copyright.or_else(|| header.iter().find_map(|line| credit_in(line))), ..file }
}

/// Whether `lines` name a collection and credit it.
fn has_header(lines: &[&str]) -> bool {
    let has_any = |keys: [&str; 2]| lines.iter().any(|line| keys.iter().any(|key| value_of(line, key).is_some()));
    has_any(["collection", "title"]) && has_any(["author", "copyright"])
}

/// The notes of one board. A `Title:` line counts before a title without a key, an author before the holder of a
/// copyright, and then above counts before below.
fn combine(above: Notes, below: Notes, file: &Notes) -> Notes {
    let author = above.author.or(below.author).or_else(|| file.author.clone());
    Notes {
        title: above.title.or(below.title).or(above.bare_title).or(below.bare_title),
        author: author.or(above.copyright).or(below.copyright).or_else(|| file.copyright.clone()),
        copyright: None,
        maze_author: above.maze_author.or(below.maze_author),
        weights: above.weights.or(below.weights),
        bare_title: None,
        plays: above.plays.into_iter().chain(below.plays).collect(),
        later_title: below.later_title,
        later_author: below.later_author,
    }
}

/// Where one file puts the notes of its boards. Whatever it does not put above a board belongs to the board before.
struct Convention {
    /// The keys, such as `author`, whose lines stand above their boards.
    keys_above: Vec<&'static str>,
    /// The keys that occur after the last board, and so must stand below their boards.
    keys_below: Vec<&'static str>,
    /// Whether titles without a key stand below their boards.
    has_bare_titles_below: bool,
}

impl Convention {
    /// `preface` is the gap before the first board, `inner_gaps` are those between boards, and `end` is the one after
    /// the last board.
    fn infer<'a>(
        preface: Gap<'a>,
        inner_gaps: impl Iterator<Item = Gap<'a>> + Clone,
        end: Gap<'a>,
    ) -> (Self, Option<Doubt<'a>>) {
        let mut keys_above = Vec::new();
        let mut keys_below = Vec::new();
        let mut footer = None;
        let end = end.before_plays();
        for key in LEVEL_KEYS {
            let is_on_board = |gap: Gap<'_>| {
                gap.has_key(gap.touching_board_below(), key) && !gap.has_key(gap.touching_board_above(), key)
            };
            let is_at_end = end.has_key(0..end.lines.len(), key);
            let is_apart =
                is_at_end && !end.has_key(end.touching_board_above(), key) && inner_gaps.clone().next().is_some();
            if is_apart && preface.has_key(preface.last_paragraph(), key) && inner_gaps.clone().all(is_on_board) {
                // The file has been cut off before its last board.
                keys_above.push(key);
            } else if is_at_end {
                if is_apart && key == "author" && !inner_gaps.clone().any(|gap| gap.has_key(0..gap.lines.len(), key)) {
                    let line = end.lines.iter().find(|line| value_of(line, key).is_some());
                    footer = line.map(|line| Doubt { line, message: TAKEN_AS_LAST });
                }
                keys_below.push(key);
            } else if key_stands_above(key, preface, inner_gaps.clone()) {
                keys_above.push(key);
            }
        }
        let (has_bare_titles_below, doubt) = match inner_gaps.clone().next() {
            Some(first_inner) => bare_titles_stand_below(preface, first_inner, end),
            None => (false, None),
        };
        (Self { keys_above, keys_below, has_bare_titles_below }, doubt.or(footer))
    }

    /// Removes the lines that belong to the board below from the end of `gap`, and reads them.
    fn take_notes_above_board(&self, gap: &mut Gap<'_>, position: GapPosition) -> Notes {
        let mut notes = self.take_keyed_notes(gap);
        if notes.title.is_none()
            && notes.bare_title.is_none()
            && !self.has_bare_titles_below
            && let Some((title, credit)) = take_heading(gap, position)
        {
            notes.bare_title = Some(title);
            notes.copyright = notes.copyright.or(credit);
        }
        notes
    }

    /// Removes and reads the last paragraph of `gap`, if it has one of the keys that stand above their boards.
    fn take_keyed_notes(&self, gap: &mut Gap<'_>) -> Notes {
        let paragraph = gap.last_paragraph();
        let has_any = |range: Range<usize>, keys: &[&str]| keys.iter().any(|key| gap.has_key(range.clone(), key));
        let Some(first_keyed) = paragraph.clone().find(|&at| has_any(at..at + 1, &self.keys_above)) else {
            return Notes::default();
        };
        // With no empty line between them, the notes of both boards are one paragraph.
        let is_shared = has_any(paragraph.start..first_keyed, &self.keys_below);
        let start = if is_shared { first_keyed } else { paragraph.start };
        Notes::read(gap.split_off(start))
    }
}

/// Whether the lines with `key`, none of which follows the last board, stand above their boards.
fn key_stands_above<'a>(key: &str, preface: Gap<'a>, inner_gaps: impl Iterator<Item = Gap<'a>> + Clone) -> bool {
    // The notes of a solution are not those of a level.
    let touches_board_above = |gap: Gap<'_>| {
        let paragraph = gap.touching_board_above();
        gap.has_key(paragraph.clone(), key) && gap.has_key(0..paragraph.end.min(gap.before_plays().lines.len()), key)
    };
    if inner_gaps.clone().any(touches_board_above) {
        return false;
    }
    if inner_gaps.clone().any(|gap| gap.has_key(gap.touching_board_below(), key)) {
        return true;
    }
    // A key that only the preface has is about the whole file, unless the file has just one board.
    let ends_with_key = |gap: Gap<'_>| gap.has_key(gap.last_paragraph(), key);
    let has_one_board = inner_gaps.clone().next().is_none();
    ends_with_key(preface) && (has_one_board || inner_gaps.clone().any(ends_with_key))
}

/// Whether titles without a key stand below their boards. Both the first and the last board must be followed by one.
fn bare_titles_stand_below<'a>(preface: Gap<'a>, first_inner: Gap<'a>, end: Gap<'a>) -> (bool, Option<Doubt<'a>>) {
    let bare_title = |gap: Gap<'_>| Notes::read(gap.lines).bare_title;
    let paragraph = first_inner.last_paragraph();
    if bare_title(first_inner).is_none() || !first_inner.touching_board_below().is_empty() {
        return (false, None);
    }
    let stands_alone = first_inner.lines[..paragraph.start].iter().all(|line| line.is_empty()) && paragraph.len() == 1;
    let line = first_inner.lines[paragraph.start];
    let doubt = |message| Some(Doubt { line, message });
    let is_near_board_above = first_inner.touching_board_above() == paragraph;
    if bare_title(end).is_none() {
        let is_between = stands_alone && paragraph.start > 0 && preface.is_blank();
        return (false, if is_between { doubt(TAKEN_AS_ABOVE) } else { None });
    }
    // A heading that stands apart is no title, in a file whose titles touch their boards.
    let is_packed = first_inner.lines.len() == 1 && preface.lines.last() == Some(&"") && end.lines.first() != Some(&"");
    if preface.is_blank() || is_near_board_above || is_packed {
        return (true, None);
    }
    let heading = preface.last_paragraph();
    if !stands_alone || paragraph.start == 0 || heading.end == preface.lines.len() {
        return (false, None);
    }

    // There is one line more than there are boards, so either the first or the last is about the whole file.
    let first = preface.lines[heading.end - 1];
    let last = end.lines.iter().find(|line| !line.is_empty()).expect("it has a title");
    let has_pattern = |other: &str| pattern(other).eq(pattern(line));
    if has_pattern(first) != has_pattern(last) {
        return (has_pattern(last), None);
    }
    let empty_below = first_inner.lines.len() - paragraph.end;
    let unlikeness = |other: &str| {
        let words = |text: &str| text.split_whitespace().count();
        (other.contains(':'), other.starts_with(';') != line.starts_with(';'), words(other).abs_diff(words(line)))
    };
    let is_below = (paragraph.start, unlikeness(last)) < (empty_below, unlikeness(first));
    (is_below, doubt(if is_below { TAKEN_AS_BELOW } else { TAKEN_AS_ABOVE }))
}

/// What `Level 1` and `Level 2` have in common.
fn pattern(title: &str) -> impl Iterator<Item = char> {
    title.chars().filter(|sign| !sign.is_ascii_digit())
}
