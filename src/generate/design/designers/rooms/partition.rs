//! Cutting a maze's rectangle into rooms, and joining them by doors.

use std::ops::RangeInclusive;

use rand::seq::{IndexedRandom, SliceRandom};

use crate::generate::random::FastRng;
use crate::generate::settings::Shape;

/// The columns, and the rows, within a room's walls. With its doors the largest room fits a bitboard of two words.
const ROOM_SIDE: RangeInclusive<usize> = 4..=7;

/// The boxes that a room may have, and the number with which rooms get deepest.
const ROOM_BOXES: RangeInclusive<usize> = 3..=8;
const BEST_ROOM_BOXES: f64 = 6.0;

/// The fewest squares within a room's walls for each of its boxes.
const SQUARES_PER_BOX: f64 = 3.6;

/// The rooms of a maze, in columns and rows.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    across: usize,
    down: usize,
}

/// A column and a row of the maze.
pub(super) type Point = (usize, usize);

/// The place of a room in the maze, with its walls. Neighbours share a wall.
pub(super) struct Plot {
    pub x: usize,
    pub y: usize,
    pub shape: Shape,
    /// The first door of every room but the first leads to a room before it.
    pub doors: Vec<Point>,
}

/// The grid of two or more rooms whose boxes come nearest to the best number, if any grid fits.
pub(super) fn grid_for(shape: &Shape) -> Option<Grid> {
    let counts = |side: usize| (side - 1).div_ceil(ROOM_SIDE.end() + 1)..=(side - 1) / (ROOM_SIDE.start() + 1);
    let grids = counts(shape.width).flat_map(|across| counts(shape.height).map(move |down| Grid { across, down }));
    let fits = |grid: &Grid| {
        let rooms = grid.across * grid.down;
        let squares = (shape.width - 1 - grid.across) * (shape.height - 1 - grid.down);
        let has_right_boxes = (rooms * ROOM_BOXES.start()..=rooms * ROOM_BOXES.end()).contains(&shape.boxes);
        rooms > 1 && has_right_boxes && squares as f64 >= SQUARES_PER_BOX * shape.boxes as f64
    };
    let miss = |grid: &Grid| (shape.boxes as f64 / (grid.across * grid.down) as f64 - BEST_ROOM_BOXES).abs();
    grids.filter(fits).min_by(|one, other| miss(one).total_cmp(&miss(other)))
}

/// Rooms that fill the maze and share out its boxes, joined by doors in a random tree.
pub(super) fn random_plots(shape: &Shape, rng: &mut FastRng) -> Option<Vec<Plot>> {
    let grid = grid_for(shape)?;
    let mut plots = Vec::new();
    for (y, height) in divide(shape.height, grid.down, rng) {
        for (x, width) in divide(shape.width, grid.across, rng) {
            plots.push(Plot { x, y, shape: Shape { width, height, boxes: 0, most_boxes: None }, doors: Vec::new() });
        }
    }
    // The boxes that do not divide evenly go to the largest rooms.
    plots.shuffle(rng);
    plots.sort_by_key(|plot| plot.shape.width * plot.shape.height);
    let count = plots.len();
    for (rank, plot) in plots.iter_mut().enumerate() {
        plot.shape.boxes = (shape.boxes + rank) / count;
    }
    plots.shuffle(rng);
    Some(join(plots, rng))
}

/// Cuts a side into `count` parts of nearly equal size, and returns where each begins and its size with both walls.
fn divide(side: usize, count: usize, rng: &mut FastRng) -> Vec<(usize, usize)> {
    let mut steps: Vec<usize> = (0..count).map(|part| (side - 1 + part) / count).collect();
    steps.shuffle(rng);
    let mut parts = Vec::new();
    let mut start = 0;
    for step in steps {
        parts.push((start, step + 1));
        start += step;
    }
    parts
}

/// Takes the rooms one at a time, and gives each a door to one that was taken before.
fn join(mut apart: Vec<Plot>, rng: &mut FastRng) -> Vec<Plot> {
    let mut joined: Vec<Plot> = Vec::new();
    while !apart.is_empty() {
        let next = apart.iter().position(|plot| !possible_doors(plot, &joined).is_empty()).unwrap_or(0);
        let mut plot = apart.remove(next);
        if let Some(&(neighbour, door)) = possible_doors(&plot, &joined).choose(rng) {
            joined[neighbour].doors.push(door);
            plot.doors.push(door);
        }
        joined.push(plot);
    }
    joined
}

/// The squares of a room's wall that could be a door to one of `others`, each with the index of that room.
fn possible_doors(plot: &Plot, others: &[Plot]) -> Vec<(usize, Point)> {
    let mut doors = Vec::new();
    for (index, other) in others.iter().enumerate() {
        for y in plot.y..plot.y + plot.shape.height {
            for x in plot.x..plot.x + plot.shape.width {
                let joins = |ends: [Point; 2]| {
                    ends.iter().any(|&end| plot.holds(end)) && ends.iter().any(|&end| other.holds(end))
                };
                if joins([(x.wrapping_sub(1), y), (x + 1, y)]) || joins([(x, y.wrapping_sub(1)), (x, y + 1)]) {
                    doors.push((index, (x, y)));
                }
            }
        }
    }
    doors
}

impl Plot {
    /// Whether a square is within the room's walls.
    fn holds(&self, (x, y): Point) -> bool {
        (self.x + 1..self.x + self.shape.width - 1).contains(&x)
            && (self.y + 1..self.y + self.shape.height - 1).contains(&y)
    }
}
