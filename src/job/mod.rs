//! From a level to its record: the steps of each command, and many of them at once within one memory limit.

mod designs;
mod pool;
mod recipe;
mod source;

use std::time::Duration;

use rayon::prelude::*;

use crate::board::{Level, replay};
use crate::control::{Budget, Control, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::rate::{self, Rating};
use crate::record::Record;
use crate::solve::{self, Solver, Status};

pub(crate) use designs::design_all;
pub(crate) use pool::{Claim, Pool, team};
pub(crate) use recipe::{Recipe, Request, draw_seed};
pub(crate) use source::Source;

/// A record, and what its reader should be told that it has no field for.
pub(crate) struct Outcome {
    pub record: Record,
    pub remarks: Vec<String>,
}

impl Outcome {
    fn new(record: Record) -> Self {
        Self { record, remarks: Vec::new() }
    }

    fn add_rating(&mut self, rating: &Rating) {
        self.record.set_bounds(rating.bounds);
        let missing = (1..).find(|&order| rating.bounds.h(order).is_none()).unwrap_or(1);
        let cause = match rating.stop {
            _ if rating.deadlock => "some boxes can never all reach goals, so the level is unsolvable",
            Some(Stop::Memory) => "the table does not fit in memory",
            Some(Stop::Time) => "the deadline passed",
            _ => return,
        };
        self.remarks.push(format!("no bounds from h{missing} on: {cause}"));
    }
}

/// A forward solver and its budget.
#[derive(Clone, Debug)]
pub(crate) struct Judge {
    solver: Solver,
    pub budget: Budget,
}

impl Judge {
    /// The solver has `default_time` if `budget` names no limit.
    pub fn new(solver: Solver, budget: Budget, default_time: Duration) -> Result<Self> {
        if matches!(solver, Solver::Command(_)) && budget.expansions.is_some() {
            return Err(Error::input("an outside solver's expansions cannot be counted; give it a time"));
        }
        Ok(Self { solver, budget: budget.or(Budget::time(default_time)) })
    }

    /// Attacks the level of each record, side by side.
    fn attack(&self, outcomes: &mut [Outcome], claim: &mut Claim<'_>) -> Result<()> {
        claim.borrow(0);
        let solve = |outcome: &Outcome, control: &Control| {
            solve::solve(&outcome.record.board.parse()?, &self.solver, self.budget, control)
        };
        let (held, lanes) = (claim.held(), rayon::current_num_threads().min(outcomes.len()).max(1));
        let share = held.clone().with_memory(held.memory() / lanes);
        let is_single = outcomes.len() == 1;
        let verdicts: Vec<_> =
            outcomes.par_iter().map(|it| (is_single || share.check().is_ok()).then(|| solve(it, &share))).collect();
        for (outcome, verdict) in outcomes.iter_mut().zip(verdicts) {
            let Some(mut verdict) = verdict.transpose()? else { continue };
            if verdict.status == Status::Memory && self.budget.time.is_none() && (lanes > 1 || !claim.is_whole()) {
                verdict = solve(outcome, &claim.at_least(usize::MAX))?;
            }
            outcome.record.set_verdict(&self.solver, &verdict);
            outcome.remarks.extend(verdict.failure);
        }
        Ok(())
    }
}

pub(crate) fn solve(level: &Level, judge: &Judge, claim: &mut Claim<'_>) -> Result<Outcome> {
    let mut outcome = Outcome::new(Record::new(level));
    judge.attack(std::slice::from_mut(&mut outcome), claim)?;
    Ok(outcome)
}

pub(crate) fn rate(level: &Level, claim: &mut Claim<'_>) -> Result<Outcome> {
    let control = claim.enough_for(|limit| rate::memory_wanted(&level.board, limit));
    let mut outcome = Outcome::new(Record::with_saved_solution(level));
    outcome.add_rating(&rate::rate(&level.board, &control)?);
    Ok(outcome)
}

/// The level as it is, with the shortest of its solutions.
pub(crate) fn convert(level: &Level) -> Outcome {
    let wrong = level.solutions.iter().filter_map(|steps| replay(&level.board, steps).err());
    let remarks = wrong.map(|error| format!("a saved solution is left out: {error}")).collect();
    Outcome { record: Record::with_saved_solution(level), remarks }
}

/// Says that fewer levels were made than were asked for.
fn shortage(made: usize, wanted: usize, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Budget, format!("{made} of {wanted} levels were made: {cause}"))
}
