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
        let goals = holding(".*+");
        let boxes = holding("$*");
        Self { goals, boxes, ..puzzle }
    }

    pub fn floor(&self) -> impl Iterator<Item = Square> {
        (0..self.is_floor.len()).filter(|&at| self.is_floor[at])
    }

    /// What a step up, right, down and left adds to a square's number.
    pub fn steps(&self) -> [isize; 4] {
        [-(self.width as isize), 1, self.width as isize, -1]
    }

    /// Whether the player can walk to each square.
    pub fn reach(&self, boxes: &[Square], from: Square) -> Vec<bool> {
        // The boxes count as reached during the flood, so that it does not enter them.
        let mut reached = vec![false; self.is_floor.len()];
        for &at in boxes {
            reached[at] = true;
        }
        reached[from] = true;
        let mut pending = Vec::with_capacity(reached.len());
        pending.push(from);
        while let Some(at) = pending.pop() {
            for next in [at - self.width, at + 1, at + self.width, at - 1] {
                if self.is_floor[next] && !reached[next] {
                    reached[next] = true;
                    pending.push(next);
                }
            }
        }
        for &at in boxes {
            reached[at] = false;
        }
        reached
    }

    /// The first square that the player can walk to.
    pub fn region(&self, boxes: &[Square], player: Square) -> Square {
        self.reach(boxes, player).iter().position(|&reached| reached).unwrap()
    }

    /// The first square of each region that `boxes` leave.
    pub fn regions(&self, boxes: &[Square]) -> Vec<Square> {
        self.floor().filter(|&at| !boxes.contains(&at) && self.region(boxes, at) == at).collect()
    }

    /// The boxes and the player's square after each push, or each pull, by box and then by direction.
    pub fn moves(&self, boxes: &[Square], player: Square, is_pull: bool) -> Vec<(Vec<Square>, Square)> {
        let reach = self.reach(boxes, player);
        let mut moves = Vec::new();
        for (slot, &from) in boxes.iter().enumerate() {
            for step in self.steps() {
                let to = from.wrapping_add_signed(step);
                let behind = from.wrapping_add_signed(-step);
                let beyond = to.wrapping_add_signed(step);
                let is_legal = if is_pull {
                    reach[to] && reach[beyond]
                } else {
                    reach[behind] && self.is_floor[to] && !boxes.contains(&to)
                };
                if is_legal {
                    let mut boxes = boxes.to_vec();
                    boxes[slot] = to;
                    moves.push((boxes, if is_pull { beyond } else { from }));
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
            let (boxes, player) = here;
            for (boxes, player) in self.moves(&boxes, player, is_pull) {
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
        reached
            .into_iter()
            .filter(|((boxes, _), _)| boxes.iter().all(|at| self.goals.contains(at)))
            .map(|(_, pushes)| pushes)
            .min()
    }

    /// Whether LURD steps, with exactly the pushes in capitals, solve the level.
    pub fn is_solved_by(&self, steps: &str) -> bool {
        let mut boxes: FxHashSet<Square> = self.boxes.iter().copied().collect();
        let mut player = self.player;
        for letter in steps.chars() {
            let step = self.steps()["urdl".find(letter.to_ascii_lowercase()).unwrap()];
            player = player.wrapping_add_signed(step);
            let is_push = boxes.remove(&player);
            if !self.is_floor[player] || is_push != letter.is_uppercase() {
                return false;
            }
            if is_push {
                let beyond = player.wrapping_add_signed(step);
                if !self.is_floor[beyond] || boxes.contains(&beyond) {
                    return false;
                }
                boxes.insert(beyond);
            }
        }
        boxes.iter().all(|at| self.goals.contains(at))
    }

    /// The maze as text, with these boxes and this player.
    pub fn draw(&self, boxes: &[Square], player: Square) -> String {
        let mut signs = self.signs.clone();
        for at in self.floor() {
            let [off_goal, on_goal] = if boxes.contains(&at) {
                ['$', '*']
            } else if at == player {
                ['@', '+']
            } else {
                [' ', '.']
            };
            signs[at] = if self.goals.contains(&at) { on_goal } else { off_goal };
        }
        let rows: Vec<String> =
            signs.chunks(self.width).map(|row| String::from_iter(row).trim_end().to_owned()).collect();
        rows.join("\n")
    }
}
