//! Sets of states: the store of a large search, and the whole state space of a small puzzle.

mod breadth_first;
mod index;
mod macro_layers;
mod moves;
mod positions;
mod small;
mod store;
mod tree;

pub(crate) use breadth_first::{BreadthFirst, Steps};
pub(crate) use index::Index;
pub(crate) use macro_layers::MacroLayers;
pub(crate) use moves::{Layer, MoveSpace};
pub(crate) use positions::PositionTable;
pub(crate) use small::{Bits, Grid, SmallSpace};
pub(crate) use store::{Change, NodeId, Opened, StateStore};
