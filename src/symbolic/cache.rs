//! The results of earlier operations on sets.

use super::nodes::{NOTHING, Set, hash};
use crate::system::{prefetch_at, reserve, resident};

/// A cache starts with two to the power of this many entries.
const FIRST_BITS: u32 = 10;

/// An operation, as its two operands and a number for its kind. The first operand is never empty.
pub(super) type Key = [u32; 3];

/// Each key has one place, so a new result may displace an old one.
pub(super) struct Cache {
    /// A key and then its result.
    entries: Vec<[u32; 4]>,
    /// A hash shifted right by this is a place.
    shift: u32,
}

impl Cache {
    pub fn new() -> Self {
        Self { entries: vec![[0; 4]; 1 << FIRST_BITS], shift: u64::BITS - FIRST_BITS }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        resident(&self.entries)
    }

    #[inline(always)]
    fn place(&self, key: Key) -> usize {
        (hash(key) >> self.shift) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, key: Key) {
        prefetch_at(&self.entries, self.place(key));
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Set> {
        let [one, other, kind, result] = self.entries[self.place(key)];
        ([one, other, kind] == key).then_some(result)
    }

    #[inline(always)]
    pub fn put(&mut self, key: Key, result: Set) {
        let place = self.place(key);
        self.entries[place] = [key[0], key[1], key[2], result];
    }

    /// Doubles its size, and keeps all results.
    pub fn grow(&mut self) {
        let old_length = self.len();
        reserve(&mut self.entries, old_length);
        self.entries.resize(2 * old_length, [0; 4]);
        self.shift -= 1;
        // The new place is twice the old, or one more. So from the back, no entry lands on one that has yet to move.
        for place in (0..old_length).rev() {
            let [one, other, kind, result] = std::mem::take(&mut self.entries[place]);
            if one != NOTHING {
                self.put([one, other, kind], result);
            }
        }
    }

    /// Drops the results that `is_kept` refuses. It gets the two operands and the result.
    pub fn retain(&mut self, mut is_kept: impl FnMut(Set, Set, Set) -> bool) {
        for entry in &mut self.entries {
            if !is_kept(entry[0], entry[1], entry[3]) {
                *entry = [0; 4];
            }
        }
    }
}
