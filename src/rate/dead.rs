//! The cells from which no box can reach a goal.

use crate::board::{Board, Maze, Way};
use crate::error::Result;
use crate::heuristic::{Distances, FAR};

/// The walls and goals, with an `X` wherever a lone box is lost, whichever side of it the player is on.
pub(crate) fn draw_dead_cells(board: &Board) -> Result<String> {
    let maze = if board.player()?.is_some() { Maze::with_start(board)?.0 } else { Maze::of(board)? };
    let pushes = Distances::new(&maze).nearest(&maze, Way::Pull, maze.goals());
    let mut signs: Vec<char> = maze.empty().tiles().iter().map(|tile| tile.sign()).collect();
    maze.cells().iter().filter(|cell| pushes[cell.index()] == FAR).for_each(|&cell| signs[maze.square(cell)] = 'X');
    Ok(signs.chunks(board.width()).map(|row| String::from_iter(row).trim_end().to_owned() + "\n").collect())
}
