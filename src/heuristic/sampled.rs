//! Beta's heuristic: the largest sum of pattern values over random partitions of the boxes.

use std::ops::Range;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::pdb::{ABSENT, Blocks, LANES, Pattern, Players};
use super::{Bounds, PatternDatabases};
use crate::board::{Cell, State};

/// A run's partitions, and their sums in any solvable state.
#[derive(Clone)]
pub(crate) struct SampledHeuristic<'a> {
    pub(super) databases: &'a PatternDatabases,
    pub(super) partitions: Partitions,
    /// The patterns of `partitions`.
    blocks: Blocks,
    /// The live number of each slot's cell, then `ABSENT`.
    pub(super) numbers: Vec<u32>,
    /// The indices of the entries of the patterns, and then their values.
    values: Vec<u32>,
}

/// Random partitions of the slots into patterns.
#[derive(Clone)]
pub(super) struct Partitions {
    pub boxes: usize,
    /// Every pattern, partition by partition. A short pattern is filled up with the slot after the last.
    pub patterns: Vec<Pattern>,
    /// For each partition, the indices of its patterns.
    pub spans: Vec<Range<usize>>,
    /// Each pattern size that is sampled, with the numbers of its partitions.
    pub sizes: Vec<(usize, Range<usize>)>,
}

impl Partitions {
    /// Adds the partitions into patterns of `size` boxes.
    fn draw(&mut self, size: usize, rng: &mut ChaCha8Rng) {
        let is_unique = size == 1 || size >= self.boxes;
        let count = if is_unique { 1 } else { self.boxes + 1 };
        self.sizes.push((size, self.spans.len()..self.spans.len() + count));
        for _ in 0..count {
            let mut slots: Vec<u16> = (0..self.boxes as u16).collect();
            slots.shuffle(rng);
            let first = self.patterns.len();
            for members in slots.chunks(size) {
                self.patterns.push(std::array::from_fn(|i| members.get(i).copied().unwrap_or(self.boxes as u16)));
            }
            self.spans.push(first..self.patterns.len());
        }
    }

    /// Writes the sum of each partition, and uses up the `values` of the patterns.
    #[inline(always)]
    pub fn add_up(&self, values: &mut [u32], sums: &mut [u32]) {
        // Running totals need no short loop for each partition.
        let mut total = 0u32;
        for value in &mut *values {
            total = total.wrapping_add(*value);
            *value = total;
        }
        let mut before = 0;
        for (sum, span) in sums.iter_mut().zip(&self.spans) {
            *sum = values[span.end - 1].wrapping_sub(before);
            before = values[span.end - 1];
        }
    }
}

impl<'a> SampledHeuristic<'a> {
    /// Draws `boxes + 1` partitions for each of `pattern_sizes`. They depend on the seed, the run and the size alone.
    pub fn new(
        databases: &'a PatternDatabases,
        boxes: usize,
        pattern_sizes: impl IntoIterator<Item = usize>,
        seed: u64,
        run: u64,
    ) -> Self {
        let mut partitions = Partitions { boxes, patterns: Vec::new(), spans: Vec::new(), sizes: Vec::new() };
        for size in pattern_sizes {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(run << 8 | size as u64);
            partitions.draw(size, &mut rng);
        }
        let mut blocks = Blocks::default();
        blocks.extend(&partitions.patterns);
        Self {
            databases,
            values: vec![0; blocks.firsts.len()],
            blocks,
            partitions,
            // Lookups are quickest with exactly 16 or 32 numbers.
            numbers: vec![ABSENT; (boxes + 1).next_multiple_of(2 * LANES)],
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.partitions.patterns[..]) + self.blocks.bytes() + size_of_val(&self.values[..])
    }

    /// The heuristic of a solvable state.
    pub fn bounds(&mut self, state: &State) -> Bounds {
        self.place_boxes(state);
        self.ask_for_all();
        let (partitions, values) = self.answer_all(state.player);
        let mut bounds = Bounds::default();
        for (size, numbers) in &partitions.sizes {
            let sums = partitions.spans[numbers.clone()].iter().map(|span| values[span.clone()].iter().sum());
            bounds.0[size - 1] = sums.max();
        }
        bounds
    }

    /// Starts fetching the entry of every pattern.
    #[inline(always)]
    pub(super) fn ask_for_all(&mut self) {
        self.databases.find_entries::<false>(&self.numbers, self.blocks.get(0..self.values.len()), &mut self.values);
        self.databases.prefetch(&self.values);
    }

    /// The values that were asked for.
    #[inline(always)]
    pub(super) fn answer_all(&mut self, player: Cell) -> (&Partitions, &mut [u32]) {
        let count = self.partitions.patterns.len();
        self.databases.read_values(&mut self.values, count, Players::Same(self.databases.floor_number(player)));
        (&self.partitions, &mut self.values[..count])
    }

    #[inline(always)]
    pub(super) fn place_boxes(&mut self, state: &State) {
        let databases = self.databases;
        for (number, &cell) in self.numbers.iter_mut().zip(&state.boxes) {
            *number = databases.live_number(cell);
        }
    }
}
