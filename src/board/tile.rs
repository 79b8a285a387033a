//! The contents of a square as bits, which is how a board stores them.

/// What stands on one square, as a set of parts. `Square` is the public form of the same thing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tile(u8);

impl Tile {
    pub const FLOOR: Self = Self(0);
    pub const GOAL: Self = Self(1);
    pub const BOX: Self = Self(2);
    pub const PLAYER: Self = Self(4);
    pub const WALL: Self = Self(8);

    /// The tile of an XSB sign, or of one of the other spellings that level files use.
    pub fn from_sign(sign: char) -> Option<Self> {
        Some(match sign {
            ' ' | '-' | '_' => Self::FLOOR,
            '#' => Self::WALL,
            '.' => Self::GOAL,
            '$' | 'b' => Self::BOX,
            '*' | 'B' => Self::BOX.with(Self::GOAL),
            '@' | 'p' => Self::PLAYER,
            '+' | 'P' => Self::PLAYER.with(Self::GOAL),
            _ => return None,
        })
    }

    /// The tile's usual XSB sign.
    pub fn sign(self) -> char {
        if self.has(Self::WALL) { '#' } else { [' ', '.', '$', '*', '@', '+'][usize::from(self.0)] }
    }

    pub fn has(self, part: Self) -> bool {
        self.0 & part.0 != 0
    }

    pub const fn with(self, part: Self) -> Self {
        Self(self.0 | part.0)
    }

    pub fn without(self, part: Self) -> Self {
        Self(self.0 & !part.0)
    }
}
