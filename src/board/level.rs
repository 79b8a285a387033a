//! A board with its name and credits.

use super::Board;

/// A board, and what its file says about it.
#[derive(Clone, Debug, Eq)]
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
    pub solutions: Vec<String>,
    /// The line of its file on which the board begins.
    pub(crate) line: Option<usize>,
}

impl PartialEq for Level {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, title, author, board, solutions, line: _ } = self;
        (name, title, author, board, solutions)
            == (&other.name, &other.title, &other.author, &other.board, &other.solutions)
    }
}

impl Level {
    /// A level with no title, author or solution.
    pub fn new(name: impl Into<String>, board: Board) -> Self {
        Self { name: name.into(), title: None, author: None, board, solutions: Vec::new(), line: None }
    }

    /// About the memory that it holds.
    pub(crate) fn bytes(&self) -> usize {
        let texts = [&self.name].into_iter().chain(&self.title).chain(&self.author).chain(&self.solutions);
        size_of::<Self>() + self.board.tiles().len() + texts.map(|text| text.capacity() + 32).sum::<usize>()
    }

    /// The level as an error message names it.
    pub(crate) fn place(&self) -> String {
        self.line.map_or_else(|| self.name.clone(), |line| format!("{} (line {line})", self.name))
    }
}
