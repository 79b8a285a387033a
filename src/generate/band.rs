//! A range of difficulty.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A range of optimal pushes, ends included: `20..40`, `30..`, `..15`, or `25` alone.
///
/// ```
/// let band: sokobeta::Band = "20..40".parse()?;
/// assert!(band.contains(40) && !band.contains(19));
/// assert!("40..20".parse::<sokobeta::Band>().is_err());
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    pub(super) least: u32,
    pub(super) most: u32,
}

impl Band {
    pub(super) const ANY: Self = Self { least: 1, most: u32::MAX };

    /// Whether a level whose shortest solution has `pushes` is in the range.
    pub fn contains(&self, pushes: u32) -> bool {
        (self.least..=self.most).contains(&pushes)
    }
}

impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (least, most) = text.split_once("..=").or_else(|| text.split_once("..")).unwrap_or((text, text));
        let end = |end: &str, open: u32| if end.trim().is_empty() { Some(open) } else { end.trim().parse().ok() };
        match end(least, 1).zip(end(most, u32::MAX)).filter(|_| !text.trim().is_empty()) {
            None => Err(Error::input("expected a range of pushes such as 20..40, 30.. or ..15")),
            Some((_, 0)) => Err(Error::input("a level needs at least one push")),
            Some((least, most)) if least > most => Err(Error::input(format!("the range {text} runs backwards"))),
            Some((least, most)) => Ok(Self { least: least.max(1), most }),
        }
    }
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most) {
            (least, u32::MAX) => write!(f, "{least}.."),
            (least, most) if least == most => write!(f, "{least}"),
            (least, most) => write!(f, "{least}..{most}"),
        }
    }
}
