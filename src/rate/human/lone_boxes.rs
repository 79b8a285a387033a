//! The pushes that a level seems to need at first sight.

use crate::board::{Cell, Maze, flood};
use crate::heuristic::{FAR, Matching};

/// The least matching of boxes to goals, if each box were alone in the maze and the player could get to any side of it.
pub(super) struct LoneBoxes {
    goals: usize,
    /// For each cell, a row with its pushes to each goal.
    distances: Vec<u16>,
    matching: Matching,
}

impl LoneBoxes {
    pub fn new(maze: &Maze) -> Self {
        let goals = maze.goals().len();
        let mut distances = vec![FAR; maze.size() * goals];
        let mut queue = Vec::new();
        for (column, &goal) in maze.goals().iter().enumerate() {
            let at = |cell: Cell| cell.index() * goals + column;
            distances[at(goal)] = 0;
            queue.clear();
            queue.push(goal);
            flood(&mut queue, |cell, direction| {
                let to = maze.neighbour(cell, direction).filter(|&to| distances[at(to)] == FAR)?;
                maze.neighbour(to, direction)?;
                distances[at(to)] = distances[at(cell)] + 1;
                Some(to)
            });
        }
        Self { goals, distances, matching: Matching::new(goals) }
    }

    /// `boxes` are those of a solvable state.
    pub fn pushes(&mut self, boxes: &[Cell]) -> u32 {
        for (slot, cell) in boxes.iter().enumerate() {
            self.matching.set(slot, cell.index() as u64, || &self.distances[cell.index() * self.goals..][..self.goals]);
        }
        self.matching.solve().expect("the state is solvable")
    }
}
