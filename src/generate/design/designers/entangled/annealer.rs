//! Simulated annealing of walls and goals, which adds one goal at a time.

use rand::Rng;
use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::evaluator::{Evaluator, MAX_BOXES_IN_FULL};
use super::frame::{Set, WORDS};
use crate::board::Floor;
use crate::control::Stop;
use crate::generate::cost_model;
use crate::generate::layout::{Mutant, Mutator, Site};
use crate::generate::local_search::{Landscape, Try, least_at_temperature, local_search};
use crate::generate::random::{FastRng, random_cell};

/// The goals of the maze from which a half is grown.
const FIRST_GOALS: usize = 3;

/// The first temperature, in units of fitness. Where vicinities are searched it is lower, since there an accepted mutant
/// costs far more than a rejected one.
const TEMPERATURE_IN_FULL: f64 = 0.02;
const TEMPERATURE_IN_VICINITY: f64 = 0.004;

/// The effort for one number of boxes has this many parts, of which one is for placing the new goal.
const PARTS: u64 = 4;

/// While halves are entangled, the solver's cap is the effort for one number of boxes divided by this.
const EFFORT_PER_CAP: u64 = 10;

/// The least expansions after which the search for a place for a new goal is given up.
const LEAST_PATIENCE: u64 = 20_000;

/// The most mutants that are remembered.
const MAX_TRIED: usize = 100_000;

pub(super) struct Annealer<'a, 'e> {
    pub evaluator: &'a mut Evaluator<'e>,
    mutator: Mutator<'a, WORDS>,
    rng: &'a mut FastRng,
    /// The floor and the goals of the mutants that were tried.
    tried: FxHashSet<(Set, Set)>,
    /// What the solver needed on the last whole draft that was kept.
    solver_effort: u64,
}

impl<'a, 'e> Annealer<'a, 'e> {
    pub fn new(evaluator: &'a mut Evaluator<'e>, mutator: Mutator<'a, WORDS>, rng: &'a mut FastRng) -> Self {
        Self { evaluator, mutator, rng, tried: FxHashSet::default(), solver_effort: 0 }
    }

    /// Grows a half in about `effort` expansions. There is none if some goal finds no place.
    pub fn grow_from_nothing(&mut self, boxes: usize, effort: u64) -> Result<Option<Draft>, Stop> {
        let floor = first_maze(self.mutator.site, self.rng);
        let mut draft = self.evaluator.draft(&floor, floor.solved().take(1).collect())?;
        for _ in FIRST_GOALS..boxes {
            let Some(grown) = self.grow(&draft, effort / (boxes - FIRST_GOALS) as u64)? else { return Ok(None) };
            draft = grown;
        }
        Ok(Some(draft))
    }

    /// Adds a goal and anneals the result, in about `effort` expansions.
    pub fn grow(&mut self, base: &Draft, effort: u64) -> Result<Option<Draft>, Stop> {
        let Some(draft) = self.add_goal(base, effort / PARTS)? else { return Ok(None) };
        self.anneal(draft, effort - effort / PARTS).map(Some)
    }

    /// Anneals two joined halves for about `effort` expansions, and adds goals until they have `boxes`.
    pub fn entangle(&mut self, mut draft: Draft, boxes: usize, effort: u64) -> Result<Option<Draft>, Stop> {
        let counts: Vec<usize> = (draft.floor.goals.len() + 1..=boxes).chain([boxes]).collect();
        for &boxes in &counts {
            let Some(grown) = self.improve(&draft, boxes, effort / counts.len() as u64)? else { return Ok(None) };
            draft = grown;
        }
        Ok(Some(draft))
    }

    /// A better whole draft with `boxes`, which is as many as `base` has or one more. The solver tries the result of each
    /// part of the annealing.
    fn improve(&mut self, base: &Draft, boxes: usize, effort: u64) -> Result<Option<Draft>, Stop> {
        let mut kept = (base.floor.goals.len() == boxes).then(|| base.clone());
        for part in 1..PARTS {
            let best = match kept.clone() {
                Some(draft) => self.anneal(draft, effort / PARTS)?,
                None => match self.add_goal(base, effort / PARTS)? {
                    Some(draft) => self.anneal(draft, effort / PARTS)?,
                    None => return Ok(None),
                },
            };
            if kept.as_ref().is_some_and(|kept| best.fitness <= kept.fitness) {
                continue;
            }
            let is_last_chance = kept.is_none() && part + 1 == PARTS;
            if self.is_still_hard(&best, effort / EFFORT_PER_CAP)? || is_last_chance {
                kept = Some(best);
            }
        }
        Ok(kept)
    }

    /// Whether the solver does not find a draft much easier than the last. It would if the vicinities had missed a shortcut.
    fn is_still_hard(&mut self, draft: &Draft, cap: u64) -> Result<bool, Stop> {
        let trial = self.evaluator.try_solver(draft, cap)?;
        let is_hard = trial.outlasted_cap.is_some() || 10 * trial.cost >= 7 * self.solver_effort;
        if is_hard {
            self.solver_effort = trial.cost;
        }
        Ok(is_hard)
    }

    /// The best of the drafts with one more goal that are found in `effort` expansions, or else the first after that.
    fn add_goal(&mut self, base: &Draft, effort: u64) -> Result<Option<Draft>, Stop> {
        let begun = self.evaluator.expanded();
        let mut best: Option<Draft> = None;
        while self.evaluator.expanded() - begun < if best.is_some() { effort } else { LEAST_PATIENCE.max(4 * effort) } {
            let mutant = self.mutator.with_new_goal(&base.floor, self.rng);
            let least = best.as_ref().map_or(f64::MIN, |best| best.fitness + 0.001);
            best = self.evaluate(base, mutant, least)?.or(best);
        }
        Ok(best)
    }

    /// The best draft of an annealing that cools down in `effort` expansions.
    pub fn anneal(&mut self, start: Draft, effort: u64) -> Result<Draft, Stop> {
        let is_in_full = start.floor.goals.len() <= MAX_BOXES_IN_FULL;
        let hottest = if is_in_full { TEMPERATURE_IN_FULL } else { TEMPERATURE_IN_VICINITY };
        let end = self.evaluator.expanded() + effort;
        let mut cooling = Cooling { annealer: self, hottest, effort, end, best: start.clone() };
        local_search(&mut cooling, Some(start))?;
        Ok(cooling.best)
    }

    fn evaluate(&mut self, parent: &Draft, mutant: Option<Mutant<WORDS>>, least: f64) -> Result<Option<Draft>, Stop> {
        self.evaluator.spend(cost_model::MUTATION_OF_HALVES)?;
        let Some(mutant) = mutant else { return Ok(None) };
        // A maze gets another try now and then, since the threshold and the path may have changed.
        if !self.tried.insert((mutant.floor.cells, mutant.floor.goals)) && !self.rng.random_ratio(1, 200) {
            return Ok(None);
        }
        if self.tried.len() > MAX_TRIED {
            self.tried.clear();
        }
        self.evaluator.evaluate(parent, &mutant, least, self.rng)
    }
}

/// A small maze in the corner of a half.
fn first_maze(half: &Site<WORDS>, rng: &mut FastRng) -> Floor<WORDS> {
    let near_corner = half.open.within(5, half.sides[0] & half.sides[1]) & half.cells;
    loop {
        let mut floor = half.floor(near_corner, Set::EMPTY);
        for _ in 0..rng.random_range(1..5) {
            floor.cells.remove(random_cell(floor.cells, rng).expect("floor is left"));
        }
        for _ in 0..FIRST_GOALS {
            floor.goals.insert(random_cell(floor.cells - floor.goals, rng).expect("floor is left"));
        }
        if let Some(floor) = half.tidied(floor) {
            return floor;
        }
    }
}

/// One annealing, whose temperature falls to 0 in `effort` expansions, at the count `end`.
struct Cooling<'c, 'a, 'e> {
    annealer: &'c mut Annealer<'a, 'e>,
    hottest: f64,
    effort: u64,
    end: u64,
    best: Draft,
}

impl Landscape for Cooling<'_, '_, '_> {
    type Point = Draft;
    type Rank = f64;

    fn rank(draft: &Draft) -> f64 {
        draft.fitness
    }

    fn goes_on(&self, _: u32) -> bool {
        self.annealer.evaluator.expanded() < self.end
    }

    fn least_accepted(&mut self, current: f64) -> f64 {
        let temperature = self.hottest * (self.end - self.annealer.evaluator.expanded()) as f64 / self.effort as f64;
        least_at_temperature(current, temperature, self.annealer.rng)
    }

    fn try_neighbour(&mut self, current: Option<&Draft>, least: Option<f64>) -> Result<Try<Draft>, Stop> {
        let (current, least) = current.zip(least).expect("an annealing has a start");
        let mutant = self.annealer.mutator.varied(&current.floor, self.annealer.rng);
        let Some(found) = self.annealer.evaluate(current, mutant, least)? else { return Ok(Try::Failed) };
        if found.fitness > self.best.fitness {
            self.best = found.clone();
        }
        Ok(Try::Found(found))
    }
}
