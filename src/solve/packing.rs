//! How far the packing of boxes onto targets has come: along a plan, or with none.

use super::terrain::Terrain;
use crate::board::{Cell, CellSet, Position, Way};

/// A stretch of a plan: with boxes on `base` and the player in `reach`, the cells of `open` can be filled in any order.
/// A stage with nothing open ends when one box of its base has moved on.
#[derive(Clone)]
pub(super) struct Stage<const W: usize> {
    pub base: CellSet<W>,
    pub reach: CellSet<W>,
    pub open: CellSet<W>,
    /// The cells from which a box can be brought to a cell of `open`.
    pub feeders: CellSet<W>,
}

#[derive(Clone, Copy)]
pub(super) struct Packed<const W: usize> {
    /// The steps that are still to do.
    pub left: u32,
    /// The boxes that stand where they are wanted.
    pub boxes: CellSet<W>,
    /// The other boxes that packing will wall in, unless they are moved first.
    pub out_of_plan: u32,
}

/// A measure of progress.
pub(super) enum Packing<const W: usize> {
    Planned(Plan<W>),
    /// Every box on a target counts, less twice what those boxes wall off. It suits scattered goals.
    Free,
}

impl<const W: usize> Packing<W> {
    #[inline]
    pub fn packed(&self, terrain: &Terrain<'_, W>, way: Way, position: &Position<W>, player: Cell) -> Packed<W> {
        match self {
            Self::Planned(plan) => plan.packed(&position.boxes, player),
            Self::Free => {
                let placed = position.boxes & terrain.targets(way);
                let left = (position.boxes - placed).len() + 2 * walled_off(terrain, way, position, &placed);
                Packed { left: left as u32, boxes: placed, out_of_plan: 0 }
            }
        }
    }
}

/// The order in which to fill the goals, with any boxes that must be parked on the way.
pub(super) struct Plan<const W: usize> {
    /// Each stage, with the steps that are left when it begins.
    stages: Vec<(Stage<W>, u32)>,
    /// Cells that feed no stage from some point on, each with the boxes that are placed by then.
    deadlines: Vec<(CellSet<W>, usize)>,
}

impl<const W: usize> Plan<W> {
    pub fn new(stages: Vec<Stage<W>>, live: &CellSet<W>) -> Self {
        let (mut plan, mut left, mut fed) = (Self { stages: Vec::new(), deadlines: Vec::new() }, 0, CellSet::EMPTY);
        for stage in stages.into_iter().rev() {
            left += stage.open.len().max(1) as u32;
            if !stage.feeders.is_subset(&fed) {
                fed |= stage.feeders;
                plan.deadlines.extend((!live.is_subset(&fed)).then(|| (*live - fed, stage.base.len())));
            }
            plan.stages.push((stage, left));
        }
        plan
    }

    #[inline]
    fn packed(&self, boxes: &CellSet<W>, player: Cell) -> Packed<W> {
        let is_reached = |(stage, _): &&(Stage<W>, u32)| stage.reach.contains(player) && stage.base.is_subset(boxes);
        let (stage, left) = self.stages.iter().find(is_reached).unwrap_or(&self.stages[self.stages.len() - 1]);
        let filled = stage.open & *boxes;
        let placed = stage.base | filled;
        let (loose, count) = (*boxes - placed, placed.len());
        let excess =
            |&(cut_off, by): &(CellSet<W>, usize)| (loose & cut_off).len().saturating_sub(by.saturating_sub(count));
        let out_of_plan = self.deadlines.iter().map(excess).max().unwrap_or(0) as u32;
        Packed { left: left - filled.len() as u32, boxes: placed, out_of_plan }
    }
}

/// With `placed` as walls and the other boxes in nobody's way: the targets that cannot be filled in any order, or the
/// boxes that reach no target, whichever are more.
fn walled_off<const W: usize>(
    terrain: &Terrain<'_, W>,
    way: Way,
    position: &Position<W>,
    placed: &CellSet<W>,
) -> usize {
    let (floor, loose, empty) = (&terrain.floor, position.boxes - *placed, terrain.targets(way) - *placed);
    let walk = floor.flood(&(floor.cells - *placed), position.reach);
    // The targets are emptied from the last to be filled, for as long as a loose box can get to one.
    let (mut unfilled, mut reached) = (empty, loose);
    while !unfilled.is_empty() {
        let next = (floor.moved(way, &reached, &(walk - unfilled)) & terrain.live) - *placed;
        if next.is_subset(&reached) {
            break;
        }
        reached |= next;
        unfilled = unfilled - next;
    }
    unfilled.len().max((loose - floor.feeders(way, empty, &walk, &loose)).len())
}
