//! A plan that has passed every check.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::base::{Error, Result};
use crate::board::Level;
use crate::control::Budget;
use crate::generate::{Generator, Shape};
use crate::options::Limits;
use crate::pipeline::Request;

/// About the memory that one job takes.
const BYTES_PER_JOB: usize = 400;

#[derive(Default)]
pub(crate) struct Plan {
    pub name: String,
    pub(super) path: PathBuf,
    pub text: String,
    pub limits: Limits,
    /// Each level that the plan names, once. One that cannot be read fails its own jobs and no others.
    pub mazes: Vec<Result<Level>>,
    /// What was ambiguous in their files.
    pub warnings: Vec<String>,
    pub(super) parts: Vec<Part>,
    /// The memory of the levels that its jobs skip.
    pub(super) skipped_bytes: usize,
}

/// A `[[job]]` with one value from each of its lists, on all its mazes.
pub(crate) struct Part {
    /// The name of its row in the summary.
    pub method: String,
    /// The indexes of its mazes among the plan's. A part that designs new mazes has a single `None`.
    pub(super) mazes: Vec<Option<usize>>,
    pub(super) shape: Option<Shape>,
    pub(super) seed: Option<u64>,
    pub(super) repeats: u64,
    /// Whether its levels are taken as they are, and not generated.
    pub(super) is_human: bool,
    pub(super) memory: Option<u64>,
    pub request: Request,
    /// Every key that decides the result, but for the maze and the seed, with its value in one fixed spelling.
    pub(super) canonical: Vec<(String, String)>,
}

impl Plan {
    /// What is wrong with each maze that no job can use.
    pub fn unusable_mazes(&self) -> impl Iterator<Item = Error> {
        let varying = self.parts.iter().filter(|part| part.request.settings.vary.is_some());
        let sketches: HashSet<usize> = varying.flat_map(|part| part.mazes.iter().flatten().copied()).collect();
        self.mazes.iter().enumerate().filter_map(move |(index, level)| match level {
            Ok(_) if sketches.contains(&index) => None,
            Ok(level) => Generator::new(&level.board).err().map(|error| level.locate(error)),
            Err(error) => Some(error.clone()),
        })
    }

    /// About the memory that the plan and so many jobs hold.
    pub fn bytes(&self, jobs: usize) -> usize {
        self.mazes.iter().flatten().map(Level::bytes).sum::<usize>() + self.skipped_bytes + BYTES_PER_JOB * jobs
    }
}

impl Part {
    /// Whether its jobs take a level with its boxes, weights, solutions and notes, and not only its maze.
    pub(super) fn takes_whole_levels(&self) -> bool {
        self.is_human || self.request.settings.vary.is_some()
    }

    /// The budget that the solver has for each level, if there is a solver.
    pub(super) fn solver_budget(&self) -> Option<Budget> {
        let judge = self.request.judge().expect("the request has been checked");
        judge.map(|judge| judge.budget)
    }
}
