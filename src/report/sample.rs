//! The few values of a record that the plots are drawn from. A report holds one for each of its levels.

use crate::generate::Order;
use crate::heuristic::Bounds;
use crate::record::{Record, Rise, Status};

pub(super) struct Sample {
    pub level: Box<str>,
    pub bounds: Bounds,
    pub original_bounds: Bounds,
    pub moves: Option<u32>,
    pub is_against_solver: bool,
    /// Whether the first feature of its score counts conflicts, or `None` if it has no order.
    pub scores_conflicts: Option<bool>,
    pub rises: Box<[Rise]>,
    pub expanded_per_run: u64,
    pub is_solved: bool,
    pub solver_seconds: Option<f64>,
    pub solver_expanded: Option<u64>,
}

impl Sample {
    pub fn of(record: &Record) -> Self {
        let order = record.order.as_ref().and_then(|order| order.parse::<Order>().ok());
        Self {
            level: record.level.as_str().into(),
            bounds: record.bounds(),
            original_bounds: record.original_bounds(),
            moves: record.moves.map(|moves| moves as u32),
            is_against_solver: record.against.is_some(),
            scores_conflicts: order.as_ref().map(|order| order.score().leads_with_conflicts()),
            rises: order.map(|_| record.rises().into()).unwrap_or_default(),
            expanded_per_run: record.expanded.unwrap_or(0) / u64::from(record.runs.unwrap_or(1).max(1)),
            is_solved: record.solver_status == Some(Status::Solved),
            solver_seconds: record.solver_seconds,
            solver_expanded: record.solver_expanded,
        }
    }

    /// About the memory that it takes, with its name among the mazes of the summary and its points in the plots.
    pub fn bytes(&self) -> usize {
        2 * (size_of::<Self>() + self.level.len()) + size_of_val(&*self.rises) + 128
    }
}
