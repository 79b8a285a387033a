//! Corrals: parts of the floor that boxes keep the player out of.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::terrain::Terrain;
use crate::board::{Cell, CellSet, Direction, Position};

/// The positions that one attempt to prove a corral dead may expand.
const PROOF_LIMIT: usize = 100;

/// The most memory for verdicts. Past it they are forgotten.
const CACHE_BYTES: usize = 32 << 20;

/// The boxes that a search need try to push: the fence of a PI-corral if there is one, else all.
///
/// A fence qualifies if one of its boxes must move, and every push that could be the first to move one goes into the
/// corral and is open to the player now. That push can then be made first in any solution, at no cost in pushes.
pub(super) fn urgent_boxes<const W: usize>(terrain: &Terrain<'_, W>, position: &Position<W>) -> CellSet<W> {
    urgent_for(terrain, position, &terrain.floor.goals)
}

/// The same when, of the goals that have no box, only those in `wanted` have to get one.
fn urgent_for<const W: usize>(terrain: &Terrain<'_, W>, position: &Position<W>, wanted: &CellSet<W>) -> CellSet<W> {
    let closed = terrain.floor.cells - position.boxes - position.reach;
    let fences =
        terrain.floor.regions(closed).filter_map(|inside| fence_of(terrain, position, (&closed, wanted), inside));
    fences.min_by_key(|&(pushes, _)| pushes).map_or(position.boxes, |(_, fence)| fence)
}

/// Grows a corral and its fence until they qualify, and returns the fence with its number of pushes.
fn fence_of<const W: usize>(
    terrain: &Terrain<'_, W>,
    &Position { boxes, reach }: &Position<W>,
    (closed, wanted): (&CellSet<W>, &CellSet<W>),
    mut inside: CellSet<W>,
) -> Option<(usize, CellSet<W>)> {
    let floor = &terrain.floor;
    let mut fence = floor.around(&inside) & boxes;
    loop {
        let (outside, mut pushes, mut obstacles) = (floor.cells - inside - fence, 0, CellSet::EMPTY);
        for direction in Direction::ALL {
            let back = direction.opposite();
            let movable = fence & floor.shift(&outside, direction) & floor.shift(&(terrain.live - fence), back);
            let (is_open, goes_in) = (floor.shift(&reach, direction), floor.shift(&inside, back));
            pushes += (movable & is_open & goes_in).len();
            for from in (movable - (is_open & goes_in)).iter() {
                let (behind, to) = (floor.step(from, back), floor.step(from, direction));
                if terrain.frozen(&fence.without(from).with(to)).is_none() {
                    continue;
                }
                // The push is ruled out if what stands in its way joins the corral.
                obstacles
                    .insert([behind, to].into_iter().find(|&cell| !reach.contains(cell) && outside.contains(cell))?);
            }
        }
        if obstacles.is_empty() {
            return (!fence.is_subset(&floor.goals) || inside.intersects(wanted)).then_some((pushes, fence));
        }
        inside |= floor.flood(closed, obstacles & *closed);
        fence |= (floor.around(&inside) | obstacles) & boxes;
    }
}

/// Proves corrals dead by small searches in which all other boxes are gone, and remembers the verdicts.
#[derive(Default)]
pub(super) struct Corrals<const W: usize> {
    verdicts: FxHashMap<(CellSet<W>, Cell, bool), bool>,
    seen: FxHashSet<(CellSet<W>, Cell)>,
    positions: Vec<Position<W>>,
    open: BinaryHeap<Reverse<(usize, usize)>>,
    /// The positions that the proofs have generated.
    pub effort: u64,
}

impl<const W: usize> Corrals<W> {
    pub fn bytes(&self) -> usize {
        // A table that grows holds its old and its new memory at once.
        3 * (self.verdicts.capacity() + self.seen.capacity()) * (8 * W + 9) + self.positions.capacity() * 16 * W
    }

    /// Whether a corral that touches the box on `moved` can be proved never to be put right.
    pub fn is_dead(&mut self, terrain: &Terrain<'_, W>, position: &Position<W>, moved: Cell) -> bool {
        let floor = &terrain.floor;
        let closed = floor.cells - position.boxes - position.reach;
        if closed.is_empty() {
            return false;
        }
        let near = floor.around(&floor.around(&CellSet::single(moved)).with(moved));
        let touched = floor.flood(&closed, near & closed);
        let mut tried = CellSet::EMPTY;
        for inside in floor.regions(touched) {
            tried = floor.around(&inside) & position.boxes;
            if self.is_fence_dead(terrain, tried, position) {
                return true;
            }
        }
        // The boxes that hold a fence in place, and the corrals behind those, may be what seals it.
        let all = floor.flood(&(floor.cells - position.reach), touched) & position.boxes;
        all != tried && self.is_fence_dead(terrain, all, position)
    }

    fn is_fence_dead(&mut self, terrain: &Terrain<'_, W>, fence: CellSet<W>, position: &Position<W>) -> bool {
        let start = terrain.floor.lifted(position, position.boxes - fence);
        // Goals inside have to be reached, unless a box that is left out of the proof may be what fills them.
        let inside = terrain.floor.goals - fence - start.reach;
        let wanted = if inside.intersects(&position.boxes) { CellSet::EMPTY } else { inside };
        let key = (fence, start.player(), wanted.is_empty());
        if let Some(&is_dead) = self.verdicts.get(&key) {
            return is_dead;
        }
        let is_dead = !self.may_be_put_right(terrain, start, wanted);
        if self.verdicts.len() * 3 * (8 * W + 9) > CACHE_BYTES {
            self.verdicts.clear();
        }
        self.verdicts.insert(key, is_dead);
        is_dead
    }

    /// A box that is pushed clear of the corral vanishes. That only helps, so a search that runs dry is a proof.
    fn may_be_put_right(&mut self, terrain: &Terrain<'_, W>, start: Position<W>, wanted: CellSet<W>) -> bool {
        let floor = &terrain.floor;
        let zone = floor.cells - start.reach;
        // A goal inside is filled by one of these boxes, or by another, which needs a way in for the player.
        let is_right = |Position { boxes, reach }: &Position<W>| {
            zone.is_subset(&(*boxes | *reach))
                || wanted.intersects(reach)
                || boxes.is_subset(&floor.goals) && wanted.is_subset(boxes)
        };
        self.seen.clear();
        self.open.clear();
        self.positions.clear();
        self.positions.push(start);
        self.open.push(Reverse((0, 0)));
        for _ in 0..PROOF_LIMIT {
            let Some(Reverse((_, at))) = self.open.pop() else { return false };
            let position = self.positions[at];
            if is_right(&position) {
                return true;
            }
            let urgent = urgent_for(terrain, &position, &CellSet::EMPTY);
            for direction in Direction::ALL {
                for from in (floor.pushable(&position, direction, &terrain.live) & urgent).iter() {
                    let to = floor.step(from, direction);
                    if terrain.frozen(&position.boxes.without(from).with(to)).is_none() {
                        continue;
                    }
                    self.effort += 1;
                    let next = match zone.contains(to) {
                        true => floor.after(&position, from, to, from),
                        false => floor.lifted(&position, CellSet::single(from)),
                    };
                    if self.seen.insert((next.boxes, next.player())) {
                        self.open.push(Reverse(((zone - next.reach).len(), self.positions.len())));
                        self.positions.push(next);
                    }
                }
            }
        }
        true
    }
}
