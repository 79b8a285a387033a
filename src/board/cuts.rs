//! The cells on which a lone box cuts the floor in parts.

use super::{Cell, Direction, Maze};

/// Tells in constant time which side of a lone box the player is on.
///
/// In a depth-first tree of the floor, each part that a cell cuts off is one subtree, and so one range of visit times.
pub(crate) struct Cuts {
    visited: Vec<u16>,
    /// For each cell, the first visit time and the size of up to three parts. Side 0 is everything else.
    parts: Vec<[(u16, u16); 3]>,
}

impl Cuts {
    pub fn new(maze: &Maze) -> Self {
        let mut cuts = Self { visited: vec![0; maze.size()], parts: vec![[(0, 0); 3]; maze.size()] };
        let (mut earliest, mut clock) = (vec![u16::MAX; maze.size()], 0);
        for &root in maze.cells() {
            if cuts.visited[root.index()] == 0 {
                clock = cuts.search(maze, root, clock + 1, &mut earliest);
            }
        }
        cuts
    }

    /// Searches one piece of the floor from its first cell, which has two neighbours at most, so its parts fit too.
    /// Returns the last visit time.
    fn search(&mut self, maze: &Maze, root: Cell, mut clock: u16, earliest: &mut [u16]) -> u16 {
        let mut path = vec![(root, 0)];
        self.visited[root.index()] = clock;
        while let Some((cell, tried)) = path.pop() {
            if let Some(&direction) = Direction::ALL.get(tried) {
                path.push((cell, tried + 1));
                let Some(next) = maze.neighbour(cell, direction) else { continue };
                if self.visited[next.index()] == 0 {
                    clock += 1;
                    self.visited[next.index()] = clock;
                    path.push((next, 0));
                } else {
                    earliest[cell.index()] = earliest[cell.index()].min(self.visited[next.index()]);
                }
            } else if let Some(&(parent, _)) = path.last() {
                earliest[parent.index()] = earliest[parent.index()].min(earliest[cell.index()]);
                if earliest[cell.index()] >= self.visited[parent.index()] {
                    let first = self.visited[cell.index()];
                    let unused = self.parts[parent.index()].iter_mut().find(|part| part.1 == 0);
                    *unused.expect("a cell has at most three children") = (first, clock + 1 - first);
                }
            }
        }
        clock
    }

    /// A number below 4 that is the same for two places of the player just if a box on `cell` leaves them connected.
    #[inline]
    pub fn side(&self, cell: Cell, player: Cell) -> usize {
        let time = self.visited[player.index()];
        let within = self.parts[cell.index()].map(|(first, size)| usize::from(time.wrapping_sub(first) < size));
        within[0] + 2 * within[1] + 3 * within[2]
    }
}
