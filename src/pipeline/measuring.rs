//! Filling a record with its level's bounds and the measures for people. What cannot be had is
//! explained in the record's warnings.

use super::claim::Claim;
use crate::board::{Board, Maze, replay};
use crate::control::{Budget, Control, Stop};
use crate::error::Result;
use crate::parallel::MemorySource;
use crate::rate::human::{Difficulty, difficulty, estimate};
use crate::rate::{self, Depth, Rating};
use crate::record::Record;
use crate::solve::{Solver, improve, solve};

/// The budgets for finding and for shortening the solution that a difficulty is estimated from.
const SOLVER_EXPANSIONS: u64 = 1_000_000;
const SHORTENING_EXPANSIONS: u64 = 20_000;

/// How to compute the measures for people.
#[derive(Clone, Copy)]
pub(crate) struct HumanRating {
    pub bonus: f64,
    pub budget: Budget,
}

impl Default for HumanRating {
    fn default() -> Self {
        Self { bonus: Difficulty::BONUS, budget: Budget::default() }
    }
}

/// Does what [`rate`] does, with all the memory of `control`.
#[cfg(feature = "python")]
pub(crate) fn rate_record(record: Record, human: Option<HumanRating>, control: &Control) -> Result<Record> {
    rate(record, human, &mut Claim::without_waiting(control.clone(), control.memory()))
}

/// The job of `rate`: adds the bounds, and with `human` the measures for people.
pub(crate) fn rate(mut record: Record, human: Option<HumanRating>, claim: &mut Claim<'_>) -> Result<Record> {
    add_bounds(&mut record, Depth::Full, claim)?;
    if let Some(human) = human {
        if record.bonus != Some(human.bonus) {
            (record.model_steps, record.bonus) = (None, None);
        }
        add_measures(&mut record, human, claim)?;
    }
    Ok(record)
}

pub(super) fn add_bounds(record: &mut Record, depth: Depth, claim: &mut Claim<'_>) -> Result<()> {
    let board = record.to_board()?;
    let control = claim.reserve_with(|limit| rate::memory_wanted(&board, depth, limit));
    add_rating(record, &rate::rate_to(&board, depth, &control)?);
    Ok(())
}

pub(super) fn add_rating(record: &mut Record, rating: &Rating) {
    record.set_rating(rating);
    let Some(first_missing) = record.bounds().0.iter().position(Option::is_none) else { return };
    let cause = match rating.stop {
        _ if rating.deadlock => "some boxes can never all reach goals, so the level is unsolvable",
        Some(Stop::Memory) => "the table does not fit in memory",
        Some(Stop::Expansions) => "the table would take minutes to build; `rate` does that if it fits in memory",
        Some(Stop::Time) => "the deadline passed",
        _ => return,
    };
    record.warnings.push(format!("no bounds from h{} on: {cause}", first_missing + 1));
}

pub(super) fn add_measures(record: &mut Record, how: HumanRating, claim: &mut Claim<'_>) -> Result<()> {
    let board = record.to_board()?;
    if let (Ok(_), Err(cause)) = (Maze::of_any_level(&board), Maze::of_level(&board)) {
        record.warnings.push(format!("no measures for people: {cause}"));
        return Ok(());
    }
    claim.reserve(0);
    let found = claim.with_retry(
        |control| difficulty(&board, how.bonus, how.budget, control),
        |found| matches!(found, Ok(Difficulty { stop: Some(Stop::Memory), .. })),
    )?;
    record.add_difficulty(&found, how.bonus);
    if record.measure("difficulty").is_none() && found.stop.is_some() {
        add_estimate(record, &board, &claim.held())?;
    }

    let values = Record::DIFFICULTY.into_iter().zip(record.measures());
    let missing: Vec<&str> = values.filter(|(_, value)| value.is_none()).map(|(name, _)| name).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let cause = match found.stop {
        Some(Stop::Expansions) => "the state space is over the budget of expansions",
        Some(Stop::Memory) => "the state space does not fit in memory",
        Some(Stop::Time) => "time ran out",
        Some(_) => "interrupted",
        None => "the level is unsolvable",
    };
    let remedy =
        if record.difficulty_estimated == Some(true) { "; the difficulty is estimated from a solution" } else { "" };
    record.warnings.push(format!("no {}: {cause}{remedy}", missing.join(", ")));
    Ok(())
}

/// Estimates the difficulty from the record's solution, or else from one that `auto` finds. Either is shortened first.
fn add_estimate(record: &mut Record, board: &Board, control: &Control) -> Result<()> {
    let solution = match &record.solution {
        Some(steps) => Some(replay(board, steps)?),
        None => solve(board, &Solver::Auto, Budget::expansions(SOLVER_EXPANSIONS), control)?.solution,
    };
    let Some(solution) = solution else { return Ok(()) };
    let shortened = improve(board, &solution, Budget::expansions(SHORTENING_EXPANSIONS), control)?;
    record.set_estimate(estimate(board, &shortened)?);
    if record.solution.is_none() {
        record.offer(&shortened);
    }
    Ok(())
}
