//! The pushes that seem to lead away from the goals.
//!
//! A push is counterintuitive if it raises the cost of the least matching of boxes to goals by Manhattan distance. The
//! measure is the fewest such pushes in any push-optimal solution.

use super::definition::{Definition, Input, from_counts};
use crate::board::{Cell, Maze};
use crate::control::{Meter, Stop};
use crate::heuristic::Matching;

pub(super) const MEASURE: Definition = Definition { name: "counterintuitive", title: "Counterintuitive", values };

/// The bytes that a state takes in the two lists below, with their room to grow.
const BYTES_PER_STATE: usize = 16;

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let Input { graph, maze, .. } = *input;
    let mut matching = Matching::new(maze.goals().len());
    let mut buffer = Vec::new();
    let mut costs: Vec<u32> = Vec::new();
    let mut fewest: Vec<u32> = Vec::new();
    // An optimal push leads to an earlier state of the graph, whose values are known by then.
    for state in 0..graph.len() {
        meter.spend(|| graph.bytes() + BYTES_PER_STATE * state)?;
        for (slot, &cell) in graph.boxes(state).iter().enumerate() {
            let buffer = &mut buffer;
            matching.set(slot, cell.index() as u64, move || manhattan_distances(maze, cell, buffer));
        }
        let cost = matching.solve().expect("every box has a distance to every goal");
        let by_way_of = |next: usize| fewest[next] + u32::from(costs[next] > cost);
        let least = graph.optimal_pushes(state).map(|edge| by_way_of(edge.state as usize)).min();
        fewest.push(least.unwrap_or(0));
        costs.push(cost);
    }
    Ok(from_counts(&fewest))
}

/// Fills `buffer` with the distance from `cell` to each goal.
#[inline]
fn manhattan_distances<'a>(maze: &Maze, cell: Cell, buffer: &'a mut Vec<u16>) -> &'a [u16] {
    buffer.clear();
    buffer.extend(maze.goals().iter().map(|&goal| maze.offset(cell, goal)).map(|(dx, dy)| (dx + dy) as u16));
    buffer
}
