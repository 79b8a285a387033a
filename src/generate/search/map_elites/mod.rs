//! `--search archive`: the quality-diversity search MAP-Elites, over macro pulls.
//!
//! An archive keeps the best few states of every niche. Random walks set out from them, and offer it every state on
//! their way. There is no closed set, so the memory does not grow with time.

mod archive;

use std::sync::{Arc, Mutex, PoisonError};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::task::SearchTask;
use super::walker::Walker;
use crate::board::{Cell, Position, Router};
use crate::control::{Control, Stop};
use crate::generate::candidate::{Candidate, MacroPull, PullPath, SearchResult, Shortlist, Trace};
use crate::generate::objective::{Key, Score};
use crate::generate::random::FastRng;
use crate::generate::runs::{Rounds, TaskResult, run_rounds};
use crate::heuristic::SampledHeuristic;
use archive::{Archive, Descriptor, Elite, EliteId};

/// The walks in a round. The first rounds have fewer, so that a short search gets deep.
const WALKS_PER_ROUND: usize = 128;

/// The most pulls in a walk, besides those that make up for pulls that it took back.
const MAX_WALK_LENGTH: usize = 12;

/// One walk in this many starts from a goal state. There may be several, and the first that is tried may be one from
/// which little can be unpacked.
const RESTART_ODDS: u32 = 32;

/// The longest path that is kept, in pulls for each box and in all. This bounds the memory and the proof.
const MAX_PULLS_PER_BOX: usize = 64;
const MAX_PULLS: usize = 8000;

pub(super) fn search<const W: usize>(task: &SearchTask<'_>) -> SearchResult {
    let walker = Walker::<W>::new(task.maze);
    let mut search = MapElites {
        task,
        roots: walker.roots(),
        walker,
        score: Score::new(task.order),
        archive: Archive::default(),
        shortlist: Shortlist::new(&task.constraints),
        best: None,
        trace: Trace::default(),
        generated: 0,
        rng: task.run.rng(),
        round: 0,
        spare_tools: Mutex::default(),
    };
    let (expanded, stop) = run_rounds(&mut search, &task.run);
    let elites = search.shortlist.into_items_or(search.best);
    let candidates = elites.iter().map(|elite| task.candidate(elite.path(), elite.score, elite.pushes)).collect();
    SearchResult::new(candidates, expanded, search.generated, stop, search.trace)
}

struct MapElites<'a, const W: usize> {
    task: &'a SearchTask<'a>,
    walker: Walker<W>,
    roots: Vec<PullPath>,
    score: Score,
    archive: Archive,
    shortlist: Shortlist<Elite>,
    /// The state that comes nearest to meeting the constraints, and among those the one with the best score.
    best: Option<Elite>,
    trace: Trace,
    /// The states that have entered the archive.
    generated: u64,
    rng: ChaCha8Rng,
    round: usize,
    /// Walks borrow these, as they are slow to make.
    spare_tools: Mutex<Vec<(SampledHeuristic<'a>, Router<W>)>>,
}

struct Walk {
    /// With none, the walk starts from a goal state.
    parent: Option<EliteId>,
    seed: u64,
}

/// A state that a walk came through, and that may be kept.
struct Offspring {
    descriptors: [Descriptor; 2],
    elite: Elite,
}

impl<const W: usize> MapElites<'_, W> {
    fn beats_best(&self, violation: u32, score: Key) -> bool {
        let Some(best) = &self.best else { return true };
        violation < best.violation || violation == best.violation && score > best.score
    }

    /// The path that a walk sets out from, and its steps.
    fn prepare(&self, walk: &Walk, rng: &mut FastRng) -> (PullPath, usize) {
        let mut path = match walk.parent {
            Some(parent) => self.archive.get(parent).path(),
            None => self.roots[rng.random_range(0..self.roots.len())].clone(),
        };
        // The best states tend to allow no pull, or none that helps, so some walks first take back 1 to 15 pulls.
        let scale = if rng.random_bool(0.3) { 1usize << rng.random_range(0..4) } else { 0 };
        let taken_back = scale + rng.random_range(0..scale.max(1));
        path.take_back(taken_back);
        // The very first walk has to give a level, which one pull surely does.
        let steps = if self.round == 1 { 1 } else { taken_back + rng.random_range(1..=MAX_WALK_LENGTH) };
        (path, steps)
    }

    /// The state at the end of `path`, if the archive or the shortlist would take it. It has no pulls yet.
    fn evaluate(
        &self,
        path: &PullPath,
        position: &Position<W>,
        heuristic: &mut SampledHeuristic<'_>,
    ) -> Option<Offspring> {
        let SearchTask { maze, constraints, .. } = self.task;
        let length = path.pulls.len();
        let max_length = (MAX_PULLS_PER_BOX * (2 + path.state.boxes.len())).min(MAX_PULLS);
        if position.boxes == self.walker.floor.goals || length > max_length {
            return None;
        }
        let bounds = heuristic.bounds(&path.state);
        let pushes = self.task.push_bounds(&bounds, path.pushes());
        // More pulls cannot bring a state that is past the range back into it.
        if pushes.upper > constraints.pushes.most && self.best.is_some() {
            return None;
        }

        let score = self.score.of(&self.task.view(&path.state, &bounds));
        let violation = constraints.violation(maze, &path.state, pushes);
        let descriptors = Descriptor::of(maze, &self.walker.floor, path, position);
        let hash = Cell::key_of(path.state.boxes.iter().copied());
        let is_wanted = violation == 0 && self.shortlist.threshold() < Some(score)
            || self.beats_best(violation, score)
            || descriptors.iter().any(|&descriptor| self.archive.admits(descriptor, score, hash));
        if !is_wanted {
            return None;
        }
        let elite = Elite { score, pushes, violation, state: path.state.clone(), hash, pulls: Arc::default(), length };
        Some(Offspring { descriptors, elite })
    }
}

impl<const W: usize> Rounds for MapElites<'_, W> {
    type Task = Walk;
    type Output = Vec<Offspring>;

    fn plan(&mut self) -> Vec<Walk> {
        self.round += 1;
        let mut walks = Vec::new();
        for _ in 0..self.round.min(WALKS_PER_ROUND) {
            let restarts = self.archive.is_empty() || self.rng.random_ratio(1, RESTART_ODDS);
            let parent = if restarts { None } else { Some(self.archive.select(&mut self.rng)) };
            walks.push(Walk { parent, seed: self.rng.random() });
        }
        walks
    }

    fn work(&self, walk: &Walk, _: u64, _: &Control) -> Result<TaskResult<Vec<Offspring>>, Stop> {
        let spare_tools = || self.spare_tools.lock().unwrap_or_else(PoisonError::into_inner);
        let tools = spare_tools().pop();
        let (mut heuristic, mut router) = tools.unwrap_or_else(|| (self.task.heuristic(), Router::new()));
        let mut rng = FastRng::seed_from_u64(walk.seed);
        let (mut path, steps) = self.prepare(walk, &mut rng);

        let mut offspring = Vec::new();
        let mut latest_pulls = Vec::new();
        let cost = self.walker.walk(&mut path, steps, &mut router, &mut rng, &mut |path, position| {
            let Some(child) = self.evaluate(path, position, &mut heuristic) else { return };
            // The offspring so far can share this path, unless the walk has taken back some of their pulls.
            if !path.pulls.starts_with(&latest_pulls) {
                share_pulls(&mut offspring, &latest_pulls);
            }
            latest_pulls.clone_from(&path.pulls);
            offspring.push(child);
        });
        share_pulls(&mut offspring, &latest_pulls);
        spare_tools().push((heuristic, router));
        Ok(TaskResult { cost, output: offspring })
    }

    fn merge(&mut self, offspring: Vec<Offspring>, expanded: u64) {
        for Offspring { descriptors, elite } in offspring {
            let mut has_entered = false;
            for descriptor in descriptors {
                if self.archive.admits(descriptor, elite.score, elite.hash) {
                    self.archive.insert(descriptor, elite.clone());
                    has_entered = true;
                }
            }
            self.generated += u64::from(has_entered);
            if elite.violation == 0 {
                self.trace.note(expanded, self.score.first_value(elite.score));
                self.shortlist.offer(elite.score, self.task.maze, &elite.state, || elite.clone());
            }
            if self.beats_best(elite.violation, elite.score) {
                self.best = Some(elite);
            }
        }
    }

    fn bytes(&self) -> usize {
        self.archive.bytes() + self.best.as_ref().map_or(0, Elite::bytes) * self.shortlist.items().len()
    }

    fn candidate(&self) -> Option<Candidate> {
        self.shortlist.items().next().map(|elite| self.task.candidate(elite.path(), elite.score, elite.pushes))
    }

    fn best(&self) -> (Key, String) {
        match &self.best {
            Some(best) => (best.score, self.score.describe(best.score)),
            None => (0, String::new()),
        }
    }
}

/// Gives one copy of `pulls` to the last offspring, those that have none yet.
fn share_pulls(offspring: &mut [Offspring], pulls: &[MacroPull]) {
    let first = offspring.partition_point(|child| !child.elite.pulls.is_empty());
    if first < offspring.len() {
        let shared: Arc<[MacroPull]> = pulls.into();
        for child in &mut offspring[first..] {
            child.elite.pulls = Arc::clone(&shared);
        }
    }
}
