//! Levels in text: finding them by name, and reading and writing each format.

pub(crate) mod boxoban;
pub(crate) mod pddl;
mod quota;
pub(crate) mod records;
pub(crate) mod slc;
mod sok;
mod source;
mod spreadsheet;
mod svg;
mod text;

pub(crate) use quota::Quota;
pub(crate) use sok::{is_steps, write as write_sok};
pub(crate) use source::{
    BATCH_ABOUT, BATCH_RECORDS, XSOKOBAN, files_of, is_level_file, parse_text, read_contents, read_named,
};
pub use source::{parse_levels, read_levels};
pub(crate) use spreadsheet::guard_formula;
pub(crate) use svg::{sprites, write as write_svg};
pub(crate) use text::{decode, one_line};

/// Gives the name of a file's level by its number.
pub(crate) type Namer<'a> = &'a dyn Fn(usize) -> String;
