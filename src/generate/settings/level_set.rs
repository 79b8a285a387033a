//! A set of levels that are not to be made again.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::board::{Board, Fingerprint, Maze};

/// A set of levels, in which two are the same if they differ only by a turn, a mirror image or a walk of the player. It keeps
/// a hash of each, and is cheap to clone.
///
/// ```
/// let seen: sokobeta::LevelSet = ["6#|#@$ .#|6#".parse()?].iter().collect();
/// assert!(seen.contains(&"6#|#. $@#|6#".parse()?));
/// assert!(!seen.contains(&"6#|#.$ @#|6#".parse()?));
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Contents", into = "Contents")]
pub struct LevelSet(Arc<Contents>);

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Contents {
    levels: HashSet<Fingerprint>,
    /// How many of the levels each maze has, by the first word of its fingerprint. A collision only raises a count.
    mazes: HashMap<u32, u32>,
}

impl LevelSet {
    /// Adds a level, and returns whether it is new.
    pub fn insert(&mut self, board: &Board) -> bool {
        let contents = Arc::make_mut(&mut self.0);
        let is_new = contents.levels.insert(Fingerprint::of(board));
        if is_new && let Ok(maze) = Maze::of(board) {
            *contents.mazes.entry(Fingerprint::of_maze(&maze).first_word()).or_default() += 1;
        }
        is_new
    }

    /// Whether it has this level.
    pub fn contains(&self, board: &Board) -> bool {
        !self.is_empty() && self.has(&Fingerprint::of(board))
    }

    /// The number of its levels.
    pub fn len(&self) -> usize {
        self.0.levels.len()
    }

    /// Whether it has no level.
    pub fn is_empty(&self) -> bool {
        self.0.levels.is_empty()
    }

    pub(crate) fn has(&self, level: &Fingerprint) -> bool {
        self.0.levels.contains(level)
    }

    /// At least as many as its levels on `maze`.
    pub(crate) fn count_on(&self, maze: &Maze) -> usize {
        if self.is_empty() {
            return 0;
        }
        self.0.mazes.get(&Fingerprint::of_maze(maze).first_word()).map_or(0, |&count| count as usize)
    }

    /// The levels of both sets.
    pub(crate) fn union(&self, other: &Self) -> Self {
        let (mut larger, smaller) =
            if self.len() < other.len() { (other.clone(), self) } else { (self.clone(), other) };
        if !smaller.is_empty() {
            let contents = Arc::make_mut(&mut larger.0);
            contents.levels.extend(&smaller.0.levels);
            for (&maze, count) in &smaller.0.mazes {
                *contents.mazes.entry(maze).or_default() += count;
            }
        }
        larger
    }

    /// About the most memory that it has held. A table holds both its old entries and its new ones while it grows.
    pub(crate) fn bytes(&self) -> usize {
        80 * self.len()
    }
}

impl<'a> Extend<&'a Board> for LevelSet {
    fn extend<I: IntoIterator<Item = &'a Board>>(&mut self, boards: I) {
        for board in boards {
            self.insert(board);
        }
    }
}

impl<'a> FromIterator<&'a Board> for LevelSet {
    fn from_iter<I: IntoIterator<Item = &'a Board>>(boards: I) -> Self {
        let mut set = Self::default();
        set.extend(boards);
        set
    }
}

impl From<Contents> for LevelSet {
    fn from(contents: Contents) -> Self {
        Self(Arc::new(contents))
    }
}

impl From<LevelSet> for Contents {
    fn from(set: LevelSet) -> Self {
        Arc::unwrap_or_clone(set.0)
    }
}

impl fmt::Debug for LevelSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LevelSet").field("len", &self.len()).finish_non_exhaustive()
    }
}
