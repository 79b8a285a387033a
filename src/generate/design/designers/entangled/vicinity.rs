//! The arrangements of boxes that are near one of a path's.
//!
//! The distance between two arrangements is the sum of the weights of the cells on which only one of them has a box. With
//! low weights around a change of the maze, a search has most freedom just where the path may have to differ.

use super::frame::{Set, WORDS};
use crate::board::{Cell, Position};

/// The distances to so many of the path's arrangements are worked out side by side.
const LANES: usize = 64;

type Lanes = [u8; LANES];

/// With this weight on every cell, the distance between two arrangements of 28 boxes still fits a byte.
pub(super) const MAX_WEIGHT: u8 = 4;

pub(super) struct Vicinity {
    /// The greatest distance that counts as near.
    pub radius: u8,
    /// The distances from the arrangement that has no box.
    from_empty: Vec<Lanes>,
    /// For each cell, what a box on it adds to those. A gain is stored as its wrapped negative.
    changes: Vec<Lanes>,
}

/// The distances from one arrangement to each of the path's.
#[derive(Default)]
pub(super) struct Distances(Vec<Lanes>);

impl Vicinity {
    /// `weight` is asked about each of `cells`, which must hold all cells that a box may get to.
    pub fn new(path: &[Position<WORDS>], cells: Set, weight: &dyn Fn(Cell) -> u8, radius: u8) -> Self {
        let blocks = path.len().div_ceil(LANES);
        let mut weights = [0; 64 * WORDS];
        let mut changes = vec![[0; LANES]; 64 * WORDS * blocks];
        for cell in path.iter().fold(cells, |cells, position| cells | position.boxes).iter() {
            weights[cell.index()] = weight(cell).min(MAX_WEIGHT);
            changes[cell.index() * blocks..][..blocks].fill([weights[cell.index()]; LANES]);
        }
        let mut from_empty = vec![[0; LANES]; blocks];
        // The lanes that are left over repeat the start of the path.
        for (at, position) in path.iter().cycle().take(blocks * LANES).enumerate() {
            for cell in position.boxes.iter() {
                from_empty[at / LANES][at % LANES] += weights[cell.index()];
                changes[cell.index() * blocks + at / LANES][at % LANES] = weights[cell.index()].wrapping_neg();
            }
        }
        Self { radius, from_empty, changes }
    }

    /// Sets `distances` to those of `boxes`, and returns the least.
    #[inline(always)]
    pub fn measure(&self, boxes: &Set, distances: &mut Distances) -> u8 {
        let blocks = self.from_empty.len();
        distances.0.resize(blocks, [0; LANES]);
        let mut least = [u8::MAX; LANES];
        for block in 0..blocks {
            let mut sums = self.from_empty[block];
            for cell in boxes.iter() {
                sums = lane_by_lane(sums, self.changes[cell.index() * blocks + block], u8::wrapping_add);
            }
            distances.0[block] = sums;
            least = lane_by_lane(least, sums, u8::min);
        }
        least_of(least)
    }

    /// The least of `distances` once a box has moved.
    #[inline(always)]
    pub fn distance_after(&self, distances: &Distances, from: Cell, to: Cell) -> u8 {
        let blocks = self.from_empty.len();
        let mut least = [u8::MAX; LANES];
        for (block, &sums) in distances.0.iter().enumerate() {
            let lifted = lane_by_lane(sums, self.changes[from.index() * blocks + block], u8::wrapping_sub);
            let moved = lane_by_lane(lifted, self.changes[to.index() * blocks + block], u8::wrapping_add);
            least = lane_by_lane(least, moved, u8::min);
        }
        least_of(least)
    }
}

#[inline(always)]
fn least_of(lanes: Lanes) -> u8 {
    lanes.iter().fold(u8::MAX, |least, &lane| least.min(lane))
}

/// The arrays are passed by value, which lets the compiler keep them in vector registers.
#[inline(always)]
fn lane_by_lane(mut one: Lanes, other: Lanes, operation: impl Fn(u8, u8) -> u8) -> Lanes {
    for lane in 0..LANES {
        one[lane] = operation(one[lane], other[lane]);
    }
    one
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::generate::random::FastRng;

    #[test]
    fn a_distance_is_the_weight_of_the_cells_that_differ() {
        let mut rng = FastRng::seed_from_u64(1);
        let cells: Vec<Cell> = (20..220).map(Cell::new).collect();
        let weight = |cell: Cell| (cell.index() % 7) as u8 + 1;
        let mut arrangement = || Set::of(&cells.choose_multiple(&mut rng, 28).copied().collect::<Vec<_>>());
        for length in [1, 63, 64, 65, 150] {
            let path: Vec<_> = (0..length).map(|_| Position { boxes: arrangement(), reach: Set::EMPTY }).collect();
            let vicinity = Vicinity::new(&path, Set::of(&cells), &weight, 0);
            for boxes in [arrangement(), path[length - 1].boxes] {
                let (from, to) = (boxes.first().unwrap(), (Set::of(&cells) - boxes).first().unwrap());
                let mut distances = Distances::default();
                vicinity.measure(&boxes, &mut distances);
                let distance_to = |other: &Position<WORDS>| -> u32 {
                    let differing = boxes.without(from).with(to) ^ other.boxes;
                    differing.iter().map(|cell| u32::from(weight(cell).min(MAX_WEIGHT))).sum()
                };
                let found = vicinity.distance_after(&distances, from, to);
                assert_eq!(Some(u32::from(found)), path.iter().map(distance_to).min());
            }
        }
    }
}
