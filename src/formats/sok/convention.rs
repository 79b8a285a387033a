//! Which board each note belongs to.
//!
//! A note between two boards may be about either. Files differ in that, but each keeps to one convention. It shows in
//! the notes that touch just one board, and at the two ends of the file, where there is a board on one side only.

use super::gap::{
    Kind, Line, before_solutions, empty_lines, has, is_ours, last_paragraph, texts, touching_board_above,
    touching_board_below,
};
use super::heading::find_title;
use super::note_line::{LEVEL_KEYS, has_key, is_remark, is_sentence, plain_title};

const TAKEN_AS_ABOVE: &str =
    "this line is taken as the title of the board below it, but may be that of the board above";
const TAKEN_AS_BELOW: &str =
    "this line is taken as the title of the board above it, but may be that of the board below";
const TAKEN_AS_LAST: &str = "this author is taken as the last level's, but may be that of all levels";

/// The most lines of a heading that no other heading is there to compare with: a title and a credit, or a number and a name.
const USUAL_HEADING_LINES: usize = 2;

/// Where one file puts the notes of its boards. Whatever it does not put above a board belongs to the board before.
#[derive(Default)]
pub(super) struct Convention {
    /// The keys, such as `author`, whose lines stand above their boards, and those whose lines stand below.
    keys_above: Vec<&'static str>,
    keys_below: Vec<&'static str>,
    /// Whether titles without a key stand below their boards.
    pub has_bare_titles_below: bool,
    /// Whether the end of the file has a say in all this.
    pub depends_on_end: bool,
    /// The number of a line that could also be read in another way, and how.
    pub doubt: Option<(usize, &'static str)>,
}

/// The end of a gap, which belongs to the board below.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub start: usize,
    /// The line with a title that has no key.
    pub title: Option<usize>,
    /// The lines of text in the heading which has that title.
    pub heading_lines: usize,
}

impl Convention {
    /// `preface` is the gap before the first board, `inner` are those between boards, and `end` is the one after the last.
    pub fn infer(preface: &[Line<'_>], inner: &[Vec<Line<'_>>], end: &[Line<'_>]) -> Self {
        let mut convention = Self::default();
        for key in LEVEL_KEYS {
            convention.place_key(key, preface, inner, before_solutions(end));
        }
        if let Some(first_inner) = inner.first() {
            convention.place_bare_titles(preface, first_inner, end);
        }
        convention
    }

    fn place_key(&mut self, key: &'static str, preface: &[Line<'_>], inner: &[Vec<Line<'_>>], end: &[Line<'_>]) {
        let is_in =
            |part: for<'a, 'b> fn(&'b [Line<'a>]) -> &'b [Line<'a>]| inner.iter().any(|gap| has(part(gap), key));
        let ends_with_key = |gap: &[Line<'_>]| has(&gap[last_paragraph(gap)], key);
        let stands_apart = |gap: &Vec<Line<'_>>| ends_with_key(gap) && !has(touching_board_above(gap), key);
        // One key that has slipped up to the board above does not count against others that stand apart.
        let may_stand_above = ends_with_key(preface) && (inner.is_empty() || inner.iter().any(stands_apart));
        if is_in(touching_board_above) && !may_stand_above {
            return self.keys_below.push(key);
        }
        if is_in(touching_board_below)
            && !is_in(touching_board_above)
            && has(preface.rsplit(Line::is_empty).next().unwrap_or_default(), key)
        {
            return self.keys_above.push(key);
        }
        let is_between_boards = inner.iter().any(|gap| has(gap, key));
        self.depends_on_end |= is_between_boards;
        if let Some(at) = end.iter().position(|line| line.value_of(key).is_some()) {
            if key == "author" && !inner.is_empty() && !is_between_boards && end[..at].iter().any(Line::is_empty) {
                self.doubt = Some((end[at].number, TAKEN_AS_LAST));
            }
            self.keys_below.push(key);
        } else if may_stand_above || (is_in(touching_board_below) && !is_in(touching_board_above)) {
            self.keys_above.push(key);
        }
    }

    /// Titles without a key stand below their boards only if both the first and the last board are followed by one.
    fn place_bare_titles(&mut self, preface: &[Line<'_>], first_inner: &[Line<'_>], end: &[Line<'_>]) {
        let Some(at) = title_below(first_inner).filter(|_| touching_board_below(first_inner).is_empty()) else {
            return;
        };
        let title = first_inner[at];
        let is_alone = texts(first_inner).count() == 1;
        let first = texts(preface).rfind(|line| !has_key(line));
        let first_touches_board = preface.last().is_some_and(|line| !line.is_empty());
        let touches_only_above = last_paragraph(first_inner).start == 0 && first_inner.iter().any(Line::is_empty);
        if first.is_some()
            && !touches_only_above
            && (first_touches_board || (!is_alone && last_paragraph(first_inner).start > 0))
        {
            return;
        }
        self.depends_on_end = true;
        let doubt = |message| (is_alone && at > 0).then_some((title.number, message));
        let (Some(first), Some(last)) = (first, title_below(end).map(|at| end[at].text)) else {
            self.has_bare_titles_below = title_below(end).is_some();
            if first.is_none() && !self.has_bare_titles_below {
                self.doubt = doubt(TAKEN_AS_ABOVE).or(self.doubt);
            }
            return;
        };

        // There is one line more than there are boards, so either the first or the last is about the whole file.
        if at == 0 {
            self.has_bare_titles_below = true;
        } else if is_numbered_like(first, title.text) != is_numbered_like(last, title.text) {
            self.has_bare_titles_below = is_numbered_like(last, title.text);
        } else {
            let empty_below = empty_lines(first_inner.iter().rev());
            self.has_bare_titles_below = if at != empty_below {
                at < empty_below
            } else if is_remark(first) != is_remark(last) {
                is_remark(last) == is_remark(title.text)
            } else {
                last.split_whitespace().count() <= first.split_whitespace().count()
            };
            self.doubt = doubt(if self.has_bare_titles_below { TAKEN_AS_BELOW } else { TAKEN_AS_ABOVE });
        }
    }

    /// The first board's share of the `preface`, the rest of which is about the whole file. Its heading is taken to be no
    /// longer than that of the second board. `next` is the gap below the first board.
    pub fn share_of_preface(&self, preface: &[Line<'_>], next: &[Line<'_>], is_only_board: bool) -> Share {
        let last = &preface[last_paragraph(preface)];
        let stands_out = last.len() == 1 || preface.last().is_some_and(|line| !line.is_empty());
        let heading_lines = match self.share(next, USUAL_HEADING_LINES, false).heading_lines {
            _ if is_ours(next) => 1,
            _ if is_only_board && !self.keys_below.contains(&"title") => USUAL_HEADING_LINES,
            lines if lines > 0 && !is_only_board => lines,
            _ => usize::from(stands_out && !self.keys_below.contains(&"title")),
        };
        self.share(preface, heading_lines, true)
    }

    /// The share of the board below in a gap. Where the notes of two boards, or of the file and a board, run together, a
    /// heading has at most `usual_lines` lines: as many as that of the neighbouring board.
    pub fn share(&self, gap: &[Line<'_>], usual_lines: usize, is_preface: bool) -> Share {
        let has_any = |lines: &[Line<'_>], keys: &[&str]| keys.iter().any(|key| has(lines, key));
        let is_shared = |gap: &[Line<'_>], start: usize| {
            let touches_above = start.checked_sub(1).map_or(!is_preface, |above| gap[above].is_solution());
            touches_above
                || has_any(&gap[start..], &self.keys_below)
                || (is_preface && has(&gap[start..], "collection"))
        };
        let paragraph = last_paragraph(gap);
        let first_key = paragraph.clone().find(|&at| has_any(&gap[at..=at], &self.keys_above));
        let start = match first_key {
            Some(at) if is_shared(&gap[..at], paragraph.start) => at,
            Some(_) => paragraph.start,
            None => gap.len(),
        };
        let untitled = Share { start, title: None, heading_lines: 0 };
        if self.has_bare_titles_below || has(&gap[start..], "title") {
            return untitled;
        }
        if let Some(title) = find_title(&gap[start..], false) {
            return Share { start, title: Some(start + title), heading_lines: 1 };
        }

        let mut heading = last_paragraph(&gap[..start]);
        let touches_board = heading.end == start;
        let has_titles_below = self.keys_below.contains(&"title");
        let runs_together = is_shared(&gap[..heading.end], heading.start);
        // A description may stand between a title and its board.
        let earlier = last_paragraph(&gap[..heading.start]);
        let is_description = !heading.is_empty() && texts(&gap[heading.clone()]).all(is_sentence) && !runs_together;
        if is_description
            && matches!(&gap[earlier.clone()], [title] if !is_sentence(title.text) && !has_key(title.text))
            && !is_shared(&gap[..earlier.end], earlier.start)
        {
            heading.start = earlier.start;
        }
        if is_preface || runs_together {
            let is_note = |line: &str| runs_together && (has_key(line) || (is_sentence(line) && !touches_board));
            let lines = heading.clone().rev().filter(|&at| gap[at].kind == Kind::Text);
            heading.start =
                lines.take(usual_lines).take_while(|&at| !is_note(gap[at].text)).last().unwrap_or(heading.end);
        }
        let is_expected = usual_lines > 0 || is_ours(gap);
        let is_note_of_level = has_titles_below && !is_preface && !touches_board && (runs_together || !is_expected);
        let lines = &gap[heading.clone()];
        match find_title(lines, is_expected && touches_board).filter(|_| !is_note_of_level) {
            Some(title) => {
                Share { start: heading.start, title: Some(heading.start + title), heading_lines: texts(lines).count() }
            }
            None => untitled,
        }
    }

    /// The line at which the header of another file begins, in the notes below a board of files that were joined.
    pub fn find_header(&self, below: &[Line<'_>]) -> Option<usize> {
        let levels_have_such_lines = !self.keys_above.is_empty() || !self.keys_below.is_empty();
        let is_header = |&at: &usize| {
            below[at - 1].is_empty() && is_header(below[at..].split(Line::is_empty).next().unwrap_or_default())
        };
        (1..below.len()).filter(|_| !levels_have_such_lines).find(is_header)
    }
}

/// Whether `lines` name a collection and credit it.
fn is_header(lines: &[Line<'_>]) -> bool {
    (has(lines, "collection") || has(lines, "title")) && (has(lines, "author") || has(lines, "copyright"))
}

/// The first line of a gap, if it may be the title of the board above.
pub(super) fn title_below(gap: &[Line<'_>]) -> Option<usize> {
    let at = gap.iter().position(|line| line.kind == Kind::Text || line.is_solution())?;
    gap[at].as_text().filter(|line| !has_key(line) && !line.ends_with(':')).and_then(plain_title).map(|_| at)
}

/// Whether two lines differ only in their numbers, as `Level 1` and `Level 2` do.
fn is_numbered_like(one: &str, other: &str) -> bool {
    let is_no_digit = |sign: &char| !sign.is_ascii_digit();
    one.chars().filter(is_no_digit).eq(other.chars().filter(is_no_digit))
}
