//! One layer of the breadth-first search that fills a database.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

/// The words that one task handles.
const CHUNK: usize = 128;

/// A set of ranks. Reading it in order visits the database in order, which the cache rewards.
pub(super) struct Frontier {
    words: Vec<AtomicU64>,
    /// For each chunk of words, whether any bit in it is set.
    used: Vec<AtomicBool>,
}

impl Frontier {
    pub fn new(patterns: usize) -> Self {
        Self {
            words: (0..patterns.div_ceil(64)).map(|_| AtomicU64::new(0)).collect(),
            used: (0..Self::chunks(patterns)).map(|_| AtomicBool::new(false)).collect(),
        }
    }

    pub fn chunks(patterns: usize) -> usize {
        patterns.div_ceil(64 * CHUNK)
    }

    /// Once this is false for a rank that was in the set, all that was written before its chunk was emptied can be read.
    #[inline(always)]
    pub fn contains(&self, rank: usize) -> bool {
        self.words[rank / 64].load(Acquire) >> (rank % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&self, rank: usize) {
        if self.contains(rank) {
            return;
        }
        self.words[rank / 64].fetch_or(1 << (rank % 64), Relaxed);
        // Writing only when needed lets the threads keep the flag in their caches.
        if !self.used[rank / 64 / CHUNK].load(Relaxed) {
            self.used[rank / 64 / CHUNK].store(true, Relaxed);
        }
    }

    /// The chunks that hold a rank. They are marked as unused, and the caller has to empty them.
    pub fn take_used_chunks(&mut self) -> Vec<usize> {
        (0..self.used.len()).filter(|&chunk| std::mem::take(self.used[chunk].get_mut())).collect()
    }

    /// Lists the ranks in a chunk, in their order.
    #[inline(always)]
    pub fn list(&self, chunk: usize, ranks: &mut Vec<u32>) {
        ranks.clear();
        for index in self.words_of(chunk) {
            let mut bits = self.words[index].load(Relaxed);
            while bits != 0 {
                ranks.push(index as u32 * 64 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
    }

    pub fn empty(&self, chunk: usize) {
        for word in &self.words[self.words_of(chunk)] {
            word.store(0, Release);
        }
    }

    fn words_of(&self, chunk: usize) -> Range<usize> {
        chunk * CHUNK..self.words.len().min((chunk + 1) * CHUNK)
    }
}
