//! What every forward search knows of a maze before it starts.

use super::freeze::Freeze;
use crate::board::{Cell, CellSet, Floor, Maze, Position, State, Way};
use crate::heuristic::Distances;

/// Above this width of cell set, aids whose cost grows faster than the maze are left out.
pub(super) const LARGE: usize = 48;

/// A level as sets, with the cells that its boxes can ever stand on in a solution.
pub(super) struct Terrain<'a, const W: usize> {
    pub maze: &'a Maze,
    pub floor: Floor<W>,
    pub distances: Distances,
    pub start: Position<W>,
    /// The cells that a lone box can be pushed to from a start cell, and from there to a goal.
    pub live: CellSet<W>,
    freeze: Freeze<W>,
}

impl<'a, const W: usize> Terrain<'a, W> {
    pub fn new(maze: &'a Maze, start: &State) -> Self {
        let (floor, distances) = (Floor::new(maze), Distances::new(maze));
        let reachable = |way, sources: &[Cell]| CellSet::of(&distances.reachable(maze, way, sources));
        let live = reachable(Way::Pull, maze.goals()) & (reachable(Way::Push, &start.boxes) | floor.goals);
        Self { maze, start: floor.position_of(start), freeze: Freeze::new(&floor, &live), floor, distances, live }
    }

    /// Where a search that goes this `way` has to bring the boxes.
    pub fn targets(&self, way: Way) -> CellSet<W> {
        if way == Way::Push { self.floor.goals } else { self.start.boxes }
    }

    /// How many places a search tries for one box in one move. Only on large mazes are there more.
    pub fn landings_per_box(&self) -> usize {
        (400_000 / (self.maze.goals().len() * W)).max(16)
    }

    /// The boxes that can never move again, or `None` if one of them is off goal.
    #[inline]
    pub fn frozen(&self, boxes: &CellSet<W>) -> Option<CellSet<W>> {
        Some(self.freeze.frozen(&self.floor, boxes)).filter(|frozen| frozen.is_subset(&self.floor.goals))
    }
}
