//! Settings that are checked, and have every choice made.
//!
//! Only `defaults.rs` makes a [`Config`], and nothing can change one afterwards.

mod defaults;

pub(super) use defaults::obstacle;

use super::candidate::SearchResult;
use super::cost_model::{Mix, Workload};
use super::objective::{Constraints, Order};
use super::runs::{Run, RunPlan};
use super::settings::{LevelSet, Search, Settings, Shape, Split, Vary};
use crate::control::Budget;
use crate::solve::Solver;

/// How many times faster than the cost model expects a search may be, as when its pattern databases are small.
const SPEED_MARGIN: f64 = 4.0;

/// What makes the levels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Algorithm {
    /// One backward search on a given maze.
    Search(Search),
    /// Ranking all solvable states of a given maze, which the measures for people need.
    Exhaustive,
    /// A breadth-first search over single steps on a given maze, which a range of moves needs.
    Moves,
    /// Evolving the states that a search finds on a given maze, with a solver's effort as their fitness.
    Evolve { search: Search, against: Solver },
    /// Climbing over small edits of a given level. `has_range` says that pushes or moves are to be proved.
    Vary { limits: Vary, against: Option<Solver>, has_range: bool },
    /// Designing a maze together with its start state.
    Design { designer: &'static Designer, shape: Shape, search: Search, against: Option<Solver> },
}

/// A way to design mazes. `design/designers` has the list.
#[derive(Debug)]
pub(super) struct Designer {
    pub name: &'static str,
    /// How it makes a maze, in a few words for the user.
    pub summary: &'static str,
    /// Whether it is the one for this request, unless a designer before it in the list is.
    pub suits: fn(&Shape, &Settings) -> bool,
    pub evaluation: Evaluation,
    /// Makes one run.
    pub design: fn(&Shape, &Config, &Run<'_>) -> SearchResult,
}

impl PartialEq for Designer {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Designer {}

/// How a designer finds a start state for a maze that it tries. The default order, solver and budget follow from this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evaluation {
    /// It searches all the states of the maze, on one thread and with no solver.
    AllStates,
    /// It searches all the states of each part of the maze. A solver may then try the whole.
    AllStatesOfParts,
    /// It runs a backward search by the order. A solver may then try the result.
    Search,
}

/// Everything that decides which levels are made, apart from a given maze.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Config {
    algorithm: Algorithm,
    order: Order,
    /// What the search aims for.
    constraints: Constraints,
    /// What a level must meet to be returned, which may be less.
    requirements: Constraints,
    split: Option<Split>,
    skip: LevelSet,
    seed: u64,
    /// The seed mixed with what is asked of a new maze, so that different requests draw independent mazes.
    maze_seed: u64,
    /// Whether the pattern databases are those that are quick to build on this maze, and not any that the caller named.
    has_quick_order: bool,
    runs: u32,
    budget: Budget,
    /// Whether the first feasible level ends the search for a new maze.
    ends_when_feasible: bool,
    workload: Workload,
}

impl Config {
    pub(super) fn algorithm(&self) -> &Algorithm {
        &self.algorithm
    }

    /// The backward search that finds the states, as a record names it.
    pub(super) fn search(&self) -> Search {
        match self.algorithm {
            Algorithm::Search(search) | Algorithm::Evolve { search, .. } | Algorithm::Design { search, .. } => search,
            Algorithm::Exhaustive | Algorithm::Moves | Algorithm::Vary { .. } => Search::Bfs,
        }
    }

    /// The solver whose effort is the fitness, if there is one.
    pub(super) fn against(&self) -> Option<&Solver> {
        match &self.algorithm {
            Algorithm::Evolve { against, .. } => Some(against),
            Algorithm::Design { against, .. } | Algorithm::Vary { against, .. } => against.as_ref(),
            Algorithm::Search(_) | Algorithm::Exhaustive | Algorithm::Moves => None,
        }
    }

    pub(super) fn order(&self) -> &Order {
        &self.order
    }

    pub(super) fn constraints(&self) -> &Constraints {
        &self.constraints
    }

    pub(super) fn requirements(&self) -> &Constraints {
        &self.requirements
    }

    /// The shape of the new mazes, if it is for those.
    pub fn shape(&self) -> Option<&Shape> {
        if let Algorithm::Design { shape, .. } = &self.algorithm { Some(shape) } else { None }
    }

    /// Whether it ranks all states of a maze by measures for people.
    pub(super) fn has_measures(&self) -> bool {
        self.order.has_measures()
    }

    /// Whether any level in its ranges will do, and not only the best.
    pub fn is_aimed_at_range(&self) -> bool {
        self.ends_when_feasible
    }

    pub(super) fn split(&self) -> Option<Split> {
        self.split
    }

    pub(super) fn skip(&self) -> &LevelSet {
        &self.skip
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    pub(super) fn maze_seed(&self) -> u64 {
        self.maze_seed
    }

    pub(super) fn has_quick_order(&self) -> bool {
        self.has_quick_order
    }

    /// The most boxes that a level should have on goals.
    pub fn max_on_goals(&self) -> usize {
        self.constraints.max_on_goals
    }

    pub(super) fn runs(&self) -> u32 {
        self.runs
    }

    /// The budget of each run.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// The size of the largest patterns whose database it needs.
    pub fn pattern_size(&self) -> usize {
        self.order.largest_pattern_size()
    }

    pub(super) fn run_plan(&self) -> RunPlan {
        RunPlan {
            runs: self.runs,
            seed: self.seed,
            budget: self.budget,
            ends_when_feasible: self.ends_when_feasible,
            constraints: self.constraints,
            bytes: self.reserved_bytes(),
            is_parallel: self.workload.mix != Mix::Search || self.search() == Search::Archive,
        }
    }

    /// About the seconds that one core needs for all its runs.
    pub fn expected_seconds(&self) -> f64 {
        self.seconds_per_run() * f64::from(self.runs)
    }

    fn seconds_per_run(&self) -> f64 {
        let rate = self.workload.expansions_per_second();
        let by_expansions = self.budget.expansions.map_or(f64::MAX, |count| count as f64 / rate);
        let by_time = self.budget.time.map_or(f64::MAX, |time| time.as_secs_f64());
        by_expansions.min(by_time)
    }

    /// About the most memory that one run needs, besides the pattern databases, to spend its whole budget.
    pub fn expected_bytes(&self) -> usize {
        let by_time = (SPEED_MARGIN * self.workload.expansions_per_second() * self.seconds_per_run()) as u64;
        let expansions = by_time.min(self.budget.expansions.unwrap_or(u64::MAX));
        self.workload.bytes(expansions, self.constraints.count)
    }

    /// The memory to set aside for a run. Only a repeatable run must be kept from being cut short by its neighbours.
    pub(super) fn reserved_bytes(&self) -> usize {
        if self.budget.is_repeatable() { self.expected_bytes() } else { 0 }
    }
}
