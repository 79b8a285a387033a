//! A set of positions, for searches that expand nearly all that they generate.

use super::index::{Index, Vacancy};
use crate::board::{Cell, CellSet, Position};
use crate::system::{reserve, resident};

/// Positions, numbered in the order in which they were added.
///
/// Each is kept with the player's whole region. So one cell of the player is enough to recognise a position, and only a
/// new one needs a flood.
pub(crate) struct PositionTable<const W: usize> {
    positions: Vec<Position<W>>,
    index: Index,
}

impl<const W: usize> PositionTable<W> {
    pub fn new() -> Self {
        Self { positions: Vec::new(), index: Index::new() }
    }

    pub fn with_capacity(positions: usize) -> Self {
        Self { positions: Vec::with_capacity(positions), index: Index::with_capacity(positions) }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The memory held, and that which the index will need if it has to grow soon.
    pub fn bytes(&self) -> usize {
        resident(&self.positions) + self.index.bytes(self.len() + (self.len() / 16).min(1 << 16))
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> &Position<W> {
        &self.positions[number]
    }

    /// Starts fetching what [`find`](Self::find) will look at first. `key` is the [digest](CellSet::digest) of the boxes.
    #[inline(always)]
    pub fn prefetch(&self, key: u32) {
        self.index.prefetch(key);
    }

    /// The number of the position that has these boxes, whose digest is `key`, and `player` in reach.
    #[inline(always)]
    pub fn find(&self, key: u32, boxes: &CellSet<W>, player: Cell) -> Result<usize, Vacancy> {
        self.index.find(key, |number| {
            let position = &self.positions[number];
            (position.boxes ^ *boxes).is_empty() && position.reach.contains(player)
        })
    }

    /// The number of `position`, if it has been added.
    #[inline(always)]
    pub fn number_of(&self, position: &Position<W>) -> Option<usize> {
        self.find(position.boxes.digest(), &position.boxes, position.reach.first()?).ok()
    }

    /// Adds a position and returns its number, unless it is known.
    #[inline]
    pub fn add(&mut self, position: Position<W>) -> Option<usize> {
        let vacancy = self.find(position.boxes.digest(), &position.boxes, position.player()).err()?;
        Some(self.insert(vacancy, position))
    }

    /// Adds the position that [`find`](Self::find) has just missed, and returns its number.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, position: Position<W>) -> usize {
        let number = self.len();
        reserve(&mut self.positions, 1);
        self.positions.push(position);
        self.index.insert(vacancy, number);
        number
    }
}
