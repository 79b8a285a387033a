//! Pattern databases: the exact pushes that bring up to four boxes, alone in the maze, onto any goals.
//!
//! - `databases` holds the data and looks up one pattern, which `rank` turns into the index of its `entry`.
//! - `lookups` looks up many patterns at a time.
//! - `build` adds the database of the next size, in the steps `layout` and `fill`.
//! - `memory` tells beforehand which sizes fit.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod block;
mod build;
mod cutter;
mod databases;
mod entry;
mod fill;
mod frontier;
mod layout;
mod lookups;
mod memory;
mod rank;
mod shapes;
mod successors;

pub(super) use block::{Blocks, LANES, Pattern, Players, pair};
pub(super) use databases::ABSENT;
pub(crate) use databases::{MAX_PATTERN_SIZE, PatternDatabases};
pub(crate) use entry::DEAD;
