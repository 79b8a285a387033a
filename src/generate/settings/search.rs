//! The backward searches by name.

use std::fmt;
use std::str::FromStr;

use crate::base::{Error, Result, serde_as_text};

/// A way to explore backwards from the goal states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// Beta: greedy best-first search by the features of an [`Order`](crate::Order).
    Gbfs,
    /// Breadth-first search, a baseline.
    Bfs,
    /// A random walk that starts again from a goal state when it is stuck, a baseline.
    Walk,
    /// MAP-Elites over macro pulls: a quality-diversity search, in bounded memory and on all threads.
    Archive,
}

impl Search {
    const ALL: [Self; 4] = [Self::Gbfs, Self::Archive, Self::Bfs, Self::Walk];

    fn name(self) -> &'static str {
        match self {
            Self::Gbfs => "gbfs",
            Self::Bfs => "bfs",
            Self::Walk => "walk",
            Self::Archive => "archive",
        }
    }
}

impl FromStr for Search {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|search| search.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            let [others @ .., last] = Self::ALL.map(Self::name);
            Error::input(format!("unknown search {text:?}; the searches are {} and {last}", others.join(", ")))
        })
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

serde_as_text!(Search);
