//! The arrangements of boxes near a solution.

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::track::Track;
use crate::board::{Cell, flood};
use crate::control::{Meter, Stop};
use crate::solve::effort::{ARRANGEMENTS_PER_EXPANSION, count_expansion};
use crate::solve::problem::Instance;

/// The memory to allow for a key of a set, with room for the set to double.
pub(super) const BYTES_PER_ARRANGEMENT: usize = 32;

/// The room that tables have from the start. It spares a small level their growth.
pub(super) const FIRST_CAPACITY: usize = 400;

/// How far an arrangement may differ from one of the solution's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Reach {
    /// How many boxes may be elsewhere.
    pub boxes: usize,
    /// How many other cells each of them may be on.
    pub cells: usize,
}

/// Arrangements by their [keys](Cell::long_key). Two that share a key only make the vicinity a little larger.
pub(super) struct Vicinity {
    keys: FxHashSet<u64>,
    /// The arrangements that have been added, new or not.
    added: u64,
}

impl Vicinity {
    /// Only a box that is pushed within `horizon` pushes of an arrangement is displaced in it.
    pub fn new(
        instance: &Instance<'_>,
        track: &Track,
        reach: Reach,
        horizon: usize,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut vicinity = Self { keys: FxHashSet::with_capacity_and_hasher(FIRST_CAPACITY, FxBuildHasher), added: 0 };
        let mut near = NearCells::new(instance, reach.cells);
        let boxes = &instance.start.boxes;
        // For each box, what each of its displacements does to the key, and how often it is pushed within the horizon.
        let mut changes: Vec<Vec<u64>> = boxes.iter().map(|&cell| near.changes(cell)).collect();
        let mut pushes_nearby = vec![usize::from(horizon == usize::MAX); boxes.len()];
        for push in track.pushes.iter().take(horizon) {
            pushes_nearby[push.slot] += 1;
        }
        let mut key = Cell::long_key_of(boxes);
        for time in 0..=track.pushes.len() {
            let active = changes.iter().zip(&pushes_nearby).filter(|&(_, &count)| count > 0);
            let active: Vec<&[u64]> = active.map(|(changes, _)| changes.as_slice()).collect();
            vicinity.add_around(key, &active, reach.boxes, meter)?;
            if let Some(push) = track.pushes.get(time) {
                key ^= push.from.long_key() ^ push.to.long_key();
                changes[push.slot] = near.changes(push.to);
            }
            if let Some(entering) = track.pushes.get(time.saturating_add(horizon)) {
                pushes_nearby[entering.slot] += 1;
            }
            if let Some(leaving) = time.checked_sub(horizon) {
                pushes_nearby[track.pushes[leaving].slot] -= 1;
            }
        }
        Ok(vicinity)
    }

    /// Adds an arrangement, and those in which up to `boxes` of the boxes in `changes` are displaced.
    fn add_around(&mut self, key: u64, changes: &[&[u64]], boxes: usize, meter: &mut Meter) -> Result<(), Stop> {
        self.keys.insert(key);
        self.added += 1;
        if self.added.is_multiple_of(ARRANGEMENTS_PER_EXPANSION) {
            count_expansion(meter, || self.bytes())?;
        }
        if boxes > 0 {
            for (slot, displacements) in changes.iter().enumerate() {
                for change in *displacements {
                    self.add_around(key ^ change, &changes[slot + 1..], boxes - 1, meter)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub fn contains(&self, key: u64) -> bool {
        self.keys.contains(&key)
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_ARRANGEMENT * self.keys.capacity()
    }
}

/// Finds the live cells that are nearest to a cell.
struct NearCells<'a> {
    instance: &'a Instance<'a>,
    count: usize,
    is_seen: Vec<bool>,
}

impl<'a> NearCells<'a> {
    fn new(instance: &'a Instance<'a>, count: usize) -> Self {
        Self { instance, count, is_seen: vec![false; instance.maze.size()] }
    }

    /// What moving a box from `from` to each of the nearest cells does to a key.
    fn changes(&mut self, from: Cell) -> Vec<u64> {
        let mut cells = Vec::with_capacity(self.count + 1);
        cells.push(from);
        self.is_seen[from.index()] = true;
        let mut found = 0;
        flood(&mut cells, |cell, direction| {
            let next = self.instance.maze.neighbour(cell, direction).filter(|_| found < self.count)?;
            let is_new =
                self.instance.is_live[next.index()] && !std::mem::replace(&mut self.is_seen[next.index()], true);
            found += usize::from(is_new);
            is_new.then_some(next)
        });
        for cell in &cells {
            self.is_seen[cell.index()] = false;
        }
        cells[1..].iter().map(|to| from.long_key() ^ to.long_key()).collect()
    }
}
