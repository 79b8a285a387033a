//! Boxes that can never move again.

use crate::board::Direction::{Down, Left, Right, Up};
use crate::board::{CellSet, Floor};

/// Finds frozen boxes, all at once, on bitboards.
pub(super) struct Freeze<const W: usize> {
    /// The cells from which a box has no safe push up or down, whatever the other boxes do; and left or right.
    stuck: [CellSet<W>; 2],
}

impl<const W: usize> Freeze<W> {
    /// `live` holds the cells on which a box may stand.
    pub fn new(floor: &Floor<W>, live: &CellSet<W>) -> Self {
        let stuck = [(Up, Down), (Left, Right)].map(|(one, other)| {
            let has_room = floor.shift(&floor.cells, one) & floor.shift(&floor.cells, other);
            floor.cells - (has_room & (floor.shift(live, one) | floor.shift(live, other)))
        });
        Self { stuck }
    }

    /// The largest set of boxes in which each is held, on both axes, by walls, dead cells or others of the set.
    #[inline]
    pub fn frozen(&self, floor: &Floor<W>, boxes: &CellSet<W>) -> CellSet<W> {
        let mut held = *boxes;
        loop {
            let upright = self.stuck[0] | floor.shift(&held, Up) | floor.shift(&held, Down);
            let sideways = self.stuck[1] | floor.shift(&held, Left) | floor.shift(&held, Right);
            let still = held & upright & sideways;
            if (still ^ held).is_empty() {
                return held;
            }
            held = still;
        }
    }
}
