//! The fewest moves that solve a state, from the cell on which the graph has its player.

use rustc_hash::FxHashSet;

use super::definition::{Definition, Input};
use crate::board::{CellSet, Floor, with_width};
use crate::control::{Meter, Stop};
use crate::state_space::MoveSpace;

pub(super) const MEASURE: Definition = Definition { name: "optimal_moves", title: "Moves", values };

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    with_width!(input.maze, W => search::<W>(input, meter))
}

fn search<const W: usize>(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let graph = input.graph;
    let boxes_of = |state| CellSet::<W>::of(graph.boxes(state));
    // The graph of one level lacks the states that its start does not lead to, and no solution passes through those.
    let arrangements: FxHashSet<_> = input.wanted.iter().flat_map(|_| 0..graph.len()).map(boxes_of).collect();
    let allows = |boxes: &CellSet<W>| input.wanted.is_none() || arrangements.contains(boxes);
    let mut space = MoveSpace::default();
    space.search(&Floor::new(input.maze), u32::MAX, &allows, meter)?;
    let moves = |state| space.moves(&boxes_of(state), graph.player(state)).expect("the state is solvable");
    Ok((0..graph.len()).map(|state| moves(state).into()).collect())
}
