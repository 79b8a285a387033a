//! Ranking states by an [`Order`], with one number for each state.

use super::feature::StateView;
use super::order::{Order, Term};
use crate::rate::human::Measure;

/// The values of a list of features, packed so that comparing two keys compares the lists from first to last.
pub(in crate::generate) type Key = u128;

/// The bits of a key that novelty takes. Its values are 0, 1 and 2.
const NOVELTY_BITS: u32 = 2;

/// The most bits that one value takes. Only a list of more than five has fewer.
const MAX_VALUE_BITS: u32 = 24;

/// Where novelty stands in an order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NoveltyPlace {
    Absent,
    Alone,
    /// This is the lowest bit above the values that follow it.
    At(Key),
}

/// Computes a state's score: the values of an order's features, without novelty.
pub(in crate::generate) struct Score {
    terms: Vec<Term>,
    /// The bits of each value. A value too large for them is capped.
    bits: u32,
    novelty: NoveltyPlace,
}

impl Score {
    pub fn new(order: &Order) -> Self {
        let terms = order.score().terms;
        let bits = ((Key::BITS - NOVELTY_BITS) / terms.len() as u32).min(MAX_VALUE_BITS);
        let novelty = match order.terms.iter().position(|&term| term == Term::Novelty) {
            None => NoveltyPlace::Absent,
            Some(_) if order.terms.len() == 1 => NoveltyPlace::Alone,
            Some(before) => NoveltyPlace::At(1 << (bits * (terms.len() - before) as u32)),
        };
        Self { terms, bits, novelty }
    }

    /// The score of a state, for an order that names no measure for people.
    #[inline(always)]
    pub fn of(&self, state: &StateView<'_>) -> Key {
        self.with_measures(state, |_| unreachable!("only the exhaustive search is given an order with measures"))
    }

    /// The score of a state whose measures for people are known.
    #[inline(always)]
    pub fn with_measures(&self, state: &StateView<'_>, value_of: impl Fn(Measure) -> u32) -> Key {
        let mut key = 0;
        for term in &self.terms {
            let value = match term {
                Term::Feature(feature) => (feature.value)(state),
                Term::Measure(measure) => value_of(*measure),
                Term::Novelty | Term::LargestBound => unreachable!("a score's list is explicit and has no novelty"),
            };
            // A multiplication is quicker than a shift of two words.
            key = (key * Key::from(self.largest_value() + 1)) | Key::from(value.min(self.largest_value()));
        }
        key
    }

    pub fn has_novelty(&self) -> bool {
        self.novelty != NoveltyPlace::Absent
    }

    /// A state's key by the whole order: its score, with its novelty put in where the order names it.
    #[inline(always)]
    pub fn with_novelty(&self, score: Key, novelty: u32) -> Key {
        match self.novelty {
            NoveltyPlace::Absent => score,
            NoveltyPlace::Alone => novelty.into(),
            NoveltyPlace::At(unit) => {
                let after = score & (unit - 1);
                (score - after) << NOVELTY_BITS | (Key::from(novelty) * unit) | after
            }
        }
    }

    /// The value of the first feature in a score.
    pub fn first_value(&self, score: Key) -> u32 {
        self.value(score, 0)
    }

    /// A score in words, as in `4C=13 h4=189`.
    pub fn describe(&self, score: Key) -> String {
        let describe = |(index, term): (usize, &Term)| format!("{}={}", term.name(), self.value(score, index));
        self.terms.iter().enumerate().map(describe).collect::<Vec<_>>().join(" ")
    }

    fn value(&self, score: Key, index: usize) -> u32 {
        let later_terms = (self.terms.len() - 1 - index) as u32;
        (score >> (self.bits * later_terms)) as u32 & self.largest_value()
    }

    #[inline(always)]
    fn largest_value(&self) -> u32 {
        (1 << self.bits) - 1
    }
}
