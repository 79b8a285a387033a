//! Finding how one pattern cuts the floor.

use std::cmp::Reverse;

use super::shapes::Shapes;
use crate::board::{Cell, CellSet, Direction, Floor, Maze, with_width};

/// How a pattern cuts the floor.
pub(super) enum Cut {
    /// Just as it does without the member at this index.
    AsWithout(usize),
    /// In a way of its own.
    New { regions: usize },
}

/// The flooding that finds cuts. It is a trait so that the code around it is compiled once, not once for each width.
pub(super) trait Cutter {
    /// Sets the members other than the first. From one rank to the next they seldom change.
    fn set_others(&mut self, others: &[Cell]);

    /// How the pattern of `cells` cuts the floor. For a new cut, its shape is written to `map`.
    fn cut(&mut self, cells: &[Cell], map: &mut [u32]) -> Cut;
}

pub(super) fn cutter<'a>(maze: &Maze, floor_numbers: &'a [u16]) -> Box<dyn Cutter + 'a> {
    with_width!(maze, W => Box::new(BitboardCutter::<W>::new(maze, floor_numbers)))
}

struct BitboardCutter<'a, const W: usize> {
    floor: Floor<W>,
    floor_numbers: &'a [u16],
    /// The floor without the members other than the first.
    free: CellSet<W>,
    regions: Vec<CellSet<W>>,
}

impl<'a, const W: usize> BitboardCutter<'a, W> {
    fn new(maze: &Maze, floor_numbers: &'a [u16]) -> Self {
        Self { floor: Floor::new(maze), floor_numbers, free: CellSet::EMPTY, regions: Vec::new() }
    }
}

impl<const W: usize> Cutter for BitboardCutter<'_, W> {
    fn set_others(&mut self, others: &[Cell]) {
        self.free = self.floor.cells - CellSet::of(others);
    }

    fn cut(&mut self, cells: &[Cell], map: &mut [u32]) -> Cut {
        // The cells around a member mostly show that it cuts nothing, which saves the flood.
        if self.floor.is_bypassed(&self.free, cells[0]) {
            return Cut::AsWithout(0);
        }
        let free = self.free.without(cells[0]);
        if let Some(member) = (1..cells.len()).find(|&member| self.floor.is_bypassed(&free, cells[member])) {
            return Cut::AsWithout(member);
        }

        // A flood that starts beside a box spreads both ways, and so ends sooner than one from a corner.
        self.regions.clear();
        let mut rest = free;
        for &cell in cells {
            for beside in Direction::ALL.map(|direction| self.floor.step(cell, direction)) {
                if rest.contains(beside) {
                    let region = self.floor.flood(&rest, CellSet::single(beside));
                    rest = rest - region;
                    self.regions.push(region);
                }
            }
        }
        let cuts_nothing = |&cell: &Cell| {
            let beside = Direction::ALL.map(|direction| self.floor.step(cell, direction));
            self.regions.iter().filter(|region| beside.iter().any(|&cell| region.contains(cell))).count() < 2
        };
        if let Some(member) = cells.iter().position(cuts_nothing) {
            return Cut::AsWithout(member);
        }

        // The largest region is number 0, so that it need not be written.
        self.regions.sort_by_key(|region| Reverse(region.len()));
        map.fill(0);
        for (region, number) in self.regions.iter().zip(0..).skip(1) {
            for cell in region.iter() {
                Shapes::mark(map, self.floor_numbers[cell.index()], number);
            }
        }
        Cut::New { regions: self.regions.len() }
    }
}
