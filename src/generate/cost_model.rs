//! What counts as one expansion, and what an expansion costs in time and memory.
//!
//! A budget in expansions is what makes a result repeatable: unlike time, it ends a search at the same point on every
//! machine. So all work is counted in this one unit, and work that expands no state is converted at about the rate at
//! which it takes the same time.
//!
//! | Work | Expansions |
//! |---|---|
//! | Beta or `bfs` generating the successors of a state; one step of `walk` | 1 |
//! | A macro pull that is tried, in MAP-Elites or in a mutation | 1 |
//! | A state in one pass of an exhaustive search | 1 |
//! | An expansion of an embedded solver; a millisecond of an outside one | 1 |
//! | All other work | The constants and functions below |
//!
//! Changing any of these changes the board that a seed gives, except under Beta on a given maze.

use super::settings::Search;
use crate::board::{Maze, with_width};

/// What a mutation or any other task costs even if it achieves nothing, so that a budget always runs out.
pub(super) const TASK: u64 = 1;

/// Drawing or varying a small maze. Without this, a budget would not end a search in which no maze has a state.
pub(super) const SMALL_LAYOUT: u64 = 100;

/// The states of a room that count as one expansion. A room's bitboards are tiny and its states need no heuristic, so
/// this many take as long as one expansion of a solver.
pub(super) const ROOM_STATES_PER_EXPANSION: usize = 32;

/// The work of the entangled designer is counted in states of a full search, and this many are one expansion.
pub(super) const STATES_OF_HALVES_PER_EXPANSION: u64 = 128;

/// Drawing one of its mutants, in such states.
pub(super) const MUTATION_OF_HALVES: usize = 6;

/// One of its searches, in such states. In the vicinity of a path, each state is also measured against the whole path.
pub(super) fn search_of_halves(states: usize, path_length: Option<usize>) -> usize {
    50 + path_length.map_or(states, |length| 2 * length + states * (200 + length) / 200)
}

/// Searching so many states for a jam, on bitboards of so many words.
pub(super) fn jam_search(states: usize, words: usize) -> u64 {
    TASK + (states * (words + 2) / 800) as u64
}

/// Building the pattern databases of a new maze. That for single boxes is too cheap to count. That for pairs has an
/// entry for every two cells, of which about a thousand are filled in the time of one expansion of a solver.
pub(super) fn pattern_databases(maze: &Maze, pattern_size: usize) -> u64 {
    if pattern_size > 1 { (maze.cells().len().pow(2) * maze.words() / 1000) as u64 } else { 0 }
}

/// The percentage of an evolution's expansions that go to fresh searches, and not to mutations and the solver.
pub(super) const SEARCH_SHARE: u64 = 25;

/// The simple operations on words that one core does in a second, as fitted to the measured speed of the searches.
const SEARCH_OPERATIONS: f64 = 150e6;

/// The same for a solver, whose deadlock tests and matchings are not counted as operations.
const SOLVER_OPERATIONS: f64 = 40e6;

/// The most expansions in a second when each candidate needs a maze and pattern databases of its own.
const NEW_MAZE_RATE: f64 = 40e3;

/// The expansions in a second when variants are judged. That work is counted so that the level hardly matters.
const VARIANTS_RATE: f64 = 4e6;

/// The kinds of work in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mix {
    /// One backward search at a time.
    Search,
    /// Evolution on a given maze.
    Evolution,
    /// Evolution of new mazes.
    NewMazes { has_solver: bool },
    /// Judging variants of a level.
    Variants,
}

/// What decides the speed and the memory of a run. The estimates are rough: they set default budgets, and size the
/// shares of a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Workload {
    pub boxes: usize,
    /// The words of a bitboard of the maze.
    pub words: usize,
    pub search: Search,
    pub mix: Mix,
}

impl Workload {
    pub const VARIANTS: Self = Self { boxes: 1, words: 1, search: Search::Bfs, mix: Mix::Variants };

    fn words(&self) -> usize {
        self.words
    }

    /// About the expansions that one core makes in a second.
    pub fn expansions_per_second(&self) -> f64 {
        let boxes = self.boxes as f64;
        let words = self.words as f64;
        // A flood fill passes over the bitboard once for each step that the region spreads.
        let flood_passes = words.clamp(4.0, 40.0);

        // A state has about one successor for each box, and each of those costs a flood and lookups for every box.
        let state_operations = boxes * (2.0 * boxes + words * flood_passes);
        let single_pull_rate = SEARCH_OPERATIONS / state_operations;

        // A macro pull floods for each place that the box can get to, and looks up every pattern.
        let landings = (40.0 * words / boxes).clamp(30.0, 400.0);
        let compiled_words = with_width!(self, W => W as f64);
        let macro_pull_rate = SEARCH_OPERATIONS / (boxes * boxes + landings * compiled_words * flood_passes);

        let solver_rate = macro_pull_rate.min(SOLVER_OPERATIONS / state_operations.max(1000.0));
        let search_rate = if self.search == Search::Archive { macro_pull_rate } else { single_pull_rate };
        match self.mix {
            Mix::Search => search_rate,
            Mix::Evolution => {
                let share = SEARCH_SHARE as f64 / 100.0;
                1.0 / (share / search_rate + (1.0 - share) / solver_rate)
            }
            Mix::NewMazes { has_solver: true } => solver_rate,
            Mix::NewMazes { has_solver: false } => macro_pull_rate.min(NEW_MAZE_RATE),
            Mix::Variants => VARIANTS_RATE,
        }
    }

    /// About the most memory, besides the pattern databases, that a run needs to make `expansions` and to keep `count`
    /// levels.
    pub fn bytes(&self, expansions: u64, count: usize) -> usize {
        const MIB: u64 = 1 << 20;
        let bytes = match (self.mix, self.search) {
            // The archive is bounded, and only the shortlist grows.
            (Mix::Search, Search::Archive) => (count as u64).saturating_mul(20_000).saturating_add(16 * MIB),
            // Every successor is stored, and each expanded state has all its boxes written out.
            (Mix::Search, _) => expansions.saturating_mul(100 + 12 * self.boxes as u64),
            // Each search and each try of the solver frees its memory, and takes only a part of the budget.
            _ => 64 * MIB + expansions.saturating_mul(200).min(1024 * MIB),
        };
        usize::try_from(bytes).unwrap_or(usize::MAX)
    }
}
