//! Solutions in LURD notation.

use std::fmt;

/// Steps that solve a level, in plain LURD with pushes in capitals. Only [`replay`](crate::replay) makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(super) steps: String,
    pub(super) cost: u64,
}

impl Solution {
    /// The steps, one letter each.
    pub fn as_str(&self) -> &str {
        &self.steps
    }

    /// The steps that push a box.
    pub fn pushes(&self) -> usize {
        self.steps.bytes().filter(u8::is_ascii_uppercase).count()
    }

    /// All steps, pushes included.
    pub fn moves(&self) -> usize {
        self.steps.len()
    }

    /// Its moves, and for each push the [weight](crate::Board::with_weights) of the box.
    pub fn cost(&self) -> u64 {
        self.cost
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.steps)
    }
}
