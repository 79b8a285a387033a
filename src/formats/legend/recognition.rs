//! Telling whether some text is a board, and in which legend.

use std::collections::BTreeSet;

use super::rows::{close_up, split_line};
use super::signs::Legend;
use crate::base::{Error, Remedy, Result};
use crate::board::{Board, Maze, Tile};
use crate::formats::quota::{MAX_BOARD_LINES, MIN_SIDE};

/// The signs that a board has at least: wall, floor, goal, box and player, of which one may be a space. It has at most
/// two more, and perhaps one for the outside.
const FEWEST_SIGNS: usize = 4;
const MOST_SIGNS: usize = 8;

/// So many letters or digits in a row are taken for a word.
pub(super) const WORD_LENGTH: usize = 3;

/// Fails unless a board can be played, or with no boxes can be generated on.
pub(crate) fn check_level(board: &Board) -> Result<()> {
    let has_boxes = board.squares_with(Tile::BOX).next().is_some();
    if has_boxes { Maze::of_any_level(board).map(drop) } else { Maze::of(board).map(drop) }
}

pub(in crate::formats) fn is_level(board: &Board) -> bool {
    check_level(board).is_ok()
}

/// Whether a board is a level, and shows no sign of having been read in the wrong legend. That may turn floor into goals, or
/// boxes into boxes on goals. Either leaves more goals than boxes, but a true level of that kind is not solved at the
/// start, and has fewer spare goals than floor.
fn is_likely_level(board: &Board) -> bool {
    let Ok((maze, start)) = Maze::of_any_level(board) else { return is_level(board) };
    let spare_goals = maze.spare_goals(&start);
    spare_goals == 0 || (!maze.is_solved(&start) && spare_goals < maze.cells().len() - maze.goals().len())
}

/// Whether a sign is a tile of XSB or part of its run-length coding.
pub(in crate::formats) fn is_xsb_sign(sign: char) -> bool {
    Tile::from_sign(sign).is_some() || sign.is_ascii_digit() || "|()".contains(sign)
}

/// The level on `lines`, if the named legends give just one.
pub(in crate::formats) fn recognise(lines: &[&str], enclose: bool) -> Option<Board> {
    let boards = Legend::NAMED.into_iter().filter_map(|(_, legend)| legend.read(lines, enclose).ok());
    let mut levels = boards.filter(is_likely_level);
    let first = levels.next()?;
    levels.all(|other| other == first).then_some(first)
}

/// Whether the text of a table's entry is meant as a board, even a faulty one.
pub(in crate::formats) fn looks_like_board(text: &str, legend: Option<Legend>, enclose: bool) -> bool {
    let lines: Vec<&str> = text.lines().take(MAX_BOARD_LINES).collect();
    let is_sign = |sign| legend.is_some_and(|legend| legend.has_sign(sign));
    let rows: Vec<String> = lines.iter().flat_map(|line| split_line(line, &is_sign)).take(MAX_BOARD_LINES).collect();
    if rows.len() < MIN_SIDE {
        return false;
    }
    let is_mostly_xsb =
        10 * text.chars().filter(|&sign| sign == '\n' || is_xsb_sign(sign)).count() >= 9 * text.chars().count();
    (is_mostly_xsb
        && rows[0].chars().all(is_xsb_sign)
        && rows.iter().filter(|row| row.contains('#')).count() >= MIN_SIDE)
        || legend.is_some_and(|legend| legend.read(&lines, enclose).is_ok_and(|board| is_level(&board)))
        || recognise(&lines, enclose).is_some()
        || is_unknown_grid(rows)
}

/// Whether `rows` are drawn as a board is, whatever their signs mean: a few signs, within a frame of one or two.
pub(in crate::formats) fn is_unknown_grid(mut rows: Vec<String>) -> bool {
    let is_word = |word: &str| word.chars().count() >= WORD_LENGTH;
    let has_word = rows
        .iter()
        .flat_map(|row| row.split([' ', '\t']))
        .any(|word| is_word(word) && word.chars().all(char::is_alphanumeric));
    close_up(&mut rows);
    let signs_of = |row: &String| row.chars().filter(|&sign| sign != ' ').collect::<BTreeSet<char>>();
    let [first, inner @ .., last] = rows.as_slice() else { return false };
    let frame = &signs_of(first) | &signs_of(last);
    let is_framed = |row: &String| {
        let row = row.trim();
        row.chars().count() >= MIN_SIDE
            && row.starts_with(|sign| frame.contains(&sign))
            && row.ends_with(|sign| frame.contains(&sign))
    };
    let signs: BTreeSet<char> = rows.iter().flat_map(signs_of).collect();
    // Words in a frame of stars or dashes are a banner.
    let is_banner = has_word && !frame.iter().any(|sign| sign.is_alphanumeric());
    !inner.is_empty()
        && frame.len() <= 2
        && rows.iter().all(is_framed)
        && (FEWEST_SIGNS..=MOST_SIGNS).contains(&signs.len())
        && !is_banner
}

/// The error for a board that no named legend makes a level of.
pub(in crate::formats) fn unknown_signs() -> Error {
    Error::input("this looks like a board, but no known legend makes a level of it").with_remedy(Remedy::Legend)
}
