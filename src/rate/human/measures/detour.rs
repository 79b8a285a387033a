//! The pushes that a state needs beyond those that its boxes would need if none were in another's way.

use super::definition::{Definition, Input};
use crate::control::{Meter, Stop};
use crate::rate::human::lone_boxes::LoneBoxes;

pub(super) const MEASURE: Definition = Definition { name: "detour", title: "Detour", values };

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let graph = input.graph;
    let mut lone_boxes = LoneBoxes::new(input.maze);
    let mut values = vec![0.0; graph.len()];
    for state in input.wanted.map_or(0..graph.len(), |state| state..state + 1) {
        meter.spend(|| graph.bytes() + size_of_val(values.as_slice()))?;
        values[state] = (graph.depths[state] - lone_boxes.pushes(graph.boxes(state))).into();
    }
    Ok(values)
}
