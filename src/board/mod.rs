//! The game: boards as people write them, mazes as searches need them, and the rules.
//!
//! There are two views of a level. A [`Board`] is a rectangle of *squares*, walls included, on which a [`Game`] is
//! played one step at a time. A `Maze` numbers only the *cells* of the player's floor, so that a search can hold them
//! in bitboards and move a whole push at a time. The two views share no rules, so the first can check the second.

mod cell;
mod cell_set;
mod cuts;
mod direction;
mod fingerprint;
mod flood;
mod floor;
mod footprint;
mod game;
mod grid;
mod idea;
mod lanes;
mod level;
mod long_route;
mod maze;
mod notation;
mod proof;
mod regions;
mod replay;
mod reverse_play;
mod route;
mod run_length;
mod shorten;
mod solution;
mod square;
mod state;
mod tile;
mod way;
mod xsb;

pub(crate) use cell::Cell;
pub(crate) use cell_set::{CellSet, NARROW, with_few_widths, with_width};
pub(crate) use cuts::Cuts;
pub use direction::Direction;
pub(crate) use fingerprint::Fingerprint;
pub(crate) use flood::flood;
pub(crate) use floor::Floor;
pub(crate) use footprint::Footprint;
pub use game::{Game, StepOutcome};
pub use grid::Board;
pub(crate) use grid::{MAX_SIDE, SYMMETRIES};
pub(crate) use idea::Idea;
pub(crate) use lanes::{Lanes, Pull};
pub use level::Level;
pub(crate) use long_route::{LongRouter, Place};
pub(crate) use maze::{MAX_BOXES, Maze};
pub(crate) use notation::direction_named;
pub(crate) use proof::{MacroPush, prove, prove_in_time, prove_pushes, try_pushes};
pub(crate) use regions::Regions;
pub(crate) use replay::count_steps;
pub use replay::replay;
pub(crate) use route::{Landing, Router};
pub(crate) use shorten::shorten;
pub use solution::Solution;
pub use square::Square;
pub(crate) use state::{BoxStep, Position, State};
pub(crate) use tile::Tile;
pub(crate) use way::Way;
