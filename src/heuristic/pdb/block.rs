//! Patterns side by side, as vector instructions want them.

use std::ops::Range;

use super::databases::MAX_PATTERN_SIZE;

/// The patterns in a block. Eight 32-bit values fill an AVX2 register.
pub(crate) const LANES: usize = 8;

/// The slots of a pattern's boxes.
pub(crate) type Pattern = [u16; MAX_PATTERN_SIZE];

/// A list of patterns, in whole blocks. Each pattern's first two members share a word, and so do its last two.
#[derive(Clone, Default)]
pub(crate) struct Blocks {
    pub firsts: Vec<u32>,
    pub lasts: Vec<u32>,
}

/// Two members in one word.
#[inline(always)]
pub(crate) fn pair(low: u16, high: u16) -> u32 {
    u32::from(low) | u32::from(high) << 16
}

impl Blocks {
    /// Appends patterns. The last block is filled up with copies of the last one.
    pub fn extend(&mut self, patterns: &[Pattern]) {
        for at in 0..patterns.len().next_multiple_of(LANES) {
            let [a, b, c, d] = patterns[at.min(patterns.len() - 1)];
            self.firsts.push(pair(a, b));
            self.lasts.push(pair(c, d));
        }
    }

    #[inline(always)]
    pub fn get(&self, patterns: Range<usize>) -> [&[u32]; 2] {
        [&self.firsts[patterns.clone()], &self.lasts[patterns]]
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.firsts[..])
    }
}

/// The player's floor number in a batch of lookups.
#[derive(Clone, Copy)]
pub(crate) enum Players<'a> {
    Same(u16),
    Each(&'a [u32]),
}

impl Players<'_> {
    #[inline(always)]
    pub(super) fn at(self, lookup: usize) -> u16 {
        match self {
            Self::Same(player) => player,
            Self::Each(players) => players[lookup] as u16,
        }
    }
}
