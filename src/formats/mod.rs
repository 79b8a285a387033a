//! Levels in text: finding them by name, and reading and writing each format.
//!
//! Reading goes from `source` (a name to the files that it stands for, with `folder`) through `stream` (bytes to pieces of text,
//! with `archive`) and `parse` (the choice of a format) to the reader of that format: `slc`, `pddl`, `records` or `sok`.

mod archive;
pub(crate) mod boxoban;
mod folder;
pub(crate) mod html;
mod legend;
mod options;
mod parse;
pub(crate) mod pddl;
mod quota;
mod reading;
pub(crate) mod records;
pub(crate) mod slc;
mod sok;
mod source;
mod spreadsheet;
mod stream;
mod svg;
mod text;

pub(crate) use folder::{BATCH_ABOUT, BATCH_RECORDS, files_in};
pub use legend::Legend;
pub(crate) use legend::check_level;
pub use options::ReadOptions;
pub(crate) use parse::{Loader, parse_boards, parse_text};
pub(crate) use quota::read_contents;
pub(crate) use reading::Reading;
pub(crate) use sok::{is_steps, write as write_sok, write_with_rows as write_sok_with_rows};
pub(crate) use source::{XSOKOBAN, files_of};
pub use source::{parse_levels, read_levels};
pub(crate) use spreadsheet::guard_formula;
pub(crate) use svg::{sprite_definitions, write as write_svg};
pub(crate) use text::{decode, one_line};
