//! An order of the floor's cells that keeps diagrams small.
//!
//! The nodes of a level have to tell apart all that the cells before it mean for the cells after it. That grows exponentially
//! with the level's *width*: the cells whose neighbourhood lies on both sides of it. So the order is found by a beam search
//! over its beginnings, in which each level costs an exponential of its width.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::nodes::hash;
use crate::board::{Cell, Direction, Maze};
use crate::control::Stop;

/// The beginnings that are kept, times the square of the cells, and the most on any maze.
const WORK: usize = 2_000_000;
const MAX_BEAM: usize = 200;

/// What a cell adds to a width, if a box can stand on it and if none can.
const LIVE_WEIGHT: usize = 5;
const DEAD_WEIGHT: usize = 3;

/// The logarithm of what each unit of width multiplies a level's cost by, and the width beyond which all cost the same.
const GROWTH: f64 = 0.12;
const MAX_PRICED_WIDTH: usize = 5000;

/// A beginning is judged as if its last width went on for so many more levels.
const LOOKAHEAD: f64 = 4.0;

const CELLS_COPIED_PER_WORK: usize = 200;

pub(crate) struct CellOrder {
    cells: Vec<Cell>,
    /// The level of each cell, by the cell's index.
    levels: Vec<u16>,
    /// The sum of the costs of its levels. The work of a closure rises with it.
    pub cost: f64,
}

/// The beginning of an order. Cells are known by their places in the maze's list.
#[derive(Clone)]
struct Beginning {
    cells: Vec<u16>,
    /// The other cells that share a neighbourhood with one of those.
    candidates: Vec<u16>,
    /// For each cell, how many of its neighbourhood have been taken.
    taken: Vec<u8>,
    is_seen: Vec<bool>,
    /// A hash of the set of its cells.
    key: u64,
    width: usize,
    cost: f64,
}

/// A beginning and one more cell.
struct Extension {
    parent: usize,
    cell: u16,
    key: u64,
    width: usize,
    cost: f64,
}

impl CellOrder {
    /// `spend` hears of the work, in the units of [`Usage`](super::Usage).
    pub fn narrow(maze: &Maze, is_live: &[bool], spend: &mut dyn FnMut(u64) -> Result<(), Stop>) -> Result<Self, Stop> {
        let cells = maze.cells();
        let place = |cell: Cell| cells.binary_search(&cell).expect("it is floor");
        let around = |&cell: &Cell| {
            let neighbours = Direction::ALL.into_iter().filter_map(|direction| maze.neighbour(cell, direction));
            neighbours.chain([cell]).map(place).collect()
        };
        let neighbourhoods: Vec<Vec<usize>> = cells.iter().map(around).collect();
        let weight = |cell: &Cell| if is_live[cell.index()] { LIVE_WEIGHT } else { DEAD_WEIGHT };
        let weights: Vec<usize> = cells.iter().map(weight).collect();
        let widths = 0..=MAX_PRICED_WIDTH.min(LIVE_WEIGHT * cells.len());
        let prices: Vec<f64> = widths.map(|width| libm::exp(GROWTH * width as f64)).collect();
        let beam = (WORK / cells.len().pow(2)).clamp(1, MAX_BEAM);

        let (taken, is_seen) = (vec![0; cells.len()], vec![false; cells.len()]);
        let mut beginnings =
            vec![Beginning { cells: Vec::new(), candidates: Vec::new(), taken, is_seen, key: 0, width: 0, cost: 0.0 }];
        let all: Vec<u16> = (0..cells.len() as u16).collect();
        for step in 0..cells.len() {
            // The levels in the middle have the most nodes.
            let part = (step as f64 + 0.5) / cells.len() as f64;
            let centrality = 4.0 * part * (1.0 - part);
            let price = |width: usize| centrality * centrality * prices[width.min(MAX_PRICED_WIDTH)];
            let mut extensions: Vec<Extension> = Vec::new();
            let mut by_key = FxHashMap::default();
            for (parent, beginning) in beginnings.iter().enumerate() {
                for &cell in if beginning.cells.is_empty() { &all } else { &beginning.candidates } {
                    let mut width = beginning.width;
                    for &centre in &neighbourhoods[cell as usize] {
                        let taken = beginning.taken[centre] as usize;
                        width += weights[centre] * usize::from(taken == 0);
                        width -= weights[centre] * usize::from(taken + 1 == neighbourhoods[centre].len());
                    }
                    let key = beginning.key ^ hash([cell.into(), 1, 0]);
                    let extension = Extension { parent, cell, key, width, cost: beginning.cost + price(width) };
                    match by_key.entry(key) {
                        Entry::Vacant(place) => {
                            place.insert(extensions.len());
                            extensions.push(extension);
                        }
                        Entry::Occupied(known) if extension.cost < extensions[*known.get()].cost => {
                            extensions[*known.get()] = extension;
                        }
                        Entry::Occupied(_) => {}
                    }
                }
            }
            spend((extensions.len() + beam * cells.len() / CELLS_COPIED_PER_WORK) as u64 / 2)?;
            let outlook = |extension: &Extension| extension.cost + LOOKAHEAD * price(extension.width);
            extensions.sort_by(|one, other| outlook(one).total_cmp(&outlook(other)));
            extensions.truncate(beam);
            beginnings =
                extensions.iter().map(|next| beginnings[next.parent].extended(next, &neighbourhoods)).collect();
        }
        let best = &beginnings[0];
        Ok(Self::of(maze, best.cells.iter().map(|&place| cells[place as usize]).collect(), best.cost))
    }

    fn of(maze: &Maze, cells: Vec<Cell>, cost: f64) -> Self {
        let mut levels = vec![0; maze.size()];
        (0..).zip(&cells).for_each(|(level, cell)| levels[cell.index()] = level);
        Self { cells, levels, cost }
    }

    pub fn reversed(&self, maze: &Maze) -> Self {
        Self::of(maze, self.cells.iter().rev().copied().collect(), self.cost)
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn level(&self, cell: Cell) -> usize {
        self.levels[cell.index()].into()
    }
}

impl Beginning {
    fn extended(&self, &Extension { cell, key, width, cost, .. }: &Extension, neighbourhoods: &[Vec<usize>]) -> Self {
        let mut next = Self { key, width, cost, ..self.clone() };
        next.cells.push(cell);
        next.candidates.retain(|&other| other != cell);
        next.is_seen[cell as usize] = true;
        for &centre in &neighbourhoods[cell as usize] {
            next.taken[centre] += 1;
            for &near in &neighbourhoods[centre] {
                if !std::mem::replace(&mut next.is_seen[near], true) {
                    next.candidates.push(near as u16);
                }
            }
        }
        next
    }
}
