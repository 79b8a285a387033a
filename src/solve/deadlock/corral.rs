//! Corral deadlocks. A corral is a part of the floor that boxes keep the player out of, and those boxes are its fence.
//!
//! A small search tries to open the corral or fill its goals, with all boxes but the fence taken off the board. Fewer
//! boxes only make that easier, so if the search runs out of states, the real position is dead too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pi_corral::boxes_to_push_for;
use crate::board::{Cell, CellSet, Direction, Position};
use crate::solve::problem::{Problem, position_table_bytes};

/// The positions that the search for one corral may expand. After that the corral is taken to be alive.
const MAX_EXPANSIONS: usize = 100;

/// The most memory for the cache of results. Past it the cache is emptied.
const CACHE_BYTES: usize = 32 << 20;

/// All that the result of a search depends on.
#[derive(PartialEq, Eq, Hash)]
struct CacheKey<const W: usize> {
    fence: CellSet<W>,
    player: Cell,
    ignores_goals_inside: bool,
}

/// An entry of the open list. The position that shuts the player out of the fewest cells goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    cells_out_of_reach: usize,
    index: usize,
}

/// Proves corrals dead, and remembers the results.
#[derive(Default)]
pub(super) struct CorralSearch<const W: usize> {
    is_dead: FxHashMap<CacheKey<W>, bool>,
    // The next three belong to one search. They are kept only to save allocations.
    seen: FxHashSet<(CellSet<W>, Cell)>,
    positions: Vec<Position<W>>,
    open: BinaryHeap<Reverse<Entry>>,
    /// The positions that all searches have generated.
    pub effort: u64,
}

impl<const W: usize> CorralSearch<W> {
    pub fn bytes(&self) -> usize {
        position_table_bytes::<W>(self.is_dead.capacity() + self.seen.capacity())
            + self.positions.capacity() * size_of::<Position<W>>()
    }

    /// Whether a corral near the box on `moved` is provably dead. The other corrals were there before the move.
    pub fn has_dead_corral(&mut self, problem: &Problem<'_, W>, position: &Position<W>, moved: Cell) -> bool {
        let floor = &problem.floor;
        let closed = floor.cells - position.boxes - position.reach;
        if closed.is_empty() {
            return false;
        }
        let within_two_steps = floor.around(&floor.around(&CellSet::single(moved)).with(moved));
        let corrals = floor.flood(&closed, within_two_steps & closed);
        let mut last_fence = CellSet::EMPTY;
        for corral in floor.regions(corrals) {
            last_fence = floor.around(&corral) & position.boxes;
            if self.is_fence_dead(problem, last_fence, position) {
                return true;
            }
        }
        // A fence may be held in place by the boxes that touch it, and by the corrals behind those.
        let joint_fence = floor.flood(&(floor.cells - position.reach), corrals) & position.boxes;
        joint_fence != last_fence && self.is_fence_dead(problem, joint_fence, position)
    }

    fn is_fence_dead(&mut self, problem: &Problem<'_, W>, fence: CellSet<W>, position: &Position<W>) -> bool {
        let start = problem.floor.lifted(position, position.boxes - fence);
        // The goals inside have to be filled, unless a box that was taken off the board may be what fills them.
        let goals_inside = problem.required_goals - fence - start.reach;
        let required = if goals_inside.intersects(&position.boxes) { CellSet::EMPTY } else { goals_inside };
        let key = CacheKey { fence, player: start.player(), ignores_goals_inside: required.is_empty() };
        if let Some(&is_dead) = self.is_dead.get(&key) {
            return is_dead;
        }
        let is_dead = !self.may_be_resolved(problem, start, required);
        if position_table_bytes::<W>(self.is_dead.len()) > CACHE_BYTES {
            self.is_dead.clear();
        }
        self.is_dead.insert(key, is_dead);
        is_dead
    }

    /// Searches from `start`, which has only the fence's boxes. Returns false if no pushes resolve the corral.
    fn may_be_resolved(&mut self, problem: &Problem<'_, W>, start: Position<W>, required: CellSet<W>) -> bool {
        let floor = &problem.floor;
        let corral_and_fence = floor.cells - start.reach;
        // The corral is resolved if it is all open; or if the player gets to a required goal, so that another box might
        // too; or if the fence's boxes all stand on goals and fill the required ones.
        let is_resolved = |Position { boxes, reach }: &Position<W>| {
            corral_and_fence.is_subset(&(*boxes | *reach))
                || required.intersects(reach)
                || (boxes.is_subset(&floor.goals) && required.is_subset(boxes))
        };
        self.seen.clear();
        self.open.clear();
        self.positions.clear();
        self.positions.push(start);
        self.open.push(Reverse(Entry { cells_out_of_reach: 0, index: 0 }));
        for _ in 0..MAX_EXPANSIONS {
            let Some(Reverse(entry)) = self.open.pop() else { return false };
            let position = self.positions[entry.index];
            if is_resolved(&position) {
                return true;
            }
            self.expand(problem, &position, &corral_and_fence);
        }
        true
    }

    /// Queues the successors of `position`. A box that is pushed out of `corral_and_fence` is taken off the board.
    #[inline]
    fn expand(&mut self, problem: &Problem<'_, W>, position: &Position<W>, corral_and_fence: &CellSet<W>) {
        let floor = &problem.floor;
        let to_push = boxes_to_push_for(problem, position, &CellSet::EMPTY);
        for direction in Direction::ALL {
            for from in (floor.pushable(position, direction, &problem.live) & to_push).iter() {
                let to = floor.step(from, direction);
                if problem.push_freezes(&position.boxes, from, to) {
                    continue;
                }
                self.effort += 1;
                let next = if corral_and_fence.contains(to) {
                    floor.after(position, from, to, from)
                } else {
                    floor.lifted(position, CellSet::single(from))
                };
                if self.seen.insert((next.boxes, next.player())) {
                    let cells_out_of_reach = (*corral_and_fence - next.reach).len();
                    self.open.push(Reverse(Entry { cells_out_of_reach, index: self.positions.len() }));
                    self.positions.push(next);
                }
            }
        }
    }
}
