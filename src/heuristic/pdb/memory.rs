//! What pattern databases will cost, told before they are built.

use bytesize::ByteSize;

use super::cutter::{Cut, cutter, work_per_pattern};
use super::databases::{MAX_ENTRIES, PatternDatabases, Sample, with_size};
use super::entry::PACKED_REGIONS;
use super::layout::BYTES_PER_PATTERN;
use super::rank::unrank;
use super::shapes::Shapes;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Cell, Maze};
use crate::system::HUGE_PAGE;

/// The patterns whose shapes are found in order to estimate a database's memory and work.
const SAMPLES: usize = 1024;

/// What the sample's bytes are multiplied by, so that an estimate errs on the high side.
const SAFETY_FACTOR: f64 = 1.25;

/// 2³² divided by the golden ratio. Its multiples spread evenly, and fall in with no period of the ranks.
const GOLDEN_STEP: u64 = 0x9E37_79B9;

/// The arrays of a database, each of which may end in a huge page that it hardly uses.
const LARGE_ARRAYS: usize = 4;

/// The most work for the databases that a caller has not asked for, in nanoseconds of one core. It is just enough for the
/// patterns of four boxes on every xSokoban maze.
const QUICK_WORK: f64 = 1.25e9;

impl PatternDatabases {
    /// The memory that all databases up to `pattern_size` take, estimated a little high, or `None` if they would have
    /// too many entries.
    pub fn estimate(&self, maze: &Maze, pattern_size: usize) -> Option<usize> {
        let sizes = 1..=pattern_size.min(self.boxes);
        let patterns = sizes.clone().fold(0usize, |sum, size| sum.saturating_add(self.patterns(size)));
        (patterns < MAX_ENTRIES).then(|| sizes.map(|size| self.estimate_one(maze, size)).sum())
    }

    /// The largest pattern size, up to `wanted`, whose databases are built or fit in `memory`.
    pub fn largest_that_fits(&self, maze: &Maze, wanted: usize, memory: usize) -> usize {
        let fits =
            |&size: &usize| size <= self.pattern_size() || self.estimate(maze, size).is_some_and(|need| need <= memory);
        (1..=wanted).take_while(fits).last().unwrap_or(0)
    }

    /// The largest pattern size, from 1 to `wanted`, whose database one core builds in under two seconds. That is reckoned
    /// from the maze alone, so it is the same on every machine.
    pub fn largest_quick(&self, maze: &Maze, wanted: usize) -> usize {
        let is_quick = |&size: &usize| {
            let is_within = |share| self.patterns(size) as f64 * work_per_pattern(maze, share) <= QUICK_WORK;
            // A sample is taken only if the share decides.
            is_within(1.0) || is_within(0.0) && is_within(self.sample(maze, size).flooded_share)
        };
        (2..=wanted).take_while(is_quick).last().unwrap_or(1)
    }

    /// The memory of the databases up to the size `wanted`, or of as many as fit in `limit`.
    pub fn memory_wanted(&self, maze: &Maze, wanted: usize, limit: usize) -> usize {
        self.estimate(maze, self.largest_that_fits(maze, wanted, limit)).unwrap_or(limit)
    }

    /// Fails, naming the largest size that fits, if the databases up to `pattern_size` need more than `memory`.
    pub fn check_fit(&self, maze: &Maze, pattern_size: usize, memory: usize) -> Result<()> {
        let fits = self.largest_that_fits(maze, pattern_size, memory);
        if fits == pattern_size {
            return Ok(());
        }
        let problem = match self.estimate(maze, pattern_size) {
            Some(need) => format!(
                "need about {}, and the memory limit leaves {} for them",
                ByteSize(need as u64),
                ByteSize(memory as u64)
            ),
            None => format!("would pass the limit of {MAX_ENTRIES} entries"),
        };
        let advice = match fits {
            0 => "no order fits beside the program and its search, so raise the limit".to_owned(),
            _ => format!("the highest order that fits is {fits}"),
        };
        Err(Error::new(ErrorKind::Memory, format!("the pattern tables of order {pattern_size} {problem}; {advice}")))
    }

    /// The memory that the database of patterns of `size` boxes takes.
    fn estimate_one(&self, maze: &Maze, size: usize) -> usize {
        let patterns = self.patterns(size);
        // Each box adds at most three regions. One more byte for each pattern is a margin.
        let worst_overflow = overflow_bytes(1 + 3 * size);
        let at_worst = patterns * (BYTES_PER_PATTERN + worst_overflow + self.shapes.bytes_each() + 1);
        if at_worst < HUGE_PAGE {
            // So little is not worth a sample. `resident` counts small arrays twice.
            return 2 * at_worst;
        }
        let overflow_and_shapes = (self.sample(maze, size).bytes * SAFETY_FACTOR * patterns as f64) as usize;
        let total = BYTES_PER_PATTERN * patterns + overflow_and_shapes;
        total + total.min(LARGE_ARRAYS * HUGE_PAGE)
    }

    fn sample(&self, maze: &Maze, size: usize) -> &Sample {
        self.samples[size - 1].get_or_init(|| self.take_sample(maze, size))
    }

    /// Cuts the floor by an even sample of the patterns of `size` boxes.
    fn take_sample(&self, maze: &Maze, size: usize) -> Sample {
        let patterns = self.patterns(size);
        let samples = patterns.min(SAMPLES);
        let mut cutter = cutter(maze, &self.floor_numbers);
        let mut map = Shapes::blank_map(maze);
        let (mut bytes, mut flooded) = (0, 0);
        for sample in 0..samples as u64 {
            let fraction = sample * GOLDEN_STEP % (1 << 32);
            let rank = ((fraction * patterns as u64) >> 32) as usize;
            let mut cells = self.cells_of(size, rank);
            // Members that cut nothing are left out until the pattern is found whose shape this one shares.
            while !cells.is_empty() {
                cutter.set_others(&cells[1..]);
                let floods = cutter.floods();
                let cut = cutter.cut(&cells, &mut map);
                if cells.len() == size {
                    flooded += cutter.floods() - floods;
                }
                match cut {
                    Cut::AsWithout(member) => {
                        cells.remove(member);
                    }
                    Cut::New { regions } => {
                        bytes += overflow_bytes(regions);
                        if cells.len() == size {
                            bytes += self.shapes.bytes_each();
                        }
                        break;
                    }
                }
            }
        }
        Sample { bytes: bytes as f64 / samples as f64, flooded_share: flooded as f64 / samples as f64 }
    }

    /// The cells of the pattern of `size` boxes that has `rank`.
    fn cells_of(&self, size: usize, rank: usize) -> Vec<Cell> {
        with_size!(size, K => unrank::<K>(rank, self.live.len()).map(|member| self.live[member as usize]).to_vec())
    }
}

fn overflow_bytes(regions: usize) -> usize {
    if regions > PACKED_REGIONS { regions * size_of::<u16>() } else { 0 }
}
