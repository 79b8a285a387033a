//! Evolving levels: on a given maze or over new ones, and usually with a solver's effort as their fitness.

mod domain;
mod evolution;
mod given_maze;
mod path_editor;
mod population;
mod variation;
mod variations;

pub(super) use domain::{Domain, Individual, Offspring};
pub(super) use evolution::evolve;
pub(super) use given_maze::GivenMaze;
pub(super) use path_editor::transplant;
pub(super) use variation::Scope;
pub(super) use variations::mutate_path;
