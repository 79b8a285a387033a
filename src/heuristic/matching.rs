//! Minimum-cost bipartite matching: the cheapest way to give each box a target of its own.

use super::FAR;
use crate::control::{Control, Stop};

/// The target of a box that has none, and the holder of a target that has none.
const NONE: usize = usize::MAX;

/// The cost of a pair that cannot be matched: more than any matching without one.
const BARRED: i32 = 1 << 28;

/// A distance this long can only come from a barred pair, whatever the prices.
const UNREACHABLE: i32 = BARRED / 2;

/// Prices only fall, so over many calls they would drift towards `BARRED`. Below this the matching starts afresh.
const MIN_PRICE: i32 = -BARRED / 8;

/// So many boxes are matched in too little time to be worth a look at the clock.
const UNTIMED_SLOTS: usize = 32;

/// The Hungarian method, which keeps its work between calls: only boxes whose costs changed are matched anew.
///
/// Each target has a price, and every matched box has a target whose cost less its price is the least for that box.
pub(crate) struct Matching {
    /// The number of targets, and of slots for boxes. A slot that is never set takes any target at no cost, so there may
    /// be fewer boxes than targets.
    size: usize,
    /// For each box, a row with its cost to each target.
    costs: Vec<i32>,
    /// For each box, the caller's name for its row of costs, by which an unchanged row is recognised.
    labels: Vec<u64>,
    prices: Vec<i32>,
    /// For each target, the slot of the box that has it.
    holders: Vec<usize>,
    /// For each box, its target.
    targets: Vec<usize>,
    /// For each target, the length of the shortest augmenting path to it so far, and the last box on that path.
    distances: Vec<i32>,
    via: Vec<u32>,
    /// `i32::MAX` for a target whose distance is final, else 0. As a mask, it lets the loops run without branches.
    closed: Vec<i32>,
}

impl Matching {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            costs: vec![0; size * size],
            labels: vec![u64::MAX; size],
            prices: vec![0; size],
            holders: vec![NONE; size],
            targets: vec![NONE; size],
            distances: vec![0; size],
            via: vec![0; size],
            closed: vec![0; size],
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.costs.as_slice())
    }

    /// Gives the box in `slot` its cost to each target, `FAR` if barred. Equal labels must mean equal costs.
    #[inline]
    pub fn set<'a>(&mut self, slot: usize, label: u64, costs: impl FnOnce() -> &'a [u16]) {
        if self.labels[slot] == label {
            return;
        }
        self.labels[slot] = label;
        for (cost, &new) in self.costs[slot * self.size..][..self.size].iter_mut().zip(costs()) {
            *cost = if new == FAR { BARRED } else { new.into() };
        }
        let target = std::mem::replace(&mut self.targets[slot], NONE);
        if target != NONE {
            self.holders[target] = NONE;
        }
    }

    /// The least total cost, or `None` if the boxes cannot all have a target.
    pub fn solve(&mut self) -> Option<u32> {
        if self.prices.iter().any(|&price| price < MIN_PRICE) {
            self.prices.fill(0);
            self.holders.fill(NONE);
            self.targets.fill(NONE);
        }
        for slot in 0..self.size {
            if self.targets[slot] == NONE {
                self.assign(slot)?;
            }
        }
        Some((0..self.size).map(|slot| self.costs[slot * self.size + self.targets[slot]] as u32).sum())
    }

    /// Like [`solve`](Self::solve), but gives up when `control` says so. A thousand boxes can take a second.
    pub fn solve_in_time(&mut self, control: &Control) -> Result<Option<u32>, Stop> {
        for slot in (0..self.size).skip(UNTIMED_SLOTS) {
            if self.targets[slot] == NONE {
                control.check()?;
                if self.assign(slot).is_none() {
                    return Ok(None);
                }
            }
        }
        Ok(self.solve())
    }

    /// The target of the box in `slot`, in the matching last found.
    pub fn target(&self, slot: usize) -> usize {
        self.targets[slot]
    }

    /// For each target, how far its price is below the highest. With these added to the costs, each box of the
    /// matching last found has a target that is cheapest for it.
    pub fn surcharges(&self) -> Vec<u32> {
        let highest = self.prices.iter().copied().max().unwrap_or(0);
        self.prices.iter().map(|price| highest.abs_diff(*price)).collect()
    }

    /// Finds a target for `slot` along the shortest augmenting path: a chain of boxes that each pass their target on.
    /// The search is Dijkstra's, over the costs less the prices.
    fn assign(&mut self, slot: usize) -> Option<()> {
        let size = self.size;
        // Slices of a known length spare the loops their bounds checks.
        let distances = &mut self.distances[..size];
        let via = &mut self.via[..size];
        let closed = &mut self.closed[..size];
        let prices = &mut self.prices[..size];
        distances.fill(i32::MAX);
        closed.fill(0);
        let mut from = slot;
        let mut so_far = 0;
        let (mut target, total) = loop {
            let costs = &self.costs[from * size..][..size];
            let mut nearest = i32::MAX;
            for at in 0..size {
                let distance = so_far + costs[at] - prices[at];
                let is_nearer = distance < distances[at];
                distances[at] = if is_nearer { distance } else { distances[at] };
                via[at] = if is_nearer { from as u32 } else { via[at] };
                nearest = nearest.min(distances[at] | closed[at]);
            }
            if nearest >= UNREACHABLE {
                return None;
            }
            // Among equally near targets a free one ends the search, and goals in one room tie often.
            let mut ties = (0..size).filter(|&at| distances[at] | closed[at] == nearest);
            if let Some(free) = ties.clone().find(|&at| self.holders[at] == NONE) {
                break (free, nearest);
            }
            let taken = ties.next()?;
            closed[taken] = i32::MAX;
            from = self.holders[taken];
            so_far = nearest - (self.costs[from * size + taken] - prices[taken]);
        };
        // Lowering the closed targets' prices keeps each box's target the cheapest for it once the path is flipped.
        for at in 0..size {
            prices[at] -= (total - distances[at].min(total)) & closed[at];
        }
        while target != NONE {
            let holder = via[target] as usize;
            self.holders[target] = holder;
            target = std::mem::replace(&mut self.targets[holder], target);
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn cheapest(rows: &[Vec<u16>], taken: u32) -> Option<u32> {
        let Some((row, rest)) = rows.split_first() else { return Some(0) };
        let open = (0..row.len()).filter(|&at| taken >> at & 1 == 0 && row[at] != FAR);
        open.filter_map(|at| Some(u32::from(row[at]) + cheapest(rest, taken | 1 << at)?)).min()
    }

    #[test]
    fn updates_agree_with_trying_every_assignment() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for size in 1..=6 {
            let mut matching = Matching::new(size);
            let mut rows = vec![vec![0; size]; size];
            let mut barred = 0;
            for label in 0..2000 {
                let slot = if label < size { label } else { rng.random_range(0..size) };
                rows[slot].fill_with(|| if rng.random_bool(0.4) { FAR } else { rng.random_range(0..30) });
                matching.set(slot, label as u64, || &rows[slot]);
                if label >= size && rng.random_bool(0.7) {
                    assert_eq!(matching.solve(), cheapest(&rows, 0), "{rows:?}");
                    barred += usize::from(cheapest(&rows, 0).is_none());
                }
            }
            assert!(barred > 0);
        }
    }
}
