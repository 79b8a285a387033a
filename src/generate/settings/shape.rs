//! The size of a new maze.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize};

use crate::base::{Error, Result};
use crate::board::{MAX_BOXES, MAX_SIDE, Maze};

/// Up to this many boxes, a maze has too few states for a hard level. None may start on a goal, so every box has to move.
pub(crate) const FEW_BOXES: usize = 8;

/// The widest bitboard, in words, of a maze that counts as small. It holds about 16×16 squares.
pub(in crate::generate) const SMALL_MAZE_WORDS: usize = 4;

/// The size of a new maze, with its outer wall, and the number of its boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Shape {
    pub(in crate::generate) width: usize,
    pub(in crate::generate) height: usize,
    pub(in crate::generate) boxes: usize,
    /// The upper end of a range of boxes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(in crate::generate) most_boxes: Option<usize>,
}

impl Shape {
    /// A shape that some level can have.
    ///
    /// # Errors
    ///
    /// If no level can have this size and so many boxes, or they are over the limits of a board.
    pub fn new(width: usize, height: usize, boxes: usize) -> Result<Self> {
        if width.max(height) > MAX_SIDE {
            return Err(Error::input(format!("the size is over the limit of {MAX_SIDE}x{MAX_SIDE}")));
        }
        if width.min(height) < 3 || width.max(height) < 5 {
            return Err(Error::input(format!(
                "{width}x{height} has no room for a push; the size includes the outer wall, and the least is 5x3"
            )));
        }
        if boxes == 0 {
            return Err(Error::input("a level needs at least one box"));
        }
        let shape = Self { width, height, boxes, most_boxes: None };
        // Each box needs a square to start on, a goal, and half a square of room for the player.
        let most = ((shape.inside() - 1) * 2 / 5).clamp(1, MAX_BOXES);
        if boxes > most {
            return Err(Error::input(format!("{width}x{height} has no room for {boxes} boxes; the most is {most}")));
        }
        Ok(shape)
    }

    /// The same size with any number of boxes from its own to `most`. New mazes take these numbers in turn, in a mixed order.
    ///
    /// ```
    /// assert_eq!(sokobeta::Shape::new(8, 8, 2)?.up_to_boxes(4)?.to_string(), "8x8-2..4");
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `most` is fewer, or too many for the size.
    pub fn up_to_boxes(self, most: usize) -> Result<Self> {
        if most < self.boxes {
            return Err(Error::input(format!("the range {}..{most} runs backwards", self.boxes)));
        }
        Self::new(self.width, self.height, most)?;
        Ok(Self { most_boxes: (most > self.boxes).then_some(most), ..self })
    }

    /// A shape for each of its numbers of boxes.
    pub(crate) fn each(self) -> impl Iterator<Item = Self> {
        (self.boxes..=self.most_boxes.unwrap_or(self.boxes)).map(move |boxes| Self { boxes, most_boxes: None, ..self })
    }

    /// Its columns, walls included.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows, walls included.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Its boxes, or the fewest of a range.
    pub fn boxes(&self) -> usize {
        self.boxes
    }

    /// The most boxes that should start on goals, where they might never have to move.
    pub(crate) fn max_on_goals(&self) -> usize {
        if self.boxes <= FEW_BOXES { 0 } else { self.boxes / 4 }
    }

    /// The squares within the outer wall.
    pub(in crate::generate) fn inside(&self) -> usize {
        (self.width - 2) * (self.height - 2)
    }

    /// The words of a bitboard of its cells.
    pub(in crate::generate) fn words(&self) -> usize {
        Maze::words_for(self.width - 1, (self.width - 1) * self.height + 1)
    }

    /// Whether it has so few boxes and squares that searching all the states of many mazes may be tried.
    pub(crate) fn is_small(&self) -> bool {
        self.boxes <= FEW_BOXES && self.words() <= SMALL_MAZE_WORDS
    }

    /// About the solvable states of such a maze. Some 55% of its inside is floor, and of the ways to place the boxes
    /// there about one in eight can be solved.
    pub(crate) fn expected_states(&self) -> u64 {
        let floor = 0.55 * self.inside() as f64;
        let mut states = 0.125;
        for placed in 0..self.boxes {
            states = states * (floor - placed as f64).max(1.0) / (placed + 1) as f64;
        }
        states as u64
    }
}

/// As in `10x10-4`.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}-{}", self.width, self.height, self.boxes)?;
        self.most_boxes.iter().try_for_each(|most| write!(f, "..{most}"))
    }
}

/// A stored shape is checked as a new one is.
impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(rename = "Shape")]
        struct Unchecked {
            width: usize,
            height: usize,
            boxes: usize,
            #[serde(default)]
            most_boxes: Option<usize>,
        }
        let Unchecked { width, height, boxes, most_boxes } = Unchecked::deserialize(deserializer)?;
        Self::new(width, height, boxes)
            .and_then(|shape| shape.up_to_boxes(most_boxes.unwrap_or(boxes)))
            .map_err(serde::de::Error::custom)
    }
}
