//! The connected parts of a maze's floor, without bitboards.

use super::flood::flood;
use super::{Cell, Maze};

/// The label of a wall or a blocked cell.
const BLOCKED: u16 = u16::MAX;

/// The regions that the floor falls into when some cells are blocked. They are numbered in reading order.
pub(crate) struct Regions {
    labels: Vec<u16>,
    firsts: Vec<Cell>,
}

impl Regions {
    pub fn new(maze: &Maze, is_blocked: &dyn Fn(Cell) -> bool) -> Self {
        let mut labels = vec![BLOCKED; maze.size()];
        let mut firsts = Vec::new();
        let mut region = Vec::new();
        for &first in maze.cells() {
            if labels[first.index()] != BLOCKED || is_blocked(first) {
                continue;
            }
            let label = firsts.len() as u16;
            firsts.push(first);
            labels[first.index()] = label;
            region.clear();
            region.push(first);
            flood(&mut region, |cell, direction| {
                let next = maze
                    .neighbour(cell, direction)
                    .filter(|&next| labels[next.index()] == BLOCKED && !is_blocked(next))?;
                labels[next.index()] = label;
                Some(next)
            });
        }
        Self { labels, firsts }
    }

    /// The number of a cell's region, unless the cell is a wall or blocked.
    #[inline]
    pub fn of(&self, cell: Cell) -> Option<usize> {
        let label = self.labels[cell.index()];
        (label != BLOCKED).then_some(label.into())
    }

    /// The first cell of each region.
    pub fn firsts(&self) -> &[Cell] {
        &self.firsts
    }
}
