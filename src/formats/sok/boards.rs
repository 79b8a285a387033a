//! Which lines of a collection are boards.
//!
//! Neighbouring rows form a block. A block is split if it is several boards with nothing between them, two pieces are
//! joined if a stray line has cut one board in two, and a piece that is only decoration is dropped. A faulty board
//! thus stays one board, so that the levels after it keep their numbers.

use std::ops::Range;

use super::line_kind::{LineKind, has_pieces, is_row_with_remark, is_solid_wall};
use crate::board::{MAX_SIDE, Tile};
use crate::formats::quota::{MAX_BOARD_LINES, MAX_LEVELS, MIN_SIDE, Quota};

/// The most stray lines between two pieces that may still be one board.
const MAX_STRAY_LINES: usize = 2;

/// The lines of each board. It stops soon after it has found more boards than a file may have.
pub(super) fn find_boards(lines: &[&str], quota: &mut Quota) -> Vec<Range<usize>> {
    let kinds = lines.iter().map(|line| LineKind::of(line)).collect();
    let mut finder = BoardFinder { lines, kinds, quota, boards: Vec::new(), pending: None };
    let mut next_line = 0;
    while finder.boards.len() <= MAX_LEVELS {
        let Some(block) = finder.next_block(next_line) else { break };
        next_line = block.end;
        let mut rest = finder.without_banners(block);
        while !rest.is_empty() && finder.boards.len() <= MAX_LEVELS {
            let piece = finder.first_piece(&rest);
            rest.start = piece.end;
            finder.add_piece(piece);
        }
    }
    finder.finish_pending();
    finder.boards
}

struct BoardFinder<'a> {
    lines: &'a [&'a str],
    /// The kind of each line.
    kinds: Vec<LineKind>,
    /// Some pieces are parsed on trial, which counts towards the file's limits.
    quota: &'a mut Quota,
    boards: Vec<Range<usize>>,
    /// The latest piece, which the next one may still join.
    pending: Option<Piece>,
}

/// Lines that are at most one board.
struct Piece {
    rows: Range<usize>,
    /// The number of players, counted only up to two.
    players: usize,
}

/// Finding blocks.
impl BoardFinder<'_> {
    /// The first block that begins at the line `from` or later. Lines without a wall are part of it if more rows follow
    /// them, unless they are a separator.
    fn next_block(&self, from: usize) -> Option<Range<usize>> {
        let line_count = self.lines.len();
        let start = (from..line_count).find(|&at| self.is_row(at))?;
        let mut end = start;
        loop {
            end = (end..line_count).find(|&at| !self.is_row(at)).unwrap_or(line_count);
            let next = (end..line_count).find(|&at| self.kinds[at] != LineKind::WithoutWall || self.is_row(at));
            match next {
                Some(next) if self.is_row(next) && !(end..next).any(|at| self.is_separator(at)) => end = next,
                _ => return Some(start..end),
            }
        }
    }

    /// `block` without the banners that stand directly above and below its rows.
    fn without_banners(&self, block: Range<usize>) -> Range<usize> {
        let start = block.clone().find(|&at| !self.is_banner(at)).unwrap_or(block.end);
        let end = (start..block.end).rfind(|&at| !self.is_banner(at)).map_or(start, |last| last + 1);
        start..end
    }

    /// Whether a line may begin or continue a block.
    fn is_row(&self, at: usize) -> bool {
        let line = self.lines[at].trim();
        match self.kinds[at] {
            LineKind::Row => true,
            // A banner between two solid walls is the title of a second board.
            LineKind::Flawed => !(self.is_banner(at) && self.is_between_solid_walls(at)),
            // Nothing but stars is a separator, but stars among spaces are boxes that decorate the board.
            LineKind::WithoutWall => line.contains('*') && !line.chars().all(|sign| sign == '*'),
            LineKind::Text => false,
        }
    }

    /// Whether a line such as `-----` or `*****` separates two boards, and is not an empty row within one.
    fn is_separator(&self, at: usize) -> bool {
        let line = self.lines[at].trim();
        let repeats_one_sign = line.chars().all(|sign| line.starts_with(sign));
        line.len() > 2 && (!has_pieces(line) || repeats_one_sign) && self.is_between_solid_walls(at)
    }

    /// Whether the rows directly above and below a line have no opening, so that the line cannot be part of the floor.
    fn is_between_solid_walls(&self, at: usize) -> bool {
        // A line may hold several rows, with `|` between them.
        let above = at.checked_sub(1).and_then(|above| self.lines[above].trim_end_matches('|').rsplit('|').next());
        let below = self.lines.get(at + 1).and_then(|line| line.split('|').next());
        above.is_some_and(is_solid_wall) && below.is_some_and(is_solid_wall)
    }

    /// Whether a line is words decorated with walls, such as `### Level 3 ###`, and not a row with a mistake.
    fn is_banner(&self, at: usize) -> bool {
        if self.kinds[at] != LineKind::Flawed {
            return false;
        }
        let line = self.lines[at];
        let has_words = line.split(|sign: char| !sign.is_alphabetic()).any(|word| word.chars().count() > 2);
        let is_decorated = line.trim().contains(' ') || line.contains("##");
        let has_box_and_player = line.contains('$') && line.contains(['@', '+']);
        has_words && is_decorated && !has_box_and_player && !is_row_with_remark(line)
    }
}

/// Splitting a block into pieces.
impl BoardFinder<'_> {
    /// The whole block, or its first board if it is several with nothing between them.
    fn first_piece(&mut self, block: &Range<usize>) -> Range<usize> {
        let split = self.split_at_double_wall(block).or_else(|| self.split_between_players(block));
        block.start..split.unwrap_or(block.end)
    }

    /// The first line of a second board, if one solid wall lies on another with boxes and goals both above and below.
    /// This finds the split even if a player is missing.
    fn split_at_double_wall(&self, block: &Range<usize>) -> Option<usize> {
        // Looking no further than two boards can reach keeps the time linear.
        let lines = &self.lines[block.start..block.end.min(block.start + 2 * MAX_SIDE)];
        // The upper board's last wall comes after its first box and goal, and the lower board's first wall after that.
        let earliest = line_with_box_and_goal_seen(lines)? + 2;
        let offset = (earliest..lines.len()).find(|&at| is_solid_wall(lines[at - 1]) && is_solid_wall(lines[at]))?;
        let split = block.start + offset;
        let upper_is_one_board = self.second_player_line(&(block.start..split)).is_none();
        let lower_has_box_and_goal = line_with_box_and_goal_seen(&lines[offset..]).is_some();
        (upper_is_one_board && lower_has_box_and_goal).then_some(split)
    }

    /// The first line of a second board, if the block has a second player and each has a wall of its own all around.
    /// Two rooms that share a wall are one board.
    fn split_between_players(&mut self, block: &Range<usize>) -> Option<usize> {
        let second_player = self.second_player_line(block)?;
        let upper = block.start..second_player;
        let height = self.enclosed_height(&upper)?;
        let split = self.line_after_rows(&upper, height);
        let third_player = self.second_player_line(&(split..block.end)).unwrap_or(block.end);
        let lower_has_own_wall = self.enclosed_height(&(split..third_player)).is_some();
        lower_has_own_wall.then_some(split)
    }

    /// The line after the first `height` rows of `lines`, or their end. A line may hold several rows.
    fn line_after_rows(&self, lines: &Range<usize>, height: usize) -> usize {
        let mut rows = 0;
        for at in lines.clone() {
            rows += 1 + self.lines[at].trim_end_matches('|').matches('|').count();
            if rows >= height {
                return at + 1;
            }
        }
        lines.end
    }

    /// The line of each player in `rows`. Only `@` counts outside a clean row, where `+` or `p` may be part of a text.
    fn player_lines(&self, rows: &Range<usize>) -> impl Iterator<Item = usize> {
        rows.clone().flat_map(move |at| {
            let signs: &[char] = if self.kinds[at] == LineKind::Row { &['@', '+', 'p', 'P'] } else { &['@'] };
            self.lines[at].matches(signs).map(move |_| at)
        })
    }

    fn second_player_line(&self, rows: &Range<usize>) -> Option<usize> {
        self.player_lines(rows).nth(1)
    }

    /// Parses `rows` as a board. If its player is walled in, or without a player some goal is, this gives the number
    /// of rows down to and including the wall below that floor.
    fn enclosed_height(&mut self, rows: &Range<usize>) -> Option<usize> {
        let lines = self.lines[rows.clone()].iter().take(MAX_BOARD_LINES);
        let lines: Vec<&str> = lines.map(|line| line.trim_start_matches('\t')).collect();
        let board = self.quota.read_board(&lines, false).ok()?;
        let is_outside = board.outside();
        let player = board.squares_with(Tile::PLAYER).next();
        let start = player.or_else(|| board.squares_with(Tile::GOAL).find(|&goal| !is_outside[goal]))?;
        if is_outside[start] {
            return None;
        }
        let last_floor_square = board.connected([start]).iter().rposition(|&is_floor| is_floor)?;
        let wall_row = last_floor_square / board.width() + 1;
        Some(wall_row + 1)
    }
}

/// Joining pieces, and keeping those that are boards.
impl BoardFinder<'_> {
    /// Joins `rows` to the pending piece if the two are one board. Otherwise `rows` becomes the pending piece.
    fn add_piece(&mut self, rows: Range<usize>) {
        let mut piece = Piece { players: self.player_lines(&rows).take(2).count(), rows };
        if let Some(upper) = self.pending.take() {
            if self.are_one_board(&upper, &piece) {
                piece = Piece { rows: upper.rows.start..piece.rows.end, players: upper.players + piece.players };
            } else {
                self.keep_if_board(upper);
            }
        }
        self.pending = Some(piece);
    }

    fn finish_pending(&mut self) {
        if let Some(piece) = self.pending.take() {
            self.keep_if_board(piece);
        }
    }

    fn keep_if_board(&mut self, piece: Piece) {
        if self.is_board(&piece.rows) {
            self.boards.push(piece.rows);
        }
    }

    /// Whether an empty or a faulty line has cut one board into these two pieces, neither of which is walled in.
    fn are_one_board(&mut self, upper: &Piece, lower: &Piece) -> bool {
        upper.players + lower.players <= 1
            && lower.rows.start - upper.rows.end <= MAX_STRAY_LINES
            && lower.rows.end - upper.rows.start <= MAX_BOARD_LINES
            && self.enclosed_height(&upper.rows).is_none()
            && self.enclosed_height(&lower.rows).is_none()
    }

    /// Whether `rows` are meant as a board. Notes may be decorated with walls too, but have no goal, box or player
    /// outside their banners.
    fn is_board(&self, rows: &Range<usize>) -> bool {
        let drawn = || rows.clone().filter(|&at| self.kinds[at] != LineKind::Text && !self.is_banner(at));
        let is_clean_row = |at: usize| self.kinds[at] == LineKind::Row;
        let height: usize = drawn().map(|at| 1 + self.lines[at].matches('|').count()).sum();
        if drawn().any(|at| has_pieces(self.lines[at])) {
            let walls: usize = drawn().map(|at| self.lines[at].matches('#').count()).sum();
            walls >= 2 && (height >= MIN_SIDE || drawn().any(is_clean_row))
        } else {
            height >= MIN_SIDE && rows.clone().all(is_clean_row)
        }
    }
}

/// The position of the line by which both a box and a goal have occurred.
fn line_with_box_and_goal_seen(lines: &[&str]) -> Option<usize> {
    let first_box = lines.iter().position(|line| line.contains('$'))?;
    let first_goal = lines.iter().position(|line| line.contains(['.', '+']))?;
    Some(first_box.max(first_goal))
}
