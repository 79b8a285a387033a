//! Lower bounds on a level's pushes, from pattern databases and the best partitions of its boxes.

use serde::{Deserialize, Serialize};

use crate::base::Result;
use crate::board::{Board, Maze, State};
use crate::control::{Control, Stop};
use crate::heuristic::{Bounds, MAX_PATTERN_SIZE, PatternDatabases, best_sum};

/// What the pattern databases say of a level.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rating {
    /// The bounds over the best partitions of the boxes. They depend on the board alone.
    pub bounds: Bounds,
    /// Whether some boxes were found that can never all reach goals. The bounds for patterns of that many boxes or more
    /// are then missing.
    pub deadlock: bool,
    /// Why the larger pattern databases were not built, if that is so.
    pub stop: Option<Stop>,
}

/// Rates a level with all the pattern databases that fit in the memory of `control`.
///
/// ```
/// let level = sokobeta::read_levels("xsokoban/1")?.remove(0)?;
/// let rating = sokobeta::rate(&level.board, &Default::default())?;
/// assert_eq!((rating.bounds.h(1), rating.bounds.h(4)), (Some(88), Some(94)));
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If the board is not a playable level.
pub fn rate(board: &Board, control: &Control) -> Result<Rating> {
    rate_to(board, Depth::Full, control)
}

/// Which pattern databases a rating builds, if memory allows.
#[derive(Clone, Copy)]
pub(crate) enum Depth {
    /// Those of every pattern size.
    Full,
    /// Only those that take under two seconds. This is for a rating that merely accompanies other work.
    Brief,
}

impl Depth {
    /// The largest pattern size that a rating of this depth wants.
    pub fn pattern_size(self, maze: &Maze, databases: &PatternDatabases) -> usize {
        match self {
            Self::Full => MAX_PATTERN_SIZE,
            Self::Brief => databases.largest_quick(maze, MAX_PATTERN_SIZE),
        }
    }

    /// Why `databases` lack the largest pattern size, given that nothing interrupted their building.
    pub fn why_incomplete(self, maze: &Maze, databases: &PatternDatabases) -> Option<Stop> {
        let built = databases.pattern_size();
        if built >= MAX_PATTERN_SIZE {
            None
        } else if built < self.pattern_size(maze, databases) {
            Some(Stop::Memory)
        } else {
            Some(Stop::Expansions)
        }
    }
}

/// Like [`rate`], but builds only the pattern databases that `depth` asks for.
pub(crate) fn rate_to(board: &Board, depth: Depth, control: &Control) -> Result<Rating> {
    let (maze, start) = Maze::of_any_level(board)?;
    let mut databases = PatternDatabases::new(&maze);
    let stop = extend_for_rating(&maze, &mut databases, depth, control);
    Ok(rate_with(&maze, &databases, &start, stop))
}

/// The bytes that a rating of `board` would use if it had `limit` bytes.
pub(crate) fn memory_wanted(board: &Board, depth: Depth, limit: usize) -> usize {
    let Ok(maze) = Maze::of(board) else { return 0 };
    let databases = PatternDatabases::new(&maze);
    databases.memory_wanted(&maze, depth.pattern_size(&maze, &databases), limit)
}

/// Builds the missing pattern databases that fit in memory, and says why any others are left out.
pub(crate) fn extend_for_rating(
    maze: &Maze,
    databases: &mut PatternDatabases,
    depth: Depth,
    control: &Control,
) -> Option<Stop> {
    let size = databases.largest_that_fits(maze, depth.pattern_size(maze, databases), control.memory());
    match databases.extend(maze, size, control) {
        Ok(_) => depth.why_incomplete(maze, databases),
        Err(stop) => Some(stop),
    }
}

/// Rates a state with the pattern databases that are built. `stop` says why there are no more of them.
pub(crate) fn rate_with(maze: &Maze, databases: &PatternDatabases, state: &State, stop: Option<Stop>) -> Rating {
    let mut bounds = Bounds::default();
    let mut deadlock = maze.has_stranded();
    for size in 1..=databases.pattern_size() {
        if deadlock {
            break;
        }
        let bound = best_sum(databases, state, size);
        bounds.0[size - 1] = bound;
        deadlock = bound.is_none();
    }
    Rating { bounds, deadlock, stop }
}
