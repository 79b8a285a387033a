//! How far the packing of boxes onto targets has come: along a packing plan, or with none.

use crate::board::{Cell, CellSet, Position, Way};
use crate::solve::problem::Problem;

/// A measure of progress.
pub(crate) enum Packing<const W: usize> {
    Planned(Plan<W>),
    /// Every box on a target counts, but what those boxes wall off counts against them. This suits scattered goals.
    Unplanned,
}

/// Without a plan, a target or box that is walled off counts as this many steps, since a placed box has to be moved
/// away and back for it.
const WALLED_OFF_STEPS: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct PackingProgress<const W: usize> {
    /// A step is to bring one box to where it is wanted.
    pub steps_left: u32,
    /// The boxes that stand where they are wanted.
    pub boxes: CellSet<W>,
    /// The other boxes that packing will wall in, unless they are moved first.
    pub out_of_plan: u32,
}

impl<const W: usize> Packing<W> {
    /// The empty cells on which a box would be a step of progress.
    pub fn wanted(&self, targets: &CellSet<W>, position: &Position<W>) -> CellSet<W> {
        let wanted = match self {
            Self::Unplanned => *targets,
            Self::Planned(plan) => {
                let latest = plan.latest(&position.boxes, position.player());
                plan.milestones[latest].stage.to_fill | plan.milestones[latest.saturating_sub(1)].stage.base
            }
        };
        wanted - position.boxes
    }

    #[inline]
    pub fn progress(
        &self,
        problem: &Problem<'_, W>,
        way: Way,
        targets: &CellSet<W>,
        position: &Position<W>,
        player: Cell,
    ) -> PackingProgress<W> {
        match self {
            Self::Planned(plan) => plan.progress(&position.boxes, player),
            Self::Unplanned => {
                let placed = position.boxes & *targets;
                let loose = (position.boxes - placed).len();
                let walled_off =
                    if problem.is_large() { 0 } else { walled_off(problem, way, targets, position, &placed) };
                let steps_left = loose + WALLED_OFF_STEPS * walled_off;
                PackingProgress { steps_left: steps_left as u32, boxes: placed, out_of_plan: 0 }
            }
        }
    }
}

/// A part of a plan: with boxes on `base` and the player in `reach`, the cells of `to_fill` can be filled in any order.
/// A stage with nothing to fill ends when one box of its base has moved on.
pub(super) struct Stage<const W: usize> {
    pub base: CellSet<W>,
    pub reach: CellSet<W>,
    pub to_fill: CellSet<W>,
    /// The cells from which a box can be brought to a cell of `to_fill`.
    pub feeders: CellSet<W>,
}

/// The order in which to fill the goals, with any boxes that must be parked on the way.
pub(crate) struct Plan<const W: usize> {
    /// The last stage comes first.
    milestones: Vec<Milestone<W>>,
    cutoffs: Vec<Cutoff<W>>,
}

struct Milestone<const W: usize> {
    stage: Stage<W>,
    /// The steps that are left when the stage begins.
    steps_left: u32,
}

/// Once `placed` boxes are packed, a box on one of `cells` can be brought to no later stage.
struct Cutoff<const W: usize> {
    cells: CellSet<W>,
    placed: usize,
}

impl<const W: usize> Plan<W> {
    /// `stages` are in the order of play, and there is at least one.
    pub(super) fn new(stages: Vec<Stage<W>>, live: &CellSet<W>) -> Self {
        let mut plan = Self { milestones: Vec::new(), cutoffs: Vec::new() };
        let mut steps_left = 0;
        let mut feeders = CellSet::EMPTY;
        for stage in stages.into_iter().rev() {
            steps_left += stage.to_fill.len().max(1) as u32;
            if !stage.feeders.is_subset(&feeders) {
                feeders |= stage.feeders;
                if !live.is_subset(&feeders) {
                    plan.cutoffs.push(Cutoff { cells: *live - feeders, placed: stage.base.len() });
                }
            }
            plan.milestones.push(Milestone { stage, steps_left });
        }
        plan
    }

    /// The index of the latest stage that the position has reached, or else of the first stage.
    #[inline]
    fn latest(&self, boxes: &CellSet<W>, player: Cell) -> usize {
        let is_reached = |stage: &Stage<W>| stage.reach.contains(player) && stage.base.is_subset(boxes);
        self.milestones.iter().position(|milestone| is_reached(&milestone.stage)).unwrap_or(self.milestones.len() - 1)
    }

    #[inline]
    fn progress(&self, boxes: &CellSet<W>, player: Cell) -> PackingProgress<W> {
        let Milestone { stage, steps_left } = &self.milestones[self.latest(boxes, player)];
        let filled = stage.to_fill & *boxes;
        let placed = stage.base | filled;
        let placed_count = placed.len();
        let loose = *boxes - placed;
        // The boxes that are packed before a cutoff may come from its cells. Any more than those are walled in.
        let walled_in = |cutoff: &Cutoff<W>| {
            let packed_in_time = cutoff.placed.saturating_sub(placed_count);
            (loose & cutoff.cells).len().saturating_sub(packed_in_time)
        };
        let out_of_plan = self.cutoffs.iter().map(walled_in).max().unwrap_or(0) as u32;
        PackingProgress { steps_left: steps_left - filled.len() as u32, boxes: placed, out_of_plan }
    }
}

/// Counts the targets that cannot be filled in any order, or the boxes that reach no target, whichever are more.
/// The `placed` boxes are taken as walls, and the others as in nobody's way.
fn walled_off<const W: usize>(
    problem: &Problem<'_, W>,
    way: Way,
    targets: &CellSet<W>,
    position: &Position<W>,
    placed: &CellSet<W>,
) -> usize {
    let floor = &problem.floor;
    let loose = position.boxes - *placed;
    let empty_targets = *targets - *placed;
    let walkable = floor.flood(&(floor.cells - *placed), position.reach);
    // A target blocks the player until some loose box can get to it. That finds the targets from last filled to first.
    let mut unfillable = empty_targets;
    let mut reached = loose;
    while !unfillable.is_empty() {
        let next = (floor.moved(way, &reached, &(walkable - unfillable)) & problem.live) - *placed;
        if next.is_subset(&reached) {
            break;
        }
        reached |= next;
        unfillable = unfillable - next;
    }
    let stranded = loose - floor.feeders(way, empty_targets, &walkable, &loose);
    let spare = if problem.instance.has_spare_goals() { empty_targets.len().saturating_sub(loose.len()) } else { 0 };
    unfillable.len().saturating_sub(spare).max(stranded.len())
}
