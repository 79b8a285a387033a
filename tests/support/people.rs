//! The measures of difficulty for people, each by its definition, and searches over single steps.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Position, Puzzle, Square};

/// Dijkstra's algorithm.
pub fn least_cost<T: Clone + Eq + Hash>(
    start: T,
    is_end: impl Fn(&T) -> bool,
    successors: impl Fn(&T) -> Vec<(u64, T)>,
) -> Option<u64> {
    // The states that wait, by their cost.
    let mut open = BTreeMap::from([(0, vec![start])]);
    let mut closed = FxHashSet::default();
    while let Some((cost, states)) = open.pop_first() {
        for here in states.into_iter().filter(|here| closed.insert(here.clone())) {
            if is_end(&here) {
                return Some(cost);
            }
            for (step, next) in successors(&here) {
                open.entry(cost + step).or_default().push(next);
            }
        }
    }
    None
}

impl Puzzle {
    fn is_packed(&self, boxes: &[Square]) -> bool {
        boxes.iter().all(|at| self.goals.contains(at))
    }

    /// The least cost in single steps, if a push costs 1 plus the box's weight.
    pub fn cheapest(&self, weights: &[u32]) -> Option<u64> {
        let successors = |(boxes, player): &(Vec<Square>, Square)| {
            let take = |step: isize| {
                let next = player.wrapping_add_signed(step);
                let mut boxes = boxes.clone();
                let Some(slot) = boxes.iter().position(|&at| at == next) else {
                    return self.is_floor[next].then_some((1, (boxes, next)));
                };
                let beyond = next.wrapping_add_signed(step);
                let is_free = self.is_floor[beyond] && !boxes.contains(&beyond);
                boxes[slot] = beyond;
                is_free.then_some((1 + u64::from(weights[slot]), (boxes, next)))
            };
            self.steps().into_iter().filter_map(take).collect()
        };
        least_cost((self.boxes.clone(), self.player), |(boxes, _)| self.is_packed(boxes), successors)
    }

    /// The fewest stretches of pushes that solve the level, if each keeps to one group. `groups` has the group of each box.
    fn fewest_stretches(&self, groups: &[usize]) -> Option<u64> {
        let successors = |(boxes, player, last): &(Vec<Square>, Square, Option<usize>)| {
            let push = |(after, player): (Vec<Square>, Square)| {
                let slot = (0..).find(|&slot| after[slot] != boxes[slot]).unwrap();
                let region = self.region(&after, player);
                (u64::from(Some(groups[slot]) != *last), (after, region, Some(groups[slot])))
            };
            self.moves(boxes, *player, false).into_iter().map(push).collect()
        };
        least_cost((self.boxes.clone(), self.player, None), |(boxes, ..)| self.is_packed(boxes), successors)
    }

    pub fn box_changes(&self) -> Option<u64> {
        self.fewest_stretches(&(0..self.boxes.len()).collect::<Vec<_>>())
    }

    pub fn decomposition(&self) -> Option<u64> {
        let count = self.boxes.len();
        let splits = (0..1usize << count).filter(|bits| bits.count_ones() as usize == count / 2);
        splits
            .filter_map(|bits| self.fewest_stretches(&(0..count).map(|slot| bits >> slot & 1).collect::<Vec<_>>()))
            .min()
    }

    pub fn manhattan(&self, one: Square, other: Square) -> usize {
        (one % self.width).abs_diff(other % self.width) + (one / self.width).abs_diff(other / self.width)
    }

    /// The fewest pushes less those of the best assignment of boxes to goals, if each box were alone.
    pub fn detour(&self) -> Option<u64> {
        let pushes = |&at: &Square| {
            let is_legal = |step: &isize| [*step, -step].iter().all(|&way| self.is_floor[at.wrapping_add_signed(way)]);
            self.steps().into_iter().filter(is_legal).map(|step| (1, at.wrapping_add_signed(step))).collect()
        };
        let distance = |from, goal| least_cost(from, |&at| at == goal, pushes).unwrap_or(1000) as usize;
        Some((self.fewest_pushes()? - matching(&self.boxes, &self.goals, &distance)) as u64)
    }

    /// The least sum, over the states of a solution, of the logarithm of its plausible pushes for each safe one.
    pub fn risk(&self) -> Option<f64> {
        const UNITS: f64 = 1e6;
        let live = self.live();
        let is_dead = |at: Square| {
            let pushes = |&at: &Square| {
                let ends = self.steps().map(|step| [step, -step].map(|way| at.wrapping_add_signed(way)));
                ends.into_iter()
                    .filter(|ends| ends.iter().all(|&end| self.is_floor[end]))
                    .map(|ends| (1, ends[0]))
                    .collect()
            };
            least_cost(at, |at| self.goals.contains(at), pushes).is_none()
        };
        let dead: Vec<Square> = self.floor().filter(|&at| is_dead(at)).collect();
        let is_plausible = |(boxes, _): &&Position| {
            let is_full = |corner: usize| {
                [0, 1, self.width, self.width + 1]
                    .iter()
                    .all(|offset| !self.is_floor[corner + offset] || boxes.contains(&(corner + offset)))
            };
            let is_frozen = |at: usize| [0, 1, self.width, self.width + 1].iter().any(|offset| is_full(at - offset));
            boxes.iter().all(|at| self.goals.contains(at) || !(dead.contains(at) || is_frozen(*at)))
        };
        let successors = |here: &Position| {
            let all = self.successors(here);
            let safe: Vec<&Position> = all.iter().filter(|next| live.contains_key(next)).collect();
            let cost = UNITS * (all.iter().filter(is_plausible).count() as f64 / safe.len() as f64).ln();
            safe.into_iter().map(|next| (cost as u64, next.clone())).collect()
        };
        let start = self.position(&self.boxes, self.player);
        Some(least_cost(start, |(boxes, _)| self.is_packed(boxes), successors)? as f64 / UNITS)
    }

    fn successors(&self, (boxes, player): &Position) -> Vec<Position> {
        self.moves(boxes, *player, false).iter().map(|(boxes, player)| self.position(boxes, *player)).collect()
    }

    /// The fewest pushes that raise the matching distance, among the solutions with the fewest pushes.
    pub fn counterintuitive(&self) -> Option<u64> {
        // A push costs more than all the counterintuitive ones add, so the remainder of the least cost counts those.
        const PUSH_COST: u64 = 1000;
        let distance = |(boxes, _): &Position| matching(boxes, &self.goals, &|one, other| self.manhattan(one, other));
        let successors = |here: &Position| {
            let priced = |next: Position| (PUSH_COST + u64::from(distance(&next) > distance(here)), next);
            self.successors(here).into_iter().map(priced).collect()
        };
        let start = self.position(&self.boxes, self.player);
        Some(least_cost(start, |(boxes, _)| self.is_packed(boxes), successors)? % PUSH_COST)
    }

    /// The solvable positions that pushes reach, with their fewest pushes.
    pub fn live(&self) -> FxHashMap<Position, usize> {
        let reached = self.explore(vec![self.position(&self.boxes, self.player)], false);
        let mut live = self.solvable();
        live.retain(|position, _| reached.contains_key(position));
        live
    }

    /// The expected steps of the model of a person, by Gaussian elimination. The level must be solvable.
    pub fn model_steps(&self, bonus: f64) -> f64 {
        let live = self.live();
        let places: FxHashMap<&Position, usize> = live.keys().zip(0..).collect();
        // Each position has an equation, whose last column is its right-hand side.
        let mut rows = vec![vec![0.0; live.len() + 1]; live.len()];
        for (here, &pushes) in &live {
            let row = &mut rows[places[here]];
            row[places[here]] = 1.0;
            if pushes == 0 {
                continue;
            }
            row[live.len()] = 1.0;
            let score = |next: &Position| Some(pushes as f64 + if *live.get(next)? < pushes { bonus } else { 0.0 });
            let scored: Vec<_> =
                self.successors(here).into_iter().filter_map(|next| Some((score(&next)?, next))).collect();
            let sum: f64 = scored.iter().map(|(score, _)| score).sum();
            for (score, next) in &scored {
                row[places[next]] = -score / sum;
            }
        }
        diagonalise(&mut rows);
        let start = places[&self.position(&self.boxes, self.player)];
        rows[start][live.len()] / rows[start][start]
    }
}

/// The least sum of distances over all assignments of boxes to goals.
fn matching(boxes: &[Square], goals: &[Square], distance: &dyn Fn(Square, Square) -> usize) -> usize {
    let Some((&first, rest)) = boxes.split_first() else { return 0 };
    let with =
        |at: usize| distance(first, goals[at]) + matching(rest, &[&goals[..at], &goals[at + 1..]].concat(), distance);
    (0..goals.len()).map(with).min().unwrap()
}

/// Gauss-Jordan elimination, with no exchange of rows.
fn diagonalise(rows: &mut [Vec<f64>]) {
    for pivot in 0..rows.len() {
        let base = rows[pivot].clone();
        for (index, row) in rows.iter_mut().enumerate() {
            if index != pivot && row[pivot] != 0.0 {
                let factor = row[pivot] / base[pivot];
                for (value, base) in row.iter_mut().zip(&base) {
                    *value -= factor * base;
                }
            }
        }
    }
}
