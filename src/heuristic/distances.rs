//! Pushes for one box alone in the maze, given the side of it that the player is on.

use crate::board::{Cell, Cuts, Direction, Maze, Way};

/// The distance of a place from which the box cannot get there.
pub(crate) const FAR: u16 = u16::MAX;

/// Breadth-first searches over the places of a lone box: a cell, and the player's side.
pub(crate) struct Distances {
    cuts: Cuts,
}

impl Distances {
    pub fn new(maze: &Maze) -> Self {
        Self { cuts: Cuts::new(maze) }
    }

    /// The place of a box on `cell` with the player on `player`: a number below four times the maze's size.
    #[inline]
    pub fn place(&self, cell: Cell, player: Cell) -> usize {
        4 * cell.index() + self.cuts.side(cell, player)
    }

    /// Passes on, nearest first, each place that a box can be pushed or pulled to from one of `sources`, with the
    /// player starting anywhere, and the fewest steps. For pulls, those are the fewest pushes back to a source.
    #[inline]
    pub fn visit(&self, maze: &Maze, way: Way, sources: &[Cell], mut each: impl FnMut(usize, u16)) {
        let mut seen = vec![false; 4 * maze.size()];
        let mut queue: Vec<(usize, u16)> = Vec::with_capacity(2 * maze.cells().len());
        queue.extend(sources.iter().flat_map(|&cell| (0..4).map(move |side| (4 * cell.index() + side, 0))));
        queue.iter().for_each(|&(place, _)| seen[place] = true);
        let mut next = 0;
        while let Some(&(place, distance)) = queue.get(next) {
            next += 1;
            each(place, distance);
            let cell = Cell::new(place / 4);
            for direction in Direction::ALL {
                let Some(to) = maze.neighbour(cell, direction) else { continue };
                let (before, after) = match way {
                    Way::Push => (maze.neighbour(cell, direction.opposite()), Some(cell)),
                    Way::Pull => (Some(to), maze.neighbour(to, direction)),
                };
                let Some((before, after)) = before.zip(after) else { continue };
                if self.place(cell, before) == place && !std::mem::replace(&mut seen[self.place(to, after)], true) {
                    queue.push((self.place(to, after), (distance + 1).min(FAR - 1)));
                }
            }
        }
    }

    /// For each cell, the fewest steps of [`visit`](Self::visit) with the player on any side, or `FAR`.
    pub fn nearest(&self, maze: &Maze, way: Way, sources: &[Cell]) -> Vec<u16> {
        let mut nearest = vec![FAR; maze.size()];
        self.visit(maze, way, sources, |place, distance| nearest[place / 4] = nearest[place / 4].min(distance));
        nearest
    }

    /// The cells that a box can be brought to from one of `sources`, in reading order.
    pub fn reachable(&self, maze: &Maze, way: Way, sources: &[Cell]) -> Vec<Cell> {
        let nearest = self.nearest(maze, way, sources);
        maze.cells().iter().copied().filter(|cell| nearest[cell.index()] != FAR).collect()
    }
}
