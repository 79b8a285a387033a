//! From a level to its record: the steps of each command, and many of them at once within one memory limit.

mod pool;

use std::time::Duration;

use crate::board::{Level, replay};
use crate::control::{Budget, Control, Stop};
use crate::error::{Error, Result};
use crate::generate::{Generator, Settings};
use crate::rate::{self, Rating};
use crate::record::Record;
use crate::solve::{self, Solver, Status};

pub(crate) use pool::{Claim, Pool};

/// A record, and what its reader should be told that it has no field for.
pub(crate) struct Outcome {
    pub record: Record,
    /// For a generated level, the rated level whose maze it shares.
    pub original: Option<Record>,
    pub remarks: Vec<String>,
}

impl Outcome {
    fn new(record: Record) -> Self {
        Self { record, original: None, remarks: Vec::new() }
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
    budget: Budget,
}

impl Judge {
    /// The solver has `default_time` if `budget` names no limit.
    pub fn new(solver: Solver, budget: Budget, default_time: Duration) -> Result<Self> {
        if matches!(solver, Solver::Command(_)) && budget.expansions.is_some() {
            return Err(Error::input("an outside solver's expansions cannot be counted; give it a time"));
        }
        Ok(Self { solver, budget: budget.or(Budget::time(default_time)) })
    }

    fn attack(&self, level: &Level, outcome: &mut Outcome, claim: &mut Claim<'_>) -> Result<()> {
        let solve = |control: &Control| solve::solve(&level.board, &self.solver, self.budget, control);
        let mut verdict = solve(&claim.held())?;
        if verdict.status == Status::Memory && self.budget.time.is_none() && !claim.is_whole() {
            verdict = solve(&claim.at_least(usize::MAX))?;
        }
        outcome.record.set_verdict(&self.solver, &verdict);
        outcome.remarks.extend(verdict.failure);
        Ok(())
    }
}

/// Generates a level for the maze of `source`, rates it if `is_rated`, and lets `judge` attack it.
pub(crate) fn generate(
    source: &Level,
    settings: &Settings,
    is_rated: bool,
    judge: Option<&Judge>,
    claim: &mut Claim<'_>,
) -> Result<Outcome> {
    let mut generator = Generator::new(&source.board)?;
    let mut control = claim.enough_for(|limit| generator.memory_wanted(settings, is_rated, limit));
    let mut made = generator.generate(settings, &control)?;
    // Under a budget in expansions, the board must not depend on how many jobs share the memory.
    if made.stop == Stop::Memory && settings.budget.time.is_none() && !claim.is_whole() {
        drop(generator);
        control = claim.at_least(usize::MAX);
        generator = Generator::new(&source.board)?;
        made =
            generator.generate(settings, &control).ok().filter(|again| again.expanded >= made.expanded).unwrap_or(made);
    }

    let mut outcome = Outcome::new(Record::of_generated(source, &made));
    if is_rated {
        outcome.add_rating(&generator.rate(&made.board, &control)?);
        outcome.record.set_sampled(generator.resample(&made));
        // A maze need not come with a playable start state.
        outcome.original = generator.rate(&source.board, &control).ok().map(|rating| {
            let mut record = with_saved_solution(source);
            record.set_bounds(rating.bounds);
            record
        });
    }
    drop(generator);
    if let Some(judge) = judge.filter(|_| control.check().is_ok()) {
        judge.attack(&Level::new(&source.name, made.board), &mut outcome, claim)?;
    }
    Ok(outcome)
}

pub(crate) fn solve(level: &Level, judge: &Judge, claim: &mut Claim<'_>) -> Result<Outcome> {
    let mut outcome = Outcome::new(Record::new(level));
    judge.attack(level, &mut outcome, claim)?;
    Ok(outcome)
}

pub(crate) fn rate(level: &Level, claim: &mut Claim<'_>) -> Result<Outcome> {
    let control = claim.enough_for(|limit| rate::memory_wanted(&level.board, limit));
    let mut outcome = Outcome::new(with_saved_solution(level));
    outcome.add_rating(&rate::rate(&level.board, &control)?);
    Ok(outcome)
}

/// A record of `level` with the shortest of its saved solutions that replays.
fn with_saved_solution(level: &Level) -> Record {
    let mut record = Record::new(level);
    level
        .solutions
        .iter()
        .filter_map(|steps| replay(&level.board, steps).ok())
        .for_each(|solution| record.offer(&solution));
    record
}
