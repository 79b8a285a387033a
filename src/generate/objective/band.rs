//! A range of optimal pushes, of moves or of difficulty.

use std::fmt;
use std::str::FromStr;

use crate::base::{Error, Result, serde_as_text};

/// A range of optimal pushes, of moves or of difficulty, ends included: `20..40`, `30..`, `..15`, or `25` alone.
///
/// ```
/// let band: sokobeta::Band = "20..40".parse()?;
/// assert!(band.contains(40) && !band.contains(19));
/// assert!("40..20".parse::<sokobeta::Band>().is_err());
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    pub(in crate::generate) least: u32,
    pub(in crate::generate) most: u32,
}

impl Band {
    pub(crate) const ANY: Self = Self { least: 1, most: u32::MAX };

    pub(in crate::generate) fn has_upper_end(self) -> bool {
        self.most < u32::MAX
    }

    /// The same range, but told apart from no range at all even if it is `1..`.
    pub(in crate::generate) fn distinct_from_any(self) -> Self {
        if self == Self::ANY { Self { least: 0, ..self } } else { self }
    }

    pub(crate) fn up_to(most: u32) -> Self {
        Self { least: 1, most: most.max(1) }
    }

    pub(crate) fn is_any(self) -> bool {
        self == Self::ANY
    }

    pub(crate) fn ends(self) -> (u32, u32) {
        (self.least, self.most)
    }

    /// Whether a value with decimals lies within it.
    pub(crate) fn holds(self, value: f64) -> bool {
        (f64::from(self.least)..=f64::from(self.most)).contains(&value)
    }

    /// How far `value` lies outside.
    pub(in crate::generate) fn distance(self, value: u32) -> u32 {
        self.least.saturating_sub(value) + value.saturating_sub(self.most)
    }

    /// Whether a level whose shortest solution has `pushes` is in the range.
    pub fn contains(&self, pushes: u32) -> bool {
        (self.least..=self.most).contains(&pushes)
    }
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (least, most) = text.split_once("..=").or_else(|| text.split_once("..")).unwrap_or((text, text));
        let (Some(least), Some(most), false) = (parse_end(least, 1), parse_end(most, u32::MAX), text.trim().is_empty())
        else {
            return Err(Error::input("expected a range such as 20..40, 30.. or ..15"));
        };
        if most == 0 {
            return Err(Error::input("a level needs at least one push"));
        }
        if least > most {
            return Err(Error::input(format!("the range {text} runs backwards")));
        }
        Ok(Self { least: least.max(1), most })
    }
}

/// One end of a range, which is `open` if it is left out.
fn parse_end(text: &str, open: u32) -> Option<u32> {
    match text.trim() {
        "" => Some(open),
        number => number.parse().ok(),
    }
}

serde_as_text!(Band);

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most) {
            (least, u32::MAX) => write!(f, "{least}.."),
            (least, most) if least == most => write!(f, "{least}"),
            (least, most) => write!(f, "{least}..{most}"),
        }
    }
}
