//! Filling a record with its level's bounds and the measures for people. What cannot be had is
//! explained in the record's warnings.

use super::claim::Claim;
use crate::board::Level;
use crate::control::{Budget, Stop};
use crate::error::Result;
use crate::rate::human::{Difficulty, difficulty};
use crate::rate::{self, Depth, Rating};
use crate::record::Record;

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

/// The job of `rate`: the bounds, and with `human` the measures for people.
pub(crate) fn rate(level: &Level, human: Option<HumanRating>, claim: &mut Claim<'_>) -> Result<Record> {
    add_ratings(Record::from_level(level), human, claim)
}

/// Adds the same to a record, with all the memory of `control`.
#[cfg(feature = "python")]
pub(crate) fn rate_record(
    record: Record,
    human: Option<HumanRating>,
    control: &crate::control::Control,
) -> Result<Record> {
    add_ratings(record, human, &mut Claim::without_waiting(control.clone(), control.memory()))
}

fn add_ratings(mut record: Record, human: Option<HumanRating>, claim: &mut Claim<'_>) -> Result<Record> {
    add_bounds(&mut record, Depth::Full, claim)?;
    if let Some(human) = human {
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
    claim.reserve(0);
    let found = claim.with_retry(
        |control| difficulty(&board, how.bonus, how.budget, control),
        |found| matches!(found, Ok(Difficulty { stop: Some(Stop::Memory), .. })),
    )?;
    record.add_difficulty(&found, how.bonus);

    let values = Record::DIFFICULTY.into_iter().zip(record.difficulty());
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
    record.warnings.push(format!("no {}: {cause}", missing.join(", ")));
    Ok(())
}
