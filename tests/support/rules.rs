//! The rules, and brute force.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

/// A square's number in reading order.
pub type Square = usize;

/// Box squares, and the first square of the player's region.
pub type Position = (Vec<Square>, Square);

pub struct Puzzle {
    pub width: usize,
    pub is_floor: Vec<bool>,
    pub goals: Vec<Square>,
    pub boxes: Vec<Square>,
    pub player: Square,
    signs: Vec<char>,
}

impl Puzzle {
    /// Reads an enclosed board that has a player.
    pub fn new(text: &str) -> Self {
        let width = text.lines().map(str::len).max().unwrap();
        let signs: Vec<char> =
            text.lines().flat_map(|row| format!("{row:width$}").chars().collect::<Vec<_>>()).collect();
        let player = signs.iter().position(|sign| "@+".contains(*sign)).unwrap();
        let is_floor = signs.iter().map(|&sign| sign != '#').collect();
        let mut puzzle = Self { width, is_floor, goals: Vec::new(), boxes: Vec::new(), player, signs };
        puzzle.is_floor = puzzle.reach(&[], player);
        let holding = |signs: &str| puzzle.floor().filter(|&at| signs.contains(puzzle.signs[at])).collect();
        (puzzle.goals, puzzle.boxes) = (holding(".*+"), holding("$*"));
        puzzle
    }

    pub fn floor(&self) -> impl Iterator<Item = Square> {
        (0..self.is_floor.len()).filter(|&at| self.is_floor[at])
    }

    /// Up, right, down, left.
    pub fn steps(&self) -> [isize; 4] {
        [-(self.width as isize), 1, self.width as isize, -1]
    }

    pub fn reach(&self, boxes: &[Square], from: Square) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.is_floor.len()], vec![from]);
        boxes.iter().chain([&from]).for_each(|&at| reached[at] = true);
        while let Some(at) = pending.pop() {
            for next in self.steps().map(|step| at.wrapping_add_signed(step)) {
                if self.is_floor[next] && !std::mem::replace(&mut reached[next], true) {
                    pending.push(next);
                }
            }
        }
        boxes.iter().for_each(|&at| reached[at] = false);
        reached
    }

    pub fn region(&self, boxes: &[Square], player: Square) -> Square {
        self.reach(boxes, player).iter().position(|&reached| reached).unwrap()
    }

    /// The first square of each region that `boxes` leave.
    pub fn regions(&self, boxes: &[Square]) -> Vec<Square> {
        self.floor().filter(|&at| !boxes.contains(&at) && self.region(boxes, at) == at).collect()
    }

    /// The boxes and the player's square after each push, or each pull, by box and then by direction.
    pub fn moves(&self, boxes: &[Square], player: Square, is_pull: bool) -> Vec<(Vec<Square>, Square)> {
        let (reach, mut moves) = (self.reach(boxes, player), Vec::new());
        for (slot, &from) in boxes.iter().enumerate() {
            for step in self.steps() {
                let to = from.wrapping_add_signed(step);
                let (is_legal, player) = match is_pull {
                    true => (reach[to] && reach[to.wrapping_add_signed(step)], to.wrapping_add_signed(step)),
                    false => {
                        (reach[from.wrapping_add_signed(-step)] && self.is_floor[to] && !boxes.contains(&to), from)
                    }
                };
                if is_legal {
                    let mut boxes = boxes.to_vec();
                    boxes[slot] = to;
                    moves.push((boxes, player));
                }
            }
        }
        moves
    }

    pub fn position(&self, boxes: &[Square], player: Square) -> Position {
        let mut boxes = boxes.to_vec();
        boxes.sort_unstable();
        let player = self.region(&boxes, player);
        (boxes, player)
    }

    /// Every position that pushes or pulls reach from `starts`, with the fewest that do.
    pub fn explore(&self, starts: Vec<Position>, is_pull: bool) -> FxHashMap<Position, usize> {
        let mut distances: FxHashMap<Position, usize> = starts.iter().map(|start| (start.clone(), 0)).collect();
        let mut pending = VecDeque::from(starts);
        while let Some(here) = pending.pop_front() {
            let distance = distances[&here] + 1;
            for (boxes, player) in self.moves(&here.0, here.1, is_pull) {
                distances.entry(self.position(&boxes, player)).or_insert_with_key(|next| {
                    pending.push_back(next.clone());
                    distance
                });
            }
        }
        distances
    }

    /// Every solvable position of the maze, with its fewest pushes.
    pub fn solvable(&self) -> FxHashMap<Position, usize> {
        self.explore(self.regions(&self.goals).into_iter().map(|player| (self.goals.clone(), player)).collect(), true)
    }

    /// The fewest pushes that solve the level, found by pushing.
    pub fn fewest_pushes(&self) -> Option<usize> {
        let reached = self.explore(vec![self.position(&self.boxes, self.player)], false);
        reached.into_iter().filter(|((boxes, _), _)| *boxes == self.goals).map(|(_, pushes)| pushes).min()
    }

    /// Whether LURD steps, with exactly the pushes in capitals, solve the level.
    pub fn is_solved_by(&self, steps: &str) -> bool {
        let (mut boxes, mut player): (FxHashSet<Square>, _) = (self.boxes.iter().copied().collect(), self.player);
        steps.chars().all(|letter| {
            let step = self.steps()["urdl".find(letter.to_ascii_lowercase()).unwrap()];
            player = player.wrapping_add_signed(step);
            let (is_push, beyond) = (boxes.remove(&player), player.wrapping_add_signed(step));
            self.is_floor[player]
                && is_push == letter.is_uppercase()
                && (!is_push || self.is_floor[beyond] && boxes.insert(beyond))
        }) && self.goals.iter().all(|goal| boxes.contains(goal))
    }

    pub fn draw(&self, boxes: &[Square], player: Square) -> String {
        let mut signs = self.signs.clone();
        for at in self.floor() {
            let pair = if boxes.contains(&at) {
                ['$', '*']
            } else if at == player {
                ['@', '+']
            } else {
                [' ', '.']
            };
            signs[at] = pair[usize::from(self.goals.contains(&at))];
        }
        let rows: Vec<String> =
            signs.chunks(self.width).map(|row| String::from_iter(row).trim_end().to_owned()).collect();
        rows.join("\n")
    }
}
