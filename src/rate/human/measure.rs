//! A handle on one of the registered measures.

use std::fmt;

use super::graph::Graph;
use super::measures::{DEFINITIONS, Definition, Input};
use crate::board::Maze;
use crate::control::{Meter, Stop};

/// The measures that have a typed field in `Difficulty` and in `Record`. Any other measure is stored by its name.
const WITH_FIELD: [&str; 5] = ["optimal_pushes", "counterintuitive", "box_changes", "decomposition", "model_steps"];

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

    /// The measures that have no typed field. They are the last fields of a stored record.
    pub fn without_field() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|measure| !WITH_FIELD.contains(&measure.name()))
    }

    /// The measure with this name, which must be registered.
    pub fn named(name: &str) -> Self {
        Self::ALL.into_iter().find(|measure| measure.name() == name).expect("the measure is registered")
    }

    /// Whether it depends on where in its region the player stands.
    pub fn counts_moves(self) -> bool {
        self.name() == "optimal_moves"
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

    /// Whether all its values are whole numbers.
    pub fn is_whole(self) -> bool {
        self.definition().is_whole
    }

    /// Its value for each state of a graph that is not empty. If one state is `wanted`, the values of the others may be
    /// wrong.
    pub fn values(
        self,
        graph: &Graph,
        maze: &Maze,
        bonus: f64,
        wanted: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Vec<f64>, Stop> {
        (self.definition().values)(&Input { graph, maze, bonus, wanted }, meter)
    }
}

impl fmt::Debug for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
