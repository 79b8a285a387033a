//! Finding how one pattern cuts the floor.

use std::cmp::Reverse;

use super::shapes::Shapes;
use crate::board::{Cell, CellSet, Cuts, Direction, Floor, Maze, NARROW, Regions, with_width};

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

    /// The patterns so far whose regions had to be flooded.
    fn floods(&self) -> usize;
}

/// About the nanoseconds that a database takes for each pattern, if the regions of this share of them have to be flooded.
pub(super) fn work_per_pattern(maze: &Maze, flooded_share: f64) -> f64 {
    let words = with_width!(maze, W => W as f64);
    let flood_per_cell = if maze.words() <= NARROW { words / 5.0 } else { 25.0 };
    50.0 + 4.0 * words + flooded_share * flood_per_cell * maze.cells().len() as f64
}

pub(super) fn cutter<'a>(maze: &'a Maze, floor_numbers: &'a [u16]) -> Box<dyn Cutter + 'a> {
    with_width!(maze, W => Box::new(BitboardCutter::<W>::new(maze, floor_numbers)))
}

struct BitboardCutter<'a, const W: usize> {
    maze: &'a Maze,
    floor: Floor<W>,
    floor_numbers: &'a [u16],
    /// The floor without the members other than the first.
    free: CellSet<W>,
    /// The articulation points of `free`. They are found when first needed.
    cuts: Option<Cuts>,
    regions: Vec<CellSet<W>>,
    floods: usize,
}

impl<'a, const W: usize> BitboardCutter<'a, W> {
    fn new(maze: &'a Maze, floor_numbers: &'a [u16]) -> Self {
        let floor = Floor::new(maze);
        Self { maze, floor, floor_numbers, free: CellSet::EMPTY, cuts: None, regions: Vec::new(), floods: 0 }
    }

    /// Whether the player can walk round a box on `cell`, however far that is.
    fn can_walk_round(&mut self, cell: Cell) -> bool {
        let Self { maze, floor, free, cuts, .. } = self;
        let cuts = cuts.get_or_insert_with(|| Cuts::of(&free.iter().collect::<Vec<_>>(), maze.stride()));
        let neighbours = Direction::ALL.into_iter().map(|direction| floor.step(cell, direction));
        let mut sides = neighbours.filter(|&next| free.contains(next)).map(|next| cuts.side(cell, next));
        let first = sides.next();
        sides.all(|side| Some(side) == first)
    }

    /// Finds the regions of `free` that are next to one of `cells`.
    fn find_regions(&mut self, free: CellSet<W>, cells: &[Cell]) {
        self.floods += 1;
        self.regions.clear();
        // A flood passes over the whole bitboard for each step that it spreads. On a wide maze, visiting each cell is quicker.
        let labels = (W > NARROW).then(|| Regions::new(self.maze, &|cell| !free.contains(cell)));
        let mut rest = free;
        for &cell in cells {
            // A flood that starts beside a box spreads both ways, and so ends sooner than one from a corner.
            for beside in Direction::ALL.map(|direction| self.floor.step(cell, direction)) {
                if rest.contains(beside) {
                    let region = match &labels {
                        Some(labels) => rest.iter().filter(|&other| labels.of(other) == labels.of(beside)).collect(),
                        None => self.floor.flood(&rest, CellSet::single(beside)),
                    };
                    rest = rest - region;
                    self.regions.push(region);
                }
            }
        }
    }
}

impl<const W: usize> Cutter for BitboardCutter<'_, W> {
    fn set_others(&mut self, others: &[Cell]) {
        let free = self.floor.cells - CellSet::of(others);
        if free != self.free {
            (self.free, self.cuts) = (free, None);
        }
    }

    fn floods(&self) -> usize {
        self.floods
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
        if W > NARROW && self.can_walk_round(cells[0]) {
            return Cut::AsWithout(0);
        }

        self.find_regions(free, cells);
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
