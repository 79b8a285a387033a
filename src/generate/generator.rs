//! Levels for one given maze.

use std::fmt;
use std::sync::Arc;

use super::candidate::SearchResult;
use super::config::{Algorithm, Config};
use super::evolve::{GivenMaze, evolve};
use super::generated::{Generated, OnDraft, Timings, finish, pass_on_draft};
use super::runs::{LEAST_MEMORY, Run, RunPlan, best_of};
use super::search::{SearchTask, allows_pull, by_moves, exhaustive, search};
use super::settings::{Settings, Split};
use super::trial::check_adversary;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Board, Maze};
use crate::control::{Control, Stop, Stopwatch};
use crate::heuristic::{Bounds, MAX_PATTERN_SIZE, PatternDatabases, SampledHeuristic};
use crate::rate::{Depth, Rating, extend_for_rating, rate_with};

/// Generates levels for one maze, and keeps its pattern databases between calls.
pub struct Generator {
    maze: Arc<Maze>,
    /// While several generators share them, none can build more.
    pdbs: Arc<PatternDatabases>,
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("maze", self.maze.empty()).finish_non_exhaustive()
    }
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
        if !allows_pull(&maze) {
            return Err(Error::input("no box can be pulled off its goal, so the maze has no unsolved start state"));
        }
        Ok(Self { pdbs: Arc::new(PatternDatabases::new(&maze)), maze: Arc::new(maze) })
    }

    /// Searches for a hard start state. Under a budget in expansions alone, the same settings give the same board on
    /// any machine and any number of threads. If `control` ends the search early, the best level so far is returned.
    ///
    /// # Errors
    ///
    /// If the pattern databases that the order needs do not fit in memory, or time runs out or the call is cancelled
    /// before they are built. [`ErrorKind::Budget`] also says that no level was found that is as `settings` ask.
    pub fn generate(&mut self, settings: &Settings, control: &Control) -> Result<Generated> {
        Ok(self.generate_many(settings, 1, control)?.swap_remove(0))
    }

    /// Like [`generate`](Self::generate), but returns the best `count` levels that one search finds, the best first.
    /// No two are turns or mirror images of each other, and any two differ in a third of their boxes. If there are not
    /// enough such, levels that differ less make up the count, unless [`Search::Archive`](crate::Search) was named.
    ///
    /// ```
    /// let mut generator = sokobeta::Generator::new(&"7#|#5 #|# .#. #|#5 #|#  .  #|7#".parse()?)?;
    /// let mut settings = sokobeta::Settings::default();
    /// settings.pushes = Some("5..8".parse()?);
    /// let levels = generator.generate_many(&settings, 3, &Default::default())?;
    /// assert!(levels.len() == 3 && levels[0].board != levels[1].board);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `generate`. It is no error to find fewer than `count`.
    pub fn generate_many(&mut self, settings: &Settings, count: usize, control: &Control) -> Result<Vec<Generated>> {
        self.generate_by(&self.config(settings, count, control.memory())?, None, control)
    }

    /// The configuration for `count` levels on this maze, with `memory` to choose the default order by.
    pub(crate) fn config(&self, settings: &Settings, count: usize, memory: usize) -> Result<Config> {
        if settings.vary.is_some() {
            return Err(Error::input("a generator keeps its maze as it is; a request makes variants"));
        }
        Config::for_maze(settings, count, &self.maze, &self.pdbs, memory)
    }

    /// Says so if the default order would have had larger patterns with more than `memory`.
    pub(crate) fn lowered_order(&self, settings: &Settings, memory: usize) -> Option<String> {
        let [used, usual] = [memory, usize::MAX].map(|memory| self.config(settings, 1, memory).ok());
        let (used, usual) = (used?, usual?);
        let (used, usual) = (used.order(), usual.order());
        (used != usual).then(|| format!("the memory limit lowered the default order from {usual} to {used}"))
    }

    pub(crate) fn generate_by(
        &mut self,
        config: &Config,
        on_draft: OnDraft<'_>,
        control: &Control,
    ) -> Result<Vec<Generated>> {
        check_adversary(config.against())?;
        if !Split::allows(config.split(), &self.maze) {
            return Err(Error::input(format!("the maze is in the split {}", Split::of_maze(&self.maze))));
        }
        let begun = Stopwatch::start();
        // Quick databases are those that rating builds anyway, so they take nothing from the budget.
        let time_for_pdbs = config.budget().time.filter(|_| !config.has_quick_order());
        self.build_pdbs(config.pattern_size(), &control.less_memory(LEAST_MEMORY).within(time_for_pdbs))?;
        let pdb_time = begun.elapsed();

        let control = control.less_memory(self.pdbs.bytes());
        let budget = if time_for_pdbs.is_some() { config.budget().after(pdb_time) } else { config.budget() };
        let plan = RunPlan { budget, ..config.run_plan() };
        let timings = || Timings { pdbs: pdb_time, search: begun.elapsed() - pdb_time };
        let pass_on = |candidate, expanded| pass_on_draft(on_draft, config, candidate, expanded, timings(), &control);
        let result = best_of(&plan, &control, on_draft.and(Some(&pass_on)), &|run| self.make_run(config, run));

        let mut levels = finish(config, &result, timings(), &control)?;
        levels.retain(|level| !config.skip().contains(&level.board));
        levels.truncate(config.requirements().count);
        if levels.is_empty() {
            return Err(Error::new(ErrorKind::Budget, "every level that was found is among those to skip"));
        }
        // Once a pattern holds all the boxes, the bounds of all larger sizes are known too.
        let holds_all_boxes = config.pattern_size() >= self.maze.goals().len();
        let largest_size = if holds_all_boxes { MAX_PATTERN_SIZE } else { config.pattern_size() };
        for level in &mut levels {
            level.sampled = self.sample_up_to(level, largest_size);
        }
        Ok(levels)
    }

    fn make_run(&self, config: &Config, run: &Run<'_>) -> SearchResult {
        let Self { maze, pdbs } = self;
        let task = SearchTask { maze, pdbs, order: config.order(), constraints: *config.constraints(), run: *run };
        match *config.algorithm() {
            Algorithm::Search(kind) => search(kind, &task),
            Algorithm::Exhaustive => exhaustive::search(&task),
            Algorithm::Moves => by_moves::search(&task),
            Algorithm::Evolve { .. } => evolve(&GivenMaze { maze, pdbs, config, run }, config, run),
            Algorithm::Design { .. } | Algorithm::Vary { .. } => {
                unreachable!("a generator is given only configurations for its maze")
            }
        }
    }

    /// Rates a level on this maze, as [`rate`](crate::rate()) does, and keeps the pattern databases that it builds.
    ///
    /// # Errors
    ///
    /// If `board` is not a playable level with this maze's walls and goals.
    pub fn rate(&mut self, board: &Board, control: &Control) -> Result<Rating> {
        self.rate_to(board, Depth::Full, control)
    }

    pub(crate) fn rate_to(&mut self, board: &Board, depth: Depth, control: &Control) -> Result<Rating> {
        let (maze, state) = Maze::of_level(board)?;
        let own = &self.maze;
        if maze.stride() != own.stride() || maze.cells() != own.cells() || maze.goals() != own.goals() {
            return Err(Error::input("the level has other walls or goals than the generator's maze"));
        }
        let stop = match Arc::get_mut(&mut self.pdbs) {
            Some(pdbs) => extend_for_rating(&maze, pdbs, depth, control),
            None => depth.why_incomplete(&maze, &self.pdbs),
        };
        Ok(rate_with(&maze, &self.pdbs, &state, stop))
    }

    /// The sampled bounds of a level that this generator made, for all pattern sizes that are built by now.
    pub(crate) fn sample(&self, level: &Generated) -> Bounds {
        self.sample_up_to(level, self.pdbs.pattern_size())
    }

    fn sample_up_to(&self, level: &Generated, pattern_size: usize) -> Bounds {
        let boxes = level.state.boxes.len();
        SampledHeuristic::new(&self.pdbs, boxes, 1..=pattern_size, level.seed, level.run).bounds(&level.state)
    }

    /// The memory in which generating by `config`, and rating if `is_rated`, gives the same result as in all of `limit`.
    pub(crate) fn memory_wanted(&self, config: &Config, is_rated: bool, limit: usize) -> usize {
        let pdb_bytes = |size| self.pdbs.memory_wanted(&self.maze, size, limit);
        let to_search = pdb_bytes(config.pattern_size()).saturating_add(config.reserved_bytes().max(LEAST_MEMORY));
        let to_rate = if is_rated { pdb_bytes(self.brief_pattern_size()) } else { 0 };
        to_search.max(to_rate)
    }

    /// The largest pattern size of a [brief](Depth::Brief) rating.
    pub(crate) fn brief_pattern_size(&self) -> usize {
        Depth::Brief.pattern_size(&self.maze, &self.pdbs)
    }

    /// Another generator with the same pattern databases. As long as both exist, neither builds more.
    pub(crate) fn share(&self) -> Self {
        Self { maze: Arc::clone(&self.maze), pdbs: Arc::clone(&self.pdbs) }
    }

    /// The largest pattern size, up to `wanted`, whose databases fit in `memory`, and about the bytes that they take.
    pub(crate) fn pdbs_within(&self, wanted: usize, memory: usize) -> (usize, usize) {
        let size = self.pdbs.largest_that_fits(&self.maze, wanted, memory);
        (size, self.pdbs.estimate(&self.maze, size).unwrap_or(memory))
    }

    /// The patterns in the database of one size.
    pub(crate) fn patterns(&self, size: usize) -> usize {
        self.pdbs.patterns(size.min(self.maze.goals().len()))
    }

    /// Builds the pattern databases up to `size` that are not there yet.
    pub(crate) fn build_pdbs(&mut self, size: usize, control: &Control) -> Result<()> {
        self.pdbs.check_fit(&self.maze, size, control.memory())?;
        if size <= self.pdbs.pattern_size() {
            return Ok(());
        }
        let built = match Arc::get_mut(&mut self.pdbs) {
            Some(pdbs) => pdbs.extend(&self.maze, size, control),
            // Shared databases were built as far as the memory allowed.
            None => Err(Stop::Memory),
        };
        built.map_err(|stop| {
            let (kind, cause) = match stop {
                Stop::Interrupted => (ErrorKind::Interrupted, "interrupted"),
                Stop::Memory => (ErrorKind::Memory, "memory ran out"),
                _ => (ErrorKind::Budget, "time ran out"),
            };
            let size = self.pdbs.pattern_size() + 1;
            let message =
                format!("{cause} while the pattern table of order {size} was built, before there was a level");
            Error::new(kind, message)
        })
    }
}
