//! Seeded random levels.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::rules::Puzzle;

/// A small walled level with its goals, boxes and player anywhere. Most have no solution.
pub fn level(seed: u64, boxes: RangeInclusive<usize>) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (width, height) = (rng.random_range(6..=8), rng.random_range(5..=7));
    sized(&mut rng, width, height, boxes)
}

pub fn sized(rng: &mut ChaCha8Rng, width: usize, height: usize, boxes: RangeInclusive<usize>) -> String {
    let count = rng.random_range(boxes).min(((width - 2) * (height - 2) - 6) / 2);
    loop {
        let mut sign = |x: usize, y: usize| match (x, y) {
            (2, 2) => '@',
            _ if x.is_multiple_of(width - 1) || y.is_multiple_of(height - 1) || rng.random_bool(0.2) => '#',
            _ => ' ',
        };
        let rows: Vec<String> = (0..height).map(|y| (0..width).map(|x| sign(x, y)).collect()).collect();
        let mut puzzle = Puzzle::new(&rows.join("\n"));
        let mut floor: Vec<usize> = puzzle.floor().collect();
        if floor.len() >= 2 * count + 5 {
            floor.shuffle(rng);
            puzzle.goals = floor[..count].to_vec();
            floor.shuffle(rng);
            return puzzle.draw(&floor[1..=count], floor[0]);
        }
    }
}

/// Small solvable levels: of each maze one of the farthest states, and one halfway there.
pub fn solvable_levels(boxes: RangeInclusive<usize>) -> impl Iterator<Item = String> {
    mazes(boxes, 20).flat_map(|(_, text)| {
        let maze = Puzzle::new(&text);
        let mut states: Vec<_> = maze.solvable().into_iter().map(|(position, pushes)| (pushes, position)).collect();
        states.sort();
        [states.len() - 1, states.len() / 2].map(|at| maze.draw(&states[at].1.0, states[at].1.1))
    })
}

/// Small levels whose mazes have at least `states` solvable positions, each with the seed that made it.
pub fn mazes(boxes: RangeInclusive<usize>, states: usize) -> impl Iterator<Item = (u64, String)> {
    let is_open = move |(_, text): &(u64, String)| Puzzle::new(text).solvable().len() >= states;
    (0..).map(move |seed| (seed, level(seed, boxes.clone()))).filter(is_open)
}
