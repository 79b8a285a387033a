//! The random number generators. Both give the same numbers on every machine.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::board::{Cell, CellSet};

/// The generator of one small task, such as a walk or a mutation. It is quick to seed.
pub(super) type FastRng = rand_xoshiro::Xoshiro256PlusPlus;

/// The generator of the run that has this number.
pub(super) fn run_rng(seed: u64, run: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    // The streams that differ in the lowest byte draw the run's partitions of the boxes.
    rng.set_stream(run << 8);
    rng
}

/// A random index below `count` that leans towards 0: the lesser of two draws.
pub(super) fn low_index(rng: &mut impl Rng, count: usize) -> usize {
    let first = rng.random_range(0..count);
    first.min(rng.random_range(0..count))
}

/// A random one of `cells`, unless there is none.
pub(super) fn random_cell<const W: usize>(cells: CellSet<W>, rng: &mut FastRng) -> Option<Cell> {
    if cells.is_empty() { None } else { cells.iter().nth(rng.random_range(0..cells.len())) }
}
