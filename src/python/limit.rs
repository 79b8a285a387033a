//! The limit on an episode's steps, and how many steps a level is known to need.

use pyo3::FromPyObject;

use crate::board::{Board, Solution};
use crate::control::{Budget, Control};
use crate::record::Status;
use crate::solve::{Solver, solve};

/// The budgets for a level that came with no solution: to find any, and then to find the shortest.
const FINDING_EXPANSIONS: u64 = 20_000;
const SHORTEST_EXPANSIONS: u64 = 200_000;

/// With up to so many boxes, a search for the fewest moves takes milliseconds.
pub(super) const MAX_BOXES_BY_MOVES: usize = 5;

#[derive(Clone, Copy, FromPyObject)]
pub(super) struct Limit {
    /// No limit is `u64::MAX`.
    pub steps: u64,
    /// Whether the user chose it. If not, it gives way to a level that needs more.
    pub is_named: bool,
}

impl Limit {
    /// The steps of an episode on a level that needs so many `moves`. Twice as many leave room for mistakes.
    pub fn steps_for(self, moves: u64) -> u64 {
        if self.is_named || moves <= self.steps { self.steps } else { 2 * moves }
    }

    /// Whether it ends an episode on such a level before that can be won.
    pub fn cuts_off(self, moves: u64) -> bool {
        self.steps_for(moves) < moves
    }

    pub fn admits(self, solution: &Solution) -> bool {
        solution.moves() as u64 <= self.steps
    }

    /// Looks for a solution, if possible one within the limit, and returns it with the moves to allow for the level.
    pub fn examine(self, board: &Board, control: &Control) -> (Option<Solution>, u64) {
        let attempt = |solver, expansions| solve(board, &solver, Budget::expansions(expansions), control).ok();
        let verdict = attempt(Solver::Auto, FINDING_EXPANSIONS);
        if verdict.as_ref().is_some_and(|verdict| verdict.status == Status::Unsolvable) {
            return (None, 0);
        }
        let Some(mut solution) = verdict.and_then(|verdict| verdict.solution) else {
            // A level that the solver cannot finish gets the time to walk over the whole board for each box.
            return (None, (board.width() * board.height() * board.boxes()) as u64);
        };
        if !self.admits(&solution) && board.boxes() <= MAX_BOXES_BY_MOVES {
            solution = attempt(Solver::Moves, SHORTEST_EXPANSIONS).and_then(|best| best.solution).unwrap_or(solution);
        }
        let moves = solution.moves() as u64;
        (Some(solution), moves)
    }
}
