//! The four directions of a step.

use serde::{Deserialize, Serialize};

/// The direction of a step. Serde spells it in lower case, as `"up"`.
///
/// ```
/// use sokobeta::Direction;
///
/// assert_eq!(Direction::from_letter('L'), Some(Direction::Left));
/// assert_eq!(Direction::ALL.map(Direction::letter), ['u', 'r', 'd', 'l']);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    /// Towards the first row.
    Up,
    /// Towards the last column.
    Right,
    /// Towards the last row.
    Down,
    /// Towards the first column.
    Left,
}

impl Direction {
    /// The four directions, clockwise from up. `direction as usize` is a direction's index here.
    pub const ALL: [Self; 4] = [Self::Up, Self::Right, Self::Down, Self::Left];

    /// The direction that leads back.
    #[inline(always)]
    #[must_use]
    pub fn opposite(self) -> Self {
        Self::ALL[self as usize ^ 2]
    }

    /// The direction's letter in LURD notation, in lower case. A solution writes a push with the capital.
    pub fn letter(self) -> char {
        ['u', 'r', 'd', 'l'][self as usize]
    }

    /// The direction of a LURD letter of either case.
    pub fn from_letter(letter: char) -> Option<Self> {
        Self::ALL.into_iter().find(|direction| direction.letter() == letter.to_ascii_lowercase())
    }

    /// What a step adds to the column and to the row.
    pub(crate) fn offset(self) -> (isize, isize) {
        [(0, -1), (1, 0), (0, 1), (-1, 0)][self as usize]
    }
}
