//! Making a hard start state for a maze, by searching backwards from its goal states.

mod explorer;
mod novelty;
mod open;
mod order;
mod runs;
mod scorer;
mod search;

use std::time::{Duration, Instant};

use crate::board::{Board, Direction, Floor, Maze, Solution, State, prove, shorten, with_width};
use crate::control::{Budget, Control, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::heuristic::{Bounds, MAX_ORDER, Sampler, Tables};
use crate::rate::{Rating, rate_with};
use runs::{LEAST_MEMORY, best_of, expected_bytes};
use search::{Found, Run};

pub use order::Order;
pub use search::Search;

/// The most patterns in the tables of an order that the caller did not ask for. They take a few seconds to build.
const DEFAULT_PATTERNS: usize = 40_000_000;

/// How to generate a level.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The backward search. Without one, an `order` implies [`Search::Gbfs`], and with neither the library chooses.
    pub search: Option<Search>,
    /// The features to maximise. Without any, the library chooses some whose tables suit the maze.
    pub order: Option<Order>,
    /// The source of all randomness.
    pub seed: u64,
    /// Independent runs, of which the best is kept.
    pub runs: u32,
    /// The budget of each run. Its time covers the tables too. If it names no limit, a number of expansions is taken
    /// that needs some seconds.
    pub budget: Budget,
}

impl Default for Settings {
    fn default() -> Self {
        Self { search: None, order: None, seed: 0, runs: 1, budget: Budget::default() }
    }
}

/// A generated level, its proof, and how it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The start state. It is never solved already.
    pub board: Board,
    /// The search's own path with its detours cut out, replayed.
    pub solution: Solution,
    /// The bounds over the run's random partitions, for the orders whose tables are built.
    pub sampled: Bounds,
    /// The search that ran.
    pub search: Search,
    /// The features that it maximised.
    pub order: Order,
    /// The seed.
    pub seed: u64,
    /// The runs of which this is the best.
    pub runs: u32,
    /// The states that all runs expanded. For one run, this as a budget gives the same board again.
    pub expanded: u64,
    /// The distinct states that each run stored, added up.
    pub generated: u64,
    /// Why the search ended.
    pub stop: Stop,
    /// The time to build the tables that the search needed and that were not there yet.
    pub table_time: Duration,
    /// The time to search.
    pub search_time: Duration,
    /// The boxes in their slots and the number of the run, which together decide the sampled bounds.
    origin: (State, u64),
}

/// Generates levels for one maze, and keeps its pattern tables between calls.
pub struct Generator {
    maze: Maze,
    tables: Tables,
}

impl Generator {
    /// A generator for the walls and goals of `board`. Its boxes and player only mark the inside; without a player,
    /// the inside is the region that holds the goals.
    ///
    /// # Errors
    ///
    /// If the maze is not enclosed, has no goal, or lets no box be pulled off its goal.
    pub fn new(board: &Board) -> Result<Self> {
        let maze = Maze::of(board)?;
        let can_pull = with_width!(maze, W => {
            let floor = Floor::<W>::new(&maze);
            floor.solved().any(|solved| Direction::ALL.iter().any(|&way| !floor.pullable(&solved, way).is_empty()))
        });
        if !can_pull {
            return Err(Error::input("no box can be pulled off its goal, so the maze has no unsolved start state"));
        }
        Ok(Self { tables: Tables::new(&maze), maze })
    }

    /// Searches for a hard start state. Under a budget in expansions alone, the same settings give the same board on
    /// any machine and any number of threads. If `control` ends the search early, the best level so far is returned.
    ///
    /// # Errors
    ///
    /// If the tables that the order needs do not fit in memory, or time runs out or the call is cancelled before they
    /// are built.
    pub fn generate(&mut self, settings: &Settings, control: &Control) -> Result<Generated> {
        if settings.runs == 0 {
            return Err(Error::input("the number of runs must be at least 1"));
        }
        let (search, order, budget) = self.complete(settings, control.memory());
        let begun = Instant::now();
        self.build_tables(order.highest(), &control.less_memory(LEAST_MEMORY).within(budget.time))?;
        let table_time = begun.elapsed();

        let (maze, tables, seed) = (&self.maze, &self.tables, settings.seed);
        let run = Run { maze, tables, search, order: &order, seed, number: 0, budget: budget.after(table_time) };
        let found = best_of(run, settings.runs.into(), &control.less_memory(tables.bytes()));
        let search_time = begun.elapsed() - table_time;

        let Found { number, state, path, expanded, generated, stop, .. } = found;
        let solution = with_width!(maze, W => {
            let floor = Floor::<W>::new(maze);
            prove::<W>(maze, &state, &shorten(&floor, &floor.position_of(&state), &path, 20_000_000 / (W * W)))
        });
        let (board, origin, runs) = (maze.draw(&state), (state, number), settings.runs);
        let sampled = self.sample(&origin, seed);
        Ok(Generated {
            board,
            solution,
            sampled,
            search,
            order,
            seed,
            runs,
            expanded,
            generated,
            stop,
            table_time,
            search_time,
            origin,
        })
    }

    /// Rates a level on this maze, as [`rate`](crate::rate) does, with the tables that are already built.
    ///
    /// # Errors
    ///
    /// If `board` is not a playable level with this maze's walls and goals.
    pub fn rate(&mut self, board: &Board, control: &Control) -> Result<Rating> {
        let (maze, state) = Maze::of_level(board)?;
        if (maze.stride(), maze.cells(), maze.goals()) != (self.maze.stride(), self.maze.cells(), self.maze.goals()) {
            return Err(Error::input("the level has other walls or goals than the generator's maze"));
        }
        Ok(rate_with(&maze, &mut self.tables, &state, control))
    }

    /// The sampled bounds of a level that this generator made, for all orders that are built by now.
    pub(crate) fn resample(&self, made: &Generated) -> Bounds {
        self.sample(&made.origin, made.seed)
    }

    /// The memory with which to generate by `settings`, and to rate if `is_rated`, is the same as with all of `limit`.
    pub(crate) fn memory_wanted(&self, settings: &Settings, is_rated: bool, limit: usize) -> usize {
        let (_, order, budget) = self.complete(settings, limit);
        let tables = |order| self.tables.memory_wanted(&self.maze, order, limit);
        let searching = tables(order.highest()).saturating_add(expected_bytes(&self.maze, budget));
        let choosing = if settings.order.is_none() { 2 * tables(order.highest()) } else { 0 };
        searching.max(choosing).max(if is_rated { tables(MAX_ORDER) } else { 0 })
    }

    /// Fills in what `settings` leave open.
    fn complete(&self, settings: &Settings, memory: usize) -> (Search, Order, Budget) {
        let search = settings.search.unwrap_or(Search::Gbfs);
        let order = settings.order.clone().unwrap_or_else(|| {
            let quick = (1..=MAX_ORDER)
                .take_while(|&order| self.tables.patterns(order) * self.maze.words().div_ceil(8) <= DEFAULT_PATTERNS);
            let order = self.tables.highest_fit(&self.maze, quick.last().unwrap_or(1), memory / 2);
            if search == Search::Gbfs { Order::beta(order) } else { Order::pushes(order) }
        });
        // An expansion makes a successor or so for each box, and each costs a flood and lookups for every box.
        let (boxes, words) = (self.maze.goals().len() as u64, self.maze.words() as u64);
        let expansions = (1_250_000_000 / (boxes * (2 * boxes + words * words.clamp(4, 40)))).clamp(1_000, 2_000_000);
        (search, order, settings.budget.or(Budget::expansions(expansions)))
    }

    fn build_tables(&mut self, order: usize, control: &Control) -> Result<()> {
        self.tables.check_fit(&self.maze, order, control.memory())?;
        self.tables.extend(&self.maze, order, control).map_err(|stop| {
            let (kind, cause) = match stop {
                Stop::Interrupted => (ErrorKind::Interrupted, "interrupted"),
                Stop::Memory => (ErrorKind::Memory, "memory ran out"),
                _ => (ErrorKind::Budget, "time ran out"),
            };
            let order = self.tables.order() + 1;
            Error::new(
                kind,
                format!("{cause} while the pattern table of order {order} was built, before there was a level"),
            )
        })
    }

    fn sample(&self, (state, run): &(State, u64), seed: u64) -> Bounds {
        Sampler::new(&self.tables, state.boxes.len(), 1..=self.tables.order(), seed, *run).bounds(state)
    }
}
