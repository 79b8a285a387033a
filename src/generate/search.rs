//! The backward searches by name.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A way to explore backwards from the goal states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// Beta: greedy best-first search by the features of an [`Order`](super::Order).
    Gbfs,
    /// Breadth-first search, a baseline.
    Bfs,
    /// A random walk that starts again from a goal state when it is stuck, a baseline.
    Walk,
    /// Quality-diversity search over macro pulls, in bounded memory and on all threads.
    Archive,
}

const NAMES: [(&str, Search); 4] =
    [("archive", Search::Archive), ("gbfs", Search::Gbfs), ("bfs", Search::Bfs), ("walk", Search::Walk)];

impl FromStr for Search {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())).map(|&(_, search)| search);
        found.ok_or_else(|| {
            Error::input(format!("unknown search {text:?}; the searches are gbfs, archive, bfs and walk"))
        })
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(_, search)| search == self).map_or("", |(name, _)| name))
    }
}
