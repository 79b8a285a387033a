//! Problems for the planning competition's `sokoban-sequential` domain, which calls a box a stone.

mod facts;
mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::{DOMAIN, write};
