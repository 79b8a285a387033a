//! How hard a level is for a person, by the measures of Jarušek and Pelánek (2010) and a few of our own.
//!
//! Every measure is a function on the graph of solvable states. Each has a file in `measures/`.

mod chain;
mod difficulty;
mod graph;
mod live;
mod lone_boxes;
mod measure;
mod measures;
mod model;
mod score;
mod stretches;
mod walk;

pub use difficulty::{Difficulty, difficulty};
pub(crate) use difficulty::{check_bonus, solver_slowdown, state_cost};
pub(crate) use graph::Graph;
pub(crate) use measure::Measure;
pub(crate) use measures::Input;
pub(crate) use score::estimate;
pub(crate) use walk::Walk;
