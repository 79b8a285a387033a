//! The solvers that take no options. A new one is a file here, with a variant of `Solver` and an entry of its list `PLAIN`.

mod auto;
mod moves;
mod optimal;
mod symbolic;
#[cfg(test)]
mod tests;

pub(super) use auto::AUTO;
pub(super) use moves::MOVES;
pub(super) use optimal::OPTIMAL;
pub(super) use symbolic::SYMBOLIC;
