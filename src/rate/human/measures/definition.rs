//! What the file of a measure must provide.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::board::Maze;
use crate::control::{Meter, Stop};
use crate::rate::human::graph::Graph;

/// A measure of difficulty for people.
pub(crate) struct Definition {
    /// Its name in records, `--order` and `--sort`, in lower case with underscores. No other field may have that name.
    pub name: &'static str,
    /// Its heading in a report.
    pub title: &'static str,
    /// Computes its value for each state of the graph. No value is negative, and a larger one means harder.
    ///
    /// Work that may take long must call [`Meter::spend`] for each state, so that budgets and signals can stop it.
    pub values: fn(&Input<'_>, &mut Meter) -> Result<Vec<f64>, Stop>,
}

/// What a measure is computed from.
pub(crate) struct Input<'a> {
    /// The solvable states. There is at least one.
    pub graph: &'a Graph,
    pub maze: &'a Maze,
    /// The weight that the model of a person adds to a push that leads nearer to the end.
    pub bonus: f64,
    /// If only one state's value is needed, that state. The values of the others may then be wrong.
    pub wanted: Option<usize>,
    /// The measures that have been computed, by name.
    known: RefCell<HashMap<&'static str, Rc<[f64]>>>,
}

impl<'a> Input<'a> {
    pub fn new(graph: &'a Graph, maze: &'a Maze, bonus: f64, wanted: Option<usize>) -> Self {
        Self { graph, maze, bonus, wanted, known: RefCell::default() }
    }

    /// The values of a measure, which are computed only once.
    pub fn values_of(&self, measure: &Definition, meter: &mut Meter) -> Result<Rc<[f64]>, Stop> {
        if let Some(values) = self.known.borrow().get(measure.name) {
            return Ok(Rc::clone(values));
        }
        let values: Rc<[f64]> = (measure.values)(self, meter)?.into();
        self.known.borrow_mut().insert(measure.name, Rc::clone(&values));
        Ok(values)
    }
}

/// Counts as the values of a measure.
pub(super) fn from_counts(counts: &[u32]) -> Vec<f64> {
    counts.iter().copied().map(f64::from).collect()
}
