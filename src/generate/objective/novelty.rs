//! Novelty: whether a state is the first, among those with its heuristic value, to hold some fact or pair of facts.
//!
//! A fact is that a box is on some cell, or that the player is in some region.

use crate::board::{Cell, CellSet, Maze};
use crate::system::resident;

/// The row of a fact that has not been seen. It stays empty.
const UNSEEN: u32 = 0;

/// The facts and the pairs of facts seen so far, for each heuristic value.
pub(in crate::generate) struct NoveltyTable<const W: usize> {
    /// A box's fact has the number of its cell, and the player's the number of its region's first cell plus this.
    cells: usize,
    /// For each heuristic value that has been seen, and in it for each fact, the index of the fact's row.
    row_of: Vec<Vec<u32>>,
    values_seen: usize,
    /// A fact's row holds the cells of all boxes that were seen together with it.
    rows: Vec<CellSet<W>>,
}

impl<const W: usize> NoveltyTable<W> {
    pub fn new(maze: &Maze) -> Self {
        Self { cells: maze.size(), row_of: Vec::new(), values_seen: 0, rows: vec![CellSet::EMPTY] }
    }

    pub fn bytes(&self) -> usize {
        let facts = 2 * self.cells;
        size_of_val(self.row_of.as_slice()) + self.values_seen * facts * size_of::<u32>() + resident(&self.rows)
    }

    /// Adds a state with the heuristic value `h`, whose boxes are given both as a list and as a set. Returns 2 if a
    /// fact is new, 1 if a pair of facts is, and else 0.
    #[inline(always)]
    pub fn add(&mut self, h: u32, boxes: &[Cell], box_set: &CellSet<W>, player: Cell) -> u32 {
        let h = h as usize;
        if self.row_of.get(h).is_none_or(Vec::is_empty) {
            self.row_of.resize(self.row_of.len().max(h + 1), Vec::new());
            self.row_of[h] = vec![UNSEEN; 2 * self.cells];
            self.values_seen += 1;
        }
        let row_of = self.row_of[h].as_mut_slice();
        let player_fact = self.cells + player.index();

        // Most states are not novel, and this finds that out without writing anything.
        let rows = self.rows.as_slice();
        let row = |cell: Cell| rows[row_of[cell.index()] as usize];
        let mut seen_with_all = rows[row_of[player_fact] as usize];
        let (fours, rest) = boxes.as_chunks();
        for &[a, b, c, d] in fours {
            seen_with_all = seen_with_all & row(a) & row(b) & row(c) & row(d);
        }
        for &cell in rest {
            seen_with_all = seen_with_all & row(cell);
        }
        if box_set.is_subset(&seen_with_all) {
            return 0;
        }

        let mut novelty = 1;
        for fact in boxes.iter().map(|cell| cell.index()).chain([player_fact]) {
            if row_of[fact] == UNSEEN {
                row_of[fact] = self.rows.len() as u32;
                self.rows.push(CellSet::EMPTY);
                novelty = 2;
            }
            self.rows[row_of[fact] as usize] |= *box_set;
        }
        novelty
    }
}
