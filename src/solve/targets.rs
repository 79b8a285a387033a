//! How far the boxes are from having a target each.

use rustc_hash::FxHashMap;

use crate::board::{Cell, CellSet, Maze, State, Way};
use crate::heuristic::{Distances, FAR, Matching};

/// The most memory for the distances among frozen boxes. Past it they are forgotten, and computed again when needed.
const CACHE_BYTES: usize = 24 << 20;

/// The distance from each place of a lone box to each target, with some boxes frozen on theirs as walls.
struct Costs {
    distances: Distances,
    /// A row of targets for each place that reaches one, after a first row that reaches none.
    rows: Vec<u16>,
    row_of: Vec<u32>,
    farthest: u16,
}

/// The least matching of boxes to targets: a lower bound on the pushes or pulls, and a test for deadlock.
pub(super) struct Targets<'a, const W: usize> {
    maze: &'a Maze,
    way: Way,
    cells: Vec<Cell>,
    costs: Vec<Costs>,
    by_frozen: FxHashMap<CellSet<W>, usize>,
    cached_bytes: usize,
    /// Counts the times that the cache was emptied, so that no two rows of costs ever have the same label.
    emptied: usize,
    matching: Matching,
    scaled: Vec<u16>,
    /// The work of computing distances, in units of about one generated state.
    pub effort: u64,
}

impl<'a, const W: usize> Targets<'a, W> {
    /// Boxes are to be pushed, or pulled, onto `cells`.
    pub fn new(maze: &'a Maze, way: Way, cells: &[Cell]) -> Self {
        let matching = Matching::new(cells.len());
        let (costs, by_frozen) = (Vec::new(), FxHashMap::default());
        Self {
            maze,
            way,
            cells: cells.to_vec(),
            costs,
            by_frozen,
            cached_bytes: 0,
            emptied: 0,
            matching,
            scaled: Vec::new(),
            effort: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.cached_bytes + self.matching.bytes()
    }

    /// The fewest pushes or pulls if the boxes never met, but for the `frozen` ones, which stand on targets for good.
    /// `None` if they cannot all reach a target.
    #[inline]
    pub fn bound(&mut self, state: &State, frozen: &CellSet<W>) -> Option<u32> {
        let at = self.by_frozen.get(frozen).copied().unwrap_or_else(|| self.add(frozen));
        let (costs, count) = (&self.costs[at], self.cells.len());
        for (slot, &cell) in state.boxes.iter().enumerate() {
            let row = costs.row_of[costs.distances.place(cell, state.player)] as usize;
            self.matching
                .set(slot, ((self.emptied + at) as u64) << 32 | row as u64, || &costs.rows[row * count..][..count]);
        }
        self.matching.solve()
    }

    /// A bound on the cost, if a push of each box costs its rate. The rates must be the same in every call.
    pub fn weighted(&mut self, (boxes, player): (&[Cell], Cell), rates: &[u64]) -> Option<u64> {
        let at = self.by_frozen.get(&CellSet::EMPTY).copied().unwrap_or_else(|| self.add(&CellSet::EMPTY));
        let (costs, count) = (&self.costs[at], self.cells.len());
        // Costs are matched in 16 bits, so large ones are rounded down to a unit.
        let unit = 1 + u64::from(costs.farthest) * rates.iter().max()? / u64::from(FAR);
        for (slot, (&cell, &rate)) in boxes.iter().zip(rates).enumerate() {
            let (row, scaled) = (costs.row_of[costs.distances.place(cell, player)] as usize, &mut self.scaled);
            self.matching.set(slot, row as u64, move || {
                let scale = |&pushes: &u16| if pushes == FAR { FAR } else { (u64::from(pushes) * rate / unit) as u16 };
                scaled.clear();
                scaled.extend(costs.rows[row * count..][..count].iter().map(scale));
                scaled
            });
        }
        Some(unit * u64::from(self.matching.solve()?))
    }

    /// For each target, how much dearer it is than the cheapest in the matching last found.
    pub fn surcharges(&self) -> Vec<u32> {
        self.matching.surcharges()
    }

    #[cold]
    fn add(&mut self, frozen: &CellSet<W>) -> usize {
        if self.cached_bytes > CACHE_BYTES {
            self.emptied += self.costs.len();
            self.costs.clear();
            self.by_frozen.clear();
            self.cached_bytes = 0;
        }
        let (maze, count) = (self.maze.with_walls(|cell| frozen.contains(cell)), self.cells.len());
        let mut costs = Costs {
            distances: Distances::new(&maze),
            rows: vec![FAR; count],
            row_of: vec![0; 4 * maze.size()],
            farthest: 0,
        };
        for (target, &cell) in self.cells.iter().enumerate() {
            let mut set = |place: usize, distance: u16| {
                if costs.row_of[place] == 0 {
                    costs.row_of[place] = (costs.rows.len() / count) as u32;
                    costs.rows.resize(costs.rows.len() + count, FAR);
                }
                costs.rows[costs.row_of[place] as usize * count + target] = distance;
                costs.farthest = costs.farthest.max(distance);
            };
            if frozen.contains(cell) {
                set(costs.distances.place(cell, cell), 0);
            } else {
                costs.distances.visit(&maze, self.way.reversed(), &[cell], set);
            }
        }
        self.cached_bytes += 2 * costs.rows.capacity() + 32 * maze.size() + 4 * size_of::<CellSet<W>>();
        self.effort += costs.rows.len() as u64 / 8;
        self.costs.push(costs);
        self.by_frozen.insert(*frozen, self.costs.len() - 1);
        self.costs.len() - 1
    }
}
