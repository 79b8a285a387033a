//! The pushes that the model of a person is expected to make until a state is solved.

use super::definition::{Definition, Input};
use crate::control::{Meter, Stop};
use crate::rate::human::model::expected_steps;

pub(super) const MEASURE: Definition = Definition { name: "model_steps", title: "Model steps", values };

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    expected_steps(input.graph, input.bonus, meter)
}
