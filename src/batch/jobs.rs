//! The single jobs of a plan.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::{Value, json};

use super::plan::{Part, Plan};
use crate::base::{Error, Result};
use crate::board::Level;
use crate::control::Budget;
use crate::formats::journal::hex_digest;
use crate::generate::{Config, Generator, configs_for_new_mazes};
use crate::record::Record;

const KEY_BYTES: usize = 16;

/// About the seconds that a job takes besides its search and its solver.
const OVERHEAD_SECONDS: f64 = 0.05;

/// About the states that a forward solver expands in a second.
const SOLVER_RATE: f64 = 20_000.0;

/// One method on one maze with one seed.
pub(crate) struct Job<'a> {
    /// A digest of everything that decides the result. Journals store it, so it must stay as it is.
    pub key: String,
    pub part: &'a Part,
    /// A job that designs its mazes has none.
    pub level: Option<&'a Result<Level>>,
    /// The index of `level` among the plan's mazes.
    pub(super) maze: Option<usize>,
    /// A generator with nothing built, if the job has a maze that can be used. It tells what the maze's jobs will need.
    pub(super) generator: Option<Arc<Generator>>,
    /// A job on a human level has none.
    pub seed: Option<u64>,
    /// About the seconds that it takes on one core if it spends its whole budget. They depend on the plan alone.
    pub seconds: f64,
    /// The part of `seconds` that is only guessed, from a budget in expansions.
    pub(super) guessed_seconds: f64,
    /// The solver's seconds on one level.
    pub(super) solver_seconds: f64,
}

/// The jobs in the plan's order. `drawn_seed` is the seed of those that name none.
pub(crate) fn jobs_of(plan: &Plan, drawn_seed: u64) -> Vec<Job<'_>> {
    let generator_of = |level: &Result<Level>| Generator::new(&level.as_ref().ok()?.board).ok().map(Arc::new);
    let generators: Vec<Option<Arc<Generator>>> = plan.mazes.iter().map(generator_of).collect();
    let copies = earlier_copies(&plan.mazes);

    let mut jobs = Vec::new();
    let mut seen = HashSet::new();
    for part in &plan.parts {
        let identity = |maze: &Option<usize>| {
            maze.map_or(Value::Null, |index| identity_of(&plan.mazes[index], copies[index], part))
        };
        let identities: Vec<Value> = part.mazes.iter().map(identity).collect();
        for repeat in 0..part.repeats {
            let seed = (!part.is_human).then(|| part.seed.unwrap_or(drawn_seed).wrapping_add(repeat));
            for (&maze, identity) in part.mazes.iter().zip(&identities) {
                let key = key_of(identity, part, seed);
                if !seen.insert((key.clone(), &part.method)) {
                    continue;
                }
                let level = maze.map(|index| &plan.mazes[index]);
                let generator = maze.and_then(|index| generators[index].clone());
                let Estimate { seconds, guessed_seconds, solver_seconds } = Estimate::of(part, generator.as_deref());
                jobs.push(Job { key, part, level, maze, generator, seed, seconds, guessed_seconds, solver_seconds });
            }
        }
    }
    jobs
}

/// For each level, how many before it have the same board. Those that cannot be read count as having the same.
fn earlier_copies(levels: &[Result<Level>]) -> Vec<usize> {
    let mut counts = HashMap::new();
    let count = |level: &Result<Level>| {
        let count = counts.entry(level.as_ref().ok().map(|level| level.board.to_string())).or_insert(0);
        std::mem::replace(count, *count + 1)
    };
    levels.iter().map(count).collect()
}

/// What a job's key covers of its maze. Its name, credits and notes decide nothing, but each `copy` of a board has its own jobs.
fn identity_of(level: &Result<Level>, copy: usize, part: &Part) -> Value {
    let level = level.as_ref().ok();
    let kept = level.filter(|_| part.takes_whole_levels());
    let solutions = kept.map(|level| Record::from_level(level).solutions());
    json!([level.map(|level| level.board.to_string()), kept.map(|level| level.board.weights()), solutions, copy])
}

pub(super) fn key_of(maze: &Value, part: &Part, seed: Option<u64>) -> String {
    hex_digest(json!([maze, part.canonical, seed]).to_string().as_bytes(), KEY_BYTES)
}

/// The configuration of a part's jobs on the maze of `generator`, or on new mazes. There is none if they generate
/// nothing, or are bound to fail. `memory` decides a default order.
pub(super) fn config_of(part: &Part, generator: Option<&Generator>, memory: usize) -> Option<Config> {
    let request = &part.request;
    match (&part.shape, &request.settings.vary) {
        _ if part.is_human => None,
        (Some(shape), _) => configs_for_new_mazes(&request.settings, shape).ok()?.pop(),
        (None, Some(limits)) => Some(Config::for_variants(&request.settings, limits, request.count_or_one())),
        (None, None) => generator?.config(&request.settings, request.count_or_one(), memory).ok(),
    }
}

/// The times of a [`Job`].
struct Estimate {
    seconds: f64,
    guessed_seconds: f64,
    solver_seconds: f64,
}

impl Estimate {
    fn of(part: &Part, generator: Option<&Generator>) -> Self {
        let request = &part.request;
        let levels = request.count_or_one() as f64;
        // One search gives all the levels of a given maze, and each new maze has its own.
        let searches = if part.shape.is_some() { levels } else { 1.0 };
        // The order does not change the estimate, and with no memory choosing one takes no time.
        let searching = config_of(part, generator, 0).map_or(0.0, |config| config.expected_seconds() * searches);

        let solver_budget = part.solver_budget().unwrap_or_default();
        let solver_seconds = seconds_for(solver_budget);
        let solving = solver_seconds * levels;

        let mut guessed_seconds = 0.0;
        let search_budget = request.settings.budget;
        if search_budget.expansions.is_some() || search_budget.is_open() {
            guessed_seconds += searching;
        }
        if solver_budget.expansions.is_some() {
            guessed_seconds += solving;
        }
        Self { seconds: OVERHEAD_SECONDS + searching + solving, guessed_seconds, solver_seconds }
    }
}

/// About the seconds in which a solver spends a budget.
fn seconds_for(budget: Budget) -> f64 {
    let by_time = budget.time.map(|time| time.as_secs_f64());
    let by_expansions = budget.expansions.map(|count| count as f64 / SOLVER_RATE);
    by_time.into_iter().chain(by_expansions).reduce(f64::min).unwrap_or(0.0)
}

impl Job<'_> {
    pub fn maze_name(&self) -> &str {
        match self.level {
            Some(Ok(level)) => &level.name,
            Some(Err(_)) => "(unreadable)",
            None => "new mazes",
        }
    }

    /// Gives one of the job's records the names and credits that the plan and its files have now. They are no part of the key,
    /// so they may have changed since the job ran.
    pub(super) fn label(&self, record: &mut Record) {
        record.method = Some(self.part.method.clone());
        let Some(Ok(level)) = self.level else { return };
        let now = Record::new(level);
        record.maze_author = if self.part.is_human { now.maze_author } else { level.maze_credit() };
        if self.part.takes_whole_levels() {
            record.notes = now.notes;
        }
        (record.level, record.title, record.author) = (now.level, now.title, now.author);
    }

    /// Whether the plan leaves its seed to the batch.
    pub fn is_seed_drawn(&self) -> bool {
        self.seed.is_some() && self.part.seed.is_none()
    }

    /// Puts the job's method, seed and level before an error's message.
    pub(super) fn locate(&self, mut error: Error) -> Error {
        if let Some(Ok(level)) = self.level {
            error = level.locate(error);
        }
        match self.seed {
            Some(seed) => error.at(format_args!("{}, seed {seed}", self.part.method)),
            None => error.at(&self.part.method),
        }
    }
}
