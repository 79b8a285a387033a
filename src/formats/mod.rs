//! Levels in text: finding them by name, and reading and writing each format.

pub(crate) mod boxoban;
pub(crate) mod pddl;
mod records;
pub(crate) mod slc;
mod sok;
mod source;
mod svg;
mod text;

pub(crate) use records::{guard_formula, read_rows};
pub(crate) use sok::{is_steps, write as write_sok};
pub(crate) use source::{XSOKOBAN, files_of, is_level_file, read_contents, read_levels_from};
pub use source::{parse_levels, read_levels};
pub(crate) use svg::{sprites, write as write_svg};
pub(crate) use text::decode;
