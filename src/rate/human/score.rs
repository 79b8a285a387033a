//! The formula of `difficulty`.
//!
//! Its weights are a ridge regression of the log odds that a player gives up. `benches/difficulty.py` fits them. The counts of
//! players are those of Chu, Zheng and Fan, "What makes people think a puzzle is fun to solve?" (CogSci 2025).

use super::lone_boxes::LoneBoxes;
use crate::base::Result;
use crate::board::{Board, Idea, Maze, Solution};

/// The constant, and then the weights of ln(1 + x) for the detour, the box changes, the walking and the risk.
const EXACT: [f64; 5] = [-3.339, 0.142, 0.25, 1.173, 0.19];

/// The same, fitted to single solutions and without the risk.
const ESTIMATED: [f64; 5] = [-3.244, 0.231, 0.19, 1.171, 0.0];

/// The walking is the moves for each push. These many pushes are added, so that a long way to a single push counts for little.
const EXTRA_PUSHES: f64 = 3.0;

/// Walks are hard only between pushes that need thought. So the walking counts up to 1 and half the box changes, and up to this.
const MOST_WALKING: f64 = 6.0;

/// Few of the fitted levels have more pushes than this. Beyond it the log odds also rise with the logarithm of the length, so that
/// a large level stands above a small one of the same kind. That weight is chosen, not fitted.
const FITTED_PUSHES: f64 = 60.0;
const LENGTH_WEIGHT: f64 = 0.5;

/// The score is 50 at these log odds, and its own log odds rise so many times as fast. That spreads levels over the scale.
const MIDDLE: f64 = -0.6;
const STEEPNESS: f64 = 1.5;

pub(super) struct Features {
    pub detour: f64,
    /// It takes all the states, so an estimate lacks it.
    pub risk: Option<f64>,
    pub box_changes: f64,
    pub moves: f64,
    pub pushes: f64,
}

impl Features {
    /// The score, to two decimals. Only a solved level has less than 1.
    pub fn score(&self) -> f64 {
        if self.pushes == 0.0 {
            return 0.0;
        }
        let [constant, weights @ ..] = if self.risk.is_some() { EXACT } else { ESTIMATED };
        let walking = (self.moves / (self.pushes + EXTRA_PUSHES)).min(1.0 + self.box_changes / 2.0).min(MOST_WALKING);
        let values = [self.detour, self.box_changes, walking, self.risk.unwrap_or(0.0)];
        let terms = weights.into_iter().zip(values).map(|(weight, value)| weight * libm::log(1.0 + value));
        let length = LENGTH_WEIGHT * libm::log((self.pushes / FITTED_PUSHES).max(1.0));
        let log_odds = constant + terms.sum::<f64>() + length;
        let score = 100.0 / (1.0 + libm::exp(STEEPNESS * (MIDDLE - log_odds)));
        (100.0 * score.max(1.0)).round() / 100.0
    }
}

/// The score of a level, from one solution in place of all its states.
pub(crate) fn estimate(board: &Board, solution: &Solution) -> Result<f64> {
    let (maze, start) = Maze::of_level(board)?;
    let box_changes = Idea::of(solution.as_str()).stretches();
    let (pushes, moves) = (solution.pushes() as f64, solution.moves() as f64);
    let detour = pushes - f64::from(LoneBoxes::new(&maze).pushes(&start.boxes));
    Ok(Features { detour, risk: None, box_changes: box_changes.into(), moves, pushes }.score())
}
