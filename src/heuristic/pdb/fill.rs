//! The second step of building a database: a parallel breadth-first search of pulls from every choice of goals.
//!
//! Most pulls lead to a state that has been reached before. Two bytes for each pattern tell so: the sides of its boxes on
//! which the player has been. The entry is read only when the pattern is expanded, and so in the order of the ranks.

use std::hint::select_unpredictable;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicU64};

use rayon::prelude::*;

use super::databases::{PatternDatabases, with_size};
use super::entry::{DEAD, Entry, PACKED_DEAD, PACKED_REGIONS};
use super::frontier::Frontier;
use super::layout::LAYOUT_SHARE;
use super::rank::{advance, choose, rank, unrank};
use super::shapes::{Shapes, UNCUT};
use super::successors::{Around, Sides, Successors};
use crate::board::Maze;
use crate::control::{Control, Progress, Stop};
use crate::system::{at_least, prefer_huge_pages, prefetch_at, vectorized_if};

/// A layer with fewer chunks than this is not worth sharing among threads.
const MIN_PARALLEL_CHUNKS: usize = 4;

/// How many patterns ahead an entry is fetched. Its shape is fetched half as far ahead.
const LOOKAHEAD: usize = 16;

/// A chunk seldom has more states in one layer.
const USUAL_STATES: usize = 1024;

#[derive(PartialEq, Eq)]
pub(super) enum Filled {
    Whole,
    /// The next value would not have fitted where the values are kept.
    OutOfRange,
}

#[derive(Clone, Copy)]
struct Goal {
    live_number: u32,
    surcharge: u32,
}

/// A pull into the pattern of this rank, which leaves the player on this side.
#[derive(Clone, Copy, Default)]
struct Arrival {
    rank: u32,
    side: Sides,
}

/// The patterns that have states at `distance`, and those that have states one farther.
struct Layers {
    distance: u32,
    current: Frontier,
    next: Frontier,
    /// Arrivals in patterns of `current` that had not been expanded yet. Until then they would pass for earlier ones.
    postponed: Mutex<Vec<Arrival>>,
}

/// A task's scratch space.
struct Scratch<const K: usize> {
    ranks: Vec<u32>,
    /// The members of the patterns that are expanded, each with the sides that its new regions have.
    states: Vec<([u32; K], Sides)>,
    successors: Successors,
    arrivals: Vec<Arrival>,
    postponed: Vec<Arrival>,
}

/// Only the task that expands a pattern writes its values.
struct Filler<'a> {
    size: usize,
    /// The entries of the patterns of this size, by rank.
    entries: &'a [AtomicU64],
    overflow: &'a [AtomicU16],
    shapes: &'a Shapes,
    /// For each pattern, all sides of the regions that have a value, and those on which pulls have arrived since.
    reached: &'a [AtomicU16],
    around: Vec<Around>,
    goals: Vec<Goal>,
}

/// Gives a value to every solvable state of the patterns of `size` boxes, which have just been laid out. `visits` is for
/// reporting progress.
pub(super) fn fill(
    databases: &mut PatternDatabases,
    maze: &Maze,
    size: usize,
    packs_values: bool,
    visits: usize,
    control: &Control,
) -> Result<Filled, Stop> {
    let around = databases.live.iter().map(|&cell| Around::new(databases, maze, cell)).collect();
    let goal = |(&cell, &surcharge)| Goal { live_number: databases.live_number(cell), surcharge };
    let goals = maze.goals().iter().zip(&databases.surcharges).map(goal).collect();

    let entries = &mut databases.entries[databases.bases[size - 1] as usize..];
    let mut reached = vec![0; entries.len()];
    prefer_huge_pages(&reached);
    assert!(entries.as_ptr().cast::<AtomicU64>().is_aligned() || entries.is_empty());
    // SAFETY: an `AtomicU64` has the size of a `u64`, the slice is aligned for it, and it is borrowed exclusively.
    let entries = unsafe { &*(std::ptr::from_mut(entries) as *const [AtomicU64]) };
    let (overflow, reached) = (shared(&mut databases.overflow), shared(&mut reached));

    let filler = Filler { size, entries, overflow, shapes: &databases.shapes, reached, around, goals };
    let search = || filler.search(if packs_values { PACKED_DEAD } else { DEAD }, visits, control);
    match Frontier::chunks(entries.len()) {
        // No layer can have enough chunks for the search to use rayon.
        ..MIN_PARALLEL_CHUNKS => search(),
        chunks => control.in_pool(chunks, search),
    }
}

fn shared(values: &mut [u16]) -> &[AtomicU16] {
    const { assert!(align_of::<AtomicU16>() == align_of::<u16>()) };
    // SAFETY: an `AtomicU16` has the size and alignment of a `u16`, and the slice is borrowed exclusively.
    unsafe { &*(std::ptr::from_mut(values) as *const [AtomicU16]) }
}

impl Filler<'_> {
    /// Searches the distances below `limit`.
    fn search(&self, limit: u32, expected_visits: usize, control: &Control) -> Result<Filled, Stop> {
        let [current, next] = [(); 2].map(|()| Frontier::new(self.entries.len()));
        let mut layers = Layers { distance: 0, current, next, postponed: Mutex::default() };
        let last_start = self.last_start();
        let mut visits = 0;
        while layers.distance < limit {
            if layers.distance <= last_start {
                with_size!(self.size, K => self.start::<K>(&layers));
            }
            let chunks = layers.current.take_used_chunks();
            if chunks.is_empty() && layers.distance >= last_start {
                return Ok(Filled::Whole);
            }
            visits += with_size!(self.size, K => self.expand_layer::<K>(&layers, &chunks, control))?;
            for arrival in layers.postponed.get_mut().expect("a worker's panic ends the build").drain(..) {
                if arrival.side & !self.reached[arrival.rank as usize].load(Relaxed) != 0 {
                    self.arrive(arrival, &layers.next);
                }
            }
            std::mem::swap(&mut layers.current, &mut layers.next);
            layers.distance += 1;

            let share = (visits as f64 / expected_visits as f64).min(1.0);
            control.report(Progress::Table { order: self.size, done: LAYOUT_SHARE + (1.0 - LAYOUT_SHARE) * share });
        }
        Ok(Filled::OutOfRange)
    }

    /// The greatest distance at which a choice of goals enters the search: the sum of the highest surcharges.
    fn last_start(&self) -> u32 {
        let mut surcharges: Vec<u32> = self.goals.iter().map(|goal| goal.surcharge).collect();
        surcharges.sort_unstable();
        surcharges[self.goals.len() - self.size..].iter().sum()
    }

    /// Adds to the current layer the choices of goals whose surcharges come to its distance, with the player anywhere.
    fn start<const K: usize>(&self, layers: &Layers) {
        let goals = &self.goals;
        let mut chosen = unrank::<K>(0, goals.len());
        for _ in 0..choose(goals.len(), K) {
            let surcharge: u32 = chosen.iter().map(|&goal| goals[goal as usize].surcharge).sum();
            if surcharge == layers.distance {
                let rank = rank(&chosen.map(|goal| goals[goal as usize].live_number)) as u32;
                self.arrive(Arrival { rank, side: Sides::MAX }, &layers.current);
            }
            advance(&mut chosen, 1);
        }
    }

    #[inline(always)]
    fn arrive(&self, arrival: Arrival, layer: &Frontier) {
        self.reached[arrival.rank as usize].fetch_or(arrival.side, Relaxed);
        layer.insert(arrival.rank as usize);
    }

    /// Empties the current layer, and returns how many patterns it held.
    fn expand_layer<const K: usize>(
        &self,
        layers: &Layers,
        chunks: &[usize],
        control: &Control,
    ) -> Result<usize, Stop> {
        let scratch = || Scratch::<K> {
            ranks: Vec::with_capacity(USUAL_STATES),
            states: Vec::with_capacity(USUAL_STATES),
            successors: Successors::new(),
            arrivals: Vec::new(),
            postponed: Vec::new(),
        };
        let expand = |scratch: &mut Scratch<K>, &chunk: &usize| {
            control.check()?;
            // Only the largest patterns are worth compiling for each instruction set.
            vectorized_if(
                K >= 3,
                #[inline(always)]
                || self.expand(layers, chunk, scratch),
            );
            Ok(scratch.ranks.len())
        };
        if chunks.len() < MIN_PARALLEL_CHUNKS {
            let mut scratch = scratch();
            chunks.iter().map(|chunk| expand(&mut scratch, chunk)).sum()
        } else {
            chunks
                .par_iter()
                .with_max_len(chunks.len().div_ceil(8 * rayon::current_num_threads()))
                .map_init(scratch, expand)
                .sum()
        }
    }

    #[inline(always)]
    fn expand<const K: usize>(&self, layers: &Layers, chunk: usize, scratch: &mut Scratch<K>) {
        let Scratch { ranks, states, successors, arrivals, postponed } = scratch;
        layers.current.list(chunk, ranks);
        let mut previous = ranks[0];
        let mut members = unrank::<K>(previous as usize, self.around.len());
        let ahead = |at: usize| ranks[at.min(ranks.len() - 1)] as usize;
        let fetch = |at: usize| {
            prefetch_at(self.entries, ahead(at));
            prefetch_at(self.reached, ahead(at));
        };
        (0..LOOKAHEAD).for_each(fetch);
        states.clear();
        for (at, &rank) in ranks.iter().enumerate() {
            fetch(at + LOOKAHEAD);
            self.shapes.maps().prefetch(Entry(self.entries[ahead(at + LOOKAHEAD / 2)].load(Relaxed)).shape());
            advance(&mut members, rank - std::mem::replace(&mut previous, rank));
            states.push((members, self.give_values(rank as usize, &members, layers.distance)));
        }
        layers.current.empty(chunk);

        for (at, (members, sides)) in states.iter().enumerate() {
            successors.add(&self.around, members, *sides);
            if successors.is_full() || at + 1 == states.len() {
                let (ranks, sides) = successors.take::<K>();
                let arrivals = self.new_arrivals(ranks, sides, arrivals);
                for &arrival in arrivals {
                    if layers.current.contains(arrival.rank as usize) {
                        postponed.push(arrival);
                    } else {
                        self.arrive(arrival, &layers.next);
                    }
                }
            }
        }
        if !postponed.is_empty() {
            layers.postponed.lock().expect("a worker's panic ends the build").append(postponed);
        }
    }

    /// Gives `distance` to those regions of a pattern in which pulls have arrived for the first time, and returns their sides.
    #[inline(always)]
    fn give_values<const K: usize>(&self, rank: usize, members: &[u32; K], distance: u32) -> Sides {
        let mut entry = Entry(self.entries[rank].load(Relaxed));
        let reached = self.reached[rank].load(Relaxed);
        let mut sides_of: [Sides; 16] = [0; 16];
        if entry.shape() == UNCUT {
            sides_of[0] = Sides::MAX;
        } else {
            let map = self.shapes.maps().of(entry.shape());
            for (at, &member) in members.iter().enumerate() {
                for (side, place) in self.around[member as usize].places.iter().enumerate() {
                    sides_of[place.region_in(map)] |= 1 << (4 * at + side);
                }
            }
        }
        let mut new = 0;
        if let Some(offset) = entry.offset() {
            let values = &self.overflow[offset..][..self.shapes.region_count(entry.shape())];
            for (value, sides) in values.iter().zip(sides_of) {
                if sides & reached != 0 && u32::from(value.load(Relaxed)) == DEAD {
                    value.store(distance as u16, Relaxed);
                    new |= sides;
                }
            }
        } else {
            for (region, &sides) in sides_of[..PACKED_REGIONS].iter().enumerate() {
                let is_new = (sides & reached != 0) & (entry.value(region) == PACKED_DEAD);
                entry = select_unpredictable(is_new, entry.with_value(region, distance), entry);
                new |= select_unpredictable(is_new, sides, 0);
            }
            self.entries[rank].store(entry.0, Relaxed);
        }
        self.reached[rank].store(reached | new, Relaxed);
        new
    }

    /// The successors on whose sides the player has not been. Which those are cannot be predicted, so each is written, and
    /// the next overwrites it unless it counts.
    #[inline(always)]
    fn new_arrivals<'s>(&self, ranks: &[u32], sides: &[u32], arrivals: &'s mut Vec<Arrival>) -> &'s [Arrival] {
        for &rank in ranks {
            prefetch_at(self.reached, rank as usize);
        }
        let arrivals = at_least(arrivals, ranks.len());
        let mut count = 0;
        for (&rank, &side) in ranks.iter().zip(sides) {
            arrivals[count] = Arrival { rank, side: side as Sides };
            count += usize::from(side as Sides & !self.reached[rank as usize].load(Relaxed) != 0);
        }
        &arrivals[..count]
    }
}
