//! The measures of difficulty for people. A new measure is a file in this folder and a line at the end of this list.

mod definition;

pub(super) use definition::Definition;
pub(crate) use definition::Input;

use crate::macros::register;

register! {
    /// Every measure. Columns of stored files follow this sequence, so it only grows at the end.
    pub(super) const DEFINITIONS: [Definition] = [
        optimal_pushes::MEASURE,
        counterintuitive::MEASURE,
        box_changes::MEASURE,
        decomposition::MEASURE,
        model_steps::MEASURE,
        optimal_moves::MEASURE,
        detour::MEASURE,
        risk::MEASURE,
        difficulty::MEASURE,
    ];
}
