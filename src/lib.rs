//! Hard, provably solvable Sokoban levels.
//!
//! A [`Generator`] searches backwards from a maze's goal states, so every level comes with a solution. [`replay`]
//! checks that solution by the rules, [`solve()`] tries the level from the front, and [`rate()`] bounds its length.
//!
//! ```
//! use sokobeta::{Budget, Control, Generator, Settings, Solver, Status};
//!
//! let maze = sokobeta::read_levels("xsokoban/1")?.remove(0)?;
//! let mut settings = Settings::default();
//! settings.order = Some("novelty,4C,h".parse()?);
//! settings.budget = Budget::expansions(2_000);
//!
//! let control = Control::default();
//! let level = Generator::new(&maze.board)?.generate(&settings, &control)?;
//! println!("{}\n{}", level.board, level.solution);
//!
//! assert!(sokobeta::replay(&level.board, level.solution.as_str()).is_ok());
//! let verdict = sokobeta::solve(&level.board, &Solver::default(), Budget::default(), &control)?;
//! assert_eq!(verdict.status, Status::Solved);
//! # Ok::<(), sokobeta::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Stream rated and solved levels, as the program's `gen` does | [`Request`] |
//! | Make one level | [`Generator`] for a given maze, [`design`] for a new one |
//! | Read a board's squares, and play and undo moves | [`Board`], [`Game`] |
//! | Solve and measure | [`solve()`], [`improve()`], [`rate()`], [`difficulty`] |
//! | Read and write files | [`read_levels`], [`read_records`], [`ReadOptions`], [`RecordWriter`] |
//! | Limit memory and time, choose the threads, watch and cancel | [`Control`] |
//!
//! The default feature `cli` builds the program. All of the library is there without it, but reading .gz and .zip
//! files takes the feature `archives`.

// Some of the library's internals serve only the program.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module imports only from those above it.
mod base;

mod system;

mod control;

mod board;

mod state_space;

mod symbolic;

mod heuristic;

mod rate;

mod record;

mod formats;

mod solve;

mod generate;

mod pipeline;

#[cfg(feature = "cli")]
mod options;

#[cfg(feature = "cli")]
mod batch;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "python")]
mod python;

/// The code in the manual's page on the library runs as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

pub use base::{Error, ErrorKind, Result};
pub use board::{Board, Direction, Game, Level, Solution, Square, StepOutcome, replay};
pub use control::{Budget, Control, Progress, Stop};
pub use formats::{
    Format, Legend, PDDL_DOMAIN, ReadOptions, RecordWriter, parse_levels, parse_records, read_levels, read_records,
};
pub use generate::{
    Area, Band, Generated, Generator, Keep, LevelSet, Order, Search, Settings, Shape, Split, Vary, design,
};
pub use heuristic::Bounds;
pub use pipeline::{Request, Stream};
pub use rate::human::{Difficulty, difficulty};
pub use rate::{Rating, rate};
pub use record::{Record, Status};
pub use solve::{Conditions, Solver, SolverList, Template, Textbook, Verdict, improve, solve};

/// The `sokobeta` program. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_program;
