//! The hash index of a table of states.

use crate::machine::{prefer_huge_pages, prefetch_at};

/// An index starts with two to the power of this many entries.
const FIRST_BITS: u32 = 8;

/// The most states that fit, since their numbers and keys have 32 bits and an index is at most three quarters full.
const MAX_STATES: usize = 3 << 30;

/// The key in the high half, and the state's number plus one in the low half. It is a plain integer so that a new index
/// can come from the system's zeroed pages.
type Entry = u64;

const VACANT: Entry = 0;

#[inline(always)]
fn key_in(entry: Entry) -> u32 {
    (entry >> 32) as u32
}

#[inline(always)]
fn number_in(entry: Entry) -> usize {
    (entry as u32 - 1) as usize
}

/// The entry in which a state that was not found belongs. It is valid until the next insertion.
#[derive(Clone, Copy)]
pub(crate) struct Vacancy {
    at: usize,
    key: u32,
}

/// Finds states, which are numbered from 0, by a key of their boxes. It is open addressing with linear probing.
///
/// A search can fetch an entry into the cache before it has flooded the maze to find the player's region, which a
/// general hash table cannot offer.
pub(super) struct Index {
    entries: Vec<Entry>,
    /// A key shifted right by this is where its probing starts.
    shift: u32,
}

impl Index {
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    /// An index that `states` fill at most half.
    pub fn with_capacity(states: usize) -> Self {
        let bits = (2 * states).next_power_of_two().ilog2().max(FIRST_BITS);
        Self { entries: vec![VACANT; 1 << bits], shift: u32::BITS - bits }
    }

    /// The memory that the index takes on its way to holding `states`.
    pub fn bytes(&self, states: usize) -> usize {
        if states >= MAX_STATES {
            // This is more than any limit, and still leaves the caller room to add to it.
            return usize::MAX / 16;
        }
        // While the index doubles, the old one and the new one are both in memory.
        size_of_val(self.entries.as_slice()) * if states >= self.capacity() { 3 } else { 1 }
    }

    /// The number of states at which the index grows.
    fn capacity(&self) -> usize {
        self.entries.len() / 4 * 3
    }

    #[inline(always)]
    fn home(&self, key: u32) -> usize {
        (key >> self.shift) as usize
    }

    /// Starts fetching the entries that a search for `key` will look at.
    #[inline(always)]
    pub fn prefetch(&self, key: u32) {
        let at = self.home(key);
        prefetch_at(&self.entries, at);
        // A probe of a few entries may run into the next cache line.
        prefetch_at(&self.entries, at + 3);
    }

    /// The first state that has `key`. It is only a hint of what to prefetch.
    #[inline(always)]
    pub fn guess(&self, key: u32) -> Option<usize> {
        let mut probed = self.entries[self.home(key)..].iter().take_while(|&&entry| entry != VACANT);
        probed.find(|&&entry| key_in(entry) == key).map(|&entry| number_in(entry))
    }

    /// The state with `key` that `is_wanted`, or else the place for it.
    #[inline(always)]
    pub fn find(&self, key: u32, is_wanted: impl Fn(usize) -> bool) -> Result<usize, Vacancy> {
        let mut at = self.home(key);
        while self.entries[at] != VACANT {
            if key_in(self.entries[at]) == key && is_wanted(number_in(self.entries[at])) {
                return Ok(number_in(self.entries[at]));
            }
            at = (at + 1) & (self.entries.len() - 1);
        }
        Err(Vacancy { at, key })
    }

    /// Enters the state `number`, which must be the one after the last.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, number: usize) {
        self.entries[vacancy.at] = u64::from(vacancy.key) << 32 | (number as u64 + 1);
        if number + 1 >= self.capacity() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let mut entries = vec![VACANT; 2 * self.entries.len()];
        prefer_huge_pages(&entries);
        self.shift -= 1;
        for &entry in self.entries.iter().filter(|&&entry| entry != VACANT) {
            let mut at = self.home(key_in(entry));
            while entries[at] != VACANT {
                at = (at + 1) & (entries.len() - 1);
            }
            entries[at] = entry;
        }
        self.entries = entries;
    }
}
