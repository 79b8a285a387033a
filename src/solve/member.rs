//! What a search has to provide in order to be a member of a portfolio.

use super::effort::Step;
use crate::control::Control;

/// A search that works one expansion at a time, and shares nothing that changes with other searches.
pub(super) trait Search: Send {
    /// Makes one expansion. It fails with `Exhausted` once nothing is left to try.
    fn step(&mut self, control: &Control) -> Step;

    /// The [effort](super::effort) so far.
    fn effort(&self) -> u64;

    /// The memory that it holds, or is about to.
    fn bytes(&self) -> usize;

    /// Whether being exhausted proves that the level has no solution.
    fn is_complete(&self) -> bool;

    /// Whether it is getting somewhere, by a measure of its own. It then has a larger share of the effort.
    fn is_progressing(&self) -> bool;

    /// The percentage of its share of the effort and the memory that it should have on this level. It is at least 1.
    fn promise(&self) -> u64 {
        100
    }

    /// Whether it has gone on with less memory than it wanted, so that more might give another answer.
    fn was_short_of_memory(&self) -> bool {
        false
    }

    /// The pushes that any solution is proved to need.
    fn lower_bound(&self) -> u32 {
        0
    }

    /// Tells it the lower bound that the whole portfolio has proved.
    fn learn_lower_bound(&mut self, _pushes: u32) {}

    /// An *anytime* search goes on after a solution, to find a shorter one. Each is a list of single pushes, and is the
    /// portfolio's answer only once the lower bound has reached it.
    fn is_anytime(&self) -> bool {
        false
    }
}

/// Whether what happened at the effort `then` lies within the last third of the effort so far.
pub(super) fn is_recent(then: u64, now: u64) -> bool {
    3 * then >= 2 * now
}

/// The least value that a search has seen of something, and when.
#[derive(Clone, Copy)]
pub(super) struct Least {
    pub value: u32,
    /// The search's effort at that time.
    pub effort: u64,
}

impl Least {
    pub const NONE: Self = Self { value: u32::MAX, effort: 0 };

    #[inline]
    pub fn note(&mut self, value: u32, effort: u64) {
        if value < self.value {
            *self = Self { value, effort };
        }
    }
}

/// The greatest value that a search has seen of something, and when.
#[derive(Clone, Copy, Default)]
pub(super) struct Rising {
    pub value: u32,
    /// The search's effort at that time.
    pub effort: u64,
}

impl Rising {
    #[inline]
    pub fn note(&mut self, value: u32, effort: u64) {
        if value > self.value {
            *self = Self { value, effort };
        }
    }
}
