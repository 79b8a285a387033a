//! The solvers by name.

use std::fmt;
use std::str::FromStr;

use super::Template;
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
}

impl FromStr for Solver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let (kind, details) = name.split_once(':').map_or((name, None), |(kind, details)| (kind, Some(details)));
        match (kind.trim().to_ascii_lowercase().as_str(), details) {
            ("auto", None) => Ok(Self::Auto),
            ("optimal", None) => Ok(Self::Optimal),
            ("cmd", Some(template)) => template.parse().map(Self::Command),
            _ => Err(Error::input(format!("unknown solver {name:?}; the solvers are auto, optimal and cmd:TEMPLATE"))),
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Optimal => f.write_str("optimal"),
            Self::Command(template) => write!(f, "cmd:{template}"),
        }
    }
}
