//! A level for when the budget has ended before the designer had one with its boxes off the goals: in a random maze, each box
//! is pulled off its goal once. That takes a fraction of a second on a maze of any size.

use std::sync::Arc;

use crate::board::{Landing, Maze, Router, Way, with_width};
use crate::generate::candidate::{Candidate, PullPath};
use crate::generate::config::Config;
use crate::generate::layout::random_maze;
use crate::generate::objective::PushBounds;
use crate::generate::random::{FastRng, random_cell};
use crate::generate::search::Walker;
use crate::generate::settings::Shape;

pub(super) const SUMMARY: &str = "pulling each box off its goal, as the search had not got them all off";

/// The squares of all the mazes that are tried, and the draws for each, as a crowded layout often breaks the rules.
const SQUARES: usize = 40_000;
const DRAWS_PER_MAZE: usize = 40;

/// The places that the boxes of one maze may visit, times the square of the words of its bitboard.
const WORK: usize = 60_000_000;

/// The fewest and the most places for one box.
const LEAST_LANDINGS: usize = 6;
const MAX_LANDINGS: usize = 100;

/// The first level that meets the constraints, or else the one that comes nearest.
pub(super) fn best_level(shape: &Shape, config: &Config, rng: &mut FastRng) -> Option<Candidate> {
    let constraints = config.constraints();
    let most_pushes = (constraints.pushes.most / shape.boxes as u32).max(1);
    let mut mazes_left = SQUARES.div_ceil(shape.width * shape.height);
    let mut best: Option<Candidate> = None;
    for _ in 0..DRAWS_PER_MAZE * mazes_left {
        let Some(maze) = random_maze(shape, config.split(), rng) else { continue };
        let Some(path) = with_width!(maze, W => unpack::<W>(&maze, most_pushes, rng)) else { continue };
        let pushes = PushBounds { lower: path.pulls.len() as u32, upper: path.pushes() };
        let candidate = Candidate::new(Arc::new(maze), path, 0, pushes, constraints, 0);
        best = best.into_iter().chain([candidate]).min_by_key(|candidate| candidate.violation);
        mazes_left -= 1;
        if mazes_left == 0 || best.as_ref().is_some_and(Candidate::is_feasible) {
            break;
        }
    }
    best
}

/// Pulls as many boxes as it can from their goals to bare floor, each by `most_pulls` at most. It fails if that is none.
fn unpack<const W: usize>(maze: &Maze, most_pulls: u32, rng: &mut FastRng) -> Option<PullPath> {
    let walker = Walker::<W>::new(maze);
    let floor = &walker.floor;
    let landings = (WORK / (W * W * maze.goals().len())).clamp(LEAST_LANDINGS, MAX_LANDINGS);
    let mut router = Router::new();
    let mut path = walker.roots().into_iter().max_by_key(|root| floor.position_of(&root.state).reach.len())?;
    let mut position = floor.position_of(&path.state);
    // A pull that takes much of the player's room shuts in the boxes that are still to come, so it waits for the second pass.
    for least_room in [position.reach.len() / 2, 0] {
        let mut untried = floor.goals;
        while let Some(from) = random_cell(floor.all_pullable(&position) & untried, rng) {
            untried.remove(from);
            router.explore_nearest(floor, Way::Pull, &position, from, &floor.cells, landings);
            let is_allowed = |landing: &&Landing<W>| landing.steps <= most_pulls && !floor.goals.contains(landing.cell);
            let places = router.landings().iter().filter(is_allowed);
            let best = places.max_by_key(|landing| (landing.position.reach.len(), landing.steps));
            if let Some(landing) = best.filter(|landing| landing.position.reach.len() >= least_room) {
                path.pull(&mut position, from, landing);
            }
        }
    }
    (!path.pulls.is_empty()).then_some(path)
}
