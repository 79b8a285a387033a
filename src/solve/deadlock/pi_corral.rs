//! PI-corral pruning, which leaves out pushes that can wait.
//!
//! A corral is a part of the floor that boxes keep the player out of, and those boxes are its fence. It is a PI-corral
//! if every push that could be the first to move the fence is open to the player now (P) and goes into the corral (I).
//! If the fence has to move at all, one of those pushes can be made first in any solution, at no cost in pushes.

use crate::board::{CellSet, Direction, Position};
use crate::solve::problem::Problem;

/// The fence of a PI-corral.
struct Fence<const W: usize> {
    boxes: CellSet<W>,
    /// How many pushes of those boxes are open to the player.
    pushes: usize,
}

/// The boxes whose pushes a search has to try: the fence of a PI-corral if there is one, and else all boxes.
pub(crate) fn boxes_to_push<const W: usize>(problem: &Problem<'_, W>, position: &Position<W>) -> CellSet<W> {
    boxes_to_push_for(problem, position, &problem.required_goals)
}

/// Like [`boxes_to_push`], if only the goals in `required` have to get a box.
pub(crate) fn boxes_to_push_for<const W: usize>(
    problem: &Problem<'_, W>,
    position: &Position<W>,
    required: &CellSet<W>,
) -> CellSet<W> {
    let closed = problem.floor.cells - position.boxes - position.reach;
    let fences = problem.floor.regions(closed).filter_map(|corral| grow(problem, position, &closed, required, corral));
    match fences.min_by_key(|fence| fence.pushes) {
        Some(fence) => fence.boxes,
        None => position.boxes,
    }
}

/// Joins neighbouring boxes and corrals to the corral `inside` until it is a PI-corral, and returns its fence. Returns
/// `None` if it cannot become one, or if its fence need never move. `closed` holds all corrals of `position`.
fn grow<const W: usize>(
    problem: &Problem<'_, W>,
    position: &Position<W>,
    closed: &CellSet<W>,
    required: &CellSet<W>,
    mut inside: CellSet<W>,
) -> Option<Fence<W>> {
    let floor = &problem.floor;
    let Position { boxes, reach } = *position;
    let mut fence = floor.around(&inside) & boxes;
    loop {
        let outside = floor.cells - inside - fence;
        let mut pushes = 0;
        let mut obstacles = CellSet::EMPTY;
        for direction in Direction::ALL {
            let back = direction.opposite();
            // These boxes could be pushed if all boxes but the fence were gone.
            let movable = fence & floor.shift(&outside, direction) & floor.shift(&(problem.live - fence), back);
            let open_and_inward = floor.shift(&reach, direction) & floor.shift(&inside, back);
            pushes += (movable & open_and_inward).len();
            for from in (movable - open_and_inward).iter() {
                let behind = floor.step(from, back);
                let to = floor.step(from, direction);
                if problem.push_freezes(&fence, from, to) {
                    continue;
                }
                // This push cannot be the first if what stands in its way joins the corral. If nothing stands in its
                // way, there is no PI-corral here.
                let obstacle =
                    [behind, to].into_iter().find(|&cell| !reach.contains(cell) && outside.contains(cell))?;
                obstacles.insert(obstacle);
            }
        }
        if obstacles.is_empty() {
            let has_to_move = !fence.is_subset(&floor.goals) || inside.intersects(required);
            return has_to_move.then_some(Fence { boxes: fence, pushes });
        }
        inside |= floor.flood(closed, obstacles & *closed);
        fence |= (floor.around(&inside) | obstacles) & boxes;
    }
}
