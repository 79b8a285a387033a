//! What every search, evolution and maze designer returns.

mod pull_path;
mod shortlist;
mod trace;

pub(super) use pull_path::{MacroPull, PullPath};
pub(super) use shortlist::{Shortlist, are_similar};
pub(super) use trace::Trace;

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Duration;

use super::objective::{Constraints, Key, PushBounds};
use crate::board::{Board, Maze};
use crate::control::Stop;

/// A start state on a maze, with the pulls that prove it solvable.
#[derive(Clone)]
pub(super) struct Candidate {
    pub maze: Arc<Maze>,
    pub path: PullPath,
    /// More is better. Scores compare only among the candidates of one call.
    pub score: Key,
    pub pushes: PushBounds,
    /// The fewest moves from the player's cell, if they are known.
    pub moves: Option<u32>,
    /// Whether the player is to stay on its cell, and the path is single pushes that need no shortening.
    pub is_finished: bool,
    /// How far it is from meeting the constraints.
    pub violation: u32,
    /// The number of the run that found it, which decides the random partitions that it is scored by.
    pub run: u64,
    /// What the solver that it was evolved against spent on it.
    pub effort: Option<u64>,
    /// The cap at which that solver was stopped, if it did not finish.
    pub outlasted_cap: Option<u64>,
}

impl Candidate {
    pub fn new(
        maze: Arc<Maze>,
        path: PullPath,
        score: Key,
        pushes: PushBounds,
        constraints: &Constraints,
        run: u64,
    ) -> Self {
        let violation = constraints.violation(&maze, &path.state, pushes);
        Self {
            maze,
            path,
            score,
            pushes,
            moves: None,
            is_finished: false,
            violation,
            run,
            effort: None,
            outlasted_cap: None,
        }
    }

    /// Whether it meets the constraints.
    pub fn is_feasible(&self) -> bool {
        self.violation == 0
    }

    /// More is better: first by how nearly it meets the constraints, and then by its score.
    pub fn rank(&self) -> (Reverse<u32>, Key) {
        (Reverse(self.violation), self.score)
    }

    pub fn board(&self) -> Board {
        self.maze.draw(&self.path.state)
    }

    pub fn offer_to(&self, shortlist: &mut Shortlist<Self>) {
        shortlist.offer(self.score, &self.maze, &self.path.state, || self.clone());
    }
}

/// The candidates of one run, or of several, and what they cost.
#[derive(Clone)]
pub(super) struct SearchResult {
    /// The feasible candidates, the best first. If there is none, the one that came nearest, for the error message.
    pub candidates: Vec<Candidate>,
    /// The work done, as the cost model counts it.
    pub expanded: u64,
    pub generated: u64,
    pub stop: Stop,
    pub trace: Trace,
    /// Why the solver to evolve against never gave a verdict, if it did not.
    pub solver_failure: Option<String>,
    /// The time that earlier processes spent on it, if it went on from a checkpoint.
    pub earlier_time: Duration,
    /// How a new maze was made, in words. A designer leaves it out unless it has fallen back on another way.
    pub design: Option<&'static str>,
}

impl SearchResult {
    pub fn new(candidates: Vec<Candidate>, expanded: u64, generated: u64, stop: Stop, trace: Trace) -> Self {
        Self {
            candidates,
            expanded,
            generated,
            stop,
            trace,
            solver_failure: None,
            earlier_time: Duration::ZERO,
            design: None,
        }
    }
}
