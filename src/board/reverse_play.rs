//! Solutions that were played backwards, as .sok files save them.
//!
//! Such a game begins with every box on a goal. The player first jumps from the start square, over walls if need be, and then
//! walks and pulls until the boxes are where the level has them.

use super::flood::flood;
use super::{Board, Direction, Tile};
use crate::base::{Error, ErrorKind, Result};

/// The steps that play the backward game `steps` forwards. Only a replay shows whether they solve the board.
pub(super) fn forward_steps(board: &Board, steps: &str) -> Result<String> {
    let wrong = |fault: &str| Error::new(ErrorKind::WrongSolution, format!("the backward solution {fault}"));
    let first_pull = steps.find(char::is_uppercase).unwrap_or(steps.len());
    if steps[first_pull..].contains(['[', ']']) {
        return Err(wrong("jumps after its first pull"));
    }
    let mut end = board.only_player()?;
    let mut undone = Vec::new();
    for (at, letter) in steps.char_indices().filter(|&(_, sign)| !"[]".contains(sign)) {
        let direction = Direction::from_letter(letter);
        let direction = direction
            .ok_or_else(|| Error::input(format!("the solution holds {letter:?}, which is not one of LURD")))?;
        end = board.neighbour(end, direction).ok_or_else(|| wrong("leaves the board"))?;
        if at >= first_pull {
            let back = direction.opposite().letter();
            undone.push(if letter.is_uppercase() { back.to_ascii_uppercase() } else { back });
        }
    }
    let walk = walk_to(board, end).ok_or_else(|| wrong("ends where the player cannot walk from the start"))?;
    Ok(walk.into_iter().chain(undone.into_iter().rev()).collect())
}

/// A shortest walk from the player's square to `target` that moves no box.
fn walk_to(board: &Board, target: usize) -> Option<Vec<char>> {
    let start = board.only_player().ok()?;
    let mut arrival: Vec<Option<Direction>> = vec![None; board.tiles().len()];
    flood(&mut vec![start], |square, direction| {
        let is_free = |&next: &usize| next != start && !board.tiles()[next].has(Tile::WALL.with(Tile::BOX));
        let next = board.neighbour(square, direction).filter(|next| is_free(next) && arrival[*next].is_none())?;
        arrival[next] = Some(direction);
        Some(next)
    });
    let mut walk = Vec::new();
    let mut square = target;
    while square != start {
        let direction = arrival[square]?;
        walk.push(direction.letter());
        square = board.neighbour(square, direction.opposite())?;
    }
    walk.reverse();
    Some(walk)
}
