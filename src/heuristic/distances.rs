//! Pushes for one box alone in the maze, given the side of it that the player is on.

use crate::board::{Cell, Cuts, Direction, Maze, Way};

/// The distance of a place from which the box cannot get there.
pub(crate) const FAR: u16 = u16::MAX;

/// Breadth-first searches over the places of a lone box: a cell, and the player's side.
pub(crate) struct Distances {
    pub cuts: Cuts,
}

impl Distances {
    pub fn new(maze: &Maze) -> Self {
        Self { cuts: Cuts::new(maze) }
    }

    /// The index, in what [`spread`](Self::spread) returns, of a box on `cell` with the player on `player`.
    #[inline]
    pub fn place(&self, cell: Cell, player: Cell) -> usize {
        4 * cell.index() + self.cuts.side(cell, player)
    }

    /// For each place, the fewest pushes or pulls that bring a box there from one of `sources`, with the player
    /// starting anywhere. With pulls, that is the fewest pushes from the place to a source.
    pub fn spread(&self, maze: &Maze, way: Way, sources: &[Cell]) -> Vec<u16> {
        let mut distances = vec![FAR; 4 * maze.size()];
        let mut queue: Vec<(Cell, usize)> =
            sources.iter().flat_map(|&cell| (0..4).map(move |side| (cell, side))).collect();
        queue.iter().for_each(|&(cell, side)| distances[4 * cell.index() + side] = 0);
        let mut next = 0;
        while let Some(&(cell, side)) = queue.get(next) {
            next += 1;
            for direction in Direction::ALL {
                let Some(to) = maze.neighbour(cell, direction) else { continue };
                let (before, after) = match way {
                    Way::Push => (maze.neighbour(cell, direction.opposite()), Some(cell)),
                    Way::Pull => (Some(to), maze.neighbour(to, direction)),
                };
                let Some((before, after)) = before.zip(after) else { continue };
                if self.cuts.side(cell, before) == side && distances[self.place(to, after)] == FAR {
                    distances[self.place(to, after)] = (distances[4 * cell.index() + side] + 1).min(FAR - 1);
                    queue.push((to, self.cuts.side(to, after)));
                }
            }
        }
        distances
    }

    /// The cells that a box can be brought to from one of `sources`, in reading order.
    pub fn reachable(&self, maze: &Maze, way: Way, sources: &[Cell]) -> Vec<Cell> {
        let distances = self.spread(maze, way, sources);
        let is_reached = |cell: &Cell| distances[4 * cell.index()..][..4].iter().any(|&distance| distance != FAR);
        maze.cells().iter().copied().filter(is_reached).collect()
    }
}
