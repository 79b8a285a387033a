//! What a harder variant is compared with.
//!
//! The difficulty of a level can rise just because its player walks farther between fewer pushes. A designer wants more of a
//! puzzle too, so a variant should also grow in its fewest moves or its box changes.

/// The growth that is enough, as a factor.
const ENOUGH_GROWTH: f64 = 1.25;

/// The points of difficulty that a variant may give up for each hundredth of that growth.
const POINTS_PER_PERCENT: f64 = 4.0;

/// The measures of a level or a variant.
#[derive(Clone, Copy)]
pub(in crate::generate) struct Baseline {
    pub difficulty: f64,
    pub moves: f64,
    pub box_changes: f64,
}

impl Baseline {
    /// What stands for the difficulty of `variant` in a search.
    pub fn fitness(self, variant: Self) -> f64 {
        if variant.difficulty <= self.difficulty {
            return variant.difficulty;
        }
        let growth = (variant.moves / self.moves.max(1.0)).max(variant.box_changes / self.box_changes.max(1.0));
        variant.difficulty + POINTS_PER_PERCENT * 100.0 * growth.min(ENOUGH_GROWTH)
    }
}
