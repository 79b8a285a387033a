//! One level's results.

mod read;
mod summary;
mod write;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::board::{Board, Level, Solution, replay};
use crate::control::Stop;
use crate::error::Result;
use crate::generate::{Generated, Order};
use crate::heuristic::Bounds;
use crate::solve::{Solver, Status, Verdict};

pub(crate) use read::read_records;
pub(crate) use summary::{HUMAN, Row, Summary, short_names, write_summary};
pub(crate) use write::{Format, RecordWriter};

/// The version of the record format. Fields may be added at the end within a version; none changes or goes.
const VERSION: u32 = 1;

/// One level and what is known of it. `docs/records.md` describes each field; `None` is a value not computed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Record {
    pub version: u32,
    pub level: String,
    pub title: Option<String>,
    pub author: Option<String>,
    pub boxes: usize,
    pub weights: Option<Vec<u32>>,
    pub board: String,
    pub solution: Option<String>,
    pub pushes: Option<usize>,
    pub moves: Option<usize>,
    pub h1: Option<u32>,
    pub h2: Option<u32>,
    pub h3: Option<u32>,
    pub h4: Option<u32>,
    pub c2: Option<u32>,
    pub c3: Option<u32>,
    pub c4: Option<u32>,
    pub sampled_h1: Option<u32>,
    pub sampled_h2: Option<u32>,
    pub sampled_h3: Option<u32>,
    pub sampled_h4: Option<u32>,
    pub sampled_c2: Option<u32>,
    pub sampled_c3: Option<u32>,
    pub sampled_c4: Option<u32>,
    pub search: Option<String>,
    pub order: Option<String>,
    pub seed: Option<u64>,
    pub runs: Option<u32>,
    pub expanded: Option<u64>,
    pub generated: Option<u64>,
    pub stop: Option<Stop>,
    pub table_seconds: Option<f64>,
    pub search_seconds: Option<f64>,
    pub solver: Option<String>,
    pub solver_status: Option<Status>,
    pub solver_seconds: Option<f64>,
    pub solver_expanded: Option<u64>,
    pub optimal: Option<bool>,
    pub cost: Option<u64>,
    pub states: Option<u64>,
    pub live_states: Option<u64>,
    pub maze_states: Option<u64>,
    pub optimal_pushes: Option<u64>,
    pub counterintuitive: Option<u64>,
    pub box_changes: Option<u64>,
    pub decomposition: Option<u64>,
    pub model_steps: Option<f64>,
    pub lower_bound: Option<u32>,
    pub method: Option<String>,
    pub trace: Option<String>,
    pub original_board: Option<String>,
    pub original_h1: Option<u32>,
    pub original_h2: Option<u32>,
    pub original_h3: Option<u32>,
    pub original_h4: Option<u32>,
    pub against: Option<String>,
    pub effort: Option<u64>,
    pub number: Option<u64>,
}

impl Record {
    /// A record of `level` with nothing computed yet.
    pub fn new(level: &Level) -> Self {
        Self {
            version: VERSION,
            level: level.name.clone(),
            title: level.title.clone(),
            author: level.author.clone(),
            boxes: level.board.boxes(),
            board: level.board.to_string(),
            ..Self::default()
        }
    }

    /// A record of `level` with the shortest of its saved solutions that replays.
    pub fn with_saved_solution(level: &Level) -> Self {
        let mut record = Self::new(level);
        let solutions = level.solutions.iter().filter_map(|steps| replay(&level.board, steps).ok());
        solutions.for_each(|solution| record.offer(&solution));
        record
    }

    /// A record of a level that was made from the maze of `source`.
    pub fn of_generated(source: &Level, made: &Generated) -> Self {
        let trace: Vec<String> =
            made.trace.points().iter().map(|(expanded, value)| format!("{expanded}={value}")).collect();
        let mut record = Self {
            search: Some(made.search.to_string()),
            order: made.order.as_ref().map(Order::to_string),
            against: made.against.as_ref().map(Solver::to_string),
            effort: made.effort,
            lower_bound: made.lower_bound,
            optimal: made.lower_bound.map(|bound| bound as usize == made.solution.pushes()),
            seed: Some(made.seed),
            runs: Some(made.runs),
            expanded: Some(made.expanded),
            generated: Some(made.generated),
            stop: Some(made.stop),
            table_seconds: Some(seconds(made.table_time)),
            search_seconds: Some(seconds(made.search_time)),
            trace: Some(trace.join(" ")).filter(|trace| !trace.is_empty()),
            ..Self::new(&Level { board: made.board.clone(), ..source.clone() })
        };
        record.offer(&made.solution);
        record.set_sampled(made.sampled);
        record
    }

    /// Brings the board and the solution of a record from a file into their usual form, and replays the solution.
    pub fn check(&mut self) -> Result<()> {
        let board: Board = self.board.parse()?;
        self.solution = self.solution.as_ref().map(|steps| replay(&board, steps)).transpose()?.map(|it| it.to_string());
        self.board = board.to_string();
        self.original_board =
            self.original_board.as_ref().map(|text| text.parse()).transpose()?.as_ref().map(Board::to_string);
        Ok(())
    }

    /// Keeps `solution` if it has fewer pushes than the one held, or as many and fewer moves.
    pub fn offer(&mut self, solution: &Solution) {
        let (pushes, moves) = (solution.pushes(), solution.moves());
        if self.pushes.zip(self.moves).is_none_or(|held| (pushes, moves) < held) {
            (self.solution, self.pushes, self.moves) = (Some(solution.to_string()), Some(pushes), Some(moves));
        }
    }

    pub fn set_bounds(&mut self, bounds: Bounds) {
        [self.h1, self.h2, self.h3, self.h4] = [1, 2, 3, 4].map(|order| bounds.h(order));
        [self.c2, self.c3, self.c4] = [2, 3, 4].map(|order| bounds.conflicts(order));
    }

    pub fn set_original_bounds(&mut self, bounds: Bounds) {
        [self.original_h1, self.original_h2, self.original_h3, self.original_h4] =
            [1, 2, 3, 4].map(|order| bounds.h(order));
    }

    pub fn bounds(&self) -> Bounds {
        Bounds([self.h1, self.h2, self.h3, self.h4])
    }

    pub fn sampled(&self) -> Bounds {
        Bounds([self.sampled_h1, self.sampled_h2, self.sampled_h3, self.sampled_h4])
    }

    pub fn original_bounds(&self) -> Bounds {
        Bounds([self.original_h1, self.original_h2, self.original_h3, self.original_h4])
    }

    /// The points of `trace`: the expansions, and the score from then on.
    pub fn rises(&self) -> Vec<(u64, u32)> {
        let point = |word: &str| word.split_once('=').and_then(|(at, value)| at.parse().ok().zip(value.parse().ok()));
        self.trace.iter().flat_map(|trace| trace.split(' ')).filter_map(point).collect()
    }

    /// The title to show. A generated level is not the one that its maze's title names.
    pub fn caption(&self) -> String {
        let title = self.title.as_ref().unwrap_or(&self.level);
        let (seed, number) =
            (self.seed.map(|seed| format!(", seed {seed}")), self.number.map(|at| format!(", no. {at}")));
        format!("{title}{}{}", seed.unwrap_or_default(), number.unwrap_or_default())
    }

    pub fn set_sampled(&mut self, bounds: Bounds) {
        [self.sampled_h1, self.sampled_h2, self.sampled_h3, self.sampled_h4] =
            [1, 2, 3, 4].map(|order| bounds.h(order));
        [self.sampled_c2, self.sampled_c3, self.sampled_c4] = [2, 3, 4].map(|order| bounds.conflicts(order));
    }

    pub fn set_verdict(&mut self, solver: &Solver, verdict: &Verdict) {
        self.solver = Some(solver.to_string());
        self.solver_status = Some(verdict.status);
        self.solver_seconds = Some(seconds(verdict.time));
        self.solver_expanded = verdict.expanded;
        self.lower_bound = self.lower_bound.max(verdict.lower_bound);
        verdict.solution.iter().for_each(|solution| self.offer(solution));
        self.optimal = self.pushes.map(|pushes| verdict.optimal || self.lower_bound == Some(pushes as u32));
    }
}

/// Seconds, to the microsecond.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}
