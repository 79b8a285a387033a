//! The two grids of gym-sokoban: `room_state` has the boxes and the player, and `room_fixed` the goals beneath them.

use super::rows::{close_up, split_line};
use crate::base::{Error, Result};
use crate::board::Tile;
use crate::formats::quota::MAX_BOARD_LINES;

/// The rows in XSB of a board whose `state` hides the goal that the player stands on. It is `None` unless both grids are
/// in gym-sokoban's numbers.
pub(in crate::formats) fn with_fixed_room(state: &str, fixed: &str) -> Option<Result<String>> {
    let (state, fixed) = (rows_of_numbers(state)?, rows_of_numbers(fixed)?);
    let sign = |(state, fixed): (char, char)| {
        let ground = if fixed == '2' { Tile::GOAL } else { Tile::FLOOR };
        match (state, fixed) {
            ('0', '0') => Some('#'),
            ('1', '1') => Some('-'),
            ('2', '2') => Some('.'),
            // Its generator and its environment swap the two numbers of a box, so only the fixed grid is believed.
            ('3' | '4', '1' | '2') => Some(ground.with(Tile::BOX).sign()),
            ('5' | '6', '1' | '2') => Some(ground.with(Tile::PLAYER).sign()),
            _ => None,
        }
    };
    let has_same_size = state.iter().map(String::len).eq(fixed.iter().map(String::len));
    let rows = state.iter().zip(&fixed).map(|(state, fixed)| state.chars().zip(fixed.chars()).map(sign).collect());
    let rows = rows.collect::<Option<Vec<String>>>().filter(|_| has_same_size);
    Some(
        rows.map(|rows| rows.join("\n"))
            .ok_or_else(|| Error::input("room_fixed has other walls or goals than the board")),
    )
}

fn rows_of_numbers(text: &str) -> Option<Vec<String>> {
    let rows = text.lines().flat_map(|line| split_line(line, &|_| false));
    let mut rows: Vec<String> = rows.filter(|row| !row.is_empty()).take(MAX_BOARD_LINES).collect();
    close_up(&mut rows);
    (!rows.is_empty() && rows.iter().all(|row| row.bytes().all(|sign| sign.is_ascii_digit()))).then_some(rows)
}
