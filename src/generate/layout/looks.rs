//! How a designed maze looks.
//!
//! Its floor is in one piece and touches all four sides. It has no open hall of three by four squares, and a dead end only
//! where a goal is. A box can be pulled off each goal, and the goals leave the player a cell.

use super::site::Site;
use crate::board::{CellSet, Direction, Floor};

/// The columns and the rows of a hall.
pub(super) const HALLS: [(usize, usize); 2] = [(3, 4), (4, 3)];

impl<const W: usize> Site<W> {
    /// The layout with its dead ends filled, unless it does not look designed even then.
    pub fn tidied(&self, mut floor: Floor<W>) -> Option<Floor<W>> {
        loop {
            let dead_ends = self.dead_ends(&floor) - floor.goals;
            if dead_ends.is_empty() {
                break;
            }
            floor.cells = floor.cells - dead_ends;
        }
        let has_good_goals = floor.goals != floor.cells && floor.goals.is_subset(&places_for_goals(&floor));
        (has_good_goals && self.has_good_walls(&floor)).then_some(floor)
    }

    /// Whether the floor looks designed, if goals were put in its dead ends.
    pub(super) fn has_good_walls(&self, floor: &Floor<W>) -> bool {
        halls(floor).iter().all(CellSet::is_empty) && self.touches_all_sides(floor) && is_connected(floor)
    }

    /// The floor that has walls on three sides. The ends of a maze that is a single corridor do not count.
    pub(super) fn dead_ends(&self, floor: &Floor<W>) -> CellSet<W> {
        if self.is_corridor() {
            return CellSet::EMPTY;
        }
        let [up, right, down, left] = Direction::ALL.map(|direction| floor.shift(&floor.cells, direction));
        let has_two_neighbours = (up | down) & (left | right) | up & down | left & right;
        floor.cells - has_two_neighbours - self.doors
    }

    pub(super) fn touches_all_sides(&self, floor: &Floor<W>) -> bool {
        self.sides.iter().all(|side| side.intersects(&floor.cells))
    }
}

pub(super) fn is_connected<const W: usize>(floor: &Floor<W>) -> bool {
    floor.regions(floor.cells).next() == Some(floor.cells)
}

/// For each of the [`HALLS`], the upper left corners of those that the floor has.
pub(super) fn halls<const W: usize>(floor: &Floor<W>) -> [CellSet<W>; 2] {
    HALLS.map(|(columns, rows)| runs(floor, runs(floor, floor.cells, Direction::Right, columns), Direction::Down, rows))
}

/// The cells from which a box can be pulled away.
pub(super) fn places_for_goals<const W: usize>(floor: &Floor<W>) -> CellSet<W> {
    Direction::ALL.into_iter().fold(CellSet::EMPTY, |all, direction| all | runs(floor, floor.cells, direction, 3))
}

/// The cells from which `set` goes on for `length` cells in `direction`.
#[inline]
fn runs<const W: usize>(floor: &Floor<W>, set: CellSet<W>, direction: Direction, length: usize) -> CellSet<W> {
    (1..length).fold(set, |starts, _| set & floor.shift(&starts, direction.opposite()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_maze_that_is_all_goals_is_refused() {
        let site = Site::<2>::new(9, 3);
        let line = site.cells;
        assert!(site.tidied(site.floor(line, line)).is_none());
        assert!(site.tidied(site.floor(line, line.without(line.iter().nth(3).unwrap()))).is_some());
    }
}
