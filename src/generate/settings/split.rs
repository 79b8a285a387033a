//! The parts of a dataset, which share no maze.

use std::fmt;
use std::str::FromStr;

use crate::base::{Error, Result, serde_as_text};
use crate::board::{Board, Fingerprint, Maze};

/// One of three parts of all mazes, in the shares 8:1:1. Serde stores it as its name.
///
/// A hash of a maze's floor and goals decides its part. Turns, mirror images and shifts do not change that, and neither does
/// a new release. So levels of different parts never share a maze, whoever made them and with whatever seeds.
///
/// ```
/// use sokobeta::Split;
///
/// assert_eq!(Split::of(&"6#|#@$ .#|6#".parse()?)?, Split::of(&"6#|#. $@#|6#".parse()?)?);
/// assert_eq!("test".parse(), Ok(Split::Test));
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Split {
    /// `train`: eight mazes in ten.
    Train,
    /// `valid`: one in ten.
    Valid,
    /// `test`: one in ten.
    Test,
}

impl Split {
    /// The part that the maze of `board` is in.
    ///
    /// # Errors
    ///
    /// If the board is no enclosed maze with a goal.
    pub fn of(board: &Board) -> Result<Self> {
        Maze::of(board).map(|maze| Self::of_maze(&maze))
    }

    pub(crate) fn of_maze(maze: &Maze) -> Self {
        match Fingerprint::of_maze(maze).first_word() % 10 {
            8 => Self::Valid,
            9 => Self::Test,
            _ => Self::Train,
        }
    }

    /// Whether `maze` is in the `wanted` part. With none, every maze is.
    pub(crate) fn allows(wanted: Option<Self>, maze: &Maze) -> bool {
        wanted.is_none_or(|wanted| wanted == Self::of_maze(maze))
    }
}

impl FromStr for Split {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "train" => Ok(Self::Train),
            "valid" | "val" | "validation" => Ok(Self::Valid),
            "test" => Ok(Self::Test),
            _ => Err(Error::input(format!("unknown split {name:?}; the splits are train, valid and test"))),
        }
    }
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["train", "valid", "test"][*self as usize])
    }
}

serde_as_text!(Split);
