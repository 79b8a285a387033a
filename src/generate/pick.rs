//! Which states may be an answer.

use std::cmp::Reverse;
use std::sync::Arc;

use super::Band;
use super::design::Suite;
use super::order::Key;
use super::trail::Trail;
use crate::board::{Maze, State};

/// What is asked of the levels besides a high score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Demands {
    pub count: usize,
    /// Whether levels that are merely distinct may make up the count.
    pub is_lenient: bool,
    pub band: Band,
    /// The most boxes that may start on goals.
    pub most_placed: usize,
    pub is_player_off_goal: bool,
}

/// The least and the most that a level's optimal pushes are proved to be.
pub(super) type Proved = (u32, u32);

impl Demands {
    pub const NONE: Self =
        Self { count: 1, is_lenient: false, band: Band::ANY, most_placed: usize::MAX, is_player_off_goal: false };

    /// How far a state is from being wanted, which is 0 if it is. A box on a goal counts for many pushes.
    pub fn shortfall(&self, maze: &Maze, state: &State, (least, most): Proved) -> u32 {
        let placed = if self.most_placed < state.boxes.len() { maze.placed(state) } else { 0 };
        let pushes = self.band.least.saturating_sub(least.max(1)).saturating_add(most.saturating_sub(self.band.most));
        match pushes.saturating_add(1000 * placed.saturating_sub(self.most_placed) as u32) {
            0 if self.is_player_off_goal => u32::from(maze.region(state).into_iter().all(|cell| maze.is_goal(cell))),
            shortfall => shortfall,
        }
    }
}

/// A state that a search puts forward.
#[derive(Clone)]
pub(super) struct Pick {
    pub maze: Arc<Maze>,
    pub trail: Trail,
    pub score: Key,
    pub proved: Proved,
    pub shortfall: u32,
    /// The run whose partitions it was scored by.
    pub number: u64,
    /// What the solver that it was picked against spent on it.
    pub effort: Option<u64>,
    /// The rooms that it is made of.
    pub suite: Option<Arc<Suite>>,
}

impl Pick {
    pub fn new((maze, trail): (Arc<Maze>, Trail), score: Key, proved: Proved, demands: &Demands, number: u64) -> Self {
        let shortfall = demands.shortfall(&maze, &trail.state, proved);
        Self { maze, trail, score, proved, shortfall, number, effort: None, suite: None }
    }

    /// More is better.
    pub fn merit(&self) -> (Reverse<u32>, Key) {
        (Reverse(self.shortfall), self.score)
    }
}
