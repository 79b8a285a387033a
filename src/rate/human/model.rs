//! A person as a random walk among the live states, who favours pushes that lead nearer to the end.

use super::chain::Chain;
use super::graph::Graph;
use crate::control::{Meter, Stop};

/// The most that an expected number of steps is off, as a share of it.
const STEPS_ERROR: f64 = 1e-3;

/// The chance of each push, given the states before and after it. The walk ends in a solved state.
fn chances(graph: &Graph, bonus: f64) -> impl Fn(usize, usize) -> f64 {
    let score = move |from: usize, to: usize| {
        f64::from(graph.depths[from]) + if graph.depths[to] < graph.depths[from] { bonus } else { 0.0 }
    };
    let sum = |from: usize| graph.pushes.of(from).iter().map(|edge| score(from, edge.state as usize)).sum();
    let sums: Vec<f64> = (0..graph.len()).map(sum).collect();
    move |from, to| if graph.depths[from] == 0 { 0.0 } else { score(from, to) / sums[from] }
}

/// The steps that the walk is expected to take from each state.
///
/// Those solve `steps = 1 + chances · steps`. If each equation is off by at most a share of that 1, then so is each
/// answer by that share of itself, since the inverse of the system has no negative entry.
pub(super) fn expected_steps(graph: &Graph, bonus: f64, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let ones: Vec<f64> = graph.depths.iter().map(|&depth| f64::from(depth.min(1))).collect();
    Chain::new(graph, &graph.pushes, chances(graph, bonus), meter)?.solve(&ones, STEPS_ERROR, meter)
}

/// How often a walk from `start` is expected to be in each state.
pub(super) fn expected_visits(graph: &Graph, bonus: f64, start: usize, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let first: Vec<f64> = (0..graph.len()).map(|state| f64::from(state == start)).collect();
    let chance = chances(graph, bonus);
    Chain::new(graph, &graph.pulls, |to, from| chance(from, to), meter)?.solve(&first, 1e-7, meter)
}
