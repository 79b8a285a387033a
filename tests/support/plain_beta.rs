//! Beta with hash maps and no shortcuts: every state is flooded cell by cell and every pattern is looked up anew.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Puzzle, Square};

/// The pattern tables of orders 1 to 4.
#[derive(Default)]
pub struct Tables {
    /// For each solvable pattern: how it cuts the floor, and where the pushes from each region are kept.
    patterns: FxHashMap<[u16; 4], (u32, u32)>,
    pushes: Vec<Option<u16>>,
    /// The region of each square, for each way to cut the floor.
    cuts: Vec<Vec<u8>>,
    cut_numbers: FxHashMap<Vec<u8>, u32>,
}

fn key(boxes: impl IntoIterator<Item = Square>) -> [u16; 4] {
    let mut key = [u16::MAX; 4];
    key.iter_mut().zip(boxes).for_each(|(slot, at)| *slot = at as u16);
    key.sort_unstable();
    key
}

pub fn subsets(of: &[Square], size: usize) -> Vec<Vec<Square>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let ending_at =
        |last: usize| subsets(&of[..last], size - 1).into_iter().map(move |rest| [&rest[..], &[of[last]]].concat());
    (0..of.len()).flat_map(ending_at).collect()
}

impl Tables {
    pub fn new(puzzle: &Puzzle) -> Self {
        let mut tables = Self::default();
        let solved = (1..=4).flat_map(|order| subsets(&puzzle.goals, order));
        let mut layer: Vec<_> = solved
            .flat_map(|boxes| {
                puzzle.floor().filter(|at| !boxes.contains(at)).map(|at| (key(boxes.clone()), at)).collect::<Vec<_>>()
            })
            .collect();
        for pushes in 0.. {
            let mut next = Vec::new();
            for (pattern, player) in layer {
                let place = tables.place(pattern, player).unwrap_or_else(|| tables.add(puzzle, pattern, player));
                if tables.pushes[place].is_none() {
                    tables.pushes[place] = Some(pushes);
                    next.extend(
                        puzzle.moves(&squares(pattern), player, true).into_iter().map(|(boxes, at)| (key(boxes), at)),
                    );
                }
            }
            layer = next;
            if layer.is_empty() {
                break;
            }
        }
        tables
    }

    fn place(&self, pattern: [u16; 4], player: Square) -> Option<usize> {
        let &(cut, first) = self.patterns.get(&pattern)?;
        Some(first as usize + usize::from(self.cuts[cut as usize][player]))
    }

    fn add(&mut self, puzzle: &Puzzle, pattern: [u16; 4], player: Square) -> usize {
        let (boxes, mut regions) = (squares(pattern), Vec::<Vec<bool>>::new());
        for at in puzzle.floor().filter(|at| !boxes.contains(at)) {
            if !regions.iter().any(|region| region[at]) {
                regions.push(puzzle.reach(&boxes, at));
            }
        }
        regions.sort_by_cached_key(|region| Reverse(region.iter().filter(|&&inside| inside).count()));
        let label = |at: Square| regions.iter().position(|region| region[at]).unwrap_or(0) as u8;
        let cut = *self.cut_numbers.entry((0..puzzle.is_floor.len()).map(label).collect()).or_insert_with_key(|cut| {
            self.cuts.push(cut.clone());
            self.cuts.len() as u32 - 1
        });
        self.patterns.insert(pattern, (cut, self.pushes.len() as u32));
        self.pushes.resize(self.pushes.len() + regions.len(), None);
        self.place(pattern, player).unwrap()
    }

    pub fn get(&self, boxes: impl IntoIterator<Item = Square>, player: Square) -> Option<u32> {
        self.pushes[self.place(key(boxes), player)?].map(u32::from)
    }

    /// The largest sum over all partitions into patterns of `order`, the last perhaps smaller.
    pub fn best(&self, boxes: &[Square], player: Square, order: usize) -> Option<u32> {
        if boxes.len() <= order {
            return self.get(boxes.iter().copied(), player);
        }
        let sum = |pattern: Vec<Square>| {
            let rest: Vec<Square> = boxes.iter().copied().filter(|at| !pattern.contains(at)).collect();
            Some(self.get(pattern, player)? + self.best(&rest, player, order)?)
        };
        subsets(boxes, order).into_iter().map(sum).collect::<Option<Vec<u32>>>()?.into_iter().max()
    }
}

fn squares(pattern: [u16; 4]) -> Vec<Square> {
    pattern.into_iter().filter(|&at| at != u16::MAX).map(usize::from).collect()
}

pub struct Outcome {
    pub board: String,
    pub sampled: [u32; 4],
    pub expanded: u64,
    pub generated: u64,
}

/// One run of Beta by `order`, or of breadth-first search if not `is_greedy`, while `goes_on` with the expansions so far.
pub fn search(
    puzzle: &Puzzle,
    tables: &Tables,
    order: &str,
    is_greedy: bool,
    seed: u64,
    goes_on: impl Fn(u64) -> bool,
) -> Outcome {
    let count = puzzle.goals.len();
    let partitions = [1, 2, 3, 4].map(|order| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(order);
        let mut slots = vec![(0..count).collect::<Vec<_>>(); if order == 1 { 1 } else { count + 1 }];
        slots.iter_mut().for_each(|slots| slots.shuffle(&mut rng));
        slots
    });
    let sampled = |order: usize, boxes: &[Square], player: Square| {
        let value = |slots: &[usize]| tables.get(slots.iter().map(|&slot| boxes[slot]), player).unwrap();
        partitions[order - 1].iter().map(|slots| slots.chunks(order).map(value).sum::<u32>()).max().unwrap()
    };
    let digit = |name: &str| name.chars().find_map(|sign| sign.to_digit(10)).map(|digit| digit as usize);
    let highest = order.split(',').filter_map(digit).max().unwrap_or(4);

    let (mut states, mut closed, mut open) = (Vec::new(), FxHashSet::default(), BinaryHeap::new());
    let (mut seen, mut best, mut expanded) = (FxHashMap::<u32, Vec<bool>>::default(), None, 0);
    let mut new: Vec<_> =
        puzzle.regions(&puzzle.goals).into_iter().map(|player| (puzzle.goals.clone(), player)).collect();
    loop {
        for (boxes, player) in new {
            let (sorted, player) = puzzle.position(&boxes, player);
            if !closed.insert((sorted.clone(), player)) {
                continue;
            }
            let mut known = [None; 5];
            let mut h = |order: usize| *known[order].get_or_insert_with(|| sampled(order, &boxes, player));
            let (mut key, mut score) = (Vec::new(), Vec::new());
            for name in order.split(',') {
                key.push(match digit(name) {
                    None if name == "novelty" => {
                        novelty(seen.entry(h(highest)).or_default(), puzzle.is_floor.len(), &sorted, player)
                    }
                    Some(order) if name.ends_with('C') => h(order).saturating_sub(h(order - 1)),
                    order => h(order.unwrap_or(highest)),
                });
                score.extend(key.last().copied().filter(|_| name != "novelty"));
            }
            if sorted != puzzle.goals {
                best = best.max(Some((score, Reverse(states.len()))));
            }
            open.push((if is_greedy { key } else { Vec::new() }, Reverse(states.len())));
            states.push((boxes, player));
        }
        let Some((_, Reverse(next))) = open.pop().filter(|_| best.is_none() || goes_on(expanded)) else { break };
        expanded += 1;
        new = puzzle.moves(&states[next].0, states[next].1, true);
    }
    let (boxes, player) = &states[best.unwrap().1.0];
    let sampled = [1, 2, 3, 4].map(|order| sampled(order, boxes, *player));
    Outcome { board: puzzle.draw(boxes, *player), sampled, expanded, generated: states.len() as u64 }
}

/// Marks every pair of facts as seen. A fact paired with itself is the fact alone.
fn novelty(seen: &mut Vec<bool>, squares: usize, boxes: &[Square], player: Square) -> u32 {
    seen.resize(4 * squares * squares, false);
    let (facts, mut novelty) = ([boxes, &[squares + player]].concat(), 0);
    for (at, &one) in facts.iter().enumerate() {
        for &other in &facts[..=at] {
            if !std::mem::replace(&mut seen[one * 2 * squares + other], true) {
                novelty = novelty.max(if one == other { 2 } else { 1 });
            }
        }
    }
    novelty
}
