//! The one score for people, from four of the other measures and the pushes.

use super::definition::{Definition, Input};
use super::{box_changes, detour, optimal_moves, risk};
use crate::control::{Meter, Stop};
use crate::rate::human::score::Features;

pub(super) const MEASURE: Definition = Definition { name: "difficulty", title: "Difficulty", values };

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let detours = input.values_of(&detour::MEASURE, meter)?;
    let risks = input.values_of(&risk::MEASURE, meter)?;
    let box_changes = input.values_of(&box_changes::MEASURE, meter)?;
    let moves = input.values_of(&optimal_moves::MEASURE, meter)?;
    let score = |(state, &pushes): (usize, &u32)| {
        if input.wanted.is_some_and(|wanted| wanted != state) {
            return 0.0;
        }
        let (detour, box_changes, moves) = (detours[state], box_changes[state], moves[state]);
        Features { detour, risk: Some(risks[state]), box_changes, moves, pushes: pushes.into() }.score()
    };
    Ok(input.graph.depths.iter().enumerate().map(score).collect())
}
