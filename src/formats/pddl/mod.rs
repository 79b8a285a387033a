//! Problems for the planning competitions' `sokoban-sequential` domain, which calls a box a stone. Those of the learning track
//! of 2023 are read too.

mod facts;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::{DOMAIN, write};
