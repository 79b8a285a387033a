//! What is asked of a level besides a high score.

use super::band::Band;
use crate::board::{Maze, State};

/// In a violation, one box too many on a goal weighs as much as this many pushes outside the range.
const BOX_ON_GOAL_PENALTY: u32 = 1000;

/// What is proved of a level's optimal pushes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) struct PushBounds {
    pub lower: u32,
    pub upper: u32,
}

impl PushBounds {
    pub fn exactly(pushes: u32) -> Self {
        Self { lower: pushes, upper: pushes }
    }

    pub fn is_exact(self) -> bool {
        self.lower == self.upper
    }
}

/// The levels that are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) struct Constraints {
    pub count: usize,
    /// Whether levels that are distinct but much alike may make up the count.
    pub allows_similar: bool,
    pub pushes: Band,
    pub moves: Band,
    pub difficulty: Band,
    /// The most boxes that may start on goals.
    pub max_on_goals: usize,
    pub keeps_player_off_goals: bool,
}

impl Constraints {
    /// One level, of any kind.
    pub const NONE: Self = Self {
        count: 1,
        allows_similar: false,
        pushes: Band::ANY,
        moves: Band::ANY,
        difficulty: Band::ANY,
        max_on_goals: usize::MAX,
        keeps_player_off_goals: false,
    };

    /// Whether a level's solution is to have the fewest moves, and not the fewest pushes that can be found.
    pub fn has_fewest_moves(&self) -> bool {
        self.moves != Band::ANY && self.pushes == Band::ANY
    }

    /// The part of the [violation](Self::violation) that does not depend on the player.
    pub fn violation_of(&self, on_goals: usize, pushes: PushBounds, moves: Option<u32>) -> u32 {
        let too_short = self.pushes.least.saturating_sub(pushes.lower.max(1));
        let too_long = pushes.upper.saturating_sub(self.pushes.most);
        let too_many = BOX_ON_GOAL_PENALTY * on_goals.saturating_sub(self.max_on_goals) as u32;
        [too_long, too_many, self.violation_by_measures(moves, None)].into_iter().fold(too_short, u32::saturating_add)
    }

    /// How far a level's moves and difficulty, where they are known, are from their ranges.
    pub fn violation_by_measures(&self, moves: Option<u32>, difficulty: Option<f64>) -> u32 {
        let by_difficulty =
            |score: f64| self.difficulty.distance(score as u32).max(self.difficulty.distance(score.ceil() as u32));
        moves.map_or(0, |moves| self.moves.distance(moves)).saturating_add(difficulty.map_or(0, by_difficulty))
    }

    /// How far a state is from meeting the constraints, but for those two ranges. A feasible state, which meets them, has 0.
    pub fn violation(&self, maze: &Maze, state: &State, pushes: PushBounds) -> u32 {
        let on_goals = if self.max_on_goals < state.boxes.len() { maze.placed(state) } else { 0 };
        let violation = self.violation_of(on_goals, pushes, None);
        if violation == 0 && self.keeps_player_off_goals {
            let is_shut_in_on_goals = maze.region(state).into_iter().all(|cell| maze.is_goal(cell));
            return u32::from(is_shut_in_on_goals);
        }
        violation
    }
}
