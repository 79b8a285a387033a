//! Walling in the floor that a level does not need.

use super::dispatch::solve;
use super::solver::Solver;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Board, Direction, Game, Maze, Solution, Tile, replay};
use crate::control::{Budget, Control};
use crate::record::Status;

/// The expansions of `optimal` for the level as it is, and for each square that it might do without.
const FIRST_EXPANSIONS: u64 = 300_000;
const LATER_EXPANSIONS: u64 = 10_000;

pub(crate) struct Trimmed {
    pub board: Board,
    /// It has the fewest pushes, which are those of the level before.
    pub solution: Solution,
    /// The squares that stay because the solver could not tell whether they are needed.
    pub undecided: usize,
}

/// Walls never shorten a solution. So a square can go if some solution with the fewest pushes does without it.
///
/// A board that cannot be trimmed gives an error of the kind `Budget`, which says why.
pub(crate) fn trim(board: &Board, control: &Control) -> Result<Trimmed> {
    let untrimmed = |cause: &str| Error::new(ErrorKind::Budget, format!("it is not trimmed, as {cause}"));
    // Walls would cut spare goals off from the rest of the level.
    Maze::of_level(board).map_err(|error| untrimmed(&error.to_string()))?;
    let shortest = |board: &Board, expansions| solve(board, &Solver::Optimal, Budget::expansions(expansions), control);
    let verdict = shortest(board, FIRST_EXPANSIONS)?;
    let mut solution = match verdict.solution {
        Some(solution) if solution.pushes() > 0 => solution,
        Some(_) => return Err(untrimmed("it is solved already")),
        None if verdict.status == Status::Unsolvable => return Err(untrimmed("it is unsolvable")),
        None => return Err(untrimmed("its fewest pushes were not found")),
    };
    let mut board = without_unused(board, &solution);
    let mut undecided = Vec::new();
    for square in floor_of(&board) {
        if board.tiles()[square] != Tile::FLOOR {
            continue;
        }
        let mut smaller = board.clone();
        smaller.tiles_mut()[square] = Tile::WALL;
        let verdict = shortest(&smaller, LATER_EXPANSIONS)?;
        match verdict.solution {
            Some(found) if found.pushes() == solution.pushes() => {
                board = without_unused(&smaller, &found);
                solution = found;
            }
            None if verdict.status != Status::Unsolvable && verdict.lower_bound <= Some(solution.pushes() as u32) => {
                undecided.push(square)
            }
            _ => {}
        }
    }
    let solution = replay(&board, solution.as_str())?;
    // A later solution may have done without such a square.
    let undecided = undecided.iter().filter(|&&square| board.tiles()[square] == Tile::FLOOR).count();
    Ok(Trimmed { board, solution, undecided })
}

/// The bare squares inside the outer wall.
fn floor_of(board: &Board) -> Vec<usize> {
    let is_outside = board.outside();
    (0..is_outside.len()).filter(|&square| !is_outside[square] && board.tiles()[square] == Tile::FLOOR).collect()
}

/// The board with wall on each bare square that the player of `solution` never steps on. A box leaves every such square again,
/// and then the player does step on it.
fn without_unused(board: &Board, solution: &Solution) -> Board {
    let mut game = Game::new(board).expect("the board has been solved");
    let mut is_used = vec![false; board.tiles().len()];
    for direction in solution.as_str().chars().filter_map(Direction::from_letter) {
        game.step(direction);
        let (x, y) = game.player();
        is_used[y * board.width() + x] = true;
    }
    let mut trimmed = board.clone();
    for square in floor_of(board).into_iter().filter(|&square| !is_used[square]) {
        trimmed.tiles_mut()[square] = Tile::WALL;
    }
    trimmed
}
