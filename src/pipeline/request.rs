//! All that `gen` is asked to do, apart from the mazes.

use std::fmt::Display;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::judge::Judge;
use crate::base::{Error, ErrorKind, Result};
use crate::control::Budget;
use crate::generate::Settings;
use crate::solve::{Solver, Template};

/// The time that the solver has on a generated level if its budget names no limit.
const SOLVER_TIME: Duration = Duration::from_secs(10);

/// What the program's `gen` does: generate levels, rate them, and try a solver on them.
///
/// The defaults are those of `gen`, but for the seed, which is 0. The same request gives the same records as the
/// program does.
///
/// ```
/// use sokobeta::{Control, Request, Shape};
///
/// let mut request = Request::default();
/// request.settings.pushes = Some("10..15".parse()?);
/// request.solver = None;
/// for record in request.on_new_mazes(&Shape::new(8, 8, 2)?, &Control::default())?.take(3) {
///     let record = record?;
///     assert!(record.pushes >= Some(10));
///     println!("{}\n", record.board);
/// }
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Request {
    /// How to generate each level.
    pub settings: Settings,
    /// The levels for each given maze, or the new mazes in all. With none, each given maze gets one level, and new
    /// mazes come without end.
    pub count: Option<usize>,
    /// Whether to compute the bounds `h1` to `h4` of each level.
    pub rate: bool,
    /// The forward solver that is tried on each level. The level's own solution is replayed in any case.
    pub solver: Option<Solver>,
    /// The solver's budget for each level. If it names no limit, the solver has 10 seconds.
    pub solver_budget: Budget,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            count: None,
            rate: true,
            solver: Some(Solver::Auto),
            solver_budget: Budget::default(),
        }
    }
}

impl Request {
    /// Fails if the request contradicts itself, whatever the mazes.
    pub(crate) fn check(&self) -> Result<()> {
        self.settings.check()?;
        if self.count == Some(0) {
            return Err(Error::input("the number of levels must be at least 1"));
        }
        self.judge().map(drop)
    }

    pub(crate) fn judge(&self) -> Result<Option<Judge>> {
        let Some(solver) = self.solver.clone() else { return Ok(None) };
        let mut judge = Judge::new(solver, self.solver_budget, SOLVER_TIME)?;
        judge.keeps_solution = self.settings.moves.is_some();
        Ok(Some(judge))
    }

    /// The outside programs that are run, as the solver or to generate against.
    pub(crate) fn programs(&self) -> impl Iterator<Item = &Template> {
        self.solver.iter().chain(&self.settings.against).filter_map(Solver::program)
    }

    /// The levels that one given maze gets. The program names a count for new mazes too.
    pub(crate) fn count_or_one(&self) -> usize {
        self.count.unwrap_or(1)
    }

    /// Says that only `made` levels were made, and why.
    pub(super) fn shortage(&self, made: usize, cause: impl Display) -> Error {
        let of_count = self.count.map_or(String::new(), |count| format!(" of {count}"));
        Error::new(ErrorKind::Budget, format!("{made}{of_count} levels were made: {cause}"))
    }
}
