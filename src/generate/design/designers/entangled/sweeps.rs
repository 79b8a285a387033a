//! Making whole levels again and again, each time with more effort.
//!
//! A *sweep* goes through the numbers of boxes of a half. For each it adds a goal to the best halves with one box less, and
//! anneals the best results further. That is a beam search, whose beams last from sweep to sweep. Then it entangles the best
//! halves, and lets the solver try the results. The plan does not depend on the budget, so a run can be repeated from its
//! count of expansions.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::finalists::Finalists;
use super::frame::Frame;
use super::tasks::{FIRST_BEAM, Half, Job, Output, Task};
use crate::control::{Control, Stop};
use crate::generate::candidate::{Candidate, SearchResult, Trace};
use crate::generate::config::Config;
use crate::generate::objective::Key;
use crate::generate::random::FastRng;
use crate::generate::runs::{Rounds, TaskResult};
use crate::generate::settings::Shape;
use crate::generate::trial::{Adversary, MAX_CAP};
use crate::solve::Solver;

/// The expansions for each half in the first sweep, and the factor by which they grow.
const FIRST_EFFORT: u64 = 19_000;
const GROWTH: u64 = 2;

/// A beam is as wide as the square root of the effort divided by this. So the width and each task's effort grow alike.
const EFFORT_OF_UNIT_WIDTH: u64 = 18_000;

/// Each further box of a half gets this percentage of the effort of the one before, up to the second number of boxes.
const BOX_GROWTH_PERCENT: u64 = 130;
const MAX_BOXES_WITH_MORE_EFFORT: usize = 9;

/// The percentage of the effort for one number of boxes that goes to annealing the best further.
const ANNEALING_PERCENT: u64 = 40;

/// The effort for all entangling, and the solver's cap for each whole level, as percentages of the effort for a half.
const ENTANGLING_PERCENT: u64 = 70;
const CAP_PERCENT: u64 = 15;

/// The cap for the best level is a percentage too: the square of the effort divided by this, up to a limit. In a short
/// run the next sweep gains more than a long trial.
const EFFORT_OF_UNIT_LAST_CAP: u64 = 20_000;
const MAX_LAST_CAP_PERCENT: u64 = 240;

/// One box in so many is left out of the halves, and added at the seam.
const BOXES_PER_SEAM_BOX: usize = 12;

/// What the next round does.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Stage {
    AddGoal {
        boxes: usize,
    },
    Anneal {
        boxes: usize,
    },
    Entangle {
        is_second: bool,
    },
    Try {
        is_second: bool,
    },
    /// The best level gets a longer trial. If the solver finishes it, the next best gets one. If it finishes all after a
    /// first attempt at entangling, there is a second.
    Retry {
        is_second: bool,
    },
}

/// All that changes during a run, which is what a checkpoint holds.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    /// The effort of this sweep for each half.
    effort: u64,
    stage: Stage,
    /// The seed of the last task.
    seed: u64,
    /// For each side and each number of boxes, the best halves, the best first.
    beams: [Vec<Vec<Half>>; 2],
    /// The whole drafts that the solver has yet to try.
    untried: Vec<Draft>,
    finalists: Finalists,
    /// The mazes that have been evaluated.
    generated: u64,
    trace: Trace,
}

pub(super) struct Sweeps<'a> {
    config: &'a Config,
    frame: Frame,
    pub state: State,
}

impl<'a> Sweeps<'a> {
    pub fn new(shape: &Shape, config: &'a Config, seed: u64) -> Self {
        let state = State {
            effort: FIRST_EFFORT,
            stage: Stage::AddGoal { boxes: FIRST_BEAM },
            seed,
            beams: [0, 1].map(|_| vec![Vec::new(); shape.boxes]),
            untried: Vec::new(),
            finalists: Finalists::default(),
            generated: 0,
            trace: Trace::default(),
        };
        Self { config, frame: Frame::random(shape, &mut FastRng::seed_from_u64(seed)), state }
    }

    /// `fallback` with the best level in it, if one was made.
    pub fn into_result(self, fallback: SearchResult) -> SearchResult {
        let State { finalists, generated, trace, .. } = self.state;
        let solver_failure = finalists.solver_failure();
        let Some(best) = finalists.best() else { return fallback };
        let candidates = vec![best.candidate(&self.frame, self.config.constraints())];
        SearchResult { candidates, generated, trace, solver_failure, design: None, ..fallback }
    }

    fn boxes_of_half(&self, side: usize) -> usize {
        let boxes = self.frame.shape.boxes;
        (boxes - boxes / BOXES_PER_SEAM_BOX + side) / 2
    }

    fn width(&self) -> usize {
        (self.state.effort / EFFORT_OF_UNIT_WIDTH).isqrt().max(1) as usize
    }

    /// This sweep's effort for the halves with so many boxes on one side. The first beam has that of the smaller ones too.
    fn effort_for(&self, side: usize, boxes: usize) -> u64 {
        let share = |boxes: usize| match boxes {
            FIRST_BEAM => 2000,
            _ => (FIRST_BEAM..boxes.min(MAX_BOXES_WITH_MORE_EFFORT))
                .fold(1000, |share, _| share * BOX_GROWTH_PERCENT / 100),
        };
        self.state.effort * share(boxes) / (FIRST_BEAM..=self.boxes_of_half(side)).map(share).sum::<u64>()
    }

    fn cap(&self, percent: u64) -> u64 {
        (self.state.effort / 100 * percent).min(MAX_CAP)
    }

    /// The jobs on halves with so many boxes, each with its effort. The sides take turns.
    fn jobs_on_halves(&self, boxes: usize, adds_goal: bool) -> Vec<(Job, u64)> {
        let count = if adds_goal { self.width() } else { self.width().div_ceil(2) };
        let percent = if adds_goal { 100 - ANNEALING_PERCENT } else { ANNEALING_PERCENT };
        let job = |index: usize, side: usize| {
            let beams = &self.state.beams[side];
            let parent = match adds_goal {
                true if boxes == FIRST_BEAM => None,
                // Each of the better half of the beam has two children.
                true => Some(beams[boxes - 1].get(index / 2).or(beams[boxes - 1].first())?.clone()),
                false => Some(beams[boxes].get(index)?.clone()),
            };
            Some((Job::Half { side, boxes, parent }, self.effort_for(side, boxes) / 100 * percent / count as u64))
        };
        let sides = || (0..2).filter(|&side| boxes <= self.boxes_of_half(side));
        (0..count).flat_map(|index| sides().filter_map(move |side| job(index, side))).collect()
    }

    /// The best halves are joined four times. Further jobs, and those of a second attempt, pair the best of one side with
    /// others of the other side.
    fn entangling_jobs(&self, is_second: bool) -> Vec<(Job, u64)> {
        let count = (self.width() / 4 * 2).max(2);
        let job = |index: usize| {
            let half = |side: usize| {
                let beam = &self.state.beams[side][self.boxes_of_half(side)];
                let place = if index % 2 == side { index / 4 } else { 0 };
                Some(beam.get(place).or(beam.first())?.draft.clone())
            };
            Some((Job::Entangle([half(0)?, half(1)?]), self.state.effort / 100 * ENTANGLING_PERCENT / count as u64))
        };
        let first = if is_second { count.max(4) } else { 0 };
        (first..first + count).filter_map(job).collect()
    }

    /// The jobs of the present stage, which may be none. It moves on to the next stage.
    fn next_jobs(&mut self) -> Vec<(Job, u64)> {
        let (jobs, next) = match self.state.stage {
            Stage::AddGoal { boxes } => (self.jobs_on_halves(boxes, true), Stage::Anneal { boxes }),
            Stage::Anneal { boxes } if boxes < self.boxes_of_half(1) => {
                (self.jobs_on_halves(boxes, false), Stage::AddGoal { boxes: boxes + 1 })
            }
            Stage::Anneal { boxes } => (self.jobs_on_halves(boxes, false), Stage::Entangle { is_second: false }),
            Stage::Entangle { is_second } => (self.entangling_jobs(is_second), Stage::Try { is_second }),
            Stage::Try { is_second } => {
                let cap = self.cap(CAP_PERCENT);
                (self.state.untried.drain(..).map(|draft| (Job::Try(draft), cap)).collect(), Stage::Retry { is_second })
            }
            Stage::Retry { is_second } => {
                let cap =
                    self.cap((self.state.effort / EFFORT_OF_UNIT_LAST_CAP).saturating_pow(2).min(MAX_LAST_CAP_PERCENT));
                match self.state.finalists.best().and_then(|best| Some((best, best.trial.outlasted_cap?))) {
                    Some((best, outlasted)) if outlasted < cap => {
                        (vec![(Job::Try(best.draft.clone()), cap)], self.state.stage)
                    }
                    None if !is_second => (Vec::new(), Stage::Entangle { is_second: true }),
                    _ => {
                        self.state.effort = self.state.effort.saturating_mul(GROWTH);
                        (Vec::new(), Stage::AddGoal { boxes: FIRST_BEAM })
                    }
                }
            }
        };
        self.state.stage = next;
        jobs
    }

    /// Puts a half in its beam. It takes the place of the one that it was annealed from, if it is better.
    fn offer(&mut self, side: usize, half: Half) {
        let width = self.width();
        let beam = &mut self.state.beams[side][half.draft.floor.goals.len()];
        beam.push(half);
        beam.sort_by(|one, other| other.score.total_cmp(&one.score));
        let mut lineages = Vec::new();
        beam.retain(|half| {
            lineages.push(half.lineage);
            !lineages[..lineages.len() - 1].contains(&half.lineage)
        });
        beam.truncate(width);
    }
}

impl Rounds for Sweeps<'_> {
    type Task = Task;
    type Output = (Output, u64);

    fn plan(&mut self) -> Vec<Task> {
        if self.state.finalists.solver_failure().is_some() {
            return Vec::new();
        }
        let jobs = std::iter::repeat_with(|| self.next_jobs()).find(|jobs| !jobs.is_empty()).unwrap_or_default();
        let task = |(job, effort)| {
            self.state.seed = self.state.seed.wrapping_add(1);
            Task { job, effort, seed: self.state.seed }
        };
        jobs.into_iter().map(task).collect()
    }

    fn work(&self, task: &Task, allowance: u64, control: &Control) -> Result<TaskResult<Self::Output>, Stop> {
        let solver = self.config.against().unwrap_or(&Solver::Auto);
        task.work(
            &self.frame,
            Adversary { solver, is_repeatable: self.config.budget().is_repeatable() },
            allowance,
            control,
        )
    }

    fn merge(&mut self, (output, mazes): Self::Output, expanded: u64) {
        self.state.generated += mazes;
        match output {
            Output::Nothing => {}
            Output::Half { side, half } => self.offer(side, half),
            Output::Whole(draft) => self.state.untried.push(draft),
            Output::Tried(finalist) => {
                self.state.finalists.offer(finalist, self.state.effort);
                let effort = self.state.finalists.best().map_or(0, |best| best.trial.effort);
                self.state.trace.note(expanded, u32::try_from(effort).unwrap_or(u32::MAX));
            }
        }
    }

    fn bytes(&self) -> usize {
        self.state.beams.iter().flatten().flatten().map(|half| size_of_val(half.draft.path.as_slice())).sum()
    }

    fn candidate(&self) -> Option<Candidate> {
        Some(self.state.finalists.best()?.candidate(&self.frame, self.config.constraints()))
    }

    fn best(&self) -> (Key, String) {
        match self.state.finalists.best() {
            Some(best) => (best.trial.estimate.into(), format!("effort={}", best.trial.effort)),
            None => (0, "none yet".to_owned()),
        }
    }

    fn checkpoint(&self) -> Option<String> {
        serde_json::to_string(&self.state).ok()
    }
}
