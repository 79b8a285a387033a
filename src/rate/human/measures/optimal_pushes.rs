//! The fewest pushes that solve a state.

use super::definition::{Definition, Input, from_counts};
use crate::control::{Meter, Stop};

pub(super) const MEASURE: Definition = Definition { name: "optimal_pushes", title: "Pushes", values };

fn values(input: &Input<'_>, _meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    Ok(from_counts(&input.graph.depths))
}
