//! The jobs on one maze.

use std::sync::OnceLock;

use super::{Claim, Outcome, Request};
use crate::board::{Board, Level, Maze};
use crate::control::{Control, Stop};
use crate::error::Result;
use crate::generate::Generator;
use crate::rate::Rating;
use crate::record::Record;

/// A level whose maze is generated on, and what its jobs have in common.
pub(crate) struct Source<'a> {
    level: &'a Level,
    /// A generator whose tables all jobs use, and the bytes that are set aside for them.
    shared: Option<(Generator, usize)>,
    rating: OnceLock<Result<Rating>>,
}

impl<'a> Source<'a> {
    /// Each job builds the tables that it needs, when it needs them, in the memory that it claims.
    pub fn new(level: &'a Level) -> Self {
        Self { level, shared: None, rating: OnceLock::new() }
    }

    /// Builds the tables up to `order` for all jobs. The caller has set `bytes` aside for them.
    pub fn with_tables(level: &'a Level, order: usize, bytes: usize, control: &Control) -> Result<Self> {
        let mut generator = Generator::new(&level.board)?;
        generator.build_tables(order, control)?;
        Ok(Self { shared: Some((generator, bytes)), ..Self::new(level) })
    }

    /// Generates a level, rates it, and lets the solver attack it. A board that `is_wanted` refuses is neither rated
    /// nor attacked.
    pub fn generate(
        &self,
        request: &Request,
        is_wanted: &dyn Fn(&Board) -> bool,
        claim: &mut Claim<'_>,
    ) -> Result<Outcome> {
        let (settings, mut generator) = (&request.settings, self.generator(claim)?);
        let mut control = claim.enough_for(|limit| generator.memory_wanted(settings, request.is_rated, limit));
        let mut made = generator.generate(settings, &control)?;
        // Under a budget in expansions, the board must not depend on how many jobs share the memory.
        if made.stop == Stop::Memory && settings.budget.time.is_none() && !claim.is_whole() {
            drop(generator);
            control = claim.at_least(usize::MAX);
            generator = self.generator(claim)?;
            let again = generator.generate(settings, &control);
            made = again.ok().filter(|again| again.expanded >= made.expanded).unwrap_or(made);
        }

        let mut outcome = Outcome::new(Record::of_generated(self.level, &made));
        if !is_wanted(&made.board) {
            return Ok(outcome);
        }
        // A maze need not come with a playable start state.
        outcome.record.original_board = Maze::of_level(&self.level.board).ok().map(|_| self.level.board.to_string());
        if request.is_rated {
            outcome.add_rating(&generator.rate(&made.board, &control)?);
            outcome.record.set_sampled(generator.resample(&made));
            if let Ok(rating) = self.rating(&mut generator, &control) {
                outcome.record.set_original_bounds(rating.bounds);
            }
        }
        drop(generator);
        if let Some(judge) = request.judge.as_ref().filter(|_| control.check().is_ok()) {
            judge.attack(&Level::new(&self.level.name, made.board), &mut outcome, claim)?;
        }
        Ok(outcome)
    }

    /// Rates the level as it is, and lets the solver attack it.
    pub fn assess(&self, request: &Request, claim: &mut Claim<'_>) -> Result<Outcome> {
        Maze::of_level(&self.level.board)?;
        let mut outcome = Outcome::new(Record::with_saved_solution(self.level));
        if request.is_rated {
            outcome.add_rating(&self.rating(&mut self.generator(claim)?, &claim.held())?);
        }
        request.judge.iter().try_for_each(|judge| judge.attack(self.level, &mut outcome, claim))?;
        Ok(outcome)
    }

    fn generator(&self, claim: &mut Claim<'_>) -> Result<Generator> {
        let Some((generator, bytes)) = &self.shared else { return Generator::new(&self.level.board) };
        claim.borrow(*bytes);
        Ok(generator.share())
    }

    fn rating(&self, generator: &mut Generator, control: &Control) -> Result<Rating> {
        self.rating.get_or_init(|| generator.rate(&self.level.board, control)).clone()
    }
}
