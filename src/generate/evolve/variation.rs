//! What a variation operator is.

use crate::board::Maze;
use crate::generate::candidate::PullPath;
use crate::generate::random::FastRng;

/// How much of its parent a mutant keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::generate) enum Scope {
    /// Nearly all, so it is likely to be about as hard.
    Local,
    /// Little or nothing. Most such mutants are easy, and so cost little to try.
    Global,
}

/// A way to mutate a state. It changes the path of pulls, so its result is as surely solvable as the parent.
pub(super) struct Variation {
    /// Draws whether to use this variation. It is asked only if none before it in the list was chosen.
    pub is_chosen: fn(&Maze, Scope, &mut FastRng) -> bool,
    pub apply: fn(&Maze, &PullPath, Scope, &mut FastRng) -> Mutant,
}

pub(in crate::generate) struct Mutant {
    /// A path to a state that is not solved, unless the variation failed.
    pub path: Option<PullPath>,
    /// The expansions that it took, which are at least 1.
    pub cost: u64,
}
