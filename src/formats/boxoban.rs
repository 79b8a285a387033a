//! The text layout of DeepMind's Boxoban levels.

use crate::base::{Error, Result};
use crate::board::{Board, Maze, Tile};

/// A line with the level's number, counted from 0, and a full rectangle in which all but the floor is wall.
pub(crate) fn write(board: &Board, number: usize) -> Result<String> {
    Maze::check_one_piece(board)?;
    let is_floor = board.connected(board.squares_with(Tile::PLAYER));
    let mut text = format!("; {number}\n");
    for (square, tile) in board.tiles().iter().enumerate() {
        let sign = if is_floor[square] { tile.sign() } else { '#' };
        if matches!(sign, '*' | '+') {
            let place = board.place(square);
            return Err(Error::input(format!("Boxoban has no sign for the box or player on a goal at {place}")));
        }
        text.push(sign);
        if (square + 1) % board.width() == 0 {
            text.push('\n');
        }
    }
    Ok(text + "\n")
}
