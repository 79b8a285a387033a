//! Random changes of walls and goals.

use rand::Rng;

use super::site::Site;
use crate::board::{Cell, CellSet, Floor};
use crate::generate::random::{FastRng, random_cell};

/// A changed layout that looks designed.
pub(in crate::generate) struct Mutant<const W: usize> {
    pub floor: Floor<W>,
    /// The cell at which the change began.
    pub centre: Cell,
}

pub(in crate::generate) struct Mutator<'a, const W: usize> {
    pub site: &'a Site<W>,
    /// Where a change may begin.
    pub focus: CellSet<W>,
    /// Whether only goals move. The site must then have no cell but floor.
    pub keeps_walls: bool,
}

impl<'a, const W: usize> Mutator<'a, W> {
    pub fn anywhere(site: &'a Site<W>) -> Self {
        Self { site, focus: site.cells, keeps_walls: false }
    }

    /// One more goal, and up to three new cells of floor beside it.
    pub fn with_new_goal(&self, parent: &Floor<W>, rng: &mut FastRng) -> Option<Mutant<W>> {
        let mut floor = parent.clone();
        let centre = random_cell(self.places(parent) - parent.goals, rng)?;
        floor.goals.insert(centre);
        let mut cell = centre;
        for _ in 0..rng.random_range(1..=4) {
            floor.cells.insert(cell);
            cell = self.next_cell(cell, rng)?;
        }
        Some(Mutant { floor: self.site.tidied(floor)?, centre })
    }

    /// Up to three changes along a random walk.
    pub fn varied(&self, parent: &Floor<W>, rng: &mut FastRng) -> Option<Mutant<W>> {
        let mut floor = parent.clone();
        let centre = random_cell(self.places(parent), rng)?;
        let mut cell = centre;
        for _ in 0..rng.random_range(1..=2) + rng.random_range(0..=1) {
            self.change(&mut floor, cell, rng)?;
            cell = self.next_cell(cell, rng)?;
        }
        let floor = self.site.tidied(floor)?;
        (floor.cells != parent.cells || floor.goals != parent.goals).then_some(Mutant { floor, centre })
    }

    /// Moves a goal to or from `cell`, builds a wall there or tears one down, however the result looks. It fails if the goal
    /// has no place to go to.
    pub fn change(&self, floor: &mut Floor<W>, cell: Cell, rng: &mut FastRng) -> Option<()> {
        if floor.goals.contains(cell) {
            let beside = self.site.widened(CellSet::single(cell)) & self.site.cells;
            let places = if rng.random_ratio(2, 3) { beside } else { floor.cells & self.focus };
            let to = random_cell(places - floor.goals, rng)?;
            floor.goals = floor.goals.without(cell).with(to);
            floor.cells.insert(to);
            if !self.keeps_walls && rng.random_ratio(1, 4) {
                floor.cells.remove(cell);
            }
        } else if floor.cells.contains(cell) && (self.keeps_walls || rng.random_ratio(1, 4)) {
            floor.goals = floor.goals.without(random_cell(floor.goals & self.focus, rng)?).with(cell);
        } else {
            floor.cells = floor.cells ^ CellSet::single(cell);
        }
        Some(())
    }

    /// The cells of the focus that are floor, or next to it.
    fn places(&self, floor: &Floor<W>) -> CellSet<W> {
        self.site.widened(floor.cells) & self.site.cells & self.focus
    }

    /// A cell that is one step from `cell`, or now and then two.
    fn next_cell(&self, cell: Cell, rng: &mut FastRng) -> Option<Cell> {
        let steps = 1 + usize::from(rng.random_ratio(1, 3));
        random_cell(self.site.open.within(steps, CellSet::single(cell)).without(cell) & self.site.cells, rng)
    }
}
