//! The rectangle that a maze has to fill, its two halves, and the seam between them.

use rand::Rng;

use crate::board::{Cell, CellSet, Direction, Floor};
use crate::generate::random::FastRng;
use crate::generate::settings::{SMALL_MAZE_WORDS, Shape};

pub(super) const WORDS: usize = SMALL_MAZE_WORDS;

pub(super) type Set = CellSet<WORDS>;

/// Where floor may be, and the sides of the rectangle that the floor has to touch.
pub(super) struct Area {
    pub cells: Set,
    pub sides: Vec<Set>,
}

/// Its cells are numbered as those of a maze that touches all four sides.
pub(super) struct Frame {
    pub shape: Shape,
    /// The floor that has every cell within the outer wall.
    pub open: Floor<WORDS>,
    pub whole: Area,
    /// Each has to touch the two sides that meet in its corner, and the corners are opposite.
    pub halves: [Area; 2],
    /// The cells that keep the halves apart.
    pub seam: Set,
    /// The direction from the first half to the second.
    pub across: Direction,
    /// The cells whose pulls count as those of the first half: the half itself, and a part of the seam.
    pub first_side: Set,
}

impl Frame {
    pub fn random(shape: &Shape, rng: &mut FastRng) -> Self {
        let (columns, rows) = (shape.width - 2, shape.height - 2);
        let is_upright = if columns == rows { rng.random() } else { columns > rows };
        let is_mirrored: bool = rng.random();
        let (length, breadth) = if is_upright { (columns, rows) } else { (rows, columns) };
        // The cells at which `holds` is true of how far they are across the seam, and how far along it.
        let cells_where = |holds: &dyn Fn(usize, usize) -> bool| {
            let mut cells = Set::EMPTY;
            for (far, along) in (0..length).flat_map(|far| (0..breadth).map(move |along| (far, along))) {
                if holds(far, if is_mirrored { breadth - 1 - along } else { along }) {
                    let (x, y) = if is_upright { (far, along) } else { (along, far) };
                    cells.insert(Cell::new((y + 1) * (shape.width - 1) + x + 1));
                }
            }
            cells
        };
        let inside = cells_where(&|_, _| true);
        let open = Floor::of(inside, Set::EMPTY, shape.width - 1);
        // If the length is even, the seam takes a step in its middle, so that the halves are equal.
        let first = cells_where(&|far, along| far < (length - usize::from(2 * along >= breadth)) / 2);
        let seam = (open.around(&first) & inside) - first;
        let first_sides = vec![cells_where(&|far, _| far == 0), cells_where(&|_, along| along == 0)];
        let second_sides =
            vec![cells_where(&|far, _| far == length - 1), cells_where(&|_, along| along == breadth - 1)];
        Self {
            shape: *shape,
            open,
            whole: Area { cells: inside, sides: [first_sides.as_slice(), &second_sides].concat() },
            halves: [
                Area { cells: first, sides: first_sides },
                Area { cells: inside - first - seam, sides: second_sides },
            ],
            seam,
            across: if is_upright { Direction::Right } else { Direction::Down },
            first_side: first | seam & cells_where(&|_, along| 2 * along >= breadth),
        }
    }

    pub fn stride(&self) -> usize {
        self.shape.width - 1
    }

    pub fn floor(&self, cells: Set, goals: Set) -> Floor<WORDS> {
        Floor::of(cells, goals, self.stride())
    }

    /// `cells` and those next to them, within the outer wall.
    pub fn widened(&self, cells: Set) -> Set {
        self.open.within(1, cells)
    }

    /// The square of the board that a cell is on.
    pub fn square(&self, cell: Cell) -> usize {
        cell.index() + cell.index() / self.stride()
    }

    /// The steps between two cells, with no wall in the way.
    pub fn distance(&self, one: Cell, other: Cell) -> usize {
        let (one, other, stride) = (one.index(), other.index(), self.stride());
        (one % stride).abs_diff(other % stride) + (one / stride).abs_diff(other / stride)
    }
}
