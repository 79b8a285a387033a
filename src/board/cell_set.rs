//! Sets of cells as bitboards.

use std::ops::{BitAnd, BitOr, BitOrAssign, BitXor, Sub};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Cell, Direction};

/// One bit for each cell of a grid, in `W` words. Searches are compiled for a few widths: see [`with_width`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CellSet<const W: usize>(pub(super) [u64; W]);

/// The most words of a *narrow* set. In a narrow set a grid's rows are less than a word apart, so a shift is cheaper.
pub(crate) const NARROW: usize = 12;

/// Evaluates an expression with the constant `W` set to the least width that holds a maze. The unit tests have fewer widths,
/// so that they build sooner.
macro_rules! with_width {
    ($maze:expr, $w:ident => $body:expr) => {
        with_width!(@arms $maze, $w, $body, 2 #[cfg(not(test))] 4 #[cfg(not(test))] 6 12 #[cfg(not(test))] 48)
    };
    (@arms $maze:expr, $w:ident, $body:expr, $($(#[$only:meta])? $width:literal)*) => {
        match $maze.words() {
            $($(#[$only])? words if words <= $width => {
                const $w: usize = $width;
                $body
            })*
            _ => {
                const $w: usize = 256;
                $body
            }
        }
    };
}
pub(crate) use with_width;

/// Like [`with_width`], for work that takes too little of a run's time to be compiled six times.
macro_rules! with_few_widths {
    ($maze:expr, $w:ident => $body:expr) => {
        $crate::board::with_width!(@arms $maze, $w, $body, 2 #[cfg(not(test))] 4 12)
    };
}
pub(crate) use with_few_widths;

impl<const W: usize> CellSet<W> {
    pub const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub fn single(cell: Cell) -> Self {
        Self::EMPTY.with(cell)
    }

    #[inline(always)]
    pub fn of(cells: &[Cell]) -> Self {
        cells.iter().copied().collect()
    }

    #[inline(always)]
    pub fn contains(&self, cell: Cell) -> bool {
        self.0[cell.index() / 64] >> (cell.index() % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, cell: Cell) {
        self.0[cell.index() / 64] |= 1 << (cell.index() % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, cell: Cell) {
        self.0[cell.index() / 64] &= !(1 << (cell.index() % 64));
    }

    /// A copy that holds `cell`. Every word is written, so that a narrow set can stay in registers.
    #[inline(always)]
    #[must_use]
    pub fn with(&self, cell: Cell) -> Self {
        let word = cell.index() / 64;
        let bit = 1 << (cell.index() % 64);
        Self::build(|i| self.0[i] | if i == word { bit } else { 0 })
    }

    #[inline(always)]
    #[must_use]
    pub fn without(&self, cell: Cell) -> Self {
        *self - Self::single(cell)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn intersects(&self, other: &Self) -> bool {
        !(*self & *other).is_empty()
    }

    #[inline(always)]
    pub fn is_subset(&self, other: &Self) -> bool {
        (*self - *other).is_empty()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// A hash of the set, whose high bits are its best.
    #[inline(always)]
    pub fn digest(&self) -> u32 {
        let mut hash = 0;
        for word in self.0 {
            let product = u128::from(hash ^ word ^ 0x2545_F491_4F6C_DD1D) * 0x9E37_79B9_7F4A_7C15;
            hash = product as u64 ^ (product >> 64) as u64;
        }
        (hash.wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32
    }

    /// How many cells of the set come before `cell` in reading order.
    #[inline(always)]
    pub fn rank(&self, cell: Cell) -> usize {
        let word = cell.index() / 64;
        let bit = cell.index() % 64;
        let before: u32 = self.0[..word].iter().map(|word| word.count_ones()).sum();
        (before + (self.0[word] & ((1 << bit) - 1)).count_ones()) as usize
    }

    /// The first cell in reading order.
    #[inline(always)]
    pub fn first(&self) -> Option<Cell> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(Cell::new(word * 64 + self.0[word].trailing_zeros() as usize))
    }

    /// The cells in reading order.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = Cell> + use<W> {
        let words = self.0;
        let mut at = 0;
        let mut bits = words[0];
        std::iter::from_fn(move || {
            while bits == 0 {
                at += 1;
                bits = *words.get(at)?;
            }
            let cell = Cell::new(at * 64 + bits.trailing_zeros() as usize);
            bits &= bits - 1;
            Some(cell)
        })
    }

    /// Every cell moved one step, in a grid whose rows are `stride` cells apart.
    #[inline(always)]
    #[must_use]
    pub fn step(&self, direction: Direction, stride: usize) -> Self {
        match direction {
            Direction::Up => self.shifted_back(stride),
            Direction::Right => self.shifted_forward(1),
            Direction::Down => self.shifted_forward(stride),
            Direction::Left => self.shifted_back(1),
        }
    }

    /// The bits of 64 cells, from the one at `index` on. Those past the end of the set mean nothing.
    #[inline(always)]
    pub(super) fn bits_from(&self, index: usize) -> u64 {
        let (word, bit) = (index / 64, index % 64);
        // The next word is shifted in two steps, since a single shift by 64 would overflow when `bit` is 0.
        self.0[word] >> bit | self.0[(word + 1).min(W - 1)] << 1 << (63 - bit)
    }

    /// The set with `distance` added to the index of every cell.
    #[inline(always)]
    fn shifted_forward(&self, distance: usize) -> Self {
        let words = Self::whole_words(distance);
        let bits = distance % 64;
        let word = |i: usize, back: usize| if i >= back { self.0[i - back] } else { 0 };
        // The carry is shifted in two steps, since a single shift by 64 would overflow when `bits` is 0.
        Self::build(|i| word(i, words) << bits | word(i, words + 1) >> 1 >> (63 - bits))
    }

    /// The set with `distance` taken from the index of every cell.
    #[inline(always)]
    fn shifted_back(&self, distance: usize) -> Self {
        let words = Self::whole_words(distance);
        let bits = distance % 64;
        let word = |i: usize| if i < W { self.0[i] } else { 0 };
        Self::build(|i| word(i + words) >> bits | word(i + words + 1) << 1 << (63 - bits))
    }

    /// The whole words in a shift by `distance`. For a narrow set the compiler knows that there are none.
    #[inline(always)]
    fn whole_words(distance: usize) -> usize {
        if W > NARROW { distance / 64 } else { 0 }
    }

    /// The set whose word `i` is `word(i)`. Unlike `std::array::from_fn`, this is sure to be inlined.
    #[inline(always)]
    pub(super) fn build(mut word: impl FnMut(usize) -> u64) -> Self {
        let mut words = [0; W];
        for (i, slot) in words.iter_mut().enumerate() {
            *slot = word(i);
        }
        Self(words)
    }
}

/// Implements operators on sets by applying an operation to each pair of words.
macro_rules! word_by_word {
    ($($name:ident $method:ident |$a:ident, $b:ident| $word:expr;)*) => {$(
        impl<const W: usize> $name for CellSet<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let combine = |$a: u64, $b: u64| $word;
                Self::build(|i| combine(self.0[i], other.0[i]))
            }
        }
    )*};
}

word_by_word! {
    BitAnd bitand |a, b| a & b;
    BitOr bitor |a, b| a | b;
    BitXor bitxor |a, b| a ^ b;
    Sub sub |a, b| a & !b;
}

impl<const W: usize> Default for CellSet<W> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<const W: usize> Serialize for CellSet<W> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.as_slice().serialize(serializer)
    }
}

impl<'de, const W: usize> Deserialize<'de> for CellSet<W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let words = Vec::<u64>::deserialize(deserializer)?;
        words.try_into().map(Self).map_err(|_| de::Error::custom("a set of cells has the wrong width"))
    }
}

impl<const W: usize> BitOrAssign for CellSet<W> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const W: usize> FromIterator<Cell> for CellSet<W> {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Self {
        let mut set = Self::EMPTY;
        for cell in cells {
            set.insert(cell);
        }
        set
    }
}
