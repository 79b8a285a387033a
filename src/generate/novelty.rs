//! Novelty: whether a state is the first, among those with its heuristic value, to hold some fact or pair of facts.

use crate::board::{Cell, CellSet, Maze};
use crate::machine::resident;

/// The facts seen so far. A fact is a box on a cell, or the player in the region that a cell stands for.
///
/// Each fact that has been seen has a row: the cells of all boxes seen together with it.
pub(super) struct Novelty<const W: usize> {
    cells: usize,
    /// For each heuristic value, the place of each fact's row, or 0.
    places: Vec<Vec<u32>>,
    values_seen: usize,
    rows: Vec<CellSet<W>>,
}

impl<const W: usize> Novelty<W> {
    pub fn new(maze: &Maze) -> Self {
        Self { cells: maze.size(), places: Vec::new(), values_seen: 0, rows: vec![CellSet::EMPTY] }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.places.as_slice()) + self.values_seen * 8 * self.cells + resident(&self.rows)
    }

    /// Notes a state, whose boxes are given twice. Returns 2 if a fact is new, 1 if a pair of facts is, and else 0.
    #[inline(always)]
    pub fn note(&mut self, h: u32, cells: &[Cell], boxes: &CellSet<W>, player: Cell) -> u32 {
        if self.places.get(h as usize).is_none_or(Vec::is_empty) {
            self.places.resize(self.places.len().max(h as usize + 1), Vec::new());
            self.places[h as usize] = vec![0; 2 * self.cells];
            self.values_seen += 1;
        }
        let places = &mut self.places[h as usize];
        let facts = || cells.iter().map(|cell| cell.index()).chain([self.cells + player.index()]);
        // Most states are not novel, and for those nothing is written. Row 0 is empty, so it makes any state novel.
        let mut always_seen = self.rows[places[self.cells + player.index()] as usize];
        for cell in cells {
            always_seen = always_seen & self.rows[places[cell.index()] as usize];
        }
        if boxes.is_subset(&always_seen) {
            return 0;
        }
        let mut novelty = 1;
        for fact in facts() {
            if places[fact] == 0 {
                (places[fact], novelty) = (self.rows.len() as u32, 2);
                self.rows.push(CellSet::EMPTY);
            }
            self.rows[places[fact] as usize] |= *boxes;
        }
        novelty
    }
}
