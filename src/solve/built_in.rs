//! What a built-in solver has to provide, and what it is given.

use super::effort::EFFORT_PER_WORK;
use super::portfolio::{self, Member};
use super::problem::Instance;
use crate::board::{Board, MacroPush, Maze, State};
use crate::control::{Meter, Stop};

/// A built-in solver. The module `solvers` says how to add one.
pub(super) trait BuiltIn {
    /// The name that `--solver` takes and records show. It is in lower case, with no comma or colon.
    fn name(&self) -> &'static str;

    /// A few words for `--help`, unless the name says enough.
    fn summary(&self) -> Option<&'static str> {
        None
    }

    fn proves(&self) -> Proves;

    /// Whether a search that ends with [`Stop::Exhausted`] has proved that there is no solution.
    fn is_complete(&self) -> bool;

    /// Why it cannot search this level, if that is so.
    fn refusal(&self, _maze: &Maze, _start: &State) -> Option<&'static str> {
        None
    }

    /// Finds the macro pushes that solve the level. The caller adds the player's walks, and replays the result.
    ///
    /// A search must call [`count_expansion`](super::effort::count_expansion) for each state that it expands, and pass
    /// on its error. That is how budgets, the memory limit, cancellation and progress work.
    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop>;
}

/// What a solver proves of the solutions that it finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Proves {
    Nothing,
    FewestPushes,
    /// The fewest moves, or the least cost if the solver heeds the boxes' weights.
    FewestMoves,
}

/// One level for one solver. The level is playable, and not solved at the start. It may have more goals than boxes.
pub(super) struct Task<'a> {
    /// The level as it was written. Only the board has the boxes' weights.
    pub board: &'a Board,
    pub maze: &'a Maze,
    pub start: &'a State,
    pub meter: Meter,
    /// Whether the caller wants only to know how hard the level is. A solution then need not be short, and a portfolio
    /// takes the budget's expansions as a limit on its [work](super::effort).
    pub is_trial: bool,
    pub work: Option<u64>,
    /// A solver that proves how many pushes any solution needs writes that here, so that it outlives a timeout.
    pub lower_bound: Option<u32>,
    /// A portfolio writes here which of its searches found the solution.
    pub found_by: Option<&'static str>,
    /// A solver sets this if it went on with less memory than it wanted, so that more might give another answer.
    pub was_short_of_memory: bool,
}

impl Task<'_> {
    /// The effort at which a portfolio stops.
    pub fn max_effort(&self) -> u64 {
        if self.is_trial { self.meter.expansions_left().saturating_mul(EFFORT_PER_WORK) } else { u64::MAX }
    }

    /// Lets a portfolio search, and returns its answer and the pushes that it has proved any solution to need.
    pub fn run_portfolio(
        &mut self,
        instance: &Instance<'_>,
        members: Vec<Member<'_>>,
    ) -> (Result<Vec<MacroPush>, Stop>, u32) {
        let max_effort = self.max_effort();
        if self.is_trial {
            self.meter.lift_expansion_limit();
        }
        let ending = portfolio::run(members, &mut self.meter, max_effort, instance.parity_slack());
        self.work = self.is_trial.then_some(ending.effort / EFFORT_PER_WORK);
        self.was_short_of_memory = ending.was_short_of_memory;
        self.found_by = ending.answer.as_ref().ok().map(|found| found.by);
        (ending.answer.map(|found| found.path), ending.lower_bound)
    }
}
