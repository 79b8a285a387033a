//! A handle on one of the registered measures.

use std::fmt;
use std::rc::Rc;

use super::measures::{DEFINITIONS, Definition, Input};
use crate::control::{Meter, Stop};

/// A measure of difficulty for people. It has a value for every solvable state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Measure {
    /// Its place in [`DEFINITIONS`].
    index: usize,
}

impl Measure {
    /// Every measure, in the sequence of their columns.
    pub const ALL: [Self; DEFINITIONS.len()] = {
        let mut all = [Self { index: 0 }; DEFINITIONS.len()];
        let mut index = 0;
        while index < all.len() {
            all[index] = Self { index };
            index += 1;
        }
        all
    };

    /// The measure with this name, which must be registered.
    pub fn named(name: &str) -> Self {
        Self::ALL.into_iter().find(|measure| measure.name() == name).expect("the measure is registered")
    }

    /// Whether it depends on where in its region the player stands.
    pub fn counts_moves(self) -> bool {
        ["optimal_moves", "difficulty"].contains(&self.name())
    }

    const fn definition(self) -> &'static Definition {
        &DEFINITIONS[self.index]
    }

    /// Its name in records, `--order` and `--sort`.
    pub const fn name(self) -> &'static str {
        self.definition().name
    }

    /// Its heading in a report.
    pub fn title(self) -> &'static str {
        self.definition().title
    }

    /// Its value for each state of the graph.
    pub fn values(self, input: &Input<'_>, meter: &mut Meter) -> Result<Rc<[f64]>, Stop> {
        input.values_of(self.definition(), meter)
    }

    /// A value as the whole number by which a search ranks states. The difficulty counts in hundredths.
    pub fn in_key(self, value: f64) -> u32 {
        (value * if self.name() == "difficulty" { 100.0 } else { 1.0 }).round() as u32
    }

    /// Whether one solution gives an estimate of it.
    pub fn can_be_estimated(self) -> bool {
        ["optimal_pushes", "optimal_moves", "box_changes", "difficulty"].contains(&self.name())
    }
}

impl fmt::Debug for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
