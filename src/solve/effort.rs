//! How the solvers count their work. There are three measures, and none depends on the clock.
//!
//! **Expansions** are what a [`Budget`](crate::Budget) limits and [`Verdict::expanded`](crate::Verdict::expanded)
//! reports. Their cost differs from solver to solver:
//!
//! | Solver | One expansion | Its successors |
//! |---|---|---|
//! | `auto`, `optimal` | One step of any member search: a state taken from the open list of FESS, A* or the packing planner, even if it is then ruled out or put back, or [32](STATES_PER_EXPANSION) states of a breadth-first search. | Macro pushes or pulls in FESS and the planner, and single ones in A* and breadth-first search. |
//! | `symbolic`, also as a member of `auto` | 256 operations on nodes of its diagrams, each of which is one unit of effort. | None. |
//! | `moves` | A state taken from the open list that is not solved. | A shortest walk and one push. |
//! | `bfs`, `astar` | A state taken from the open list that is not solved. | Single steps. |
//! | `iddfs` | A visit to a state. It counts again under each depth limit. | Single steps. |
//! | `reverse` | A state taken from the open list that is not the start. | Macro pulls that the conditions allow. |
//!
//! Building pattern databases, the small searches that prove deadlocks, and cutting a solution's detours count as none.
//!
//! **Effort** is how the searches within `auto` and `optimal` share their time. Expansions are too unequal for that,
//! and a clock would make results differ between machines. One unit is about the time to generate one state, so a
//! search adds 1 for each state that it generates, and weighs its other work by the constants below. They are rough
//! ratios of running times. Changing one changes whose turn it is, and so the results.
//!
//! **Work** is effort on the scale of expansions. The generator judges levels by it, since by expansions it would favour
//! those on which they are cheap.

use std::time::Duration;

use crate::board::{LongRouter, MacroPush, Maze};
use crate::control::{Meter, Progress, Stop};

/// The time that a solver has if its budget names no limit.
pub(crate) const DEFAULT_TIME: Duration = Duration::from_secs(60);

/// The most expansions between two looks at the clock and the memory. A solver's expansions cost far more than the
/// generator's, for which [`Maze::check_interval`] is tuned.
const MAX_CHECK_INTERVAL: u64 = 16;

/// The effort of one unit of work, which is about that of an average expansion.
pub(super) const EFFORT_PER_WORK: u64 = 250;

/// The fixed part of a FESS expansion: choosing a feature cell, reading the state, and finding its corrals.
pub(super) const FESS_EXPANSION: u64 = 10;

/// The fixed part of an A* expansion, whose open list is simpler and which measures no features.
pub(super) const ASTAR_EXPANSION: u64 = 5;

/// Measuring the features of one state, when a packing plan tells the progress.
pub(super) const FEATURES_WITH_PLAN: u64 = 1;

/// Measuring the features of one state without a plan, which takes floods to find what the placed boxes wall off.
pub(super) const FEATURES_WITHOUT_PLAN: u64 = 2;

/// A state that the packing planner generates by parking a box. Unlike its other states, it is also ranked and stored.
pub(super) const PARKED_STATE: u64 = 2;

/// The lookups in a pattern database that make one unit. Each is an index computation and a load.
pub(super) const LOOKUPS_PER_UNIT: u64 = 16;

/// The distances from a place of a box to a target that make one unit. Each is a step of a breadth-first search.
pub(super) const DISTANCES_PER_UNIT: u64 = 8;

/// The boxes of a matching that make one unit. A matching is updated from the last one, so its time is about linear.
pub(super) const MATCHED_BOXES_PER_UNIT: u64 = 2;

/// The patterns of a database that take about one unit to build. A* asks for a larger database once it has spent as
/// much as the database would cost, so an easy level never pays for one.
pub(super) const PATTERNS_PER_UNIT: u64 = 1;

/// The states that a breadth-first search of `auto` expands in one step. Together they take about as long as one state
/// takes the other searches, so they count as one expansion.
pub(super) const STATES_PER_EXPANSION: usize = 32;

/// The states that a breadth-first search generates or expands in one unit, on a bitboard of four words.
pub(super) const BREADTH_FIRST_STATES_PER_UNIT: u64 = 2;

/// The cells that a few passes over an array of the floor visit in one unit.
pub(super) const CELLS_PER_UNIT: u64 = 3;

/// The nodes of the trie of deadlock patterns that a lookup visits in one unit.
pub(super) const TRIE_NODES_PER_UNIT: u64 = 10;

/// The arrangements of boxes that `improve` lists for the price of one expansion.
pub(super) const ARRANGEMENTS_PER_EXPANSION: u64 = 32;

/// An expansion of a vicinity search, most of which is for the player's walks.
pub(super) const VICINITY_EXPANSION: u64 = 6;

/// Finding the windows around one box.
pub(super) const FINDING_WINDOWS: u64 = 200;

/// What one step of a member search gives: a solution, none yet, or the reason that the search cannot go on.
pub(super) type Step = Result<Option<Vec<MacroPush>>, Stop>;

/// The effort of `count` units of work on cell sets of `W` words. A unit is measured on four.
#[inline]
pub(super) const fn at_width<const W: usize>(count: u64) -> u64 {
    count * (W as u64 + 4) / 8
}

/// The last search of a [`LongRouter`], in units of work on cell sets of `W` words. Its places cost the same at any width.
pub(super) fn long_route_work<const W: usize>(router: &LongRouter) -> u64 {
    1 + router.work() / (W as u64 + 4)
}

/// How many of a solver's expansions may pass between two looks at the clock.
pub(super) fn check_interval(maze: &Maze) -> u64 {
    maze.check_interval().min(MAX_CHECK_INTERVAL)
}

/// Counts one expansion against the budget, and reports progress when that is due. Fails if the search has to stop.
///
/// `bytes` tells the memory that the search holds. It is called only now and then.
#[inline]
pub(super) fn count_expansion(meter: &mut Meter, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
    report_progress(meter);
    meter.spend(bytes)
}

/// Tells the listener how far the search has come, if that is due.
#[inline]
pub(super) fn report_progress(meter: &mut Meter) {
    if let Some(done) = meter.report_due() {
        meter.control().report(Progress::Solver { expanded: meter.expanded(), done });
    }
}
