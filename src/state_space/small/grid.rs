//! A floor with one bit for each square of its bounding box, and no border.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::board::{Cell, Maze};

/// An integer as a set of squares.
pub(crate) trait Bits:
    Copy
    + Default
    + Ord
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const NONE: Self;
    const FIRST: Self;

    /// The set of its first square alone.
    fn lowest(self) -> Self;
    fn count(self) -> u32;
    /// The number of its first square.
    fn index(self) -> u32;
    /// A hash whose high bits are its best.
    fn hash(self) -> u64;

    /// Each of its squares as a set.
    #[inline(always)]
    fn squares(mut self) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let square = self.lowest();
            self = self ^ square;
            (square != Self::NONE).then_some(square)
        })
    }
}

macro_rules! bits {
    ($($integer:ty),*) => {$(
        impl Bits for $integer {
            const NONE: Self = 0;
            const FIRST: Self = 1;

            #[inline(always)]
            fn lowest(self) -> Self {
                self & self.wrapping_neg()
            }

            #[inline(always)]
            fn count(self) -> u32 {
                self.count_ones()
            }

            #[inline(always)]
            fn index(self) -> u32 {
                self.trailing_zeros()
            }

            #[inline(always)]
            fn hash(self) -> u64 {
                let folded = self as u64 ^ ((u128::from(self) >> 64) as u64).wrapping_mul(0xBF58_476D_1CE4_E5B9);
                (folded ^ folded >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            }
        }
    )*};
}

bits!(u64, u128);

#[derive(Clone, Copy, Default)]
pub(crate) struct Grid<B> {
    pub floor: B,
    pub goals: B,
    /// The floor outside the first column, and that outside the last. A step sideways must not wrap round to another row.
    pub(super) after_first: B,
    pub(super) before_last: B,
    pub(super) width: u32,
}

impl<B: Bits> Grid<B> {
    /// The maze's bounding box must have no more squares than `B` has bits, and fewer columns.
    pub fn new(maze: &Maze) -> Self {
        let mut grid = Self { width: maze.stride() as u32 - 1, ..Self::default() };
        let stride = maze.stride() as u32;
        let mut row = 0;
        for &cell in maze.cells() {
            while cell.index() as u32 >= (row + 2) * stride {
                row += 1;
            }
            let column = cell.index() as u32 - (row + 1) * stride - 1;
            let square = B::FIRST << (row * grid.width + column);
            let if_so = |holds: bool| if holds { square } else { B::NONE };
            grid.floor = grid.floor | square;
            grid.goals = grid.goals | if_so(maze.is_goal(cell));
            grid.after_first = grid.after_first | if_so(column > 0);
            grid.before_last = grid.before_last | if_so(column + 1 < grid.width);
        }
        grid
    }

    /// The maze's cell on the first square of `squares`.
    pub fn cell(&self, squares: B) -> Cell {
        let index = squares.index();
        Cell::new(((index / self.width + 1) * (self.width + 1) + index % self.width + 1) as usize)
    }

    /// The floor one step from `squares`. The directions are numbered as [`Direction`](crate::Direction) has them.
    #[inline(always)]
    pub(super) fn step(&self, squares: B, direction: usize) -> B {
        match direction {
            0 => squares >> self.width & self.floor,
            1 => squares << 1 & self.after_first,
            2 => squares << self.width & self.floor,
            _ => squares >> 1 & self.before_last,
        }
    }

    /// Those of `boxes` that a player who has `reach` can pull in `direction`.
    #[inline(always)]
    pub(super) fn pullable(&self, boxes: B, reach: B, direction: usize) -> B {
        self.step(self.step(reach, direction ^ 2) & reach, direction ^ 2) & boxes
    }

    /// The floor next to any of `squares`.
    #[inline(always)]
    pub(super) fn around(&self, squares: B) -> B {
        self.step(squares, 0) | self.step(squares, 1) | self.step(squares, 2) | self.step(squares, 3)
    }
}
