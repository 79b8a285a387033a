//! A maze in the making, with the path to its start state.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::frame::{Frame, WORDS};
use crate::board::{Board, Cell, Floor, MacroPush, Maze, Position, Tile};
use crate::generate::candidate::{Candidate, PullPath};
use crate::generate::objective::{Constraints, Key, PushBounds};

/// The positions from a solved one to a start state, each one pull from the one before.
pub(super) type Path = Vec<Position<WORDS>>;

/// A box that is pulled one step.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    pub from: Cell,
    pub to: Cell,
}

impl Pull {
    /// Where it leaves the player.
    pub fn player(self) -> Cell {
        Cell::new(2 * self.to.index() - self.from.index())
    }
}

pub(super) fn pulls(path: &[Position<WORDS>]) -> impl Iterator<Item = Pull> {
    path.windows(2).map(|pair| pair[0].box_moved_in(&pair[1])).map(|(from, to)| Pull { from, to })
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Draft {
    pub floor: Floor<WORDS>,
    pub path: Path,
    pub fitness: f64,
    /// The part of the fitness that is for how much its halves depend on each other.
    pub entanglement: f64,
}

impl Draft {
    pub fn start(&self) -> &Position<WORDS> {
        self.path.last().expect("a path has a position")
    }

    pub fn board(&self, frame: &Frame) -> Board {
        let start = self.start();
        let mut board = frame.whole.board(&self.floor);
        for (cell, part) in start.boxes.iter().map(|cell| (cell, Tile::BOX)).chain([(start.player(), Tile::PLAYER)]) {
            let tile = &mut board.tiles_mut()[frame.whole.square(cell)];
            *tile = tile.with(part);
        }
        board
    }

    /// The candidate of a draft that touches all four sides.
    pub fn candidate(&self, frame: &Frame, score: Key, constraints: &Constraints) -> Candidate {
        let maze = Maze::of(&self.board(frame)).expect("a draft is a maze");
        let state = self.start().state();
        let undo = |(pull, before): (Pull, &Position<WORDS>)| MacroPush {
            from: pull.to,
            to: pull.from,
            player: before.player(),
        };
        let mut solution: Vec<MacroPush> = pulls(&self.path).zip(&self.path).map(undo).collect();
        solution.reverse();
        let pushes = PushBounds { lower: 1, upper: solution.len() as u32 };
        let path = PullPath::from_solution(state, solution, pushes.upper);
        Candidate::new(Arc::new(maze), path, score, pushes, constraints, 0)
    }
}
