//! Forward solvers.

mod freeze;
mod optimal;

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::board::{Board, Maze, Solution, prove, replay, with_width};
use crate::control::{Budget, Control, Meter, Stop};
use crate::error::{Error, Result};

/// A way to solve levels, parsed from its name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// `optimal`: the fewest pushes, proved.
    #[default]
    Optimal,
}

impl FromStr for Solver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "optimal" => Ok(Self::Optimal),
            _ => Err(Error::input(format!("unknown solver {name:?}; the only solver is optimal"))),
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimal => f.write_str("optimal"),
        }
    }
}

/// How a solver ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// It found a solution, which was replayed.
    Solved,
    /// It proved that there is none.
    Unsolvable,
    /// It stopped short of its budget with no answer: it was cancelled, or its method is incomplete and ran dry.
    GaveUp,
    /// Its budget of time or expansions ran out.
    Timeout,
    /// It filled the memory allowed.
    Memory,
    /// An outside program crashed, ended with no answer, or gave a wrong one.
    Failed,
}

impl From<Stop> for Status {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Expansions | Stop::Time => Self::Timeout,
            Stop::Memory => Self::Memory,
            Stop::Exhausted => Self::Unsolvable,
            Stop::Interrupted => Self::GaveUp,
        }
    }
}

/// A solver's answer, and its effort.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// How it ended.
    pub status: Status,
    /// The solution, if the status is [`Status::Solved`].
    pub solution: Option<Solution>,
    /// Whether the solution is proved best by the solver's measure.
    pub optimal: bool,
    /// The pushes that any solution is proved to need, if the solver proves such bounds.
    pub lower_bound: Option<u32>,
    /// The states that it expanded. An outside program does not tell.
    pub expanded: Option<u64>,
    /// Its wall time.
    pub time: Duration,
    /// What went wrong, if the status is [`Status::Failed`].
    pub failure: Option<String>,
}

impl Verdict {
    fn new(status: Status) -> Self {
        Self {
            status,
            solution: None,
            optimal: false,
            lower_bound: None,
            expanded: None,
            time: Duration::ZERO,
            failure: None,
        }
    }

    fn solved(solution: Solution) -> Self {
        Self { solution: Some(solution), ..Self::new(Status::Solved) }
    }
}

/// Solves a level on one thread. If `budget` names no limit, the solver has 60 seconds.
///
/// ```
/// use sokobeta::{Budget, Solver};
///
/// let board = "######|#$   #|#  @.#|######".parse()?;
/// let verdict = sokobeta::solve(&board, &Solver::Optimal, Budget::expansions(1000), &Default::default())?;
/// assert_eq!(verdict.status, sokobeta::Status::Unsolvable);
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If the board is not a playable level.
pub fn solve(board: &Board, solver: &Solver, budget: Budget, control: &Control) -> Result<Verdict> {
    let begun = Instant::now();
    let (maze, start) = Maze::of_level(board)?;
    let mut meter = Meter::new(budget.or(Budget::time(Duration::from_secs(60))), control, maze.check_interval());
    let verdict = match solver {
        _ if maze.has_stranded() => Verdict::new(Status::Unsolvable),
        _ if start.boxes == maze.goals() => {
            Verdict { optimal: true, lower_bound: Some(0), ..Verdict::solved(replay(board, "")?) }
        }
        Solver::Optimal => with_width!(maze, W => {
            let (path, lower_bound) = optimal::search::<W>(&maze, &start, &mut meter);
            let verdict = path.map_or_else(|stop| Verdict::new(stop.into()), |path| Verdict::solved(prove::<W>(&maze, &start, &path)));
            Verdict { optimal: verdict.solution.is_some(), lower_bound, ..verdict }
        }),
    };
    Ok(Verdict { expanded: Some(meter.expanded()), time: begun.elapsed(), ..verdict })
}
