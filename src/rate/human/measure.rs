//! The measures that every solvable state has.

use super::graph::Graph;
use super::runs::{Grouping, fewest_runs};
use super::{intuition, model};
use crate::board::Maze;
use crate::control::{Meter, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    OptimalPushes,
    Counterintuitive,
    BoxChanges,
    Decomposition,
    ModelSteps,
}

impl Measure {
    pub const ALL: [Self; 5] =
        [Self::OptimalPushes, Self::Counterintuitive, Self::BoxChanges, Self::Decomposition, Self::ModelSteps];

    /// That of its field in a record.
    pub fn name(self) -> &'static str {
        ["optimal_pushes", "counterintuitive", "box_changes", "decomposition", "model_steps"][self as usize]
    }

    /// Its value for each state of a graph that is not empty. If one state is `wanted`, the others' may be wrong.
    pub fn values(
        self,
        (graph, maze): (&Graph, &Maze),
        bonus: f64,
        wanted: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Vec<f64>, Stop> {
        let counts = match self {
            Self::OptimalPushes => graph.depths.clone(),
            Self::Counterintuitive => intuition::counterintuitive(graph, maze, meter)?,
            Self::BoxChanges => fewest_runs(graph, Grouping::Single, wanted, meter)?,
            Self::Decomposition => fewest_runs(graph, Grouping::Halves, wanted, meter)?,
            Self::ModelSteps => return model::expected_steps(graph, bonus, meter),
        };
        Ok(counts.into_iter().map(f64::from).collect())
    }
}
