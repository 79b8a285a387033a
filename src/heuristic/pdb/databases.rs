//! The data of a maze's pattern databases, and the lookup of one pattern.

use std::sync::OnceLock;

use super::entry::{DEAD, Entry, PACKED_DEAD};
use super::rank::{choose, sorted, term};
use super::shapes::Shapes;
use crate::board::{Cell, Maze, Way};
use crate::heuristic::distances::Distances;
use crate::system::resident;

/// The most boxes in a pattern.
pub(crate) const MAX_PATTERN_SIZE: usize = 4;

/// Stands in for a member that a short pattern lacks, and for the live number of a cell that is not live. It sorts
/// last.
pub(crate) const ABSENT: u32 = u32::MAX;

/// The most entries over all sizes. Ranks are computed in 32 bits, and the computation needs two to spare.
pub(super) const MAX_ENTRIES: usize = 1 << 30;

/// The pattern databases of one maze: one for each pattern size, from 1 up to the size built so far.
///
/// A pattern is a set of *live* cells, those from which a lone box can reach a goal. Its members are given by their
/// *live numbers*, and the player's cell by its *floor number*: their indices among the live and the floor cells.
///
/// A pattern's value depends on the player's region. So its entry names a *shape*, which tells the region of every cell
/// and is shared by patterns that cut the floor alike, and has one value for each region.
pub(crate) struct PatternDatabases {
    pub(super) live: Vec<Cell>,
    /// For each goal, what is added to the value of a pattern that uses it.
    pub(super) surcharges: Vec<u32>,
    /// For each cell, its live number, or `ABSENT`.
    live_numbers: Vec<u32>,
    /// For each floor cell, its floor number.
    pub(super) floor_numbers: Vec<u16>,
    /// Where the entries of each size begin, at `size - 1`.
    pub(super) bases: [u32; MAX_PATTERN_SIZE],
    /// The bits of each [`Entry`]. They are plain integers, so that they can come from the system's zeroed pages.
    pub(super) entries: Vec<u64>,
    /// The values that do not fit in their entries.
    pub(super) overflow: Vec<u16>,
    pub(super) shapes: Shapes,
    /// The largest pattern size whose database is complete.
    pub(super) built: usize,
    pub(super) boxes: usize,
    /// A sample of the patterns of each size, at `size - 1`, once an estimate has needed it.
    pub(super) samples: [OnceLock<Sample>; MAX_PATTERN_SIZE],
}

/// The means over some patterns of one size.
pub(super) struct Sample {
    /// The bytes of a pattern's overflow and shape.
    pub bytes: f64,
    /// The share of the patterns whose regions have to be flooded.
    pub flooded_share: f64,
}

impl PatternDatabases {
    /// The databases of a maze, with none built yet.
    pub fn new(maze: &Maze) -> Self {
        let live = Distances::new(maze).reachable(maze, Way::Pull, maze.goals());
        Self::with_surcharges(maze, live, vec![0; maze.goals().len()])
    }

    /// Databases in which boxes keep to `live`, which must hold the goals, and each goal used adds its surcharge.
    pub fn with_surcharges(maze: &Maze, live: Vec<Cell>, surcharges: Vec<u32>) -> Self {
        let mut live_numbers = vec![ABSENT; maze.size()];
        for (cell, number) in live.iter().zip(0..) {
            live_numbers[cell.index()] = number;
        }
        let mut floor_numbers = vec![0; maze.size()];
        for (cell, number) in maze.cells().iter().zip(0..) {
            floor_numbers[cell.index()] = number;
        }
        Self {
            live,
            surcharges,
            live_numbers,
            floor_numbers,
            bases: [0; MAX_PATTERN_SIZE],
            entries: Vec::new(),
            overflow: Vec::new(),
            shapes: Shapes::new(maze),
            built: 0,
            boxes: maze.goals().len(),
            samples: Default::default(),
        }
    }

    /// The largest pattern size that can be looked up. Once one pattern can hold all the boxes, every size can.
    pub fn pattern_size(&self) -> usize {
        if self.built == self.boxes { MAX_PATTERN_SIZE } else { self.built }
    }

    pub fn bytes(&self) -> usize {
        resident(&self.entries) + resident(&self.overflow) + self.shapes.bytes()
    }

    /// The number of patterns of `size` boxes, and so of entries in their database.
    pub fn patterns(&self, size: usize) -> usize {
        if size > self.boxes { 0 } else { choose(self.live.len(), size) }
    }

    /// The ways to put all the boxes on live cells. It is computed in floating point, since it can be huge.
    pub fn placements(&self) -> usize {
        let mut ways = 1.0;
        for taken in 0..self.boxes {
            ways = ways * (self.live.len() - taken) as f64 / (taken + 1) as f64;
        }
        ways as usize
    }

    /// The number that stands for a box on `cell` in a lookup, or `ABSENT` if the cell is not live.
    #[inline(always)]
    pub fn live_number(&self, cell: Cell) -> u32 {
        self.live_numbers[cell.index()]
    }

    /// The number that stands for the player on `cell` in a lookup.
    #[inline(always)]
    pub fn floor_number(&self, cell: Cell) -> u16 {
        self.floor_numbers[cell.index()]
    }

    /// The pushes that the boxes on `cells` need, or `DEAD`.
    #[inline]
    pub fn get(&self, cells: &[Cell], player: Cell) -> u32 {
        debug_assert!(cells.len() <= self.built);
        if cells.iter().any(|&cell| self.live_number(cell) == ABSENT) {
            return DEAD;
        }
        let members = std::array::from_fn(|i| cells.get(i).map_or(ABSENT, |&cell| self.live_number(cell)));
        self.get_by_numbers(members, self.floor_number(player))
    }

    /// Like [`get`](Self::get), for live numbers that are filled up with `ABSENT`, and the player's floor number.
    #[inline(always)]
    pub fn get_by_numbers(&self, members: [u32; MAX_PATTERN_SIZE], player: u16) -> u32 {
        self.value(Entry(self.entries[self.index(members) as usize]), player)
    }

    /// The index in `entries` of a pattern, given as live numbers that need not be sorted, filled up with `ABSENT`.
    ///
    /// Each member that is present adds its term of the rank, and moves on to the database of the next size.
    #[inline(always)]
    pub(super) fn index(&self, members: [u32; MAX_PATTERN_SIZE]) -> u32 {
        let [a, b, c, d] = sorted(members);
        let part =
            |member: u32, k: usize| if member == ABSENT { 0 } else { term(member, k).wrapping_add(self.base_step(k)) };
        a.wrapping_add(part(b, 2)).wrapping_add(part(c, 3)).wrapping_add(part(d, 4))
    }

    /// How much later the entries of `size` begin than those of the size below. It is meaningless until they are built.
    #[inline(always)]
    pub(super) fn base_step(&self, size: usize) -> u32 {
        self.bases[size - 1].wrapping_sub(self.bases[size - 2])
    }

    /// The value of the entry at `index`, in the rare case that it overflows.
    #[cold]
    #[inline(never)]
    pub(super) fn overflowing_value(&self, index: u32, player: u16) -> u32 {
        self.value(Entry(self.entries[index as usize]), player)
    }

    /// The value of an entry with the player on the floor number `player`, or `DEAD`.
    #[inline(always)]
    fn value(&self, entry: Entry, player: u16) -> u32 {
        let region = self.shapes.maps().region(entry.shape(), player);
        match entry.offset() {
            Some(offset) => self.overflow[offset + region].into(),
            None if entry.value(region) == PACKED_DEAD => DEAD,
            None => entry.value(region),
        }
    }
}

/// Evaluates an expression with the constant `K` set to a pattern size.
macro_rules! with_size {
    ($size:expr, $k:ident => $body:expr) => {
        with_size!(@arms $size, $k, $body, 1 2 3 4)
    };
    (@arms $size:expr, $k:ident, $body:expr, $($value:literal)*) => {
        match $size {
            $($value => {
                const $k: usize = $value;
                $body
            })*
            size => unreachable!("there are no patterns of {size} boxes"),
        }
    };
}
pub(super) use with_size;
