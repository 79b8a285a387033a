//! Random layouts.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::looks::{HALLS, halls, is_connected, places_for_goals};
use super::site::Site;
use crate::board::{Cell, CellSet, Direction, Floor, flood};
use crate::generate::random::FastRng;

/// How often a layout is drawn before the caller is told that there is none.
const TRIES: usize = 40;

/// The percentage of the site that is left as floor, unless the boxes need more.
const FLOOR_PERCENT: RangeInclusive<usize> = 46..=62;

/// A wall that joins two others may cut the floor, and only a flood fill tells. Above this many cells that is too slow, so no
/// such wall is built, and fewer layouts are tried.
const MAX_FLOODED_CELLS: usize = 1024;

/// The most cells that become wall in one step, with the dead ends that it fills.
const MAX_WALLS_AT_ONCE: usize = 4;

impl<const W: usize> Site<W> {
    /// A random layout with so many `goals`, unless none was found.
    pub fn random_layout(&self, goals: usize, rng: &mut FastRng) -> Option<Floor<W>> {
        let mut cells: Vec<Cell> = self.cells.iter().collect();
        let tries = (TRIES * MAX_FLOODED_CELLS / cells.len()).clamp(1, TRIES);
        (0..tries).find_map(|_| {
            let usual_floor = cells.len() * rng.random_range(FLOOR_PERCENT) / 100;
            cells.shuffle(rng);
            let floor = self.floor(self.cells | self.doors, CellSet::EMPTY);
            let mut drawing = Drawing { site: self, cells: &cells, floor, floor_cells: cells.len() };
            drawing.break_up_halls(rng);
            drawing.grow_walls(usual_floor.max(goals * 16 / 5 + 3), rng);
            drawing.place_goals(goals, rng);
            self.tidied(drawing.floor).filter(|floor| floor.goals.len() == goals)
        })
    }
}

/// A layout in the making.
struct Drawing<'a, const W: usize> {
    site: &'a Site<W>,
    /// The cells of the site, in a random order.
    cells: &'a [Cell],
    floor: Floor<W>,
    /// How many of them are floor.
    floor_cells: usize,
}

impl<const W: usize> Drawing<'_, W> {
    fn break_up_halls(&mut self, rng: &mut FastRng) {
        let mut corners = halls(&self.floor);
        for &corner in self.cells {
            // A wall may be refused, so there are as many tries as a hall has cells.
            for _ in 0..12 {
                let Some(kind) = corners.iter().position(|corners| corners.contains(corner)) else { break };
                let (x, y) = (rng.random_range(0..HALLS[kind].0), rng.random_range(0..HALLS[kind].1));
                if self.try_wall(Cell::new(corner.index() + y * self.site.stride() + x)) {
                    corners = halls(&self.floor);
                }
            }
        }
    }

    /// Builds walls in two passes over the cells, until only `floor_cells` are left.
    fn grow_walls(&mut self, floor_cells: usize, rng: &mut FastRng) {
        for &cell in self.cells.iter().chain(self.cells) {
            // Walls that grow from other walls make rooms and corridors, and lone ones only a field of pillars.
            if self.floor_cells > floor_cells && (self.floor_beside(cell) < 4 || rng.random_ratio(1, 4)) {
                self.try_wall(cell);
            }
        }
    }

    /// Places the goals: scattered, in clusters, or a mix of both.
    fn place_goals(&mut self, count: usize, rng: &mut FastRng) {
        let chance_to_cluster = [0.0, 0.5, 0.9][rng.random_range(0..3)];
        let places = places_for_goals(&self.floor) - self.site.doors;
        let mut goals = Vec::new();
        for _ in 0..50 * count {
            let cell = match goals.choose(rng) {
                _ if goals.len() == count => break,
                Some(&goal) if rng.random_bool(chance_to_cluster) => {
                    self.floor.step(goal, Direction::ALL[rng.random_range(0..4)])
                }
                _ => self.cells[rng.random_range(0..self.cells.len())],
            };
            if places.contains(cell) && !self.floor.goals.contains(cell) {
                self.floor.goals.insert(cell);
                goals.push(cell);
            }
        }
    }

    /// Puts a wall on a floor cell, and on the dead ends that this makes, unless that would spoil the floor. It looks only
    /// at the cells nearby where it can, since a large maze gets thousands of walls.
    fn try_wall(&mut self, cell: Cell) -> bool {
        let may_cut_floor = !self.floor.is_bypassed(&self.floor.cells, cell);
        if !self.is_open(cell) || may_cut_floor && self.cells.len() > MAX_FLOODED_CELLS {
            return false;
        }
        self.floor.cells.remove(cell);
        let mut built = vec![cell];
        flood(&mut built, |wall, direction| {
            let beside = self.floor.step(wall, direction);
            let is_dead_end = self.is_open(beside) && self.floor_beside(beside) < 2 && !self.site.is_corridor();
            if is_dead_end {
                self.floor.cells.remove(beside);
            }
            is_dead_end.then_some(beside)
        });
        let is_kept = built.len() <= MAX_WALLS_AT_ONCE
            && self.site.touches_all_sides(&self.floor)
            && (!may_cut_floor || is_connected(&self.floor));
        if is_kept {
            self.floor_cells -= built.len();
        } else {
            built.into_iter().for_each(|cell| self.floor.cells.insert(cell));
        }
        is_kept
    }

    /// Whether a cell is floor that may become wall.
    fn is_open(&self, cell: Cell) -> bool {
        self.floor.cells.contains(cell) && self.site.cells.contains(cell)
    }

    fn floor_beside(&self, cell: Cell) -> usize {
        Direction::ALL
            .into_iter()
            .filter(|&direction| self.floor.cells.contains(self.floor.step(cell, direction)))
            .count()
    }
}
