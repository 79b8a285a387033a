//! Beta's heuristic for the successors of a state, from far fewer lookups than they have patterns.
//!
//! A pull changes one pattern in each partition: the others have the same boxes, and the player has only walked among
//! them. It also raises that pattern's value by one at most, since a push undoes it. So only the partitions with the
//! largest sums in a state can have the largest sum in a successor.

use std::ops::Range;

use super::pdb::{Blocks, LANES, Pattern, Players, pair};
use super::{Bounds, MAX_PATTERN_SIZE, SampledHeuristic};
use crate::board::{Cell, State};
use crate::system::{at_least, below_mask, prefetch_all, vectorized};

/// The sums that are compared at once.
const WINDOW: usize = 24;

/// The bits of a mask that are listed without a branch.
const BURST: usize = 4;

/// A successor: the box in `slot` has been pulled to `to`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pulled {
    pub slot: u16,
    pub to: Cell,
    pub player: Cell,
}

/// How a state came about: the caller's number for its parent, and the slot of the box that was pulled.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub parent: usize,
    pub slot: usize,
}

impl Origin {
    /// No state has this parent's number.
    pub const UNKNOWN: Self = Self { parent: usize::MAX - 1, slot: 0 };
}

/// The pattern that holds some slot in some partition: its index, and its other three members.
#[derive(Clone, Copy, Default)]
struct Own {
    index: u32,
    firsts: u32,
    third: u32,
}

/// A partition's sum in a successor, which lacks the value of the changed pattern.
#[derive(Clone, Copy, Default)]
struct Question {
    rest: u32,
    /// Its place in `largest`.
    target: u32,
}

/// The values of all patterns and the sums of all partitions, in the states that were expanded last. A greedy search
/// mostly goes on with a child of one of these.
struct Cache {
    /// The number of the state in each place.
    owners: Vec<usize>,
    values: Vec<u16>,
    /// A window may begin at any sum, so spare ones follow the last.
    sums: Vec<u32>,
}

impl Cache {
    #[inline(always)]
    fn place(&self, number: usize) -> usize {
        number & (self.owners.len() - 1)
    }

    #[inline(always)]
    fn find(&self, number: usize) -> Option<usize> {
        Some(self.place(number)).filter(|&place| self.owners[place] == number)
    }
}

pub(crate) struct IncrementalHeuristic<'a> {
    pub sampled: SampledHeuristic<'a>,
    /// For each slot, and in it for each partition, the pattern that holds the slot. The second list has them as blocks.
    own: Vec<Own>,
    own_blocks: Blocks,
    cache: Cache,

    // The remaining fields are scratch space for one expansion.
    /// The entries of the patterns that have changed since the parent.
    changed: Vec<u32>,
    /// Each question as the number of its partition and its target.
    pairs: Vec<u32>,
    /// The questions, with their changed patterns, their players, and the entries of those patterns.
    questions: Vec<Question>,
    asked: Blocks,
    players: Vec<u32>,
    entries: Vec<u32>,
    /// For each successor, the largest sum so far of each pattern size.
    largest: Vec<[u32; MAX_PATTERN_SIZE]>,
    /// Zero for each size that is sampled.
    sampled_sizes: Bounds,
}

impl<'a> IncrementalHeuristic<'a> {
    /// The cache takes about `cache_bytes`, but has at least two places.
    pub fn new(sampled: SampledHeuristic<'a>, cache_bytes: usize) -> Self {
        let partitions = &sampled.partitions;
        let count = partitions.spans.len();
        let mut own = vec![Own::default(); partitions.boxes * count];
        for (partition, span) in partitions.spans.iter().enumerate() {
            for index in span.clone() {
                let mut members = partitions.patterns[index];
                for _ in 0..MAX_PATTERN_SIZE {
                    members.rotate_left(1);
                    let [slot, a, b, c] = members;
                    if let Some(own) = own.get_mut(usize::from(slot) * count + partition) {
                        *own = Own { index: index as u32, firsts: pair(a, b), third: c.into() };
                    }
                }
            }
        }
        let mut own_blocks = Blocks::default();
        let patterns: Vec<Pattern> = own.iter().map(|own| partitions.patterns[own.index as usize]).collect();
        patterns.chunks(count.max(1)).for_each(|of_slot| own_blocks.extend(of_slot));

        let place_bytes = size_of::<u16>() * partitions.patterns.len() + size_of::<u32>() * count + size_of::<usize>();
        let places = 1 << (cache_bytes / place_bytes).max(2).ilog2();
        let is_sampled = |at: usize| partitions.sizes.iter().any(|(size, _)| *size == at + 1);
        Self {
            own,
            own_blocks,
            cache: Cache {
                owners: vec![usize::MAX; places],
                values: vec![0; places * partitions.patterns.len()],
                sums: vec![0; places * count + WINDOW],
            },
            changed: vec![0; count.next_multiple_of(LANES)],
            pairs: Vec::new(),
            questions: Vec::new(),
            asked: Blocks::default(),
            players: Vec::new(),
            entries: Vec::new(),
            largest: Vec::new(),
            sampled_sizes: Bounds(std::array::from_fn(|at| is_sampled(at).then_some(0))),
            sampled,
        }
    }

    pub fn bytes(&self) -> usize {
        let Cache { owners, values, sums } = &self.cache;
        let cache = size_of_val(&owners[..]) + size_of_val(&values[..]) + size_of_val(&sums[..]);
        // Each box can be pulled in four ways.
        let scratch = 4 * self.own.len() * (size_of::<Question>() + 5 * size_of::<u32>());
        self.sampled.bytes() + size_of_val(&self.own[..]) + self.own_blocks.bytes() + cache + scratch
    }

    /// Starts fetching what [`expand`](Self::expand) reads for a solvable state, to which the caller gives a `number`.
    #[inline(never)]
    pub fn prepare(&mut self, number: usize, state: &State, origin: Origin) {
        self.prefetch_place(self.cache.place(number));
        self.sampled.place_boxes(state);
        let Some(parent) = self.cache.find(origin.parent) else { return self.sampled.ask_for_all() };
        self.prefetch_place(parent);
        let SampledHeuristic { databases, numbers, .. } = &self.sampled;
        let own = self.own_blocks.get(nth(origin.slot, self.changed.len()));
        databases.find_entries::<false>(numbers, own, &mut self.changed);
        databases.prefetch(&self.changed);
    }

    #[inline(always)]
    fn prefetch_place(&self, place: usize) {
        prefetch_all(&self.cache.values[nth(place, self.sampled.partitions.patterns.len())]);
        prefetch_all(&self.cache.sums[nth(place, self.sampled.partitions.spans.len())]);
    }

    /// Finds the [`bounds`](Self::bounds) of `successors` of the state that was just prepared.
    #[inline(never)]
    pub fn expand(&mut self, number: usize, player: Cell, origin: Origin, successors: &[Pulled]) {
        vectorized(
            #[inline(always)]
            || {
                let place = self.go_to(number, player, origin);
                self.find_largest_sums(place, successors);
            },
        );
    }

    /// The heuristic of the successor at this index in the last call of [`expand`](Self::expand).
    #[inline(always)]
    pub fn bounds(&self, successor: usize) -> Bounds {
        let mut bounds = self.sampled_sizes;
        for (bound, sum) in bounds.0.iter_mut().zip(self.largest[successor]) {
            *bound = bound.and(Some(sum));
        }
        bounds
    }

    /// Puts a state's values and sums into the cache, and returns their place.
    #[inline(always)]
    fn go_to(&mut self, number: usize, player: Cell, origin: Origin) -> usize {
        let (place, parent) = (self.cache.place(number), self.cache.find(origin.parent));
        let Cache { owners, values, sums } = &mut self.cache;
        let patterns = self.sampled.partitions.patterns.len();
        let count = self.sampled.partitions.spans.len();
        if let Some(parent) = parent {
            values.copy_within(nth(parent, patterns), place * patterns);
            sums.copy_within(nth(parent, count), place * count);
            let databases = self.sampled.databases;
            databases.read_values(&mut self.changed, count, Players::Same(databases.floor_number(player)));
            let values = &mut values[nth(place, patterns)];
            let changed = self.own[nth(origin.slot, count)].iter().zip(&self.changed);
            for (sum, (own, &value)) in sums[nth(place, count)].iter_mut().zip(changed) {
                *sum = *sum + value - u32::from(std::mem::replace(&mut values[own.index as usize], value as u16));
            }
        } else {
            let (partitions, all) = self.sampled.answer_all(player);
            for (kept, &value) in values[nth(place, patterns)].iter_mut().zip(&*all) {
                *kept = value as u16;
            }
            partitions.add_up(all, &mut sums[nth(place, count)]);
        }
        owners[place] = number;
        place
    }

    /// Fills in `largest`. The partition that leads each size is asked first, and then those that could still do better.
    #[inline(always)]
    fn find_largest_sums(&mut self, place: usize, successors: &[Pulled]) {
        let SampledHeuristic { databases, partitions, numbers, .. } = &self.sampled;
        let per_slot = partitions.spans.len();
        let values = &self.cache.values[nth(place, partitions.patterns.len())];
        let sums = &self.cache.sums[place * per_slot..];
        let room = (successors.len() * per_slot).next_multiple_of(LANES);
        let (firsts, lasts) = (at_least(&mut self.asked.firsts, room), at_least(&mut self.asked.lasts, room));
        let (questions, entries) = (at_least(&mut self.questions, room), at_least(&mut self.entries, room));
        let players = at_least(&mut self.players, room);
        let largest = at_least(&mut self.largest, successors.len()).as_flattened_mut();
        largest.fill(0);

        let mut leaders = [0; MAX_PATTERN_SIZE];
        for (leader, (_, numbers)) in leaders.iter_mut().zip(&partitions.sizes) {
            let most = windows(sums, numbers).map(|(_, window, used)| largest_of(window, used)).fold(0, u32::max);
            for (first, window, used) in windows(sums, numbers) {
                let tied = at_least_mask(window, used, most);
                *leader = if tied == 0 { *leader } else { first + tied.trailing_zeros() as usize };
            }
        }
        let pairs = at_least(&mut self.pairs, room + BURST);
        for is_first_round in [true, false] {
            let mut count = 0;
            for ((size, numbers), leader) in partitions.sizes.iter().zip(leaders) {
                let targets = (size - 1..largest.len()).step_by(MAX_PATTERN_SIZE);
                if is_first_round {
                    for target in targets {
                        pairs[count] = pair(leader as u16, target as u16);
                        count += 1;
                    }
                    continue;
                }
                for (first, window, used) in windows(sums, numbers) {
                    let is_leader = 1u32.unbounded_shl(leader.wrapping_sub(first) as u32);
                    for target in targets.clone() {
                        let rivals = at_least_mask(window, used, largest[target]) & !is_leader;
                        count = append_bits(pairs, count, rivals, pair(first as u16, target as u16));
                    }
                }
            }
            for (at, &both) in pairs[..count].iter().enumerate() {
                let (partition, target) = (both as u16 as usize, both >> 16);
                let Pulled { slot, to, player } = successors[target as usize / MAX_PATTERN_SIZE];
                let own = self.own[usize::from(slot) * per_slot + partition];
                (firsts[at], lasts[at]) = (own.firsts, own.third | databases.live_number(to) << 16);
                players[at] = databases.floor_number(player).into();
                questions[at] = Question { rest: sums[partition] - u32::from(values[own.index as usize]), target };
            }
            let whole = count.next_multiple_of(LANES);
            databases.find_entries::<true>(numbers, [&firsts[..whole], &lasts[..whole]], entries);
            databases.prefetch(&entries[..whole]);
            databases.read_values(entries, count, Players::Each(players));
            for (question, &value) in questions[..count].iter().zip(&*entries) {
                let largest = &mut largest[question.target as usize];
                *largest = (question.rest + value).max(*largest);
            }
        }
    }
}

/// The `n`th of consecutive ranges that have this length.
#[inline(always)]
fn nth(n: usize, length: usize) -> Range<usize> {
    n * length..n * length + length
}

/// The sums of some partitions: for each window, the number of its first partition, its sums, and how many of them count.
#[inline(always)]
fn windows<'s>(sums: &'s [u32], numbers: &Range<usize>) -> impl Iterator<Item = (usize, &'s [u32; WINDOW], usize)> {
    let (mut next, end) = (numbers.start, numbers.end);
    std::iter::from_fn(move || {
        let first = Some(next).filter(|&first| first < end)?;
        next += WINDOW;
        Some((first, sums[first..].first_chunk()?, WINDOW.min(end - first)))
    })
}

#[inline(always)]
fn largest_of(window: &[u32; WINDOW], used: usize) -> u32 {
    (0..WINDOW).map(|at| if (at as u32) < used as u32 { window[at] } else { 0 }).fold(0, u32::max)
}

/// A bit for each of the first `used` sums that is at least `least`.
#[inline(always)]
fn at_least_mask(window: &[u32; WINDOW], used: usize, least: u32) -> u32 {
    let mut mask = 0;
    for (eight, shift) in window.as_chunks().0.iter().zip((0..).step_by(8)) {
        mask |= below_mask(eight, least) << shift;
    }
    !mask & ((1 << used) - 1)
}

/// Writes `base` plus the number of each bit of `mask` to `list`, from the index `length` on, and returns the new length. It may
/// spoil `BURST` more places.
#[inline(always)]
fn append_bits(list: &mut [u32], length: usize, mut mask: u32, base: u32) -> usize {
    let end = length + mask.count_ones() as usize;
    let mut at = length;
    loop {
        for place in &mut list[at..at + BURST] {
            *place = base + mask.trailing_zeros();
            mask &= mask.wrapping_sub(1);
        }
        at += BURST;
        if mask == 0 {
            return end;
        }
    }
}
