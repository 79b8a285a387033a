//! Maps of the regions into which patterns cut the floor.

use crate::board::Maze;
use crate::system::{prefetch_at, resident};

/// The shape of every pattern that leaves the floor in one piece.
pub(super) const UNCUT: u32 = 0;

/// Four boxes leave at most 13 regions, so a cell's region takes four bits, and a word of a map holds this many cells.
const CELLS_PER_WORD: u16 = 8;

/// Numbered ways to cut the floor. Each is a map from a cell's floor number to its region.
pub(super) struct Shapes {
    map_words: usize,
    maps: Vec<u32>,
    region_counts: Vec<u8>,
}

/// The maps of all shapes, in a form that stays in registers.
#[derive(Clone, Copy)]
pub(super) struct Maps<'a> {
    pub words: &'a [u32],
    pub map_words: usize,
}

/// Where a map has the region of some cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    word: u16,
    shift: u16,
}

impl Place {
    #[inline(always)]
    pub fn of(floor_number: u16) -> Self {
        Self { word: floor_number / CELLS_PER_WORD, shift: floor_number % CELLS_PER_WORD * 4 }
    }

    #[inline(always)]
    pub fn region_in(self, map: &[u32]) -> usize {
        (map[usize::from(self.word)].wrapping_shr(self.shift.into()) & 0xF) as usize
    }
}

impl<'a> Maps<'a> {
    #[inline(always)]
    pub fn of(self, shape: u32) -> &'a [u32] {
        &self.words[shape as usize * self.map_words..]
    }

    #[inline(always)]
    pub fn region(self, shape: u32, floor_number: u16) -> usize {
        Place::of(floor_number).region_in(self.of(shape))
    }

    #[inline(always)]
    pub fn prefetch(self, shape: u32) {
        prefetch_at(self.words, shape as usize * self.map_words);
        prefetch_at(self.words, (shape as usize + 1) * self.map_words - 1);
    }
}

impl Shapes {
    /// Only the shape `UNCUT`.
    pub fn new(maze: &Maze) -> Self {
        let mut shapes = Self::none(maze);
        shapes.push(&Self::blank_map(maze), 1);
        shapes
    }

    pub fn none(maze: &Maze) -> Self {
        Self { map_words: Self::blank_map(maze).len(), maps: Vec::new(), region_counts: Vec::new() }
    }

    /// A map that has every cell in region 0.
    pub fn blank_map(maze: &Maze) -> Vec<u32> {
        vec![0; maze.cells().len().div_ceil(CELLS_PER_WORD.into())]
    }

    /// Puts a cell that `map` has in region 0 into `region`.
    #[inline(always)]
    pub fn mark(map: &mut [u32], floor_number: u16, region: u32) {
        let Place { word, shift } = Place::of(floor_number);
        map[usize::from(word)] |= region << shift;
    }

    pub fn len(&self) -> u32 {
        self.region_counts.len() as u32
    }

    #[inline(always)]
    pub fn maps(&self) -> Maps<'_> {
        Maps { words: &self.maps, map_words: self.map_words }
    }

    #[inline(always)]
    pub fn region_count(&self, shape: u32) -> usize {
        usize::from(self.region_counts[shape as usize])
    }

    pub fn bytes(&self) -> usize {
        resident(&self.maps) + resident(&self.region_counts)
    }

    /// The bytes of one shape: its map, and its count of regions.
    pub fn bytes_each(&self) -> usize {
        self.map_words * size_of::<u32>() + 1
    }

    /// Adds a shape, and returns its number.
    pub fn push(&mut self, map: &[u32], region_count: usize) -> u32 {
        self.maps.extend_from_slice(map);
        self.region_counts.push(region_count as u8);
        self.len() - 1
    }

    pub fn append(&mut self, more: &Self) {
        self.maps.extend_from_slice(&more.maps);
        self.region_counts.extend_from_slice(&more.region_counts);
    }

    /// Puts `earlier` before these shapes. Moving these in place takes less memory than appending them to the others.
    pub fn prepend(&mut self, earlier: &Self) {
        self.maps.splice(..0, earlier.maps.iter().copied());
        self.region_counts.splice(..0, earlier.region_counts.iter().copied());
    }
}
