//! Random changes of walls and goals, which keep to the looks of a designed maze.

use rand::Rng;

use super::frame::{Area, Frame, Set, WORDS};
use crate::board::{Cell, Direction, Floor};
use crate::generate::random::{FastRng, random_cell};

/// The goals of the maze from which a half is grown.
pub(super) const FIRST_GOALS: usize = 3;

/// A changed maze.
pub(super) struct Mutant {
    pub floor: Floor<WORDS>,
    /// The cell at which the change began.
    pub centre: Cell,
}

pub(super) struct Mutator<'a> {
    pub frame: &'a Frame,
    pub area: &'a Area,
    /// Where a change may begin.
    pub focus: Set,
}

impl Mutator<'_> {
    /// A small maze in the corner of the area.
    pub fn first_maze(&self, rng: &mut FastRng) -> Floor<WORDS> {
        let corner = self.area.sides[0] & self.area.sides[1];
        let near_corner = self.frame.open.within(5, corner) & self.area.cells;
        loop {
            let mut floor = self.frame.floor(near_corner, Set::EMPTY);
            for _ in 0..rng.random_range(1..5) {
                floor.cells.remove(random_cell(floor.cells, rng).expect("floor is left"));
            }
            for _ in 0..FIRST_GOALS {
                floor.goals.insert(random_cell(floor.cells - floor.goals, rng).expect("floor is left"));
            }
            if let Some(floor) = self.tidied(floor) {
                return floor;
            }
        }
    }

    /// One more goal, and up to three new cells of floor beside it.
    pub fn with_new_goal(&self, parent: &Floor<WORDS>, rng: &mut FastRng) -> Option<Mutant> {
        let mut floor = parent.clone();
        let centre = random_cell(self.places(parent) - parent.goals, rng)?;
        floor.goals.insert(centre);
        let mut cell = centre;
        for _ in 0..rng.random_range(1..=4) {
            floor.cells.insert(cell);
            cell = self.next_cell(cell, rng)?;
        }
        Some(Mutant { floor: self.tidied(floor)?, centre })
    }

    /// Up to three changes along a random walk. Each builds a wall, tears one down or moves a goal.
    pub fn varied(&self, parent: &Floor<WORDS>, rng: &mut FastRng) -> Option<Mutant> {
        let mut floor = parent.clone();
        let centre = random_cell(self.places(parent), rng)?;
        let mut cell = centre;
        for _ in 0..rng.random_range(1..=2) + rng.random_range(0..=1) {
            if floor.goals.contains(cell) {
                let beside = self.frame.widened(Set::single(cell)) & self.area.cells;
                let places = if rng.random_ratio(2, 3) { beside } else { floor.cells & self.focus };
                let to = random_cell(places - floor.goals, rng)?;
                floor.goals = floor.goals.without(cell).with(to);
                floor.cells.insert(to);
                if rng.random_ratio(1, 4) {
                    floor.cells.remove(cell);
                }
            } else if floor.cells.contains(cell) && rng.random_ratio(1, 4) {
                floor.goals = floor.goals.without(random_cell(floor.goals & self.focus, rng)?).with(cell);
            } else {
                floor.cells = floor.cells ^ Set::single(cell);
            }
            cell = self.next_cell(cell, rng)?;
        }
        let floor = self.tidied(floor)?;
        (floor.cells != parent.cells || floor.goals != parent.goals).then_some(Mutant { floor, centre })
    }

    /// The cells of the focus that are floor, or next to it.
    fn places(&self, floor: &Floor<WORDS>) -> Set {
        self.frame.widened(floor.cells) & self.area.cells & self.focus
    }

    /// A cell that is one step from `cell`, or now and then two.
    fn next_cell(&self, cell: Cell, rng: &mut FastRng) -> Option<Cell> {
        let mut near = self.frame.widened(Set::single(cell));
        if rng.random_ratio(1, 3) {
            near = self.frame.widened(near);
        }
        random_cell(near.without(cell) & self.area.cells, rng)
    }

    /// The maze with its dead ends filled, unless it breaks a rule: it must be in one piece, touch its sides, have no
    /// hall, leave the player a cell, and let a box be pulled off each goal.
    pub fn tidied(&self, mut floor: Floor<WORDS>) -> Option<Floor<WORDS>> {
        loop {
            let [up, right, down, left] = Direction::ALL.map(|direction| floor.shift(&floor.cells, direction));
            let has_two_neighbours = (up | down) & (left | right) | up & down | left & right;
            let dead_ends = floor.cells - has_two_neighbours - floor.goals;
            if dead_ends.is_empty() {
                break;
            }
            floor.cells = floor.cells - dead_ends;
        }
        // The cells from which `set` goes on for `length` cells in `direction`.
        let runs = |set: Set, direction: Direction, length: usize| {
            (1..length).fold(set, |starts, _| set & floor.shift(&starts, direction.opposite()))
        };
        let has_hall = [(3, 4), (4, 3)].into_iter().any(|(columns, rows)| {
            !runs(runs(floor.cells, Direction::Right, columns), Direction::Down, rows).is_empty()
        });
        let allow_pull = Direction::ALL.into_iter().fold(Set::EMPTY, |all, way| all | runs(floor.cells, way, 3));
        let follows_rules = !has_hall
            && floor.goals != floor.cells
            && floor.goals.is_subset(&allow_pull)
            && self.area.sides.iter().all(|side| side.intersects(&floor.cells))
            && floor.regions(floor.cells).next() == Some(floor.cells);
        follows_rules.then_some(floor)
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::generate::settings::Shape;

    #[test]
    fn a_maze_that_is_all_goals_is_refused() {
        let frame = &Frame::random(&Shape::new(14, 14, 24).unwrap(), &mut FastRng::seed_from_u64(1));
        let area = &frame.halves[0];
        let mutator = Mutator { frame, area, focus: area.cells };
        let line = area.sides[0] & area.cells;
        assert!(mutator.tidied(frame.floor(line, line)).is_none());
        let with_room = line.without(line.iter().nth(3).unwrap());
        assert!(mutator.tidied(frame.floor(line, with_room)).is_some());
    }
}
