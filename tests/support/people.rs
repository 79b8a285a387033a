//! The measures of difficulty for people, each by its definition, and searches over single steps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Position, Puzzle, Square};

/// Dijkstra's algorithm.
pub fn least_cost<T: Clone + Ord + Hash>(
    start: T,
    is_end: impl Fn(&T) -> bool,
    successors: impl Fn(&T) -> Vec<(u64, T)>,
) -> Option<u64> {
    let (mut open, mut closed) = (BinaryHeap::from([Reverse((0, start))]), FxHashSet::default());
    while let Some(Reverse((cost, here))) = open.pop() {
        if is_end(&here) {
            return Some(cost);
        } else if closed.insert(here.clone()) {
            open.extend(successors(&here).into_iter().map(|(step, next)| Reverse((cost + step, next))));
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
                let (next, mut boxes) = (player.wrapping_add_signed(step), boxes.clone());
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

    /// The fewest runs of pushes, if each keeps to the boxes of one group.
    pub fn runs(&self, groups: &[usize]) -> Option<u64> {
        let successors = |(boxes, player, last): &(Vec<Square>, Square, Option<usize>)| {
            let push = |(after, player): (Vec<Square>, Square)| {
                let (slot, region) = ((0..).find(|&at| after[at] != boxes[at]).unwrap(), self.region(&after, player));
                (u64::from(Some(groups[slot]) != *last), (after, region, Some(groups[slot])))
            };
            self.moves(boxes, *player, false).into_iter().map(push).collect()
        };
        least_cost((self.boxes.clone(), self.player, None), |(boxes, ..)| self.is_packed(boxes), successors)
    }

    pub fn box_changes(&self) -> Option<u64> {
        self.runs(&(0..self.boxes.len()).collect::<Vec<_>>())
    }

    pub fn decomposition(&self) -> Option<u64> {
        let count = self.boxes.len();
        let splits = (0..1usize << count).filter(|bits| bits.count_ones() as usize == count / 2);
        splits.filter_map(|bits| self.runs(&(0..count).map(|slot| bits >> slot & 1).collect::<Vec<_>>())).min()
    }

    pub fn manhattan(&self, one: Square, other: Square) -> usize {
        (one % self.width).abs_diff(other % self.width) + (one / self.width).abs_diff(other / self.width)
    }

    fn matching(&self, boxes: &[Square], goals: &[Square]) -> usize {
        let Some((&first, rest)) = boxes.split_first() else { return 0 };
        let with = |at: usize| {
            self.manhattan(first, goals[at]) + self.matching(rest, &[&goals[..at], &goals[at + 1..]].concat())
        };
        (0..goals.len()).map(with).min().unwrap()
    }

    fn successors(&self, (boxes, player): &Position) -> Vec<Position> {
        self.moves(boxes, *player, false).iter().map(|(boxes, player)| self.position(boxes, *player)).collect()
    }

    /// Each push costs more than all counterintuitive ones together, so the rest of the least cost counts them.
    pub fn counterintuitive(&self) -> Option<u64> {
        let distance = |position: &Position| self.matching(&position.0, &self.goals);
        let successors = |here: &Position| {
            let priced = |next: Position| (1000 + u64::from(distance(&next) > distance(here)), next);
            self.successors(here).into_iter().map(priced).collect()
        };
        least_cost(self.position(&self.boxes, self.player), |it| self.is_packed(&it.0), successors).map(|it| it % 1000)
    }

    /// The solvable positions that pushes reach, with their fewest pushes.
    pub fn live(&self) -> FxHashMap<Position, usize> {
        let (mut live, reached) = (self.solvable(), self.explore(vec![self.position(&self.boxes, self.player)], false));
        live.retain(|position, _| reached.contains_key(position));
        live
    }

    /// The expected steps of the model of a person, by Gaussian elimination. The level must be solvable.
    pub fn model_steps(&self, bonus: f64) -> f64 {
        let live = self.live();
        let places: FxHashMap<&Position, usize> = live.keys().zip(0..).collect();
        let mut rows = vec![vec![0.0; live.len() + 1]; live.len()];
        for (here, &pushes) in &live {
            let row = &mut rows[places[here]];
            row[places[here]] = 1.0;
            let score = |next: &Position| Some(pushes as f64 + if *live.get(next)? < pushes { bonus } else { 0.0 });
            let scored: Vec<_> = self.successors(here).into_iter().filter_map(|it| Some((score(&it)?, it))).collect();
            let sum: f64 = scored.iter().map(|(score, _)| score).sum();
            for (score, next) in scored.iter().filter(|_| pushes > 0) {
                (row[places[next]], row[live.len()]) = (-score / sum, 1.0);
            }
        }
        for pivot in 0..rows.len() {
            let base = rows[pivot].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(at, row)| *at != pivot && row[pivot] != 0.0) {
                let factor = row[pivot] / base[pivot];
                row.iter_mut().zip(&base).for_each(|(value, base)| *value -= factor * base);
            }
        }
        let start = places[&self.position(&self.boxes, self.player)];
        rows[start][live.len()] / rows[start][start]
    }
}
