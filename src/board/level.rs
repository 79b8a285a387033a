//! A board with its name and credits.

use serde::{Deserialize, Serialize};

use super::Board;
use crate::base::Error;

/// Roughly what a string takes beyond its text: its pointer, its lengths and the allocator's header.
const STRING_OVERHEAD: usize = 32;

/// A board, and what its file says about it.
///
/// Serde stores the public fields under their names, and needs only `name` and `board` to read a level.
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// Where it came from, such as `xsokoban/53` or `pack.sok:3`.
    pub name: String,
    /// What its file calls it.
    pub title: Option<String>,
    /// Who made it.
    pub author: Option<String>,
    /// The start state.
    pub board: Board,
    /// The solutions saved with it, as written: [`replay`](crate::replay) checks them.
    #[serde(default)]
    pub solutions: Vec<String>,
    /// What else its file says of it, such as a comment, a date or a licence. Each note begins on a line of its own.
    #[serde(default)]
    pub notes: Option<String>,
    /// The line of its file on which the board begins.
    #[serde(skip)]
    pub(crate) line: Option<usize>,
    /// Who made its maze, if that was somebody else.
    #[serde(skip)]
    pub(crate) maze_author: Option<String>,
}

/// Only the public fields make a difference.
impl PartialEq for Level {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, title, author, board, solutions, notes, line: _, maze_author: _ } = self;
        *name == other.name
            && *title == other.title
            && *author == other.author
            && *board == other.board
            && *solutions == other.solutions
            && *notes == other.notes
    }
}

impl Level {
    /// A level with no title, author or solution.
    pub fn new(name: impl Into<String>, board: Board) -> Self {
        Self {
            name: name.into(),
            title: None,
            author: None,
            board,
            solutions: Vec::new(),
            notes: None,
            line: None,
            maze_author: None,
        }
    }

    /// Whom a level that is made from this one credits for its maze.
    pub(crate) fn maze_credit(&self) -> Option<String> {
        self.maze_author.clone().or_else(|| self.author.clone())
    }

    /// Roughly the memory that the level holds.
    pub(crate) fn bytes(&self) -> usize {
        let texts = [&self.name].into_iter().chain(&self.title).chain(&self.author).chain(&self.notes);
        let texts = texts.chain(&self.solutions);
        let text_bytes: usize = texts.map(|text| text.capacity() + STRING_OVERHEAD).sum();
        size_of::<Self>() + self.board.tiles().len() + text_bytes
    }

    /// Puts the level's place before an error.
    pub(crate) fn locate(&self, error: Error) -> Error {
        match self.line {
            Some(line) => error.at_line(&self.name, line),
            None => error.at(&self.name),
        }
    }
}
