//! The whole state space of a maze whose floor fits in one integer.
//!
//! Designing a small maze means searching many, so this search is built for speed. It takes a whole layer of states through each
//! step in turn, in loops that have no branch to mispredict, and floods several states at once in vector registers.

mod grid;
mod path;
mod search;

pub(crate) use grid::{Bits, Grid};
pub(crate) use search::SmallSpace;
