//! Filling a record with its level's bounds and the measures for people. What cannot be had is
//! explained in the record's warnings.

use super::claim::Claim;
use crate::base::Result;
use crate::board::{Board, Maze, NARROW, replay};
use crate::control::{Budget, Control, MemorySource, Stop};
use crate::rate::human::{Difficulty, difficulty, estimate, solver_slowdown, state_cost};
use crate::rate::{self, Depth, Rating};
use crate::record::Record;
use crate::solve::{Solver, improve, solve, try_solver};

/// The budgets for finding and for shortening the solution that a difficulty is estimated from.
const SOLVER_EXPANSIONS: u64 = 1_000_000;
const SHORTENING_EXPANSIONS: u64 = 20_000;

/// The work of `auto` on a level that is rated briefly and has no solution.
const BRIEF_SOLVER_WORK: u64 = 10_000;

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
        Some(Stop::Expansions) => "the table would take too long to build; `rate` does that if it fits in memory",
        Some(Stop::Time) => "the deadline passed",
        _ => return,
    };
    record.warnings.push(format!("no bounds from h{} on: {cause}", first_missing + 1));
}

/// Adds the exact measures that the budget allows, and returns what stopped the others.
fn add_exact_measures(
    record: &mut Record,
    board: &Board,
    how: HumanRating,
    claim: &mut Claim<'_>,
) -> Result<Option<Stop>> {
    claim.reserve(0);
    let found = claim.with_retry(
        |control| difficulty(board, how.bonus, how.budget, control),
        |found| matches!(found, Ok(Difficulty { stop: Some(Stop::Memory), .. })),
    )?;
    record.add_difficulty(&found, how.bonus);
    Ok(found.stop)
}

/// Adds the exact measures, or else an estimate of the difficulty, with little work. Each search gets `expansions` on a small maze,
/// and fewer on a large one. This is for a rating that merely accompanies other work, so what is missing gets no warning.
pub(super) fn add_brief_measures(record: &mut Record, expansions: u64, claim: &mut Claim<'_>) -> Result<()> {
    let board = record.to_board()?;
    let (maze, _) = Maze::of_level(&board)?;
    let budget = Budget::expansions(expansions / state_cost(&maze));
    let stop = add_exact_measures(record, &board, HumanRating { budget, ..HumanRating::default() }, claim)?;
    if record.measure("difficulty").is_some() || stop.is_none() {
        return Ok(());
    }
    let control = claim.held();
    if record.solution.is_none() {
        let found =
            try_solver(&board, &Solver::Auto, BRIEF_SOLVER_WORK / solver_slowdown(&maze), &control).verdict.solution;
        found.inspect(|solution| record.offer(solution));
    }
    match &record.solution {
        None => {}
        // Shortening a solution on a wide maze takes many seconds.
        Some(steps) if maze.words() > NARROW => record.set_estimate(estimate(&board, &replay(&board, steps)?)?),
        Some(_) => add_estimate(record, &board, &control)?,
    }
    Ok(())
}

pub(super) fn add_measures(record: &mut Record, how: HumanRating, claim: &mut Claim<'_>) -> Result<()> {
    let board = record.to_board()?;
    if let (Ok(_), Err(cause)) = (Maze::of_any_level(&board), Maze::of_level(&board)) {
        record.warnings.push(format!("no measures for people: {cause}"));
        return Ok(());
    }
    let stop = add_exact_measures(record, &board, how, claim)?;
    if record.measure("difficulty").is_none() && stop.is_some() {
        add_estimate(record, &board, &claim.held())?;
    }

    let values = Record::DIFFICULTY.into_iter().zip(record.measures());
    let missing: Vec<&str> = values.filter(|(_, value)| value.is_none()).map(|(name, _)| name).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let cause = match stop {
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
