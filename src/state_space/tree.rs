//! What every breadth-first search over pushes or pulls keeps: its positions, and how it came to each.

use std::ops::Deref;

use super::index::Vacancy;
use super::positions::PositionTable;
use crate::board::Position;
use crate::system::{reserve, resident};

/// A table of positions in which each has a parent. A root is its own.
///
/// Positions are numbered as they are found, so a search that expands them in the order of their numbers is breadth-first.
pub(crate) struct SearchTree<const W: usize> {
    table: PositionTable<W>,
    parents: Vec<u32>,
}

impl<const W: usize> SearchTree<W> {
    /// A tree of only its `roots`, with room for `capacity` positions.
    pub fn new(roots: impl IntoIterator<Item = Position<W>>, capacity: usize) -> Self {
        let mut tree = Self { table: PositionTable::with_capacity(capacity), parents: Vec::with_capacity(capacity) };
        for root in roots {
            tree.parents.extend(tree.table.add(root).map(|number| number as u32));
        }
        tree
    }

    /// Adds the position that [`find`](PositionTable::find) has just missed, and returns its number.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, position: Position<W>, parent: usize) -> usize {
        reserve(&mut self.parents, 1);
        self.parents.push(parent as u32);
        self.table.insert(vacancy, position)
    }

    /// Each position from the one with `number` up to its root, as its number and that of its parent. The root is left out.
    pub fn way_to_root(&self, number: usize) -> impl Iterator<Item = (usize, usize)> {
        let with_parent =
            |child: usize| Some((child, self.parents[child] as usize)).filter(|&(_, parent)| parent != child);
        std::iter::successors(with_parent(number), move |&(_, parent)| with_parent(parent))
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes() + resident(&self.parents)
    }
}

impl<const W: usize> Default for SearchTree<W> {
    fn default() -> Self {
        Self::new([], 0)
    }
}

impl<const W: usize> Deref for SearchTree<W> {
    type Target = PositionTable<W>;

    #[inline(always)]
    fn deref(&self) -> &PositionTable<W> {
        &self.table
    }
}
