//! What every other module may need: the error type, and values as the text that people write.

mod as_text;
mod error;
#[cfg(feature = "cli")]
pub(crate) mod units;

pub(crate) use as_text::serde_as_text;
pub(crate) use error::Remedy;
pub use error::{Error, ErrorKind, Result};
