//! Which lines of a collection are boards. A faulty board stays one board, so that the levels after it keep their numbers.

use std::ops::Range;

use crate::board::{MAX_SIDE, Tile};
use crate::formats::quota::{MAX_LEVELS, Quota};

/// The most lines that may stand within a board, and not be taken for its end, if it is open without them.
const MAX_BREAK: usize = 2;

/// How much a line looks like part of a board.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Text,
    /// Board signs with no wall among them.
    Bare,
    /// It begins as a row does and has other signs too, so it is a row with a mistake in it, or a banner.
    Flawed,
    Row,
}

pub(super) fn look(line: &str) -> Look {
    let line = line.trim();
    let is_sign = |sign: char| Tile::from_sign(sign).is_some() || sign.is_ascii_digit() || "|()\t".contains(sign);
    let strange = line.chars().filter(|&sign| !is_sign(sign)).count();
    if strange > 0 {
        let is_row = line.starts_with('#') && (line.ends_with('#') || line.matches('#').count() > 2 * strange);
        if is_row || is_annotated(line) { Look::Flawed } else { Look::Text }
    } else if line.is_empty() || line.ends_with(|sign: char| sign.is_ascii_digit()) || is_numbering(line) {
        Look::Text
    } else if line.contains('#') {
        Look::Row
    } else {
        Look::Bare
    }
}

/// Whether a line is a row with pieces in it, and then some words.
fn is_annotated(line: &str) -> bool {
    let signs = line.split(|sign: char| !"#.$*@+ -_".contains(sign)).next().unwrap_or_default();
    signs.trim_start().starts_with('#') && signs.rfind('#').is_some_and(|wall| has_pieces(&signs[..wall]))
}

/// Whether a row has no gap.
fn is_closing(row: &str) -> bool {
    row.contains('#') && !row.contains(['.', '$', '@', '+']) && !row.trim().contains([' ', '-', '_'])
}

/// `#2.` could be a row with a run in it, but one with no wall at its end.
fn is_numbering(line: &str) -> bool {
    let number = line.strip_prefix('#').and_then(|rest| rest.strip_suffix(['.', ')']));
    number.is_some_and(|number| number.trim_start().parse::<u32>().is_ok())
}

struct Finder<'a> {
    lines: &'a [&'a str],
    looks: Vec<Look>,
    quota: &'a mut Quota,
}

/// The lines of each board. Past the most levels that a file may have, it gives one more and stops.
pub(super) fn find(lines: &[&str], quota: &mut Quota) -> Vec<Range<usize>> {
    let mut finder = Finder { lines, looks: lines.iter().map(|line| look(line)).collect(), quota };
    let (mut boards, mut last, mut at) = (Vec::new(), None::<(Range<usize>, usize)>, 0);
    while boards.len() <= MAX_LEVELS {
        let Some(mut block) = finder.next_block(&mut at) else { break };
        while !block.is_empty() && boards.len() <= MAX_LEVELS {
            let rows = finder.first_board(&block);
            block.start = rows.end;
            let players = finder.players(&rows).take(2).count();
            match &mut last {
                Some((upper, own)) if *own + players <= 1 && finder.are_halves(upper, &rows) => {
                    (upper.end, *own) = (rows.end, *own + players);
                }
                _ => boards.extend(last.replace((rows, players)).map(|it| it.0).filter(|rows| finder.is_board(rows))),
            }
        }
    }
    boards.extend(last.map(|it| it.0).filter(|rows| finder.is_board(rows)));
    boards
}

fn has_pieces(line: &str) -> bool {
    line.contains(['.', '$', '*', '@', '+', 'b', 'B', 'p', 'P'])
}

impl Finder<'_> {
    /// The next lines from `at` on that stand together and may be rows.
    fn next_block(&self, at: &mut usize) -> Option<Range<usize>> {
        let start = (*at..self.lines.len()).find(|&at| self.is_row(at))?;
        let mut end = start;
        loop {
            end = (end..self.lines.len()).find(|&at| !self.is_row(at)).unwrap_or(self.lines.len());
            let next = (end..self.lines.len()).find(|&at| self.looks[at] != Look::Bare || self.is_row(at));
            match next.filter(|&next| self.is_row(next) && (end..next).all(|at| !self.is_rule(at))) {
                Some(next) => end = next,
                None => break,
            }
        }
        *at = end;
        // A banner such as `### Level 3 ###` may stand directly above or below a board.
        let start = (start..end).find(|&at| !self.is_banner(at)).unwrap_or(end);
        Some(start..(start..end).rfind(|&at| !self.is_banner(at)).map_or(start, |last| last + 1))
    }

    /// A line of stars is a rule, but stars among spaces are boxes that adorn the board.
    fn is_row(&self, at: usize) -> bool {
        let line = self.lines[at].trim();
        match self.looks[at] {
            Look::Row => true,
            Look::Flawed => !(self.is_banner(at) && self.is_between_walls(at)),
            Look::Bare => line.contains('*') && !line.chars().all(|sign| sign == '*'),
            Look::Text => false,
        }
    }

    /// Whether a line such as `-----` parts two boards, and is not an empty row within one.
    fn is_rule(&self, at: usize) -> bool {
        let line = self.lines[at].trim();
        line.len() > 2
            && (!has_pieces(line) || line.chars().all(|sign| line.starts_with(sign)))
            && self.is_between_walls(at)
    }

    /// Whether the rows above and below have no gap, so that this line cannot be one of the floor.
    fn is_between_walls(&self, at: usize) -> bool {
        let above = at.checked_sub(1).and_then(|at| self.lines[at].trim_end_matches('|').rsplit('|').next());
        let below = self.lines.get(at + 1).and_then(|line| line.split('|').next());
        above.is_some_and(is_closing) && below.is_some_and(is_closing)
    }

    fn is_banner(&self, at: usize) -> bool {
        let line = self.lines[at];
        self.looks[at] == Look::Flawed
            && line.matches(char::is_alphabetic).count() > 2
            && (line.trim().contains(' ') || line.contains("##"))
            && !(line.contains('$') && line.contains(['@', '+']))
            && !is_annotated(line)
    }

    /// The line of each player.
    fn players(&self, rows: &Range<usize>) -> impl Iterator<Item = usize> {
        let signs = |at: usize| if self.looks[at] == Look::Row { &['@', '+', 'p', 'P'][..] } else { &['@'] };
        rows.clone().flat_map(move |at| self.lines[at].matches(signs(at)).map(move |_| at))
    }

    /// If the player, or without one some goal, is walled in, the rows down to the wall below.
    fn enclosed_height(&mut self, rows: &Range<usize>) -> Option<usize> {
        let board = self.quota.board(self.lines[rows.clone()].iter().map(|line| line.trim_start_matches('\t'))).ok()?;
        let outside = board.connected(board.rim());
        let inside = board.squares(Tile::PLAYER).next().or_else(|| board.squares(Tile::GOAL).find(|&at| !outside[at]));
        let floor = board.connected([inside.filter(|&inside| !outside[inside])?]);
        Some(floor.iter().rposition(|&is_floor| is_floor)? / board.width() + 2)
    }

    /// Where one closing row lies on another, with boxes and goals on either side. That shows even if a player is missing.
    fn seam(&self, block: &Range<usize>) -> Option<usize> {
        let lines = &self.lines[block.start..block.end.min(block.start + 2 * MAX_SIDE)];
        let first = |lines: &[&str], signs: &[char]| lines.iter().position(|line| line.contains(signs));
        let whole_from = |lines: &[&str]| Some(first(lines, &['$'])?.max(first(lines, &['.', '+'])?));
        let at =
            (whole_from(lines)? + 2..lines.len()).find(|&at| is_closing(lines[at - 1]) && is_closing(lines[at]))?;
        let is_one = self.players(&(block.start..block.start + at)).nth(1).is_none();
        whole_from(&lines[at..]).filter(|_| is_one).map(|_| block.start + at)
    }

    /// The whole block, unless it is several boards with nothing between them.
    fn first_board(&mut self, block: &Range<usize>) -> Range<usize> {
        if let Some(seam) = self.seam(block) {
            return block.start..seam;
        }
        let Some(second) = self.players(block).nth(1) else { return block.clone() };
        let upper = block.start..second;
        let Some(height) = self.enclosed_height(&upper) else { return block.clone() };
        let ends = upper.clone().scan(0, |rows, at| {
            *rows += 1 + self.lines[at].trim_end_matches('|').matches('|').count();
            Some((at + 1, *rows))
        });
        let end = ends.into_iter().find(|&(_, rows)| rows >= height).map_or(second, |(end, _)| end);
        // Two rooms that share a wall are one board.
        let third = self.players(&(end..block.end)).nth(1).unwrap_or(block.end);
        let has_own_wall = self.enclosed_height(&(end..third)).is_some();
        if has_own_wall { block.start..end } else { block.clone() }
    }

    /// Whether an empty or a faulty line has cut one board into these two.
    fn are_halves(&mut self, upper: &Range<usize>, lower: &Range<usize>) -> bool {
        lower.start - upper.end <= MAX_BREAK
            && lower.end - upper.start <= 4 * MAX_SIDE
            && self.enclosed_height(upper).is_none()
            && self.enclosed_height(lower).is_none()
    }

    /// Notes may be adorned with walls too, but have no pieces outside their banners.
    fn is_board(&self, rows: &Range<usize>) -> bool {
        let drawn = || rows.clone().filter(|&at| self.looks[at] != Look::Text && !self.is_banner(at));
        let is_tall = drawn().map(|at| 1 + self.lines[at].matches('|').count()).sum::<usize>() >= 3;
        let walls: usize = drawn().map(|at| self.lines[at].matches('#').count()).sum();
        let is_plain = rows.clone().all(|at| self.looks[at] == Look::Row);
        match drawn().any(|at| has_pieces(self.lines[at])) {
            true => walls >= 2 && (is_tall || drawn().any(|at| self.looks[at] == Look::Row)),
            false => is_tall && is_plain,
        }
    }
}
