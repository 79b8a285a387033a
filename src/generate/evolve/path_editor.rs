//! Changing a path of pulls in the middle.
//!
//! The best states tend to allow no pull, and a box that was pulled early cannot be reached by taking back pulls
//! without losing all that came after. So the later pulls are noted, the path is changed, and they are made again where
//! they still can be. That also carries a state over to a maze that has changed a little.

use rand::seq::IndexedRandom;

use super::variation::Mutant;
use crate::board::{Cell, CellSet, Landing, Maze, Position, Router, Way, with_width};
use crate::generate::candidate::PullPath;
use crate::generate::cost_model;
use crate::generate::random::FastRng;
use crate::generate::search::Walker;

/// The most boxes that may stand elsewhere in a state that counts as near another.
const MAX_MOVED_BOXES: usize = 3;

/// The places that the pulls of one mutation may visit when they are made again, times the square of the words of a bitboard.
/// That takes under half a second, and only a wide maze gets near it.
const MAX_WORK: usize = 300_000_000;

/// A pull that visits this many places counts as one more expansion.
const LANDINGS_PER_EXPANSION: usize = 1000;

/// A pull to be made again.
#[derive(Clone, Copy)]
pub(super) struct PlannedPull {
    /// The box, by its place in the state's list.
    pub slot: usize,
    pub to: Cell,
    /// A cell that the player should be able to reach afterwards.
    pub player: Cell,
}

/// Takes back the last `count` pulls of a path, and returns them in the order in which they were made.
pub(super) fn take_back(path: &mut PullPath, count: usize) -> Vec<PlannedPull> {
    let mut planned = Vec::new();
    while planned.len() < count
        && let Some(last) = path.pulls.last()
    {
        let to = last.destination();
        planned.push(PlannedPull { slot: path.slot_of(to), to, player: path.state.player });
        path.take_back(1);
    }
    planned.reverse();
    planned
}

/// Makes the pulls of `parent` on another maze, which has the same outline and as many goals. It fails if that leaves
/// many boxes elsewhere.
pub(in crate::generate) fn transplant(maze: &Maze, parent: &PullPath, rng: &mut FastRng) -> Mutant {
    with_width!(maze, W => PathEditor::<W>::new(maze).transplant(parent, rng))
}

/// What variations have in common: the means to pull on one maze, and the count of their work.
pub(super) struct PathEditor<const W: usize> {
    pub walker: Walker<W>,
    pub router: Router<W>,
    /// The expansions so far.
    pub cost: u64,
    /// The places that planned pulls may still visit.
    landings_left: usize,
}

impl<const W: usize> PathEditor<W> {
    pub fn new(maze: &Maze) -> Self {
        Self {
            walker: Walker::new(maze),
            router: Router::new(),
            cost: cost_model::TASK,
            landings_left: MAX_WORK / (W * W),
        }
    }

    /// The result of a variation. A path that ends in a solved state is a failure.
    pub fn finish(self, path: Option<PullPath>) -> Mutant {
        Mutant { path: path.filter(|path| !self.is_solved(path)), cost: self.cost }
    }

    /// Whether it has done all the work that one mutation may do.
    pub fn is_spent(&self) -> bool {
        self.landings_left == 0
    }

    fn is_solved(&self, path: &PullPath) -> bool {
        CellSet::of(&path.state.boxes) == self.walker.floor.goals
    }

    /// Whether `child` is unsolved, and at least `least` of its boxes, but not many, stand elsewhere than in `parent`.
    pub fn is_near(&self, child: &PullPath, parent: &PullPath, least: usize) -> bool {
        let moved = CellSet::<W>::of(&child.state.boxes) - CellSet::of(&parent.state.boxes);
        !self.is_solved(child) && (least..=MAX_MOVED_BOXES).contains(&moved.len())
    }

    /// Makes each planned pull that can be made, and tries the others once more after all the rest.
    pub fn redo(&mut self, mut path: PullPath, mut planned: Vec<PlannedPull>) -> PullPath {
        let mut position = self.walker.floor.position_of(&path.state);
        for _ in 0..2 {
            let mut failed: Vec<PlannedPull> = Vec::new();
            for pull in planned {
                // Only a box's last destination is worth another try.
                failed.retain(|earlier| earlier.slot != pull.slot);
                if !self.try_pull(&mut path, &mut position, pull) {
                    failed.push(pull);
                }
            }
            planned = failed;
        }
        path
    }

    /// Brings the box to its cell if it can get there. If the player cannot end up on the planned side of it, the side
    /// with the most room is taken.
    fn try_pull(&mut self, path: &mut PullPath, position: &mut Position<W>, pull: PlannedPull) -> bool {
        let floor = &self.walker.floor;
        let from = path.state.boxes[pull.slot];
        let is_as_planned =
            |landing: &Landing<W>| landing.cell == pull.to && landing.position.reach.contains(pull.player);
        self.router.explore(floor, Way::Pull, position, from, &floor.cells, |landing| {
            self.landings_left = self.landings_left.saturating_sub(1);
            self.landings_left == 0 || is_as_planned(landing)
        });
        let landings = self.router.landings();
        self.cost += 1 + (landings.len() / LANDINGS_PER_EXPANSION) as u64;
        let landing = if landings.last().is_some_and(is_as_planned) {
            landings.last()
        } else {
            landings.iter().filter(|landing| landing.cell == pull.to).max_by_key(|landing| landing.position.reach.len())
        };
        let Some(landing) = landing else { return false };
        if landing.steps > 0 {
            path.pull(position, from, landing);
        }
        true
    }

    fn transplant(mut self, parent: &PullPath, rng: &mut FastRng) -> Mutant {
        let floor = &self.walker.floor;
        let mut root = parent.clone();
        let planned = take_back(&mut root, usize::MAX);

        // A box whose goal is gone starts on a new one.
        let mut new_goals = (floor.goals - CellSet::of(&root.state.boxes)).iter();
        for cell in &mut root.state.boxes {
            if !floor.goals.contains(*cell) {
                *cell = new_goals.next().expect("the mazes have as many goals");
            }
        }
        let goal_states: Vec<Position<W>> = floor.solved().collect();
        let same_region = goal_states.iter().find(|solved| solved.reach.contains(root.state.player));
        root.state.player = same_region.or_else(|| goal_states.choose(rng)).expect("a new maze has room").player();

        let child = self.redo(root, planned);
        let is_near = self.is_near(&child, parent, 0);
        self.finish(is_near.then_some(child))
    }
}
