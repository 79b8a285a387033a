//! Best-first search, which is A* or breadth-first search by its regime.

use std::collections::{BTreeMap, VecDeque};

use super::problem::{Path, Problem, Rows, Successors};
use crate::board::Cell;
use crate::control::{Meter, Stop};
use crate::solve::spend;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Regime {
    /// A path costs the sum of its moves, and the cheapest is found if no estimate is too high.
    Cheapest,
    /// A path costs its dearest move, a state keeps its first path, and the first end that is seen is taken. If all
    /// moves cost the same and nothing is estimated, that is the nearest.
    First,
}

#[derive(Clone, Copy)]
struct Node {
    /// A start is its own parent.
    parent: u32,
    cost: u64,
}

struct Search {
    regime: Regime,
    rows: Rows<Node>,
    /// By the cost with the estimate, then by the estimate, and then the oldest first.
    open: BTreeMap<(u64, u64), VecDeque<u32>>,
    queued: usize,
}

pub(super) fn search(problem: &mut dyn Problem, regime: Regime, meter: &mut Meter) -> Result<Path, Stop> {
    let (starts, mut successors, mut row) = (problem.starts(), Successors::default(), Vec::new());
    let mut search = Search { regime, rows: Rows::new(starts[0].len()), open: BTreeMap::new(), queued: 0 };
    for start in &starts {
        search.offer(problem, start, Node { parent: search.rows.notes.len() as u32, cost: 0 });
    }
    while let Some((number, cost)) = search.pop() {
        row.clear();
        row.extend_from_slice(search.rows.get(number));
        if problem.is_end(&row) {
            return Ok(search.path(number));
        }
        spend(meter, || search.rows.bytes() + 8 * search.queued + 128 * search.open.len() + problem.bytes())?;
        for (next, step) in successors.of(problem, &row) {
            // With this many boxes, the estimates of one expansion can take seconds.
            if next.len() > 100 {
                meter.control().check()?;
            }
            let cost = if regime == Regime::Cheapest { cost + step } else { cost.max(step) };
            let next_number = search.offer(problem, next, Node { parent: number as u32, cost });
            if regime == Regime::First && problem.is_end(next) {
                return Ok(search.path(next_number));
            }
        }
    }
    Err(Stop::Exhausted)
}

impl Search {
    fn offer(&mut self, problem: &mut dyn Problem, row: &[Cell], node: Node) -> usize {
        let (number, is_new) = self.rows.insert(row, node);
        if is_new || self.regime == Regime::Cheapest && node.cost < self.rows.notes[number].cost {
            self.rows.notes[number] = node;
            if let Some(estimate) = problem.estimate(row) {
                self.open.entry((node.cost + estimate, estimate)).or_default().push_back(number as u32);
                self.queued += 1;
            }
        }
        number
    }

    /// The next state and its cost. Entries that a cheaper path has outdated are passed over.
    fn pop(&mut self) -> Option<(usize, u64)> {
        loop {
            let mut queue = self.open.first_entry()?;
            let cost = queue.key().0 - queue.key().1;
            let Some(number) = queue.get_mut().pop_front() else {
                queue.remove();
                continue;
            };
            self.queued -= 1;
            if self.rows.notes[number as usize].cost == cost {
                return Some((number as usize, cost));
            }
        }
    }

    fn path(&self, end: usize) -> Path {
        let parent = |&number: &usize| Some(self.rows.notes[number].parent as usize).filter(|&parent| parent != number);
        let mut path: Path = std::iter::successors(Some(end), parent).map(|at| self.rows.get(at).to_vec()).collect();
        path.reverse();
        path
    }
}
