//! The size of a new maze.

use std::fmt;

use crate::board::{MAX_BOXES, MAX_SIDE, Maze};
use crate::error::{Error, Result};

/// Up to this many boxes, none may start on a goal, so every box has to move.
pub(super) const FEW_BOXES: usize = 8;

/// The size of a new maze, with its outer wall, and the number of its boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) boxes: usize,
}

impl Shape {
    /// A shape that some level can have.
    ///
    /// # Errors
    ///
    /// If no level can have this size and so many boxes, or they are over the limits of a board.
    pub fn new(width: usize, height: usize, boxes: usize) -> Result<Self> {
        let shape = Self { width, height, boxes };
        // Each box needs a cell and a goal, and the player needs room.
        let most = (shape.inside().saturating_sub(1).saturating_mul(2) / 5).clamp(1, MAX_BOXES);
        Err(Error::input(match boxes {
            _ if width.max(height) > MAX_SIDE => format!("the size is over the limit of {MAX_SIDE}x{MAX_SIDE}"),
            _ if width.min(height) < 3 || width.max(height) < 5 => {
                format!(
                    "{width}x{height} has no room for a push; the size includes the outer wall, and the least is 5x3"
                )
            }
            0 => "a level needs at least one box".to_owned(),
            _ if boxes > most => format!("{width}x{height} has no room for {boxes} boxes; the most is {most}"),
            _ => return Ok(shape),
        }))
    }

    /// Its columns, walls included.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows, walls included.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Its boxes.
    pub fn boxes(&self) -> usize {
        self.boxes
    }

    /// The most boxes that should start on goals, and so might never have to move.
    pub(crate) fn most_placed(&self) -> usize {
        if self.boxes <= FEW_BOXES { 0 } else { self.boxes / 4 }
    }

    /// The squares within the outer wall.
    pub(super) fn inside(&self) -> usize {
        self.width.saturating_sub(2).saturating_mul(self.height.saturating_sub(2))
    }

    /// The words of a set of its cells.
    pub(super) fn words(&self) -> usize {
        Maze::words_for(self.width - 1, (self.width - 1) * self.height + 1)
    }

    /// About the solvable states of such a maze.
    pub(super) fn states(&self) -> u64 {
        let floor = 0.55 * self.inside() as f64;
        (0..self.boxes).fold(0.125, |ways, taken| ways * (floor - taken as f64).max(1.0) / (taken + 1) as f64) as u64
    }
}

/// As in `10x10-4`.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}-{}", self.width, self.height, self.boxes)
    }
}
