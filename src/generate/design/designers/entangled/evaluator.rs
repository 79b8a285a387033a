//! Finding the start state of a changed maze, and counting the work.
//!
//! A small maze is searched in full. A larger one has too many states, so only vicinities of the old path are searched. They
//! get wider while the mutant still looks good, and so the many bad mutants cost little. A shortcut that strays outside the
//! widest is missed.

use rand::seq::IndexedRandom;

use super::draft::{Draft, Path, Pull, pulls};
use super::fitness::{PHASE, depth_fitness, entanglement};
use super::frame::{Frame, WORDS};
use super::interleaving::interleave;
use super::search::{Ending, Explored, Query};
use super::vicinity::Vicinity;
use crate::board::{Floor, Position};
use crate::control::{Control, Stop};
use crate::generate::cost_model::{self, STATES_OF_HALVES_PER_EXPANSION};
use crate::generate::layout::Mutant;
use crate::generate::random::FastRng;
use crate::generate::trial::{Adversary, Trial};
use crate::solve::Solver;

/// One of the vicinities that a mutant has to pass.
struct Rung {
    /// The states that it should hold for each pull of the path. Its radius is tuned to that.
    states_per_pull: usize,
    /// The weights of cells by their distance from the change.
    weights: [u8; 6],
    /// How much one search changes the radius.
    tuning: f64,
}

const RUNGS: [Rung; 3] = [
    Rung { states_per_pull: 15, weights: [1, 1, 1, 2, 3, 4], tuning: 0.03 },
    Rung { states_per_pull: 120, weights: [1, 1, 1, 2, 2, 3], tuning: 0.15 },
    Rung { states_per_pull: 800, weights: [2, 2, 2, 2, 3, 3], tuning: 0.4 },
];

/// The radii to start with, for one half and for both.
const HALF_RADII: [f64; 3] = [6.0, 10.0, 15.0];
const WHOLE_RADII: [f64; 3] = [4.0, 6.0, 10.0];

/// The most searches of the widest vicinity, each around the shorter path that the one before has found.
const MAX_SHORTENINGS: usize = 3;

/// The most boxes of a maze that is searched in full, and the most states for each number of boxes from four on.
const MAX_STATES: [usize; 4] = [2000, 3600, 6500, 12_000];
pub(super) const MAX_BOXES_IN_FULL: usize = 3 + MAX_STATES.len();

pub(super) struct Evaluator<'a> {
    pub frame: &'a Frame,
    control: &'a Control,
    /// Whether the mazes have both halves.
    is_whole: bool,
    is_repeatable: bool,
    radii: [f64; 3],
    /// The work so far, and its limit, in states.
    states: u64,
    allowance: u64,
    /// The mutants that it has evaluated.
    pub mazes: u64,
}

impl<'a> Evaluator<'a> {
    /// It fails with [`Stop::Expansions`] once it has spent more than `allowance`.
    pub fn new(frame: &'a Frame, is_whole: bool, is_repeatable: bool, allowance: u64, control: &'a Control) -> Self {
        let radii = if is_whole { WHOLE_RADII } else { HALF_RADII };
        let allowance = allowance.saturating_mul(STATES_OF_HALVES_PER_EXPANSION);
        Self { frame, control, is_whole, is_repeatable, radii, states: 0, allowance, mazes: 0 }
    }

    pub fn expanded(&self) -> u64 {
        self.states.div_ceil(STATES_OF_HALVES_PER_EXPANSION)
    }

    pub fn spend(&mut self, states: usize) -> Result<(), Stop> {
        self.states += states as u64;
        if self.states > self.allowance { Err(Stop::Expansions) } else { self.control.check() }
    }

    /// Lets `auto` try a draft for at most `cap` expansions.
    pub fn try_solver(&mut self, draft: &Draft, cap: u64) -> Result<Trial, Stop> {
        let left = (self.allowance - self.states) / STATES_OF_HALVES_PER_EXPANSION;
        let auto = Adversary { solver: &Solver::Auto, is_repeatable: self.is_repeatable };
        let trial = auto.try_once(&draft.board(self.frame), cap.max(1), left, self.control)?;
        self.spend((trial.cost * STATES_OF_HALVES_PER_EXPANSION) as usize)?;
        Ok(trial)
    }

    pub fn explore(&mut self, query: &Query<'_>) -> Result<Explored, Stop> {
        let explored = Explored::new(query, self.control)?;
        self.spend(cost_model::search_of_halves(explored.len(), query.vicinity.map(|_| query.path.len())))?;
        Ok(explored)
    }

    /// The path with as many of `pulls` as can be made, in the fewest phases.
    pub fn interleaved(&mut self, floor: &Floor<WORDS>, pulls: impl Iterator<Item = Pull>) -> Result<Path, Stop> {
        let interleaving = interleave(floor, pulls, &self.frame.first_side);
        self.spend(interleaving.states)?;
        Ok(interleaving.path)
    }

    pub fn draft(&mut self, floor: &Floor<WORDS>, mut path: Path) -> Result<Draft, Stop> {
        if self.is_whole {
            path = self.interleaved(floor, pulls(&path))?;
        }
        Ok(self.rated(floor, path))
    }

    /// The draft of a path that is interleaved already.
    pub fn rated(&self, floor: &Floor<WORDS>, path: Path) -> Draft {
        let entanglement = if self.is_whole { entanglement(self.frame, &path) } else { 0.0 };
        let fitness = entanglement + depth_fitness(floor, &path, self.is_whole);
        Draft { floor: floor.clone(), path, fitness, entanglement }
    }

    /// The draft of a mutant of `parent`, unless its fitness is below `least`.
    pub fn evaluate(
        &mut self,
        parent: &Draft,
        mutant: &Mutant<WORDS>,
        least: f64,
        rng: &mut FastRng,
    ) -> Result<Option<Draft>, Stop> {
        self.mazes += 1;
        let floor = &mutant.floor;
        let mut path = self.inherited_path(parent, floor)?;
        let slack = 2 + path.len() / 32;
        if floor.goals.len() <= MAX_BOXES_IN_FULL {
            let max_states = MAX_STATES[floor.goals.len().saturating_sub(4)];
            let explored = self.explore(&Query { floor, vicinity: None, max_states, path: &path, slack: slack + 2 })?;
            if explored.ending != Ending::Exhausted {
                return Ok(None);
            }
            let path = self.deep_path(&explored, floor, 0, rng);
            return Ok(Some(self.draft(floor, path)?).filter(|draft| draft.fitness >= least));
        }

        // Interleaving is slow, so it is left out for a path that could not win even with two more phases.
        let hope = if self.is_whole { parent.entanglement + 2.0 * PHASE } else { 0.0 };
        let widest = RUNGS.len() - 1;
        for rung in (0..widest).chain([widest; MAX_SHORTENINGS]) {
            let radius = self.radii[rung] as u8;
            let Some(explored) = self.explore_rung(rung, mutant, &path, slack)? else { break };
            let found = match explored.find(&path[path.len() - 1]) {
                Some(start) if rung == widest && explored.is_partial => explored.path(start),
                _ => self.deep_path(&explored, floor, if rung == 0 { radius } else { radius / 2 }, rng),
            };
            if depth_fitness(floor, &found, self.is_whole) + hope < least {
                break;
            }
            let draft = self.draft(floor, found)?;
            if draft.fitness < least {
                break;
            }
            if !explored.is_partial || rung == widest && draft.path.len() == path.len() {
                return Ok(Some(draft));
            }
            path = draft.path;
        }
        Ok(None)
    }

    /// The path around which a mutant is searched first. It need not be legal in the new maze.
    fn inherited_path(&mut self, parent: &Draft, floor: &Floor<WORDS>) -> Result<Path, Stop> {
        let has_new_goal = floor.goals.len() > parent.floor.goals.len();
        // A new obstacle may call for an interleaving that is far from the old one.
        if self.is_whole && (has_new_goal || !parent.floor.cells.is_subset(&floor.cells)) {
            let path = self.interleaved(floor, pulls(&parent.path))?;
            if path.len() == parent.path.len() {
                return Ok(path);
            }
        }
        if !has_new_goal {
            return Ok(parent.path.clone());
        }
        let new = floor.goals - parent.floor.goals;
        Ok(parent.path.iter().map(|old| Position { boxes: old.boxes | new, reach: old.reach - new }).collect())
    }

    /// Searches one vicinity of `path` and tunes its radius. There is no result unless it was exhausted.
    fn explore_rung(
        &mut self,
        rung: usize,
        mutant: &Mutant<WORDS>,
        path: &[Position<WORDS>],
        slack: usize,
    ) -> Result<Option<Explored>, Stop> {
        let Rung { states_per_pull, weights, tuning } = RUNGS[rung];
        let Mutant { floor, centre } = mutant;
        let weight = |cell| weights[self.frame.whole.distance(cell, *centre).min(weights.len() - 1)];
        let vicinity = Vicinity::new(path, floor.cells, &weight, self.radii[rung] as u8);
        let wanted = states_per_pull * path.len().max(60);
        let explored =
            self.explore(&Query { floor, vicinity: Some(&vicinity), max_states: 4 * wanted, path, slack })?;
        let change = match explored.ending {
            Ending::TooManyStates => -3.0 * tuning,
            // A search that did not get far says nothing of the size of the vicinity.
            _ if 10 * explored.depth < 9 * path.len() => 0.0,
            _ if explored.len() < wanted => tuning,
            _ => -tuning,
        };
        self.radii[rung] = (self.radii[rung] + change).clamp(2.0, 60.0);
        Ok(Some(explored).filter(|explored| explored.ending == Ending::Exhausted))
    }

    /// The better of the paths to the deepest state and to another deep one.
    fn deep_path(&self, explored: &Explored, floor: &Floor<WORDS>, distance: u8, rng: &mut FastRng) -> Path {
        let deepest: Vec<usize> = explored.deepest(distance).take(20).collect();
        let other = *deepest.choose(rng).expect("a root is listed");
        let fitness = |path: &Path| depth_fitness(floor, path, self.is_whole);
        std::cmp::max_by(explored.path(other), explored.path(deepest[0]), |one, other| {
            fitness(one).total_cmp(&fitness(other))
        })
    }
}
