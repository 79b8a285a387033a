//! Lines of numbers directly above a board, which may be its size, the weights of its boxes, or its title.

use crate::board::{Board, Tile};
use crate::formats::reading::Reading;
use crate::record::parse_weights;

/// One line may give the size, and one the weights.
const MAX_LINES: usize = 2;

const SIZE_OR_WEIGHTS: &str =
    "these numbers are taken as the board's size; if they are the weights of its boxes, put `Weights:` before them";

/// Blanks the last lines of `above` if they give the board's size or its weights, and returns the board with those
/// weights. Any other numbers stay, and are later read as a title.
pub(super) fn take_size_and_weights(
    above: &mut [&str],
    board_lines: &[&str],
    mut board: Board,
    reading: &mut Reading<'_>,
) -> Board {
    let end = above.len();
    let last_lines = above.iter().rev().take(MAX_LINES);
    let numbers: Vec<Vec<u32>> = last_lines.map_while(|line| numbers_in(line)).collect();
    // The rows and the columns may each have a line.
    if let [lower, upper] = numbers.as_slice()
        && let (&[upper], &[lower]) = (upper.as_slice(), lower.as_slice())
        && is_size(&[upper, lower], &board, board_lines)
    {
        above[end - MAX_LINES..].fill("");
        return board;
    }

    let mut size_line = None;
    for (at, numbers) in (0..end).rev().zip(&numbers) {
        if size_line.is_none() && is_size(numbers, &board, board_lines) {
            size_line = Some((at, are_weights(above[at], numbers, &board)));
        } else if board.weights().is_none() && are_weights(above[at], numbers, &board) {
            board = board.with_weights(numbers).expect("there is one for each box");
        } else {
            break;
        }
        above[at] = "";
    }
    if let (Some((at, true)), None) = (size_line, board.weights()) {
        reading.warn(reading.before.lines + at + 1, SIZE_OR_WEIGHTS);
    }
    board
}

/// The numbers in a line such as `7 6`, `7, 6` or `7x6`.
fn numbers_in(line: &str) -> Option<Vec<u32>> {
    if !line.trim_start().starts_with(|sign: char| sign.is_ascii_digit()) {
        return None;
    }
    parse_weights(&line.replace(TIMES, " ")).ok()
}

const TIMES: [char; 3] = ['x', 'X', '×'];

/// Whether `numbers` are the board's rows and columns in either order, perhaps with its boxes after them. The columns may
/// include the board's indent.
fn is_size(numbers: &[u32], board: &Board, board_lines: &[&str]) -> bool {
    let (one, other) = match *numbers {
        [one, other] => (one as usize, other as usize),
        [one, other, boxes] if boxes as usize == board.boxes() => (one as usize, other as usize),
        _ => return false,
    };
    let written_width = board_lines.iter().map(|line| line.len()).max().unwrap_or(0);
    let fits = |rows, columns| rows == board.height() && [board.width(), written_width].contains(&columns);
    fits(one, other) || fits(other, one)
}

/// Whether there is one number for each box. A single number is more likely the number of the level.
fn are_weights(line: &str, numbers: &[u32], board: &Board) -> bool {
    !line.contains(TIMES) && numbers.len() >= 2 && numbers.len() == board.squares_with(Tile::BOX).count()
}
