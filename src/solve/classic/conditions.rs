//! The conditions of reversed solving, by the names that Takes (2008) gave them.

use std::fmt;
use std::str::FromStr;

use crate::base::{Error, Result, serde_as_text};

/// Where a search by pulls may leave a box, and which it takes next: `X3Y2`, or with a number `X4(2)Y2`.
/// The default, `X1Y1`, tries everything. Serde stores conditions as that text.
///
/// ```
/// let solver = sokobeta::Solver::Reverse("x4(2)y2".parse()?);
/// assert_eq!(solver.to_string(), "reverse:X4(2)Y2");
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conditions {
    pub(super) leave: Leave,
    pub(super) take: Take,
}

impl Conditions {
    /// The default, `X1Y1`, which alone makes the search complete.
    pub(crate) const COMPLETE: Self = Self { leave: Leave::AfterOne, take: Take::Any };

    /// Reads conditions in lower case, such as `x4(2)y2`.
    fn parse(text: &str) -> Option<Self> {
        let (x, y) = text.strip_prefix('x')?.split_once('y')?;
        let (x, pulls) = match x.split_once('(') {
            Some((x, pulls)) => (x, Some(pulls.strip_suffix(')')?.parse().ok()?)),
            None => (x, None),
        };
        let leave = match (x, pulls) {
            ("1", None) => Leave::AfterOne,
            ("2", None | Some(1..)) => Leave::After(pulls.unwrap_or(2)),
            ("3", None) => Leave::AtHome,
            ("4", _) => Leave::NearHome(pulls),
            ("5", None) => Leave::AtRandom,
            _ => return None,
        };
        let y: usize = y.parse().ok()?;
        let take = *TAKES.get(y.checked_sub(1)?)?;
        Some(Self { leave, take })
    }
}

/// X1 to X5: where a box may be left. A *home* is a cell on which the level's start has a box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Leave {
    #[default]
    AfterOne,
    /// After so many pulls, or sooner at home.
    After(u32),
    AtHome,
    /// Within so many pulls of home, or anywhere.
    NearHome(Option<u32>),
    /// After a random number of pulls, or at home.
    AtRandom,
}

/// Y1 to Y6: which box is pulled next. From Y3 on, only one box is tried, and it is one
/// of the unplaced boxes that can be left somewhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Take {
    #[default]
    Any,
    Unplaced,
    InTurn,
    InTurnByDistance,
    Nearest,
    Random,
}

/// The choices in the order of their numbers.
const TAKES: [Take; 6] = [Take::Any, Take::Unplaced, Take::InTurn, Take::InTurnByDistance, Take::Nearest, Take::Random];

impl FromStr for Conditions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(&text.trim().to_ascii_lowercase()).ok_or_else(|| {
            let known = "X1, X2(n), X3, X4(n) or X5 and then Y1 to Y6, as in X4(2)Y2";
            Error::input(format!("unknown conditions {text:?}; they are {known}"))
        })
    }
}

impl fmt::Display for Conditions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.leave {
            Leave::AfterOne => f.write_str("X1"),
            Leave::After(pulls) => write!(f, "X2({pulls})"),
            Leave::AtHome => f.write_str("X3"),
            Leave::NearHome(Some(pulls)) => write!(f, "X4({pulls})"),
            Leave::NearHome(None) => f.write_str("X4"),
            Leave::AtRandom => f.write_str("X5"),
        }?;
        write!(f, "Y{}", self.take as usize + 1)
    }
}

serde_as_text!(Conditions);
