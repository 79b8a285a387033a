//! The formula of `difficulty`.
//!
//! Its weights are a ridge regression of the log odds that a player gives up. `benches/difficulty.py` fits them. The counts of
//! players are those of Chu, Zheng and Fan, "What makes people think a puzzle is fun to solve?" (CogSci 2025).

use super::lone_boxes::LoneBoxes;
use crate::board::{Board, Idea, Maze, Solution};
use crate::error::Result;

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
        let terms = weights.into_iter().zip(values).map(|(weight, value)| weight * logarithm(1.0 + value));
        let length = LENGTH_WEIGHT * logarithm((self.pushes / FITTED_PUSHES).max(1.0));
        let log_odds = constant + terms.sum::<f64>() + length;
        let score = 100.0 / (1.0 + exponential(STEEPNESS * (MIDDLE - log_odds)));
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

/// The natural logarithm of a number from 1 on. Unlike the system's, it gives the same bits on every machine.
pub(super) fn logarithm(number: f64) -> f64 {
    let exponent = (number as u64).ilog2();
    let rest = number / (1u64 << exponent) as f64;
    let ratio = (rest - 1.0) / (rest + 1.0);
    let series = [11.0, 9.0, 7.0, 5.0, 3.0, 1.0].into_iter().fold(0.0, |sum, odd| sum * ratio * ratio + 1.0 / odd);
    f64::from(exponent) * std::f64::consts::LN_2 + 2.0 * ratio * series
}

/// Likewise the exponential of a number within about ±10.
fn exponential(number: f64) -> f64 {
    let part = number / 256.0;
    let series = [4.0, 3.0, 2.0, 1.0].into_iter().fold(1.0, |sum, place| 1.0 + sum * part / place);
    (0..8).fold(series, |power, _| power * power)
}

#[cfg(test)]
mod tests {
    use super::{exponential, logarithm};

    #[test]
    fn the_two_functions_agree_with_the_systems() {
        for number in (0..2000).map(|step| f64::from(step) / 100.0) {
            assert!((logarithm(1.0 + number * number) - (number * number).ln_1p()).abs() < 1e-6);
            assert!((exponential(number - 10.0) / (number - 10.0).exp() - 1.0).abs() < 1e-6);
        }
    }
}
