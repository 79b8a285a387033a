//! Beta's heuristic: the largest sum of table values over random partitions of the boxes, kept up to date as they move.

use std::ops::Range;

use pulp::Arch;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Bounds;
use super::tables::{ABSENT, MAX_ORDER, Tables};
use crate::board::{Cell, State};
use crate::machine::{VECTORS, vectorized};

/// The sums of a run's partitions in one current state, and in its successors.
///
/// Each partition is a *lane*. A pull changes one pattern in each lane: the other patterns have the same boxes, and
/// the player has only walked among them. So a successor costs one lookup for each lane.
pub(crate) struct Sampler<'a> {
    tables: &'a Tables,
    arch: Arch,
    /// The lanes of each order, empty if it is not sampled.
    orders: [Range<usize>; MAX_ORDER],
    /// The slots of each pattern's boxes. A short pattern is filled up with the slot after the last.
    patterns: Vec<[u16; MAX_ORDER]>,
    /// Where each lane's patterns end.
    ends: Vec<usize>,
    /// For each slot and lane: the pattern that holds the slot, and the other slots in it.
    homes: Vec<u32>,
    mates: Vec<[u16; MAX_ORDER - 1]>,
    /// The live number of each slot's cell in the current state, then `ABSENT`. The length is a power of two.
    numbers: Vec<u32>,
    values: Vec<u32>,
    sums: Vec<u32>,
    batch: Batch,
}

/// Room for the lookups of one call.
struct Batch {
    members: [Vec<u32>; MAX_ORDER],
    values: Vec<u32>,
    scratch: Vec<u32>,
}

/// Batches are a multiple of this long, so that no scalar loop has to finish a vector one.
const VECTOR: usize = 8;

impl<'a> Sampler<'a> {
    /// Draws `boxes + 1` partitions for each of `orders`. They depend on the seed, the run and the order alone.
    pub fn new(tables: &'a Tables, boxes: usize, orders: impl IntoIterator<Item = usize>, seed: u64, run: u64) -> Self {
        let (mut ranges, mut patterns, mut ends) = ([const { 0..0 }; MAX_ORDER], Vec::new(), Vec::new());
        for order in orders {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(run << 8 | order as u64);
            let first = ends.len();
            for _ in 0..if order == 1 || order >= boxes { 1 } else { boxes + 1 } {
                let mut slots: Vec<u16> = (0..boxes as u16).collect();
                slots.shuffle(&mut rng);
                let pad = |slots: &[u16]| std::array::from_fn(|i| slots.get(i).copied().unwrap_or(boxes as u16));
                patterns.extend(slots.chunks(order).map(pad));
                ends.push(patterns.len());
            }
            ranges[order - 1] = first..ends.len();
        }

        let lanes = ends.len();
        let (mut homes, mut mates, mut lane) = (vec![0; boxes * lanes], vec![[0; MAX_ORDER - 1]; boxes * lanes], 0);
        for (home, pattern) in patterns.iter().enumerate() {
            lane += usize::from(home == ends[lane]);
            let pattern: &[u16; MAX_ORDER] = pattern;
            for (at, slot) in
                pattern.iter().map(|&slot| usize::from(slot)).enumerate().filter(|&(_, slot)| slot < boxes)
            {
                homes[slot * lanes + lane] = home as u32;
                mates[slot * lanes + lane] = std::array::from_fn(|i| pattern[i + usize::from(i >= at)]);
            }
        }
        let room = patterns.len().next_multiple_of(VECTOR);
        Self {
            tables,
            arch: *VECTORS,
            orders: ranges,
            ends,
            homes,
            mates,
            numbers: vec![ABSENT; (boxes + 1).next_power_of_two()],
            values: vec![0; patterns.len()],
            sums: vec![0; lanes],
            patterns,
            batch: Batch {
                members: std::array::from_fn(|_| vec![0; room]),
                values: vec![0; room],
                scratch: vec![0; room],
            },
        }
    }

    pub fn bytes(&self) -> usize {
        10 * self.homes.len() + 36 * self.patterns.len()
    }

    /// Makes `state`, which must be solvable, the current one, with a lookup of every pattern.
    pub fn reset(&mut self, state: &State) {
        for (number, &cell) in self.numbers.iter_mut().zip(&state.boxes) {
            *number = self.tables.number(cell);
        }
        vectorized(
            self.arch,
            #[inline(always)]
            || {
                let Self { tables, patterns, numbers, batch, .. } = self;
                let values = batch.look_up(tables, numbers, patterns, None, state.player);
                self.values.copy_from_slice(values);
                let mut start = 0;
                for (sum, &end) in self.sums.iter_mut().zip(&self.ends) {
                    *sum = values[std::mem::replace(&mut start, end)..end].iter().sum();
                }
            },
        );
    }

    /// Whether to [`update`](Self::update) this many boxes takes fewer lookups than to [`reset`](Self::reset).
    pub fn prefers_update(&self, moved: usize) -> bool {
        5 * moved * self.sums.len() < 4 * self.patterns.len()
    }

    /// Makes `state` the current one, given that only the boxes in the slots `moved` stand elsewhere, and that the
    /// other boxes do not part the player's old cell from the new.
    pub fn update(&mut self, state: &State, moved: &[usize]) {
        for &slot in moved {
            self.numbers[slot] = self.tables.number(state.boxes[slot]);
        }
        vectorized(
            self.arch,
            #[inline(always)]
            || {
                for &slot in moved {
                    let of_slot = slot * self.sums.len()..(slot + 1) * self.sums.len();
                    let (mates, moved) = (&self.mates[of_slot.clone()], Some(self.numbers[slot]));
                    let values = self.batch.look_up(self.tables, &self.numbers, mates, moved, state.player);
                    for ((sum, &home), &mut value) in self.sums.iter_mut().zip(&self.homes[of_slot]).zip(values) {
                        *sum = *sum + value - std::mem::replace(&mut self.values[home as usize], value);
                    }
                }
            },
        );
    }

    /// The heuristic of the current state.
    pub fn bounds(&self) -> Bounds {
        largest(&self.orders, &self.sums)
    }

    /// The heuristic after a pull from the current state that takes the box in `slot` to `to`.
    pub fn bounds_after(&mut self, slot: usize, to: Cell, player: Cell) -> Bounds {
        vectorized(
            self.arch,
            #[inline(always)]
            || {
                let of_slot = slot * self.sums.len()..(slot + 1) * self.sums.len();
                let (mates, moved) = (&self.mates[of_slot.clone()], Some(self.tables.number(to)));
                let sums = self.batch.look_up(self.tables, &self.numbers, mates, moved, player);
                for ((new, &sum), &home) in sums.iter_mut().zip(&self.sums).zip(&self.homes[of_slot]) {
                    *new += sum - self.values[home as usize];
                }
                largest(&self.orders, sums)
            },
        )
    }
}

#[inline(always)]
fn largest(orders: &[Range<usize>; MAX_ORDER], sums: &[u32]) -> Bounds {
    let mut bounds = Bounds::default();
    for (bound, lanes) in bounds.0.iter_mut().zip(orders) {
        *bound = (!lanes.is_empty()).then(|| sums[lanes.clone()].iter().fold(0, |most, &sum| most.max(sum)));
    }
    bounds
}

impl Batch {
    /// The values of the patterns that hold the boxes in `slots`, and `moved` if it is given.
    #[inline(always)]
    fn look_up<const N: usize>(
        &mut self,
        tables: &Tables,
        numbers: &[u32],
        slots: &[[u16; N]],
        moved: Option<u32>,
        player: Cell,
    ) -> &mut [u32] {
        let (lanes, padded) = (slots.len(), slots.len().next_multiple_of(VECTOR));
        let [a, b, c, d] = &mut self.members;
        let mut members = [&mut a[..lanes], &mut b[..lanes], &mut c[..lanes], &mut d[..lanes]];
        // Masking changes no slot, and shows the compiler that it is in bounds.
        let mask = numbers.len().checked_sub(1).expect("there is a slot for an absent box");
        for lane in 0..lanes {
            for (member, &slot) in members.iter_mut().zip(&slots[lane]) {
                member[lane] = numbers[usize::from(slot) & mask];
            }
        }
        if let Some(moved) = moved {
            members[MAX_ORDER - 1].fill(moved);
        }
        tables.index_many([a, b, c, d], &mut self.values[..padded]);
        tables.get_many(player, &mut self.values[..lanes], &mut self.scratch);
        &mut self.values[..lanes]
    }
}
