//! The pieces of work that a sweep is made of. Each is done on one thread.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::annealer::Annealer;
use super::draft::Draft;
use super::evaluator::Evaluator;
use super::finalists::Finalist;
use super::frame::Frame;
use super::joining::join;
use crate::control::{Control, Stop};
use crate::generate::layout::Mutator;
use crate::generate::random::FastRng;
use crate::generate::runs::TaskResult;
use crate::generate::trial::{Adversary, MAX_CAP};

/// The boxes of the smallest halves that are compared. Smaller ones say little of what they will become.
pub(super) const FIRST_BEAM: usize = 6;

/// Halves of equal fitness differ a hundredfold in the solver's effort, so its logarithm is added with this weight.
const SOLVER_WEIGHT: f64 = 0.15;

/// This is added to that effort, since a few expansions more or less mean nothing.
const LEAST_EFFORT: u64 = 20;

/// The effort for entangling, divided by this, goes to choosing the doors.
const EFFORT_PER_JOINING: u64 = 8;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Half {
    pub draft: Draft,
    /// Its fitness, with the solver's effort added.
    pub score: f64,
    /// Halves that are annealed from one another with no new goal have the same.
    pub lineage: u64,
}

pub(super) enum Job {
    /// Makes a half with `boxes` from nothing, or from a parent that has as many or one less.
    Half {
        side: usize,
        boxes: usize,
        parent: Option<Half>,
    },
    Entangle([Draft; 2]),
    Try(Draft),
}

pub(super) struct Task {
    pub job: Job,
    /// About the expansions that it should take.
    pub effort: u64,
    pub seed: u64,
}

pub(super) enum Output {
    Nothing,
    Half { side: usize, half: Half },
    Whole(Draft),
    Tried(Finalist),
}

impl Task {
    /// Its output, and the mazes that it has evaluated. `adversary` tries whole levels.
    pub fn work(
        &self,
        frame: &Frame,
        adversary: Adversary<'_>,
        allowance: u64,
        control: &Control,
    ) -> Result<TaskResult<(Output, u64)>, Stop> {
        let rng = &mut FastRng::seed_from_u64(self.seed);
        let new_evaluator = |is_whole| Evaluator::new(frame, is_whole, adversary.is_repeatable, allowance, control);
        let (output, evaluator) = match &self.job {
            Job::Half { side, boxes, parent } => {
                let mut evaluator = new_evaluator(false);
                let annealer = Annealer::new(&mut evaluator, Mutator::anywhere(&frame.halves[*side]), rng);
                let half = self.make_half(annealer, *boxes, parent.as_ref())?;
                (half.map(|half| Output::Half { side: *side, half }), evaluator)
            }
            Job::Entangle([first, second]) => {
                let mut evaluator = new_evaluator(true);
                let mutator =
                    Mutator { focus: frame.whole.open.within(2, frame.seam), ..Mutator::anywhere(&frame.whole) };
                let joined = join([first, second], &mut evaluator, self.effort / EFFORT_PER_JOINING, rng)?;
                let mut annealer = Annealer::new(&mut evaluator, mutator, rng);
                let whole = joined.map(|joined| annealer.entangle(joined, frame.shape.boxes, self.effort));
                (whole.transpose()?.flatten().map(Output::Whole), evaluator)
            }
            Job::Try(draft) => {
                let trial = adversary.try_once(&draft.board(frame), self.effort, allowance, control)?;
                let cost = trial.cost;
                let finalist = Finalist::new(draft.clone(), trial);
                return Ok(TaskResult { cost, output: (Output::Tried(finalist), 0) });
            }
        };
        Ok(TaskResult {
            cost: evaluator.expanded().max(1),
            output: (output.unwrap_or(Output::Nothing), evaluator.mazes),
        })
    }

    fn make_half(
        &self,
        mut annealer: Annealer<'_, '_>,
        boxes: usize,
        parent: Option<&Half>,
    ) -> Result<Option<Half>, Stop> {
        let sibling = parent.filter(|parent| parent.draft.floor.goals.len() == boxes);
        let draft = match (parent, sibling) {
            (None, _) => annealer.grow_from_nothing(boxes, self.effort)?,
            (Some(parent), None) => annealer.grow(&parent.draft, self.effort)?,
            (_, Some(sibling)) => {
                let draft = annealer.anneal(sibling.draft.clone(), self.effort)?;
                Some(draft).filter(|draft| draft.fitness > sibling.draft.fitness)
            }
        };
        let Some(draft) = draft else { return Ok(None) };
        let trial = annealer.evaluator.try_solver(&draft, self.effort.min(MAX_CAP))?;
        let score = draft.fitness + SOLVER_WEIGHT * libm::log((LEAST_EFFORT + trial.estimate) as f64);
        Ok(Some(Half { draft, score, lineage: sibling.map_or(self.seed, |sibling| sibling.lineage) }))
    }
}
