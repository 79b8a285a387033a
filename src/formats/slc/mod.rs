//! SLC: the XML collections of Sokoban for Windows, and of most programs for playing since.

mod read;
mod write;

pub(super) use read::read;
pub(crate) use write::{DEFAULT_TITLE, TAIL, head, write};
