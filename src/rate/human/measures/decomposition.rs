//! The fewest stretches of pushes that solve a state, if the boxes are split into two halves and each stretch keeps to
//! one half. The split that gives the fewest counts.

use super::definition::{Definition, Input, from_counts};
use crate::control::{Meter, Stop};
use crate::rate::human::stretches::{Grouping, fewest_stretches};

pub(super) const MEASURE: Definition = Definition { name: "decomposition", title: "Decomposition", values };

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let counts = fewest_stretches(input.graph, Grouping::Halves, input.wanted, meter)?;
    Ok(from_counts(&counts))
}
