//! Dead cells: those from which no box can reach a goal.

use crate::base::Result;
use crate::board::{Board, Maze, Way};
use crate::heuristic::{Distances, FAR};

/// Draws the walls and goals, with an `X` wherever a lone box is lost, whichever side of it the player is on.
pub(crate) fn draw_dead_cells(board: &Board) -> Result<String> {
    let maze = if board.player()?.is_some() {
        let (maze, _start) = Maze::with_start(board)?;
        maze
    } else {
        Maze::of(board)?
    };
    let pushes_to_goal = Distances::new(&maze).nearest(&maze, Way::Pull, maze.goals());
    let mut signs: Vec<char> = maze.empty().tiles().iter().map(|tile| tile.sign()).collect();
    for &cell in maze.cells() {
        if pushes_to_goal[cell.index()] == FAR {
            signs[maze.square(cell)] = 'X';
        }
    }
    Ok(signs.chunks(board.width()).map(|row| String::from_iter(row).trim_end().to_owned() + "\n").collect())
}
