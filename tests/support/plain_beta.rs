//! Beta with hash maps and no shortcuts: every state is flooded cell by cell and every pattern is looked up anew.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Puzzle, Square};

/// The squares of up to four boxes in rising order, and then `NO_BOX`.
type Pattern = [u16; 4];
const NO_BOX: u16 = u16::MAX;

/// What is kept for a solvable pattern.
#[derive(Clone, Copy)]
struct Entry {
    /// The way in which the pattern cuts the floor, as a place in `Tables::cuts`.
    cut: u32,
    /// The place in `Tables::pushes` of its first region. Those of the others follow.
    first: u32,
}

/// The pattern databases of 1 to 4 boxes.
#[derive(Default)]
pub struct Tables {
    patterns: FxHashMap<Pattern, Entry>,
    pushes: Vec<Option<u16>>,
    /// The region of each square, for each way to cut the floor.
    cuts: Vec<Vec<u8>>,
    cut_numbers: FxHashMap<Vec<u8>, u32>,
}

fn pattern_of(boxes: impl IntoIterator<Item = Square>) -> Pattern {
    let mut pattern = [NO_BOX; 4];
    for (slot, at) in pattern.iter_mut().zip(boxes) {
        *slot = at as u16;
    }
    pattern.sort_unstable();
    pattern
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
        // A breadth-first search by pulls, from every set of up to four goals.
        let mut layer = Vec::new();
        for boxes in (1..=4).flat_map(|size| subsets(&puzzle.goals, size)) {
            let solved = pattern_of(boxes.iter().copied());
            layer.extend(puzzle.floor().filter(|at| !boxes.contains(at)).map(|player| (solved, player)));
        }
        for pushes in 0.. {
            let mut next = Vec::new();
            for (pattern, player) in layer {
                let place = tables.place(pattern, player).unwrap_or_else(|| tables.add(puzzle, pattern, player));
                if tables.pushes[place].is_none() {
                    tables.pushes[place] = Some(pushes);
                    next.extend(
                        puzzle
                            .moves(&squares(pattern), player, true)
                            .into_iter()
                            .map(|(boxes, at)| (pattern_of(boxes), at)),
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

    fn place(&self, pattern: Pattern, player: Square) -> Option<usize> {
        let &Entry { cut, first } = self.patterns.get(&pattern)?;
        Some(first as usize + usize::from(self.cuts[cut as usize][player]))
    }

    fn add(&mut self, puzzle: &Puzzle, pattern: Pattern, player: Square) -> usize {
        let boxes = squares(pattern);
        let mut regions: Vec<Vec<bool>> = Vec::new();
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
        self.patterns.insert(pattern, Entry { cut, first: self.pushes.len() as u32 });
        self.pushes.resize(self.pushes.len() + regions.len(), None);
        self.place(pattern, player).unwrap()
    }

    pub fn get(&self, boxes: impl IntoIterator<Item = Square>, player: Square) -> Option<u32> {
        self.pushes[self.place(pattern_of(boxes), player)?].map(u32::from)
    }

    /// The largest sum over all partitions into patterns of `size` boxes, the last perhaps smaller.
    pub fn best(&self, boxes: &[Square], player: Square, size: usize) -> Option<u32> {
        if boxes.len() <= size {
            return self.get(boxes.iter().copied(), player);
        }
        let sum = |pattern: Vec<Square>| {
            let rest: Vec<Square> = boxes.iter().copied().filter(|at| !pattern.contains(at)).collect();
            Some(self.get(pattern, player)? + self.best(&rest, player, size)?)
        };
        subsets(boxes, size).into_iter().map(sum).collect::<Option<Vec<u32>>>()?.into_iter().max()
    }
}

fn squares(pattern: Pattern) -> Vec<Square> {
    pattern.into_iter().filter(|&at| at != NO_BOX).map(usize::from).collect()
}

pub struct Outcome {
    pub board: String,
    pub sampled: [u32; 4],
    pub expanded: u64,
    pub generated: u64,
}

/// Random partitions of the boxes for each pattern size. Each is a permutation that is cut into patterns.
struct Partitions([Vec<Vec<usize>>; 4]);

impl Partitions {
    fn draw(boxes: usize, seed: u64) -> Self {
        Self([1, 2, 3, 4].map(|size| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(size);
            let mut permutations = vec![(0..boxes).collect::<Vec<_>>(); if size == 1 { 1 } else { boxes + 1 }];
            for permutation in &mut permutations {
                permutation.shuffle(&mut rng);
            }
            permutations
        }))
    }

    /// The largest sum over the partitions into patterns of `size` boxes.
    fn heuristic(&self, tables: &Tables, size: usize, boxes: &[Square], player: Square) -> u32 {
        let pushes = |slots: &[usize]| tables.get(slots.iter().map(|&slot| boxes[slot]), player).unwrap();
        self.0[size - 1].iter().map(|permutation| permutation.chunks(size).map(pushes).sum()).max().unwrap()
    }
}

/// The pattern size in the name of a feature such as `h2` or `4C`.
fn pattern_size(feature: &str) -> Option<usize> {
    feature.chars().find_map(|sign| sign.to_digit(10)).map(|digit| digit as usize)
}

/// One run of Beta by `order`, or of breadth-first search if not `is_greedy`. It ends when `goes_on` refuses the count of
/// expansions so far.
pub fn search(
    puzzle: &Puzzle,
    tables: &Tables,
    order: &str,
    is_greedy: bool,
    seed: u64,
    goes_on: impl Fn(u64) -> bool,
) -> Outcome {
    let partitions = Partitions::draw(puzzle.goals.len(), seed);
    let largest_size = order.split(',').filter_map(pattern_size).max().unwrap_or(4);

    let mut states = Vec::new();
    let mut closed = FxHashSet::default();
    let mut open = BinaryHeap::new();
    // Novelty is judged among the states that have the same heuristic value.
    let mut facts_seen = FxHashMap::<u32, Vec<bool>>::default();
    let floor: Vec<Square> = puzzle.floor().collect();
    let mut best = None;
    let mut expanded = 0;
    let mut successors: Vec<_> =
        puzzle.regions(&puzzle.goals).into_iter().map(|player| (puzzle.goals.clone(), player)).collect();
    loop {
        for (boxes, player) in successors {
            let (sorted, player) = puzzle.position(&boxes, player);
            if !closed.insert((sorted.clone(), player)) {
                continue;
            }
            let mut known = [None; 5];
            let mut h =
                |size: usize| *known[size].get_or_insert_with(|| partitions.heuristic(tables, size, &boxes, player));
            // Novelty decides which state is expanded next, but not which is best.
            let mut priority = Vec::new();
            let mut score = Vec::new();
            for feature in order.split(',') {
                if feature == "novelty" {
                    let seen = facts_seen.entry(h(largest_size)).or_default();
                    priority.push(novelty(seen, &floor, &sorted, player));
                } else {
                    let size = pattern_size(feature).unwrap_or(largest_size);
                    let value = if feature.ends_with('C') { h(size).saturating_sub(h(size - 1)) } else { h(size) };
                    priority.push(value);
                    score.push(value);
                }
            }
            // Among equals the earliest state wins.
            let earliness = Reverse(states.len());
            if sorted != puzzle.goals {
                best = best.max(Some((score, earliness)));
            }
            open.push((if is_greedy { priority } else { Vec::new() }, earliness));
            states.push((boxes, player));
        }
        let Some((_, Reverse(next))) = open.pop() else { break };
        if best.is_some() && !goes_on(expanded) {
            break;
        }
        expanded += 1;
        let (boxes, player) = &states[next];
        successors = puzzle.moves(boxes, *player, true);
    }
    let (_, Reverse(best)) = best.unwrap();
    let (boxes, player) = &states[best];
    let sampled = [1, 2, 3, 4].map(|size| partitions.heuristic(tables, size, boxes, *player));
    Outcome { board: puzzle.draw(boxes, *player), sampled, expanded, generated: states.len() as u64 }
}

/// 2 if the state has a fact that is not yet seen, 1 if it has such a pair of facts, and else 0. A fact is the square of a
/// box or of the player. All pairs are then marked as seen, and a fact paired with itself stands for the fact alone.
fn novelty(seen: &mut Vec<bool>, floor: &[Square], boxes: &[Square], player: Square) -> u32 {
    let (squares, place) = (floor.len(), |at: &Square| floor.binary_search(at).unwrap());
    seen.resize(4 * squares * squares, false);
    let facts: Vec<usize> = boxes.iter().map(place).chain([squares + place(&player)]).collect();
    let mut novelty = 0;
    for (at, &one) in facts.iter().enumerate() {
        for &other in &facts[..=at] {
            if !std::mem::replace(&mut seen[one * 2 * squares + other], true) {
                novelty = novelty.max(if one == other { 2 } else { 1 });
            }
        }
    }
    novelty
}
