//! Pushes that seem to lead away from the goals.

use super::graph::Graph;
use crate::board::Maze;
use crate::control::{Meter, Stop};
use crate::heuristic::Matching;

/// For each state, the fewest pushes in any of its shortest solutions that raise the least matching of boxes to goals
/// by Manhattan distance.
pub(super) fn counterintuitive(graph: &Graph, maze: &Maze, meter: &mut Meter) -> Result<Vec<u32>, Stop> {
    let (mut matching, mut row) = (Matching::new(maze.goals().len()), Vec::new());
    let (mut distances, mut fewest) = (Vec::<u32>::new(), Vec::<u32>::new());
    for state in 0..graph.len() {
        meter.spend(|| graph.bytes() + 16 * state)?;
        for (slot, &cell) in graph.boxes(state).iter().enumerate() {
            let row = &mut row;
            matching.set(slot, cell.index() as u64, move || {
                row.clear();
                row.extend(maze.goals().iter().map(|&goal| maze.offset(cell, goal)).map(|(dx, dy)| (dx + dy) as u16));
                row
            });
        }
        let distance = matching.solve().expect("no pair is barred");
        let through = |next: usize| fewest[next] + u32::from(distances[next] > distance);
        fewest.push(graph.best_pushes(state).map(|edge| through(edge.state as usize)).min().unwrap_or(0));
        distances.push(distance);
    }
    Ok(fewest)
}
