//! Feature-space search (FESS), after Shoham and Schaeffer, "The FESS Algorithm" (2020).
//!
//! A move is a macro push, which takes one box any distance. States wait in *feature cells*, one for each value of
//! their main features, and the feature cells take turns. Within one, the state of least weight goes first: the state
//! reached by the fewest moves that neither improved the main features nor were picked by an advisor.

mod advisors;
mod bidirectional;
mod config;
mod feature_cells;
mod features;
mod frontier;
mod packing;
mod planned;
mod planner;
mod recipes;
mod restarts;
mod search;

pub(super) use bidirectional::Bidirectional;
pub(super) use packing::Packing;
pub(super) use planner::{Planner, Sink};
pub(super) use recipes::Programme;
pub(super) use restarts::Restarts;
pub(super) use search::PushLimit;
