//! What every search knows of a level before it starts.

use std::sync::OnceLock;

use super::endings::likely_ending;
use crate::board::{Cell, CellSet, Direction, Floor, Maze, NARROW, Position, Regions, State, Way};
use crate::heuristic::{Distances, FAR};

/// A level is *large* if its live cells, times its boxes, times the words of a cell set are more than this. It is about
/// the work of listing all macro pushes of one state.
const LARGE_WORK: usize = 300_000;

/// The places that an expansion on a large level tries for a box, besides those where the box is wanted.
const NEAR_LANDINGS: usize = 8;

/// A level to solve, as lists and arrays, for the searches whose work does not grow with the size of the maze.
pub(crate) struct Instance<'a> {
    pub maze: &'a Maze,
    pub start: &'a State,
    pub distances: Distances,
    /// For each cell, whether a lone box can be pushed to it from a start cell, and from there to a goal. No solution
    /// puts a box on any other cell, so those are dead.
    pub is_live: Vec<bool>,
    /// The [likeliest ending](likely_ending), once a search has asked for it.
    ending: OnceLock<Vec<Cell>>,
}

impl<'a> Instance<'a> {
    pub fn new(maze: &'a Maze, start: &'a State) -> Self {
        let distances = Distances::new(maze);
        let to_goal = distances.nearest(maze, Way::Pull, maze.goals());
        let from_start = distances.nearest(maze, Way::Push, &start.boxes);
        let is_live = |(&to_goal, &from_start)| to_goal == 0 || to_goal != FAR && from_start != FAR;
        let is_live = to_goal.iter().zip(&from_start).map(is_live).collect();
        Self { maze, start, distances, is_live, ending: OnceLock::new() }
    }

    /// Whether some goals stay empty. A search that pulls then proves nothing, unless it begins with every ending.
    #[inline]
    pub fn has_spare_goals(&self) -> bool {
        self.maze.spare_goals(self.start) > 0
    }

    /// How far above a lower bound a solution may be, and still have the fewest pushes. Each push takes a box to a square of
    /// the other colour, so all solutions that fill the same goals are even or all are odd.
    pub fn parity_slack(&self) -> u32 {
        u32::from(!self.has_spare_goals())
    }

    /// Where a search has to bring the boxes: to the goals if it pushes, and to their start cells if it pulls.
    /// They are in reading order.
    pub fn targets(&self, way: Way) -> &'a [Cell] {
        if way == Way::Push { self.maze.goals() } else { &self.start.boxes }
    }

    /// The [targets](Self::targets) for a search that fills them all. Where goals are spare, it has to guess.
    pub fn targets_to_fill(&self, way: Way) -> &[Cell] {
        match way {
            Way::Push => self.ending.get_or_init(|| likely_ending(self.maze, self.start, &self.distances, 0)),
            Way::Pull => &self.start.boxes,
        }
    }

    /// The states that such a search begins with: the start if it pushes, and the solved states if it pulls.
    pub fn roots(&self, way: Way) -> Vec<State> {
        if way == Way::Push {
            return vec![self.start.clone()];
        }
        let ending = self.targets_to_fill(Way::Push);
        let regions = Regions::new(self.maze, &|cell| ending.binary_search(&cell).is_ok());
        regions.firsts().iter().map(|&player| State { boxes: ending.to_vec(), player }).collect()
    }
}

/// A level to solve, as bitboards of `W` words.
pub(crate) struct Problem<'a, const W: usize> {
    pub maze: &'a Maze,
    pub floor: Floor<W>,
    pub instance: Instance<'a>,
    /// The start as sets: the boxes, and the player's region.
    pub start: Position<W>,
    /// The [live](Instance::is_live) cells.
    pub live: CellSet<W>,
    /// The goals that every solution fills: all of them, or none for certain if some are spare.
    pub required_goals: CellSet<W>,
    /// The cells from which walls or dead cells rule out a push up or down, wherever the other boxes stand.
    stuck_vertically: CellSet<W>,
    /// The cells from which walls or dead cells rule out a push left or right.
    stuck_horizontally: CellSet<W>,
    has_large_work: bool,
}

impl<'a, const W: usize> Problem<'a, W> {
    pub fn new(maze: &'a Maze, start: &'a State) -> Self {
        let floor = Floor::new(maze);
        let instance = Instance::new(maze, start);
        let live: CellSet<W> = maze.cells().iter().copied().filter(|cell| instance.is_live[cell.index()]).collect();
        Self {
            maze,
            start: floor.position_of(start),
            required_goals: if instance.has_spare_goals() { CellSet::EMPTY } else { floor.goals },
            stuck_vertically: stuck_along(&floor, &live, Direction::Up),
            stuck_horizontally: stuck_along(&floor, &live, Direction::Left),
            has_large_work: live.len() * start.boxes.len() * W > LARGE_WORK,
            floor,
            instance,
            live,
        }
    }

    /// The [targets](Instance::targets) as a set.
    pub fn targets(&self, way: Way) -> CellSet<W> {
        if way == Way::Push { self.floor.goals } else { self.start.boxes }
    }

    /// The positions that a search begins with: the start if it pushes, and the solved positions if it pulls. Where goals
    /// are spare, those have the [ending](likely_ending) of this `attempt`.
    pub fn roots(&self, way: Way, attempt: usize) -> Vec<Position<W>> {
        let Instance { maze, start, distances, .. } = &self.instance;
        let ending = match (way, attempt) {
            (Way::Push, _) => return vec![self.start],
            (Way::Pull, 0) => CellSet::of(self.instance.targets_to_fill(Way::Push)),
            (Way::Pull, _) => CellSet::of(&likely_ending(maze, start, distances, attempt)),
        };
        self.floor.positions_with(ending).collect()
    }

    /// Whether all `boxes` stand on goals.
    #[inline(always)]
    pub fn is_solved(&self, boxes: &CellSet<W>) -> bool {
        boxes.is_subset(&self.floor.goals)
    }

    /// Whether one of `boxes` is frozen off target.
    #[inline]
    pub fn is_freeze_deadlock(&self, way: Way, boxes: &CellSet<W>) -> bool {
        !self.frozen_boxes(way, boxes).is_subset(&self.targets(way))
    }

    /// Whether a box is frozen off goal once the box on `from` has been pushed to `to`.
    #[inline(always)]
    pub fn push_freezes(&self, boxes: &CellSet<W>, from: Cell, to: Cell) -> bool {
        self.is_freeze_deadlock(Way::Push, &boxes.without(from).with(to))
    }

    /// The boxes that can never move again. For pushes this is [`Floor::frozen`], with what the walls decide worked out
    /// beforehand.
    #[inline]
    pub fn frozen_boxes(&self, way: Way, boxes: &CellSet<W>) -> CellSet<W> {
        use Direction::{Down, Left, Right, Up};
        let floor = &self.floor;
        if way == Way::Pull {
            return floor.frozen(Way::Pull, boxes, &self.live);
        }
        let mut held = *boxes;
        loop {
            let vertically = self.stuck_vertically | floor.shift(&held, Up) | floor.shift(&held, Down);
            let horizontally = self.stuck_horizontally | floor.shift(&held, Left) | floor.shift(&held, Right);
            let still_held = held & vertically & horizontally;
            if (still_held ^ held).is_empty() {
                return held;
            }
            held = still_held;
        }
    }

    /// The same problem, searched as if it were large.
    #[cfg(test)]
    pub fn taken_as_large(self) -> Self {
        Self { has_large_work: true, ..self }
    }

    /// On a large level, the searches leave out whatever has to look at all places of all boxes.
    #[inline(always)]
    pub fn is_large(&self) -> bool {
        // The first test keeps the code for large levels out of the narrow searches.
        W >= NARROW && self.has_large_work
    }

    /// The most places that one expansion tries for one box, with the place where it stands.
    pub fn landings_per_box(&self) -> usize {
        if self.is_large() { 1 + NEAR_LANDINGS } else { usize::MAX }
    }

    /// How many times the usual effort a search needs before it can be judged, since it has more boxes to bring further.
    pub fn limit_factor(&self) -> u64 {
        1 + (self.maze.goals().len() * W / 1000) as u64
    }
}

/// The cells from which a box can be pushed to a live cell neither in `direction` nor against it.
#[inline]
fn stuck_along<const W: usize>(floor: &Floor<W>, live: &CellSet<W>, direction: Direction) -> CellSet<W> {
    let back = direction.opposite();
    let has_floor_on_both_sides = floor.shift(&floor.cells, direction) & floor.shift(&floor.cells, back);
    let has_live_side = floor.shift(live, direction) | floor.shift(live, back);
    floor.cells - (has_floor_on_both_sides & has_live_side)
}

/// The memory to allow for a hash table of `entries` positions, each a cell set and a few bytes. It is three times the
/// table's size, because a table that doubles holds its old and its new memory at once.
pub(super) const fn position_table_bytes<const W: usize>(entries: usize) -> usize {
    3 * entries * (size_of::<CellSet<W>>() + 9)
}
