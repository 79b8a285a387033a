//! The transposition table: the states that a classic search has seen.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::board::Cell;
use crate::system::{reserve, resident};

/// States, numbered in the order of their insertion, each with what a search notes of it.
pub(super) struct TranspositionTable<T> {
    /// The cells in each state.
    width: usize,
    cells: Vec<Cell>,
    index: HashTable<u32>,
    pub notes: Vec<T>,
}

impl<T> TranspositionTable<T> {
    pub fn new(width: usize) -> Self {
        Self { width, cells: Vec::new(), index: HashTable::new(), notes: Vec::new() }
    }

    pub fn get(&self, number: usize) -> &[Cell] {
        &self.cells[number * self.width..][..self.width]
    }

    /// Returns the number of `state`, and whether it is new. Only a new state gets `note`.
    #[inline]
    pub fn insert(&mut self, state: &[Cell], note: T) -> (usize, bool) {
        let stored = |&number: &u32| &self.cells[number as usize * self.width..][..self.width];
        let hash = |state: &[Cell]| FxBuildHasher.hash_one(state);
        let fresh = self.notes.len();
        let entry = self.index.entry(hash(state), |number| stored(number) == state, |number| hash(stored(number)));
        let number = *entry.or_insert(fresh as u32).get() as usize;
        if number == fresh {
            reserve(&mut self.cells, state.len());
            reserve(&mut self.notes, 1);
            self.cells.extend_from_slice(state);
            self.notes.push(note);
        }
        (number, number == fresh)
    }

    /// The memory held, with room for the index to double. State numbers have 32 bits, so when they are about to run
    /// out this reports more than any limit.
    pub fn bytes(&self) -> usize {
        let bytes = resident(&self.cells) + resident(&self.notes) + 3 * self.index.allocation_size();
        if self.notes.len() < 3 << 30 { bytes } else { usize::MAX / 2 }
    }
}
