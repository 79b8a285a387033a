//! Pushes for one box alone in the maze, given the side of it that the player is on.

use crate::board::{Cell, Cuts, Maze, Way, flood};

/// The distance of a place from which the box cannot get there.
pub(crate) const FAR: u16 = u16::MAX;

/// The most sides that a box can have, and so the places of a box on one cell.
const SIDES: usize = 4;

/// Breadth-first searches over the *places* of a lone box. A place is a cell, and the side of it that the player is on.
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
        SIDES * cell.index() + self.cuts.side(cell, player)
    }

    /// Calls `each`, nearest first, with every place that a box can be pushed or pulled to from one of `sources`, and
    /// with the fewest steps. The player starts on any side. For pulls, the steps are the fewest pushes back to a
    /// source.
    #[inline]
    pub fn visit(&self, maze: &Maze, way: Way, sources: &[Cell], mut each: impl FnMut(usize, u16)) {
        let mut seen = vec![false; SIDES * maze.size()];
        let mut queue: Vec<(usize, u16)> = Vec::with_capacity(2 * maze.cells().len());
        for source in sources {
            for side in 0..SIDES {
                let place = SIDES * source.index() + side;
                seen[place] = true;
                queue.push((place, 0));
            }
        }
        flood(&mut queue, |(place, distance), direction| {
            let cell = Cell::new(place / SIDES);
            let to = maze.neighbour(cell, direction)?;
            // The player's cells before and after the step.
            let [before, after] = match way {
                Way::Push => [maze.neighbour(cell, direction.opposite())?, cell],
                Way::Pull => [to, maze.neighbour(to, direction)?],
            };
            let next = (self.place(cell, before) == place).then(|| self.place(to, after))?;
            (!std::mem::replace(&mut seen[next], true)).then_some((next, (distance + 1).min(FAR - 1)))
        });
        queue.into_iter().for_each(|(place, distance)| each(place, distance));
    }

    /// For each cell, the fewest steps of [`visit`](Self::visit) with the player on any side, or `FAR`.
    pub fn nearest(&self, maze: &Maze, way: Way, sources: &[Cell]) -> Vec<u16> {
        let mut nearest = vec![FAR; maze.size()];
        self.visit(maze, way, sources, |place, distance| {
            let cell = place / SIDES;
            nearest[cell] = nearest[cell].min(distance);
        });
        nearest
    }

    /// The cells that a box can be brought to from one of `sources`, in reading order.
    pub fn reachable(&self, maze: &Maze, way: Way, sources: &[Cell]) -> Vec<Cell> {
        let nearest = self.nearest(maze, way, sources);
        maze.cells().iter().copied().filter(|cell| nearest[cell.index()] != FAR).collect()
    }
}
