//! How easy it is to make a fatal push that does not look fatal.
//!
//! A push is *plausible* unless it puts a box on a dead cell, or into a block of two by two boxes and walls with a box off
//! goal. In each state, some share of the plausible pushes is safe. The measure is −ln of the product of those shares along a
//! solution, for the solution that gives the least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::definition::{Definition, Input};
use crate::board::{CellSet, Direction, Floor, Way, with_width};
use crate::control::{Meter, Stop};

pub(super) const MEASURE: Definition = Definition { name: "risk", title: "Risk", values };

/// Risks are added up as whole numbers of this unit.
const UNITS: f64 = 1e6;

/// The bytes that a state takes in the lists below, with their room to grow.
const BYTES_PER_STATE: usize = 48;

/// Dijkstra's search from the solved states. A state's own share is part of every path from it, so the first to reach it is
/// the best.
fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let graph = input.graph;
    let plausible = with_width!(input.maze, W => count_plausible::<W>(input, meter))?;
    let most = plausible.iter().copied().max().unwrap_or(0);
    let logarithms: Vec<u64> = (0..=most).map(|count| (UNITS * libm::log(count.max(1).into())) as u64).collect();

    let mut risks: Vec<Option<u64>> = graph.depths.iter().map(|&depth| (depth == 0).then_some(0)).collect();
    let solved = (0..graph.len()).take_while(|&state| graph.depths[state] == 0);
    let mut open: BinaryHeap<_> = solved.map(|state| Reverse((0, state))).collect();
    while let Some(Reverse((risk, state))) = open.pop() {
        for before in graph.pulls.of(state).iter().map(|edge| edge.state as usize) {
            if risks[before].is_none() {
                let safe = graph.pushes.of(before).len();
                let risk = risk + logarithms[plausible[before] as usize] - logarithms[safe];
                risks[before] = Some(risk);
                open.push(Reverse((risk, before)));
            }
        }
    }
    Ok(risks.into_iter().map(|risk| risk.expect("every state is solvable") as f64 / UNITS).collect())
}

fn count_plausible<const W: usize>(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<u32>, Stop> {
    let graph = input.graph;
    let floor = Floor::<W>::new(input.maze);
    let live = floor.feeders(Way::Push, floor.goals, &floor.cells, &floor.cells);
    let mut counts = Vec::with_capacity(graph.len());
    for state in 0..graph.len() {
        meter.spend(|| graph.bytes() + BYTES_PER_STATE * graph.len())?;
        let position = floor.position(CellSet::of(graph.boxes(state)), graph.player(state));
        let mut count = 0;
        for direction in Direction::ALL {
            for from in floor.pushable(&position, direction, &live).iter() {
                let to = floor.step(from, direction);
                let boxes = position.boxes.without(from).with(to);
                let (free, off_goal) = (floor.cells - boxes, boxes - floor.goals);
                // The player stands behind the box, so only the two blocks ahead of it can be full.
                let is_frozen = [1, 3].into_iter().any(|turn| {
                    let side = Direction::ALL[(direction as usize + turn) % 4];
                    let ahead = floor.step(to, direction);
                    let block = [to, ahead, floor.step(to, side), floor.step(ahead, side)];
                    !block.iter().any(|&cell| free.contains(cell)) && block.iter().any(|&cell| off_goal.contains(cell))
                });
                count += u32::from(!is_frozen);
            }
        }
        counts.push(count);
    }
    Ok(counts)
}
