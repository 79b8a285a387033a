//! Random walks by macro pulls, each of which takes one box any distance.

use rand::Rng;

use crate::board::{Cell, CellSet, Floor, Landing, Maze, Position, Router, Way, with_width};
use crate::generate::candidate::PullPath;
use crate::generate::random::FastRng;
use crate::heuristic::{Distances, FAR};

/// The most places that are looked at for one pull.
const MAX_LANDINGS: usize = 400;

/// Whether the maze has any solvable state that is not solved already.
pub(in crate::generate) fn allows_pull(maze: &Maze) -> bool {
    with_width!(maze, W => {
        let floor = Floor::<W>::new(maze);
        floor.solved().any(|solved| !floor.all_pullable(&solved).is_empty())
    })
}

/// How a walk chooses where to pull a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) enum PullPolicy {
    /// A few steps.
    Near,
    Anywhere,
    /// As far from the goals as it gets. Leaving the player `cells_per_step` more cells counts as one step more.
    Far {
        cells_per_step: u32,
    },
}

impl PullPolicy {
    /// With this many cells for a step, the player's room hardly counts.
    pub const IGNORING_ROOM: u32 = 1000;

    pub fn draw(chance_of_far: f64, cells_per_step: u32, rng: &mut FastRng) -> Self {
        let is_far = rng.random_bool(chance_of_far);
        let is_near = rng.random_bool(0.6);
        match (is_far, is_near) {
            (true, _) => Self::Far { cells_per_step },
            (false, true) => Self::Near,
            (false, false) => Self::Anywhere,
        }
    }
}

/// What random walks need to know of a maze.
pub(in crate::generate) struct Walker<const W: usize> {
    pub floor: Floor<W>,
    /// For each cell, the pushes that take a lone box from it to the nearest goal.
    goal_distances: Vec<u16>,
    /// The cells from which a box can get to a goal.
    pub live: CellSet<W>,
}

impl<const W: usize> Walker<W> {
    pub fn new(maze: &Maze) -> Self {
        let goal_distances = Distances::new(maze).nearest(maze, Way::Pull, maze.goals());
        let live = maze.cells().iter().copied().filter(|cell| goal_distances[cell.index()] < FAR).collect();
        Self { floor: Floor::new(maze), goal_distances, live }
    }

    /// The goal states from which a box can be pulled.
    pub fn roots(&self) -> Vec<PullPath> {
        let roots = self.floor.solved().filter(|solved| !self.floor.all_pullable(solved).is_empty());
        roots.map(|solved| PullPath::at_goal(solved.state())).collect()
    }

    /// Adds up to `steps` random pulls to `path`, shows `visit` the state after each, and returns the steps taken.
    ///
    /// At a dead end the walk may take back a pull, so a path that `visit` sees need not extend the one before.
    pub fn walk(
        &self,
        path: &mut PullPath,
        steps: usize,
        router: &mut Router<W>,
        rng: &mut FastRng,
        visit: &mut dyn FnMut(&PullPath, &Position<W>),
    ) -> u64 {
        // Each walk has leanings of its own, since no one mix suits every maze.
        let chance_of_far = rng.random::<f64>();
        let cells_per_step = [1, 2, 4, PullPolicy::IGNORING_ROOM][rng.random_range(0..4)];
        let mut position = self.floor.position_of(&path.state);
        for step in 1..=steps {
            let policy = PullPolicy::draw(chance_of_far, cells_per_step, rng);
            if let Some(from) = self.choose_box(path, &position, policy, rng)
                && let Some(landing) = self.choose_landing(&position, from, policy, router, rng)
            {
                path.pull(&mut position, from, landing);
                visit(path, &position);
            } else if step < steps && rng.random_bool(0.5) {
                path.take_back(1);
                position = self.floor.position_of(&path.state);
            } else {
                return step as u64;
            }
        }
        steps as u64
    }

    /// A random box that can be pulled, and if possible not the one that was pulled last.
    pub fn choose_box(
        &self,
        path: &PullPath,
        position: &Position<W>,
        policy: PullPolicy,
        rng: &mut FastRng,
    ) -> Option<Cell> {
        let mut boxes = self.floor.all_pullable(position);
        if let Some(last) = path.pulls.last()
            && !boxes.without(last.destination()).is_empty()
        {
            boxes.remove(last.destination());
        }
        let mut draw = || boxes.iter().nth(rng.random_range(0..boxes.len().max(1)));
        let first = draw()?;
        match policy {
            // A box that is still near the goals has most to gain.
            PullPolicy::Far { .. } => Some(std::cmp::min_by_key(first, draw()?, |&cell| self.goal_distance(cell))),
            PullPolicy::Near | PullPolicy::Anywhere => Some(first),
        }
    }

    /// A place that the box on `from` can be pulled to, if there is one.
    pub fn choose_landing<'r>(
        &self,
        position: &Position<W>,
        from: Cell,
        policy: PullPolicy,
        router: &'r mut Router<W>,
        rng: &mut FastRng,
    ) -> Option<&'r Landing<W>> {
        let limit = if policy == PullPolicy::Near { rng.random_range(2..8) } else { MAX_LANDINGS };
        router.explore_nearest(&self.floor, Way::Pull, position, from, &self.floor.cells, limit);
        // The first landing is where the box stands.
        let landings = &router.landings()[1..];
        if landings.is_empty() {
            return None;
        }
        match policy {
            PullPolicy::Near => landings.last(),
            PullPolicy::Anywhere => landings.get(rng.random_range(0..landings.len())),
            PullPolicy::Far { cells_per_step } => {
                let salt = rng.random::<u32>() | 1;
                // The value is in sixteenths of a step, and has up to two steps of noise.
                landings.iter().max_by_key(|landing| {
                    let noise = landing.cell.key().wrapping_mul(salt) >> 27;
                    let room = 16 * landing.position.reach.len() as u32 / cells_per_step;
                    16 * self.goal_distance(landing.cell) + room + noise
                })
            }
        }
    }

    fn goal_distance(&self, cell: Cell) -> u32 {
        self.goal_distances[cell.index()].into()
    }
}
