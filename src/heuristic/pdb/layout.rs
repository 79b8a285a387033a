//! The first step of building a database: finding the shape of each pattern, and making room for its values.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::cutter::{Cut, cutter};
use super::databases::{MAX_PATTERN_SIZE, PatternDatabases, with_size};
use super::entry::{DEAD, Entry};
use super::rank::{advance, rank, unrank};
use super::shapes::{Shapes, UNCUT};
use crate::board::Maze;
use crate::control::{Control, Progress, Stop};
use crate::system::prefer_huge_pages;

/// The share of a database's building time that this step takes, roughly.
pub(super) const LAYOUT_SHARE: f64 = 0.3;

/// The bytes that every pattern takes: its entry, and two more while its database is built.
pub(super) const BYTES_PER_PATTERN: usize = size_of::<Entry>() + size_of::<u16>();

/// The work of one task, in patterns times words of a set. A task is short, so that a cancellation is soon seen.
const CHUNK_WORK: usize = 1 << 16;

/// Sets with fewer words than this are hardly quicker to flood.
const MIN_WORDS: usize = 4;

const CHUNKS_PER_REPORT: usize = 32;

/// Appends the entries of the patterns of `size` boxes, with their shapes. Every value is dead. Unless it `packs_values`, all
/// of them overflow. Returns about how often filling them in will visit a pattern.
pub(super) fn lay_out(
    databases: &mut PatternDatabases,
    maze: &Maze,
    size: usize,
    packs_values: bool,
    control: &Control,
) -> Result<usize, Stop> {
    let base = databases.entries.len();
    let patterns = databases.patterns(size);
    let room = control.memory().checked_sub(databases.bytes() + BYTES_PER_PATTERN * patterns).ok_or(Stop::Memory)?;
    let mut entries = vec![0; base + patterns];
    prefer_huge_pages(&entries);
    entries[..base].copy_from_slice(&databases.entries);

    let added = Mutex::new(Added { shapes: Shapes::none(maze), overflow: 0, cut_patterns: 0 });
    let layout = Layout { databases, maze, packs_values, room, added };
    layout.write_all(size, &mut entries[base..], control)?;
    let Added { mut shapes, overflow, cut_patterns } =
        layout.added.into_inner().expect("a worker's panic ends the build");

    shapes.prepend(&databases.shapes);
    databases.shapes = shapes;
    databases.entries = entries;
    databases.overflow.reserve_exact(overflow);
    databases.overflow.resize(databases.overflow.len() + overflow, DEAD as u16);
    Ok(patterns + cut_patterns)
}

/// What the new patterns need besides their entries.
struct Added {
    shapes: Shapes,
    overflow: usize,
    cut_patterns: usize,
}

struct Layout<'a> {
    databases: &'a PatternDatabases,
    maze: &'a Maze,
    packs_values: bool,
    /// The bytes that `added` may take.
    room: usize,
    added: Mutex<Added>,
}

impl Layout<'_> {
    /// Writes the entry of every pattern of `size` boxes.
    fn write_all(&self, size: usize, entries: &mut [u64], control: &Control) -> Result<(), Stop> {
        let patterns = entries.len();
        let chunk = CHUNK_WORK / self.maze.words().max(MIN_WORDS);
        let chunks_done = AtomicUsize::new(0);
        let write_chunk = |first: usize, entries: &mut [u64]| {
            control.check()?;
            let own_shapes = with_size!(size, K => self.find_shapes::<K>(first, entries));
            let done = chunks_done.fetch_add(1, Ordering::Relaxed);
            if done.is_multiple_of(CHUNKS_PER_REPORT) {
                let done = LAYOUT_SHARE * (done * chunk) as f64 / patterns as f64;
                control.report(Progress::Table { order: size, done });
            }
            self.turn_into_entries(entries, &own_shapes)
        };
        match patterns.div_ceil(chunk) {
            0 => Ok(()),
            1 => write_chunk(0, entries),
            tasks => control.in_pool(tasks, || {
                let chunks = entries.par_chunks_mut(chunk).with_max_len(1);
                chunks.enumerate().try_for_each(|(index, entries)| write_chunk(index * chunk, entries))
            }),
        }
    }

    /// Writes the shapes of the patterns from the rank `first` on, and returns the new ones. These are numbered as if they
    /// followed the shapes of the smaller patterns.
    fn find_shapes<const K: usize>(&self, first: usize, found: &mut [u64]) -> Shapes {
        let mut own_shapes = Shapes::none(self.maze);
        let mut cutter = cutter(self.maze, &self.databases.floor_numbers);
        let mut map = Shapes::blank_map(self.maze);
        let mut members = unrank::<K>(first, self.databases.live.len());
        let mut shape_of_others = UNCUT;
        for (index, shape) in found.iter_mut().enumerate() {
            let cells = members.map(|member| self.databases.live[member as usize]);
            // The other members change only when the first starts again from 0.
            if index == 0 || members[0] == 0 {
                cutter.set_others(&cells[1..]);
                shape_of_others = self.shape_without(&members, 0);
            }
            *shape = u64::from(match cutter.cut(&cells, &mut map) {
                Cut::AsWithout(0) => shape_of_others,
                Cut::AsWithout(member) => self.shape_without(&members, member),
                Cut::New { regions } => self.databases.shapes.len() + own_shapes.push(&map, regions),
            });
            advance(&mut members, 1);
        }
        own_shapes
    }

    /// Turns what `find_shapes` wrote into entries.
    fn turn_into_entries(&self, found: &mut [u64], own_shapes: &Shapes) -> Result<(), Stop> {
        let added = || self.added.lock().expect("a worker's panic ends the build");
        let shapes_before = {
            let mut added = added();
            added.shapes.append(own_shapes);
            added.shapes.len() - own_shapes.len()
        };
        let mut overflowing = Vec::new();
        let (mut values, mut cut_patterns) = (0, 0);
        for entry in found {
            let shape = *entry as u32;
            let (shape, regions) = match shape.checked_sub(self.databases.shapes.len()) {
                Some(own) => (shape + shapes_before, own_shapes.region_count(own)),
                None => (shape, self.databases.shapes.region_count(shape)),
            };
            cut_patterns += usize::from(regions > 1);
            match Entry::packed(shape, regions).filter(|_| self.packs_values) {
                Some(packed) => *entry = packed.0,
                None => {
                    overflowing.push((entry, shape, values));
                    values += regions;
                }
            }
        }

        let mut added = added();
        let offset = self.databases.overflow.len() + added.overflow;
        added.overflow += values;
        added.cut_patterns += cut_patterns;
        if added.shapes.bytes() + added.overflow * size_of::<u16>() > self.room || offset + values > u32::MAX as usize {
            return Err(Stop::Memory);
        }
        drop(added);
        for (entry, shape, own_offset) in overflowing {
            *entry = Entry::overflowing(shape, (offset + own_offset) as u32).0;
        }
        Ok(())
    }

    /// The shape of the smaller pattern that lacks the member at the index `left_out`.
    fn shape_without<const K: usize>(&self, members: &[u32; K], left_out: usize) -> u32 {
        if K == 1 {
            return UNCUT;
        }
        // An array cannot have the length `K - 1`, so this one is longer, and only its start is used.
        let rest: [u32; MAX_PATTERN_SIZE] =
            std::array::from_fn(|i| members[(i + usize::from(i >= left_out)).min(K - 1)]);
        Entry(self.databases.entries[self.databases.bases[K - 2] as usize + rank(&rest[..K - 1])]).shape()
    }
}
