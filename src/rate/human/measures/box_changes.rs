//! The fewest stretches of pushes that solve a state, if each stretch moves only one box.

use super::definition::{Definition, Input, from_counts};
use crate::control::{Meter, Stop};
use crate::rate::human::stretches::{Grouping, fewest_stretches};

pub(super) const MEASURE: Definition = Definition { name: "box_changes", title: "Box changes", values };

fn values(input: &Input<'_>, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
    let counts = fewest_stretches(input.graph, Grouping::Single, input.wanted, meter)?;
    Ok(from_counts(&counts))
}
