//! Looking up many solvable patterns at a time, with AVX2 where the processor has it.

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::block::{LANES, Players};
use super::databases::PatternDatabases;
use super::entry::Entry;
use crate::system::prefetch_at;

impl PatternDatabases {
    /// Writes the index of the entry of each pattern in some [blocks](super::Blocks) to `indices`.
    ///
    /// `numbers` holds the live number of the box in each slot, or `ABSENT`. With `LAST_IS_NUMBER`, a pattern's last member
    /// is a live number already.
    #[inline(always)]
    pub fn find_entries<const LAST_IS_NUMBER: bool>(&self, numbers: &[u32], blocks: [&[u32]; 2], indices: &mut [u32]) {
        let [firsts, lasts] = blocks.map(|words| words.as_chunks::<LANES>().0);
        let (indices, _) = indices[..firsts.len() * LANES].as_chunks_mut::<LANES>();
        #[cfg(target_arch = "x86_64")]
        if crate::system::has_avx2() {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::find_entries::<LAST_IS_NUMBER>(self, numbers, [firsts, lasts], indices) };
        }
        for ((firsts, lasts), indices) in firsts.iter().zip(lasts).zip(indices) {
            for ((&first, &last), index) in firsts.iter().zip(lasts).zip(indices) {
                let number = |slot: u32| numbers[slot as u16 as usize];
                let fourth = if LAST_IS_NUMBER { last >> 16 } else { number(last >> 16) };
                *index = self.index([number(first), number(first >> 16), number(last), fourth]);
            }
        }
    }

    /// Starts fetching some entries.
    #[inline(always)]
    pub fn prefetch(&self, indices: &[u32]) {
        for block in indices.as_chunks::<LANES>().0 {
            block.iter().for_each(|&index| prefetch_at(&self.entries, index as usize));
        }
    }

    /// Replaces the first `count` indices of entries by their values. The rest of the last block is spoiled.
    #[inline(always)]
    pub fn read_values(&self, indices: &mut [u32], count: usize, players: Players<'_>) {
        #[cfg(target_arch = "x86_64")]
        if crate::system::has_avx2() {
            // SAFETY: the processor has AVX2.
            return unsafe { avx2::read_values(self, indices, count, players) };
        }
        let (entries, maps) = (self.entries.as_slice(), self.shapes.maps());
        for (lookup, index) in indices[..count].iter_mut().enumerate() {
            let entry = Entry(entries[*index as usize]);
            *index = match entry.offset() {
                None => entry.value(maps.region(entry.shape(), players.at(lookup))),
                Some(_) => self.overflowing_value(*index, players.at(lookup)),
            };
        }
    }
}
