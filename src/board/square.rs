//! The contents of a square, as users of the library see them.

use serde::{Deserialize, Serialize};

use super::Tile;

/// What stands on one square of a board: one of the seven kinds that XSB has a sign for.
/// Serde spells it in snake case, as `"box_on_goal"`.
///
/// ```
/// use sokobeta::Square;
///
/// let square = Square::from_sign('*').unwrap();
/// assert_eq!(square, Square::BoxOnGoal);
/// assert!(square.has_box() && square.is_goal());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Square {
    /// A space: nothing, whether inside the walls or outside them.
    Floor,
    /// `#`
    Wall,
    /// `.`
    Goal,
    /// `$`
    Box,
    /// `*`
    BoxOnGoal,
    /// `@`
    Player,
    /// `+`
    PlayerOnGoal,
}

impl Square {
    /// Whether the square is a wall.
    pub fn is_wall(self) -> bool {
        self.tile().has(Tile::WALL)
    }

    /// Whether the square is a goal, whatever stands on it.
    pub fn is_goal(self) -> bool {
        self.tile().has(Tile::GOAL)
    }

    /// Whether a box stands on the square.
    pub fn has_box(self) -> bool {
        self.tile().has(Tile::BOX)
    }

    /// Whether the player stands on the square.
    pub fn has_player(self) -> bool {
        self.tile().has(Tile::PLAYER)
    }

    /// The square's XSB sign.
    pub fn sign(self) -> char {
        self.tile().sign()
    }

    /// The square of an XSB sign. As in level files, `-` and `_` are floor too, `b` and `p` are a box and the player,
    /// and `B` and `P` are those on a goal.
    pub fn from_sign(sign: char) -> Option<Self> {
        Tile::from_sign(sign).map(Self::from_tile)
    }

    pub(super) fn tile(self) -> Tile {
        match self {
            Self::Floor => Tile::FLOOR,
            Self::Wall => Tile::WALL,
            Self::Goal => Tile::GOAL,
            Self::Box => Tile::BOX,
            Self::BoxOnGoal => Tile::BOX.with(Tile::GOAL),
            Self::Player => Tile::PLAYER,
            Self::PlayerOnGoal => Tile::PLAYER.with(Tile::GOAL),
        }
    }

    pub(crate) fn from_tile(tile: Tile) -> Self {
        let on_goal = tile.has(Tile::GOAL);
        if tile.has(Tile::WALL) {
            Self::Wall
        } else if tile.has(Tile::BOX) {
            if on_goal { Self::BoxOnGoal } else { Self::Box }
        } else if tile.has(Tile::PLAYER) {
            if on_goal { Self::PlayerOnGoal } else { Self::Player }
        } else if on_goal {
            Self::Goal
        } else {
            Self::Floor
        }
    }
}
