//! The cells on which a lone box cuts the floor in parts.

use super::{Cell, Direction, Maze};

/// Tells in constant time which side of a lone box the player is on.
///
/// This is the usual search for articulation points. In a depth-first tree of the floor, each part that a cell cuts off
/// is one subtree, and so one range of visit times.
pub(crate) struct Cuts {
    /// For each cell, when the search came to it, counted from 1.
    visit_times: Vec<u16>,
    /// For each cell, the parts that it cuts off, which are its sides 1 to 3. Side 0 is the rest of the floor.
    parts: Vec<[Subtree; 3]>,
}

/// The cells whose visit times are `first..first + size`. An unused one has the size 0.
#[derive(Clone, Copy, Default)]
struct Subtree {
    first: u16,
    size: u16,
}

/// A cell on the search's path from the root.
#[derive(Clone, Copy)]
struct Visit {
    cell: Cell,
    directions_tried: usize,
}

impl Cuts {
    pub fn new(maze: &Maze) -> Self {
        Self::of_size(maze.cells(), maze.stride(), maze.size())
    }

    /// The cuts of a floor that has only these `cells`, which are in reading order.
    pub fn of(cells: &[Cell], stride: usize) -> Self {
        Self::of_size(cells, stride, cells.last().map_or(0, |last| last.index() + stride + 1))
    }

    fn of_size(cells: &[Cell], stride: usize, size: usize) -> Self {
        let mut is_floor = vec![false; size];
        for cell in cells {
            is_floor[cell.index()] = true;
        }
        let neighbour =
            |cell: Cell, direction| Some(cell.step(direction, stride)).filter(|next| is_floor[next.index()]);
        let mut cuts = Self { visit_times: vec![0; size], parts: vec![Default::default(); size] };
        let mut low_links = vec![u16::MAX; size];
        let mut clock = 0;
        for &root in cells {
            if cuts.visit_times[root.index()] == 0 {
                clock = cuts.search(neighbour, root, clock + 1, &mut low_links);
            }
        }
        cuts
    }

    /// Searches one connected piece of the floor, and returns the last visit time.
    ///
    /// `root` is the piece's first cell in reading order, so it has at most two neighbours, and no cell has more than
    /// three children. `low_links` gets, for each cell, the earliest visit time that is next to its subtree.
    fn search(
        &mut self,
        neighbour: impl Fn(Cell, Direction) -> Option<Cell>,
        root: Cell,
        mut clock: u16,
        low_links: &mut [u16],
    ) -> u16 {
        let mut path = vec![Visit { cell: root, directions_tried: 0 }];
        self.visit_times[root.index()] = clock;
        while let Some(Visit { cell, directions_tried }) = path.pop() {
            if let Some(&direction) = Direction::ALL.get(directions_tried) {
                path.push(Visit { cell, directions_tried: directions_tried + 1 });
                let Some(next) = neighbour(cell, direction) else { continue };
                if self.visit_times[next.index()] == 0 {
                    clock += 1;
                    self.visit_times[next.index()] = clock;
                    path.push(Visit { cell: next, directions_tried: 0 });
                } else {
                    low_links[cell.index()] = low_links[cell.index()].min(self.visit_times[next.index()]);
                }
            } else if let Some(&Visit { cell: parent, .. }) = path.last() {
                low_links[parent.index()] = low_links[parent.index()].min(low_links[cell.index()]);
                let is_cut_off = low_links[cell.index()] >= self.visit_times[parent.index()];
                if is_cut_off {
                    let first = self.visit_times[cell.index()];
                    let unused = self.parts[parent.index()].iter_mut().find(|part| part.size == 0);
                    *unused.expect("a cell has at most three children") = Subtree { first, size: clock + 1 - first };
                }
            }
        }
        clock
    }

    /// The length of its arrays.
    pub fn size(&self) -> usize {
        self.visit_times.len()
    }

    /// The side of a box on `cell` that `player` is on: a number below 4, which two cells share exactly if the box
    /// leaves them connected.
    #[inline]
    pub fn side(&self, cell: Cell, player: Cell) -> usize {
        let time = self.visit_times[player.index()];
        let within = self.parts[cell.index()].map(|part| usize::from(time.wrapping_sub(part.first) < part.size));
        within[0] + 2 * within[1] + 3 * within[2]
    }
}
