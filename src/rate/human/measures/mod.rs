//! The measures of difficulty for people. A new measure is a file in this folder and an entry at the end of this list.

mod box_changes;
mod counterintuitive;
mod decomposition;
mod definition;
mod detour;
mod difficulty;
mod model_steps;
mod optimal_moves;
mod optimal_pushes;
mod risk;

pub(super) use definition::Definition;
pub(crate) use definition::Input;

/// Every measure. Columns of stored files follow this sequence, so it only grows at the end.
pub(super) const DEFINITIONS: &[Definition] = &[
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
