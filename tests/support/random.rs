//! Seeded random levels.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::rules::Puzzle;

/// The sizes of small levels, walls included.
pub const WIDTHS: RangeInclusive<usize> = 6..=8;
pub const HEIGHTS: RangeInclusive<usize> = 5..=7;

/// The chance that a square inside the outer wall is a wall too.
const WALL_CHANCE: f64 = 0.2;

/// A small walled level with its goals, boxes and player anywhere. Most have no solution.
pub fn level(seed: u64, boxes: RangeInclusive<usize>) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let width = rng.random_range(WIDTHS);
    let height = rng.random_range(HEIGHTS);
    sized(&mut rng, width, height, boxes)
}

/// A level like those of [`level`], but of any size.
pub fn level_of_size(seed: u64, width: usize, height: usize, boxes: RangeInclusive<usize>) -> String {
    sized(&mut ChaCha8Rng::seed_from_u64(seed), width, height, boxes)
}

pub fn sized(rng: &mut ChaCha8Rng, width: usize, height: usize, boxes: RangeInclusive<usize>) -> String {
    // Each box needs two squares, and six more leave room for the player and for some walls.
    let most_boxes = ((width - 2) * (height - 2) - 6) / 2;
    let count = rng.random_range(boxes).min(most_boxes);
    loop {
        // The floor is what can be reached from this first player, who is then moved.
        let mut sign = |x: usize, y: usize| match (x, y) {
            (2, 2) => '@',
            _ if x == 0 || x == width - 1 || y == 0 || y == height - 1 || rng.random_bool(WALL_CHANCE) => '#',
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
        [states.len() - 1, states.len() / 2].map(|rank| {
            let (_, (boxes, player)) = &states[rank];
            maze.draw(boxes, *player)
        })
    })
}

/// Small levels whose mazes have at least `states` solvable positions, each with the seed that made it.
pub fn mazes(boxes: RangeInclusive<usize>, states: usize) -> impl Iterator<Item = (u64, String)> {
    let has_enough_states = move |(_, text): &(u64, String)| Puzzle::new(text).solvable().len() >= states;
    (0..).map(move |seed| (seed, level(seed, boxes.clone()))).filter(has_enough_states)
}

/// Small levels with their fewest pushes: solvable ones, and others a push away from those, which are the hardest to
/// prove unsolvable. They come from `count` mazes.
pub fn labelled_levels(boxes: RangeInclusive<usize>, count: usize) -> Vec<(String, Option<usize>)> {
    let mut levels = Vec::new();
    for (_, text) in mazes(boxes, 30).take(count) {
        let maze = Puzzle::new(&text);
        let solvable = maze.solvable();
        let (farthest, _) = solvable.iter().max_by_key(|&(position, pushes)| (pushes, position)).unwrap();
        let pushed = solvable.keys().flat_map(|(boxes, player)| maze.moves(boxes, *player, false));
        let spoilt: Vec<_> =
            pushed.filter(|(boxes, player)| !solvable.contains_key(&maze.position(boxes, *player))).collect();
        let some = solvable
            .keys()
            .step_by(solvable.len() / 3)
            .chain([farthest])
            .chain(spoilt.iter().step_by(spoilt.len() / 5 + 1));
        let texts = some.map(|(boxes, player)| maze.draw(boxes, *player)).chain([text]);
        levels.extend(texts.map(|text| (text.clone(), Puzzle::new(&text).fewest_pushes())));
    }
    let unsolvable = levels.iter().filter(|(_, pushes)| pushes.is_none()).count();
    assert!(unsolvable > 100 && levels.len() - unsolvable > 100);
    levels
}

/// Like [`labelled_levels`], with up to three more goals on each level.
pub fn with_spare_goals(boxes: RangeInclusive<usize>, count: usize) -> Vec<(String, Option<usize>)> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut add_goals = |text: &str| {
        let mut puzzle = Puzzle::new(text);
        let mut free: Vec<usize> = puzzle.floor().filter(|at| !puzzle.goals.contains(at)).collect();
        free.shuffle(&mut rng);
        puzzle.goals.extend(&free[..rng.random_range(1..=3)]);
        (puzzle.draw(&puzzle.boxes, puzzle.player), puzzle.fewest_pushes())
    };
    let levels: Vec<_> = labelled_levels(boxes, count).iter().map(|(text, _)| add_goals(text)).collect();
    assert!(levels.iter().filter(|(_, pushes)| pushes.is_none()).count() > 30);
    levels
}
