//! The solvers by name.

use std::fmt;
use std::str::FromStr;

use super::{Conditions, Template, Textbook};
use crate::error::{Error, Result};

/// A way to solve levels, parsed from its name.
///
/// ```
/// assert_eq!("Optimal".parse(), Ok(sokobeta::Solver::Optimal));
/// assert!("cmd:festival {level} -out_dir {dir}".parse::<sokobeta::Solver>().is_ok());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// `auto`: any solution, as fast as possible. Under a budget in expansions it always gives the same answer.
    #[default]
    Auto,
    /// `optimal`: the fewest pushes, proved. When its budget runs out it reports a lower bound.
    Optimal,
    /// `cmd:TEMPLATE`: an outside program. Only a budget in time applies to it.
    Command(Template),
    /// `moves`: the least [cost](crate::Solution::cost), proved. Without weights that is the fewest moves.
    Moves,
    /// `bfs`, `iddfs` or `astar`: the fewest moves, by a search over single steps.
    Textbook(Textbook),
    /// `reverse`, or with conditions `reverse:X3Y2`: any solution, by pulling the boxes off the goals.
    Reverse(Conditions),
}

impl Solver {
    /// Whether its solutions are the best by their steps, and not by their pushes.
    pub(crate) fn counts_moves(&self) -> bool {
        matches!(self, Self::Moves | Self::Textbook(_))
    }

    /// Whether a search that runs dry proves that there is no solution.
    pub(super) fn is_complete(&self) -> bool {
        !matches!(self, Self::Reverse(conditions) if *conditions != Conditions::default())
    }
}

impl FromStr for Solver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let (kind, details) = name.split_once(':').map_or((name, None), |(kind, details)| (kind, Some(details)));
        match (kind.trim().to_ascii_lowercase().as_str(), details) {
            ("auto", None) => Ok(Self::Auto),
            ("optimal", None) => Ok(Self::Optimal),
            ("cmd", Some(template)) => template.parse().map(Self::Command),
            ("moves", None) => Ok(Self::Moves),
            ("bfs" | "iddfs" | "astar", _) => name.parse().map(Self::Textbook),
            ("reverse", _) => details.map_or(Ok(Conditions::default()), str::parse).map(Self::Reverse),
            _ => {
                let known = "auto, optimal, moves, bfs, iddfs, astar, reverse and cmd:TEMPLATE";
                Err(Error::input(format!("unknown solver {name:?}; the solvers are {known}")))
            }
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Optimal => f.write_str("optimal"),
            Self::Command(template) => write!(f, "cmd:{template}"),
            Self::Moves => f.write_str("moves"),
            Self::Textbook(textbook) => textbook.fmt(f),
            Self::Reverse(_) if self.is_complete() => f.write_str("reverse"),
            Self::Reverse(conditions) => write!(f, "reverse:{conditions}"),
        }
    }
}
