//! The jobs on one given maze.

use std::sync::OnceLock;

use super::claim::Claim;
use super::measuring::{HumanRating, add_measures, add_rating};
use super::request::Request;
use super::variants::variants;
use crate::base::{ErrorKind, Result};
use crate::board::{Board, Level, Maze};
use crate::control::{Control, MemorySource, Stop};
use crate::generate::{Generated, Generator, Split};
use crate::rate::{Depth, Rating};
use crate::record::Record;

/// A level whose maze is generated on, and what its jobs have in common.
pub(crate) struct MazeJobs<'a> {
    level: &'a Level,
    shared: Option<SharedPdbs>,
    /// The rating of the level as it is.
    original_rating: OnceLock<Result<Rating>>,
}

/// A generator whose pattern databases all jobs use.
struct SharedPdbs {
    generator: Generator,
    /// The memory that is set aside for them.
    bytes: usize,
}

impl<'a> MazeJobs<'a> {
    /// Each job builds the pattern databases that it needs, in the memory that it claims.
    pub fn new(level: &'a Level) -> Self {
        Self { level, shared: None, original_rating: OnceLock::new() }
    }

    /// Builds the pattern databases up to `pattern_size` for all jobs. The caller has set `bytes` aside for them.
    pub fn with_shared_pdbs(level: &'a Level, pattern_size: usize, bytes: usize, control: &Control) -> Result<Self> {
        let mut generator = Generator::new(&level.board)?;
        generator.build_pdbs(pattern_size, control)?;
        Ok(Self { shared: Some(SharedPdbs { generator, bytes }), ..Self::new(level) })
    }

    /// The job of `gen`: generates levels, rates them, and tries the solver on them. If there are too few levels, an
    /// error ends the list.
    ///
    /// A board that `is_wanted` refuses comes last, with no rating and no verdict. `memory` decides a default order.
    pub fn generate(
        &self,
        request: &Request,
        memory: usize,
        is_wanted: &dyn Fn(&Board) -> bool,
        claim: &mut Claim<'_>,
    ) -> Result<Vec<Result<Record>>> {
        if let Some(limits) = &request.settings.vary {
            return variants(self.level, request, limits, claim);
        }
        if !Split::allows(request.settings.split, &Maze::of(&self.level.board)?) {
            return Ok(Vec::new());
        }
        let (mut generator, levels) = self.search(request, memory, claim)?;
        let mut lowered_order = generator.lowered_order(&request.settings, memory);
        let control = claim.held();
        let mut records = Vec::new();
        let mut unwanted = Vec::new();
        let unrated: Vec<Record> =
            levels.iter().zip(1..).map(|(level, number)| self.record_of(level, number, request)).collect();
        claim.save_drafts(&unrated);
        for (level, mut record) in levels.iter().zip(unrated) {
            if !is_wanted(&level.board) {
                unwanted.push(record);
                continue;
            }
            if request.rate {
                self.add_ratings(&mut record, level, &mut generator, &control)?;
            }
            record.warnings.extend(lowered_order.take());
            records.push(record);
        }
        // The steps that follow need the memory of the pattern databases.
        drop(generator);

        if request.settings.has_measures() {
            for record in &mut records {
                add_measures(record, HumanRating::default(), claim)?;
            }
        }
        if let Some(judge) = request.judge()?
            && control.check().is_ok()
        {
            judge.add_verdicts(&mut records, claim)?;
        }
        let mut results: Vec<Result<Record>> = records.into_iter().chain(unwanted).map(Ok).collect();
        if levels.len() < request.count_or_one() {
            results.push(Err(request.shortage(levels.len(), "no others that differ enough were found")));
        }
        Ok(results)
    }

    /// The record of the level with this `number` among those of the maze.
    fn record_of(&self, level: &Generated, number: u64, request: &Request) -> Record {
        Record {
            maze_author: self.level.maze_credit(),
            // A maze need not come with a playable start state.
            original_board: Maze::of_level(&self.level.board).is_ok().then(|| self.level.board.to_string()),
            number: (request.count_or_one() > 1).then_some(number),
            ..Record::from_generated(self.level, level)
        }
    }

    /// The levels, and the generator that holds the pattern databases which were built for them.
    fn search(&self, request: &Request, memory: usize, claim: &mut Claim<'_>) -> Result<(Generator, Vec<Generated>)> {
        self.borrow_shared(claim);
        let planner = self.generator()?;
        let config = planner.config(&request.settings, request.count_or_one(), memory)?;
        claim.reserve_with(|limit| planner.memory_wanted(&config, request.rate, limit));

        let slot = claim.draft_slot;
        let save = |level| slot.into_iter().for_each(|slot| slot.save(&[self.record_of(&level, 1, request)]));
        let generate = |control: &Control| {
            let mut generator = self.generator()?;
            let levels = generator.generate_by(&config, slot.and(Some(&save)), control)?;
            Ok((generator, levels))
        };
        let is_repeatable = config.budget().is_repeatable();
        claim.with_retry(generate, |made: &Result<(Generator, Vec<Generated>)>| match made {
            Ok((_, levels)) => is_repeatable && levels[0].stop == Stop::Memory,
            Err(error) => error.kind() == ErrorKind::Memory || is_repeatable && error.needs_more_memory,
        })
    }

    fn add_ratings(
        &self,
        record: &mut Record,
        level: &Generated,
        generator: &mut Generator,
        control: &Control,
    ) -> Result<()> {
        add_rating(record, &generator.rate_to(&level.board, Depth::Brief, control)?);
        record.set_sampled(generator.sample(level));
        if let Ok(rating) = self.original_rating(generator, control) {
            record.set_original_bounds(rating.bounds);
        }
        Ok(())
    }

    /// The job for a human level in a batch: rates the level as it is, and tries the solver on it.
    pub fn assess_original(&self, request: &Request, claim: &mut Claim<'_>) -> Result<Record> {
        Maze::of_level(&self.level.board)?;
        let mut record = Record::from_level(self.level);
        if request.rate {
            self.borrow_shared(claim);
            add_rating(&mut record, &self.original_rating(&mut self.generator()?, &claim.held())?);
        }
        if let Some(judge) = request.judge()? {
            judge.add_verdict(&mut record, claim)?;
        }
        Ok(record)
    }

    fn borrow_shared(&self, claim: &mut Claim<'_>) {
        if let Some(shared) = &self.shared {
            claim.set_borrowed(shared.bytes);
        }
    }

    fn generator(&self) -> Result<Generator> {
        match &self.shared {
            Some(shared) => Ok(shared.generator.share()),
            None => Generator::new(&self.level.board),
        }
    }

    fn original_rating(&self, generator: &mut Generator, control: &Control) -> Result<Rating> {
        self.original_rating.get_or_init(|| generator.rate_to(&self.level.board, Depth::Brief, control)).clone()
    }
}
