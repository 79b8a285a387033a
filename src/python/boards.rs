//! The rules of an episode, on the codes that an agent sees.

use serde::{Deserialize, Serialize};

use super::codes::{BOX, BOX_ON_GOAL, FLOOR, GOAL, PLAYER, PLAYER_ON_GOAL, WALL, codes_of};
use crate::base::{Error, Result};
use crate::board::{Board, Direction, Maze, Tile};

/// The direction of each action.
pub(super) const ACTIONS: [Direction; 4] = [Direction::Up, Direction::Down, Direction::Left, Direction::Right];

/// The rewards for any step, for a box onto a goal, for one off a goal, and for solving the level.
pub(super) type Rewards = [f64; 4];

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Episode {
    /// The squares, with wall on the right and below to fill the size of the environment.
    pub codes: Vec<u8>,
    player: usize,
    boxes_off_goal: usize,
    pub steps: u64,
    /// The moves that the level is known to need at most, or `None` if it has no solution and has not been examined.
    pub moves: Option<u64>,
}

impl Episode {
    /// The start of `board`, on which all that the player can never reach is wall.
    pub fn new(board: &Board, width: usize, height: usize) -> Result<Self> {
        Maze::check_one_piece(board)?;
        if board.width() > width || board.height() > height {
            let size = format!("{}x{}", board.width(), board.height());
            return Err(Error::input(format!(
                "the level is {size}, and does not fit the environment's {width}x{height}"
            )));
        }
        let is_floor = board.connected(board.squares_with(Tile::PLAYER));
        let mut codes = vec![WALL; width * height];
        for (square, code) in codes_of(board).into_iter().enumerate().filter(|&(square, _)| is_floor[square]) {
            codes[square / board.width() * width + square % board.width()] = code;
        }
        let player = codes.iter().position(|&code| code >= PLAYER).expect("a level has a player");
        match codes.iter().filter(|&&code| code == BOX).count() {
            0 => Err(Error::input("the level is solved already")),
            boxes_off_goal => Ok(Self { codes, player, boxes_off_goal, steps: 0, moves: None }),
        }
    }

    pub fn known_moves(&self) -> u64 {
        self.moves.unwrap_or(0)
    }

    pub fn is_solved(&self) -> bool {
        self.boxes_off_goal == 0
    }

    /// Takes a step if nothing blocks it, and returns the reward.
    #[inline]
    pub fn step(&mut self, direction: Direction, width: usize, rewards: &Rewards) -> f64 {
        let [for_step, for_placing, for_removing, for_solving] = *rewards;
        self.steps += 1;
        let (dx, dy) = direction.offset();
        let beyond = |square: usize| square.wrapping_add_signed(dx + dy * width as isize);
        let next = beyond(self.player);
        let entered = self.codes[next];
        let mut reward = for_step;
        match (entered, self.codes.get(beyond(next)).copied()) {
            (FLOOR | GOAL, _) => {}
            (BOX | BOX_ON_GOAL, Some(landing @ (FLOOR | GOAL))) => {
                self.codes[beyond(next)] = if landing == GOAL { BOX_ON_GOAL } else { BOX };
                if (entered, landing) == (BOX, GOAL) {
                    self.boxes_off_goal -= 1;
                    reward += for_placing + if self.is_solved() { for_solving } else { 0.0 };
                } else if (entered, landing) == (BOX_ON_GOAL, FLOOR) {
                    self.boxes_off_goal += 1;
                    reward += for_removing;
                }
            }
            _ => return reward,
        }
        self.codes[self.player] = if self.codes[self.player] == PLAYER { FLOOR } else { GOAL };
        self.codes[next] = if matches!(entered, FLOOR | BOX) { PLAYER } else { PLAYER_ON_GOAL };
        self.player = next;
        reward
    }
}
