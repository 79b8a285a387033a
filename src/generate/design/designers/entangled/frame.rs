//! The rectangle that a maze has to fill, its two halves, and the seam between them.

use rand::Rng;

use crate::board::{Cell, CellSet, Direction};
use crate::generate::layout::Site;
use crate::generate::random::FastRng;
use crate::generate::settings::{SMALL_MAZE_WORDS, Shape};

pub(super) const WORDS: usize = SMALL_MAZE_WORDS;

pub(super) type Set = CellSet<WORDS>;

pub(super) struct Frame {
    pub shape: Shape,
    pub whole: Site<WORDS>,
    /// Each has to touch the two sides that meet in its corner, and the corners are opposite.
    pub halves: [Site<WORDS>; 2],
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
        let whole = Site::new(shape.width, shape.height);
        // If the length is even, the seam takes a step in its middle, so that the halves are equal.
        let first = cells_where(&|far, along| far < (length - usize::from(2 * along >= breadth)) / 2);
        let seam = whole.widened(first) - first;
        let half = |cells, far_side: usize, along_side: usize| {
            let (one, other) = (cells_where(&|far, _| far == far_side), cells_where(&|_, along| along == along_side));
            let mut half = whole.clone();
            (half.cells, half.sides) = (cells, [one, other, one, other]);
            half
        };
        Self {
            shape: *shape,
            halves: [half(first, 0, 0), half(whole.cells - first - seam, length - 1, breadth - 1)],
            whole,
            seam,
            across: if is_upright { Direction::Right } else { Direction::Down },
            first_side: first | seam & cells_where(&|_, along| 2 * along >= breadth),
        }
    }
}
