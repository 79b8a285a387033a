//! Cells and directions.

/// A place in a maze: its number in reading order, in a grid with a border of wall.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell(u16);

impl Cell {
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        debug_assert!(index <= usize::from(u16::MAX));
        Self(index as u16)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    /// The neighbour in a grid whose rows are `stride` cells apart. Every floor cell has all four.
    #[inline(always)]
    pub fn step(self, direction: Direction, stride: usize) -> Self {
        let stride = stride as u16;
        Self(self.0.wrapping_add([stride.wrapping_neg(), 1, stride, u16::MAX][direction as usize]))
    }

    /// A well-mixed number. The XOR of these identifies a set of cells, and a move updates it in two steps.
    #[inline(always)]
    pub fn key(self) -> u32 {
        let mixed = (u64::from(self.0) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32
    }

    /// The XOR of their keys.
    #[inline(always)]
    pub fn key_of(cells: impl IntoIterator<Item = Self>) -> u32 {
        cells.into_iter().fold(0, |key, cell| key ^ cell.key())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Up,
    Right,
    Down,
    Left,
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::Up, Self::Right, Self::Down, Self::Left];

    #[inline(always)]
    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 2]
    }

    /// Its letter in LURD notation, as a step that pushes nothing.
    pub fn letter(self) -> char {
        ['u', 'r', 'd', 'l'][self as usize]
    }
}
