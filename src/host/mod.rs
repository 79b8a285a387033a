//! The system that the program runs on: what it has, and how the process is set up.

mod description;
mod memory;
mod process;

pub(crate) use description::describe;
pub(crate) use memory::{address_space_limit, total_memory};
pub(crate) use process::{keeping_hangups_ignored, release_freed_memory, spare_address_space, survive_size_limit};
