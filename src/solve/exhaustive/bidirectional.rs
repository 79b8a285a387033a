//! Breadth-first searches from both ends of a level, until they meet.
//!
//! The search with fewer states waiting has the turn. On a dense level that is nearly always the backward one, which
//! meets only solvable states.

use super::crop::{Crop, with_crop_width};
use super::pruned::{PrunedSearch, Rules};
use crate::board::{Cell, CellSet, Floor, Position, Way};
use crate::control::{Control, Stop};
use crate::solve::effort::{BREADTH_FIRST_STATES_PER_UNIT, Step};
use crate::solve::endings::all_endings;
use crate::solve::member::Search;
use crate::solve::problem::Instance;

/// The search is taken to be near its end while, of the states that it has found, at most one in this many waits.
const NEAR_END: usize = 9;

/// The search for a level. It fails with `Exhausted` if the maze is too large for it, or has too many endings.
///
/// With `is_optimal` only the backward search moves, so the solution has the fewest pushes.
pub(in crate::solve) fn exhaustive_search(instance: &Instance<'_>, is_optimal: bool) -> Result<Box<dyn Search>, Stop> {
    let crop = Crop::around(instance.maze, instance.maze.cells()).ok_or(Stop::Exhausted)?;
    let endings = all_endings(instance.maze, instance.start).ok_or(Stop::Exhausted)?;
    Ok(with_crop_width!(crop, W => Box::new(Bidirectional::<W>::new(instance, crop, &endings, is_optimal))))
}

struct Bidirectional<const W: usize> {
    crop: Crop,
    is_optimal: bool,
    forward: PrunedSearch<W>,
    backward: PrunedSearch<W>,
}

impl<const W: usize> Bidirectional<W> {
    fn new(instance: &Instance<'_>, crop: Crop, endings: &[Vec<Cell>], is_optimal: bool) -> Self {
        let cells = instance.maze.cells();
        let floor = Floor::of(crop.set(cells, &|_| true), crop.set(instance.maze.goals(), &|_| true), crop.stride);
        let allowed = crop.set(cells, &|cell| instance.is_live[cell.index()]);
        let start = floor.position(crop.set(&instance.start.boxes, &|_| true), crop.cell(instance.start.player));
        let solved: Vec<Position<W>> =
            endings.iter().flat_map(|ending| floor.positions_with(crop.set(ending, &|_| true))).collect();
        let rules =
            |targets: CellSet<W>| Rules { floor: floor.clone(), allowed, portals: Vec::new(), targets, surplus: 0 };
        Self {
            crop,
            is_optimal,
            forward: PrunedSearch::new(Way::Push, rules(floor.goals), &[start]),
            backward: PrunedSearch::new(Way::Pull, rules(start.boxes), &solved),
        }
    }

    fn is_forward_next(&self) -> bool {
        !self.is_optimal && self.forward.states.waiting() < self.backward.states.waiting()
    }
}

impl<const W: usize> Search for Bidirectional<W> {
    fn step(&mut self, _: &Control) -> Step {
        let is_forward = self.is_forward_next();
        let (search, opposite) =
            if is_forward { (&mut self.forward, &self.backward) } else { (&mut self.backward, &self.forward) };
        if search.states.waiting() == 0 {
            return Err(Stop::Exhausted);
        }
        let first_new = search.states.len();
        search.expand();
        let new = first_new..search.states.len();
        for number in new.clone() {
            opposite.states.prefetch(search.states.get(number).boxes.digest());
        }
        for number in new {
            if let Some(met) = opposite.states.number_of(search.states.get(number)) {
                let (forward, backward) = if is_forward { (number, met) } else { (met, number) };
                let path = [self.forward.path(forward), self.backward.path(backward)].concat();
                return Ok(Some(self.crop.maze_pushes(path)));
            }
        }
        Ok(None)
    }

    fn effort(&self) -> u64 {
        (self.forward.work() + self.backward.work()) * (W as u64 + 2) / (6 * BREADTH_FIRST_STATES_PER_UNIT)
    }

    fn bytes(&self) -> usize {
        self.forward.states.bytes() + self.backward.states.bytes()
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn is_progressing(&self) -> bool {
        let fewer_waiting = if self.is_forward_next() { &self.forward } else { &self.backward };
        NEAR_END * fewer_waiting.states.waiting() <= fewer_waiting.states.len()
    }
}
