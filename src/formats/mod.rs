//! Levels in text: finding them by name, and reading and writing each format.

mod records;
mod sok;
mod source;
mod text;

pub(crate) use records::guard_formula;
pub(crate) use sok::{is_steps, write as write_sok};
pub(crate) use source::{XSOKOBAN, files_of};
pub use source::{parse_levels, read_levels};
