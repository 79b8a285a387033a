//! What may change when a level is varied.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, serde_as_text};

/// The limits on how variants may differ from a level or a sketch. By default all within the outer wall may change.
///
/// ```
/// use sokobeta::{Budget, Control, Level, Request, Vary};
///
/// let mut vary = Vary::default();
/// vary.keep = "walls".parse()?;
/// vary.changes = Some(4);
/// let mut request = Request::default();
/// request.settings.vary = Some(vary);
/// request.settings.budget = Budget::expansions(20_000);
///
/// let level = Level::new("mine", "7#|#5 #|#@$ . #|#5 #|7#".parse()?);
/// let variant = request.on_mazes([level], &Control::default())?.next().unwrap()?;
/// assert!(variant.moves > Some(2), "the original takes two moves");
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Vary {
    /// The parts that stay.
    pub keep: Keep,
    /// The squares that stay as they are.
    pub lock: Vec<Area>,
    /// The most squares that may differ.
    pub changes: Option<usize>,
}

/// Some of the parts of a level, written as a list such as `walls,start`. What a sketch lacks of a part is still added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keep {
    /// `walls`.
    pub walls: bool,
    /// `goals`.
    pub goals: bool,
    /// `start`: the boxes and the player.
    pub start: bool,
}

impl FromStr for Keep {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self> {
        let mut keep = Self::default();
        for name in list.split(',').map(str::trim).filter(|name| !name.is_empty()) {
            match name.to_ascii_lowercase().as_str() {
                "walls" => keep.walls = true,
                "goals" => keep.goals = true,
                "start" => keep.start = true,
                _ => return Err(Error::input(format!("unknown part {name:?}; the parts are walls, goals and start"))),
            }
        }
        Ok(keep)
    }
}

impl fmt::Display for Keep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [(self.walls, "walls"), (self.goals, "goals"), (self.start, "start")];
        f.write_str(&parts.iter().filter(|(is_kept, _)| *is_kept).map(|(_, name)| *name).collect::<Vec<_>>().join(","))
    }
}

serde_as_text!(Keep);

/// A square such as `2,3`, or a rectangle between two corners such as `2,3-4,5`. Each is a column and a row, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    /// The upper left and the lower right corner.
    pub(in crate::generate) first: (usize, usize),
    pub(in crate::generate) last: (usize, usize),
}

impl FromStr for Area {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let corner = |text: &str| {
            let (column, row) = text.split_once(',')?;
            let number = |text: &str| text.trim().parse::<usize>().ok().filter(|&number| number > 0);
            number(column).zip(number(row))
        };
        let (one, other) = text.split_once('-').unwrap_or((text, text));
        let refuse = || Error::input("expected column,row or a rectangle such as 2,3-4,5, counted from 1");
        let (one, other) = corner(one).zip(corner(other)).ok_or_else(refuse)?;
        Ok(Self { first: (one.0.min(other.0), one.1.min(other.1)), last: (one.0.max(other.0), one.1.max(other.1)) })
    }
}

impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.first.0, self.first.1)?;
        if self.first == self.last { Ok(()) } else { write!(f, "-{},{}", self.last.0, self.last.1) }
    }
}

serde_as_text!(Area);
