//! How a search's best score rose.

use serde::{Deserialize, Serialize};

/// Pairs of a number of expansions and the best value from then on. Of the rises between two powers of two, only the
/// last is kept, so the trace stays short.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Trace(Vec<(u64, u32)>);

impl Trace {
    /// Adds a point if `value` is the best so far.
    pub(in crate::generate) fn note(&mut self, expanded: u64, value: u32) {
        if self.0.last().is_none_or(|&(_, best)| value > best) {
            self.0.pop_if(|&mut (earlier, _)| earlier.next_power_of_two() == expanded.next_power_of_two());
            self.0.push((expanded, value));
        }
    }

    pub fn points(&self) -> &[(u64, u32)] {
        &self.0
    }
}
