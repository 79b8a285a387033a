//! One attempt at a level on a new maze.

use std::sync::Arc;

use super::claim::Claim;
use super::drafts::WORTH_SAVING;
use super::measuring::{HumanRating, add_bounds, add_measures};
use super::request::Request;
use crate::base::Result;
use crate::board::{Fingerprint, Footprint, Level};
use crate::control::{MemorySource, Stop};
use crate::generate::{Attempt, Catalogue, Config, FEW_BOXES, Generated, Shape, configs_for_new_mazes, design_by};
use crate::rate::Depth;
use crate::record::Record;

/// Makes the attempts of one request.
pub(super) struct NewMazes {
    pub request: Request,
    pub shape: Shape,
    /// One for each number of boxes that is not provably impossible.
    pub configs: Vec<Config>,
}

/// Where levels come from. A request goes on to the next stage when one has little new to give.
#[derive(Clone)]
pub(super) enum Stage {
    /// Searches with the whole budget.
    Full,
    /// Searches that end at the first level that is as asked.
    Quick,
    Listed(Arc<Catalogue>),
}

pub(super) struct Job {
    pub number: u64,
    pub stage: Stage,
    /// How often the plan of attempts had changed when this one was handed out.
    pub revision: u32,
}

/// The level of one attempt.
pub(super) struct Designed {
    pub fingerprint: Fingerprint,
    pub footprint: Footprint,
    /// Whether a level with few boxes has some on goals, because the attempt found no other.
    pub is_stopgap: bool,
    /// A level that is to be skipped has none.
    pub record: Option<Record>,
}

impl NewMazes {
    pub fn new(request: &Request, shape: &Shape) -> Result<Self> {
        Ok(Self { request: request.clone(), shape: *shape, configs: configs_for_new_mazes(&request.settings, shape)? })
    }

    /// Designs a level, rates it, and tries the solver on it.
    pub fn attempt(&self, job: &Job, claim: &mut Claim<'_>) -> Result<Designed> {
        let level = match &job.stage {
            Stage::Listed(catalogue) => catalogue.level(job.number as usize, &self.configs, &claim.held())?,
            stage => self.search(Attempt { number: job.number, is_quick: matches!(stage, Stage::Quick) }, claim)?,
        };
        let fingerprint = Fingerprint::of(&level.board);
        let record = (!self.request.settings.skip.has(&fingerprint))
            .then(|| self.record_of(&level, job.number, claim))
            .transpose()?;
        let is_stopgap =
            level.board.boxes() <= FEW_BOXES && level.board.boxes_on_goals() > self.config_of(&level).max_on_goals();
        Ok(Designed {
            fingerprint,
            footprint: Footprint::of(&level.board, level.solution.as_str()),
            is_stopgap,
            record,
        })
    }

    fn search(&self, attempt: Attempt, claim: &mut Claim<'_>) -> Result<Generated> {
        let ran_out_of_memory = |made: &Result<Generated>| match made {
            _ if !self.configs[0].budget().is_repeatable() => false,
            Ok(level) => level.stop == Stop::Memory,
            Err(error) => error.needs_more_memory,
        };
        let slot = claim.draft_slot;
        let save =
            |level| slot.into_iter().for_each(|slot| slot.save(&[self.draft_of(self.unrated(&level), attempt.number)]));
        claim.with_retry(|control| design_by(&self.configs, attempt, slot.and(Some(&save)), control), ran_out_of_memory)
    }

    /// A level's place in the output is not known yet, so its draft is named after its attempt.
    fn draft_of(&self, record: Record, attempt: u64) -> Record {
        Record { level: format!("{}/{}", record.level, attempt + 1), ..record }
    }

    fn config_of(&self, level: &Generated) -> &Config {
        let boxes = Some(level.board.boxes());
        self.configs
            .iter()
            .find(|config| config.shape().map(Shape::boxes) == boxes)
            .expect("one of them made the level")
    }

    fn unrated(&self, level: &Generated) -> Record {
        let shape = self.config_of(level).shape().expect("the configuration is for new mazes");
        let mut record = Record::from_generated(&Level::new(shape.to_string(), level.board.clone()), level);
        let on_goals = level.board.boxes_on_goals();
        if on_goals > shape.max_on_goals() {
            let advice = "a larger budget or size would leave fewer";
            record.warnings.push(format!("{on_goals} of the boxes start on goals; {advice}"));
        }
        record
    }

    fn record_of(&self, level: &Generated, attempt: u64, claim: &mut Claim<'_>) -> Result<Record> {
        let mut record = self.unrated(level);
        // Small mazes come by the thousand, and then the copy would cost more than it could save.
        let is_slow = level.search_time >= WORTH_SAVING || self.request.solver.is_some();
        if is_slow && claim.draft_slot.is_some() {
            claim.save_drafts(&[self.draft_of(record.clone(), attempt)]);
        }
        if self.request.rate {
            add_bounds(&mut record, Depth::Brief, claim)?;
        }
        if self.request.settings.has_measures() {
            add_measures(&mut record, HumanRating::default(), claim)?;
        }
        if let Some(judge) = self.request.judge()?
            && claim.control().check().is_ok()
        {
            judge.add_verdict(&mut record, claim)?;
        }
        Ok(record)
    }
}
