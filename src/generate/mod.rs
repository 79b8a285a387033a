//! Making a hard start state for a maze, by searching backwards from its goal states.

mod explorer;
mod novelty;
mod open;
mod order;
mod runs;
mod scorer;
mod search;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::board::{Board, Direction, Floor, Maze, Solution, State, prove, shorten, with_width};
use crate::control::{Budget, Control, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::heuristic::{Bounds, MAX_ORDER, Sampler, Tables};
use crate::rate::{Rating, extend_for_rating, rate_with};
use runs::{best_of, expected_bytes};
use search::{Found, Run};

pub use order::Order;
pub(crate) use runs::LEAST_MEMORY;
pub use search::Search;

/// The most patterns in the tables of an order that the caller did not ask for. They take a few seconds to build.
const DEFAULT_PATTERNS: usize = 40_000_000;

/// The [cost](Generator::expansion_cost) of a run with the default budget, and about what a core does in a second.
const DEFAULT_COST: u64 = 1_250_000_000;
const COST_PER_SECOND: f64 = 150e6;

/// How many times faster than that a search with small tables may be.
const FAST: f64 = 4.0;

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
    /// The bounds over the run's random partitions, for the orders whose tables the search needs.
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
    /// How the first feature of the score rose in the winning run: the expansions, and its value from then on.
    pub(crate) trace: Vec<(u64, u32)>,
    /// The boxes in their slots and the number of the run, which together decide the sampled bounds.
    origin: (State, u64),
}

/// Generates levels for one maze, and keeps its pattern tables between calls.
pub struct Generator {
    maze: Maze,
    /// Tables that several generators share are not extended.
    tables: Arc<Tables>,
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
        Ok(Self { tables: Arc::new(Tables::new(&maze)), maze })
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

        let (maze, tables, seed) = (&self.maze, &*self.tables, settings.seed);
        let run = Run { maze, tables, search, order: &order, seed, number: 0, budget: budget.after(table_time) };
        let found = best_of(run, settings.runs.into(), &control.less_memory(tables.bytes()));
        let search_time = begun.elapsed() - table_time;

        let Found { number, state, path, expanded, generated, stop, trace, .. } = found;
        let solution = with_width!(maze, W => {
            let floor = Floor::<W>::new(maze);
            prove::<W>(maze, &state, &shorten(&floor, &floor.position_of(&state), &path, 20_000_000 / (W * W)))
        });
        let (board, origin, runs) = (maze.draw(&state), (state, number), settings.runs);
        let orders = if order.highest() < maze.goals().len() { order.highest() } else { MAX_ORDER };
        let sampled = self.sample(&origin, seed, orders);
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
            trace,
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
        let stop = match Arc::get_mut(&mut self.tables) {
            Some(tables) => extend_for_rating(&maze, tables, control),
            None => (self.tables.order() < MAX_ORDER).then_some(Stop::Memory),
        };
        Ok(rate_with(&maze, &self.tables, &state, stop))
    }

    /// The sampled bounds of a level that this generator made, for all orders that are built by now.
    pub(crate) fn resample(&self, made: &Generated) -> Bounds {
        self.sample(&made.origin, made.seed, self.tables.order())
    }

    /// The memory with which to generate by `settings`, and to rate if `is_rated`, is the same as with all of `limit`.
    pub(crate) fn memory_wanted(&self, settings: &Settings, is_rated: bool, limit: usize) -> usize {
        let (_, order, budget) = self.complete(settings, limit);
        let tables = |order| self.tables.memory_wanted(&self.maze, order, limit);
        let searching = tables(order.highest()).saturating_add(expected_bytes(&self.maze, budget));
        let choosing = if settings.order.is_none() { 2 * tables(order.highest()) } else { 0 };
        searching.max(choosing).max(if is_rated { tables(MAX_ORDER) } else { 0 })
    }

    /// Another generator with the same tables. As long as both exist, neither builds more.
    pub(crate) fn share(&self) -> Self {
        Self { maze: self.maze.clone(), tables: Arc::clone(&self.tables) }
    }

    /// `settings` with the choices made that they leave open, and the order of the tables that they then need.
    pub(crate) fn settle(&self, settings: &Settings, memory: usize) -> (Settings, usize) {
        let (search, order, budget) = self.complete(settings, memory);
        let highest = order.highest();
        (Settings { search: Some(search), order: Some(order), budget, ..settings.clone() }, highest)
    }

    /// The highest order, up to `wanted`, whose tables fit in `memory`, and about the bytes that they take.
    pub(crate) fn tables_within(&self, wanted: usize, memory: usize) -> (usize, usize) {
        let order = self.tables.highest_fit(&self.maze, wanted, memory);
        (order, self.tables.estimate(&self.maze, order).unwrap_or(memory))
    }

    /// The patterns in the table of `order`.
    pub(crate) fn patterns(&self, order: usize) -> usize {
        self.tables.patterns(order.min(self.maze.goals().len()))
    }

    /// About the seconds that one core needs for the runs of `settings`.
    pub(crate) fn expected_seconds(&self, settings: &Settings) -> f64 {
        let budget = settings.budget.or(Budget::expansions(self.default_expansions()));
        let by_count = budget.expansions.map(|count| count as f64 * self.expansion_cost() as f64 / COST_PER_SECOND);
        let by_time = budget.time.map(|time| time.as_secs_f64());
        by_count.into_iter().chain(by_time).fold(f64::MAX, f64::min) * f64::from(settings.runs)
    }

    /// About the memory that one run of `settings` needs, besides the tables, to spend its whole budget.
    pub(crate) fn expected_bytes(&self, settings: &Settings) -> usize {
        let seconds = self.expected_seconds(settings) / f64::from(settings.runs);
        let by_time = (FAST * seconds * COST_PER_SECOND / self.expansion_cost() as f64) as u64;
        let by_count = settings.budget.or(Budget::expansions(self.default_expansions())).expansions;
        expected_bytes(&self.maze, Budget::expansions(by_time.min(by_count.unwrap_or(u64::MAX))))
    }

    /// An expansion makes a successor or so for each box, and each costs a flood and lookups for every box.
    fn expansion_cost(&self) -> u64 {
        let (boxes, words) = (self.maze.goals().len() as u64, self.maze.words() as u64);
        boxes * (2 * boxes + words * words.clamp(4, 40))
    }

    fn default_expansions(&self) -> u64 {
        (DEFAULT_COST / self.expansion_cost()).clamp(1_000, 2_000_000)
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
        (search, order, settings.budget.or(Budget::expansions(self.default_expansions())))
    }

    /// Builds the tables up to `order` that are not there yet.
    pub(crate) fn build_tables(&mut self, order: usize, control: &Control) -> Result<()> {
        self.tables.check_fit(&self.maze, order, control.memory())?;
        let is_built = order <= self.tables.order();
        let built = match Arc::get_mut(&mut self.tables) {
            Some(tables) => tables.extend(&self.maze, order, control),
            None if is_built => Ok(()),
            None => Err(Stop::Memory),
        };
        built.map_err(|stop| {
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

    fn sample(&self, (state, run): &(State, u64), seed: u64, orders: usize) -> Bounds {
        Sampler::new(&self.tables, state.boxes.len(), 1..=orders, seed, *run).bounds(state)
    }
}
