//! Reading and writing levels and records, in every format.
//!
//! Reading goes from `source` (a name to the files that it stands for, with `folder`) through `stream` (bytes to pieces of text,
//! with `archive`) and `parse` (the choice of a format) to the reader of that format: `slc`, `pddl`, `records` or `sok`.
//! `stored` adds their records to the levels. Writing goes from `writer` through `render` to the writer of the format.

mod archive;
mod boxoban;
mod folder;
mod format;
pub(crate) mod html;
pub(crate) mod journal;
mod legend;
mod options;
mod parse;
mod pddl;
mod quota;
mod reading;
mod records;
mod render;
mod slc;
mod sok;
mod source;
mod spreadsheet;
mod stored;
mod stream;
mod svg;
mod text;
mod writer;

pub(crate) use folder::{BATCH_ABOUT, BATCH_RECORDS, files_in};
pub use format::Format;
pub use legend::Legend;
pub(crate) use legend::check_level;
pub use options::ReadOptions;
pub(crate) use parse::{Loader, parse_text};
pub use render::PDDL_DOMAIN;
pub(crate) use render::{Renderer, json_line};
pub(crate) use sok::{is_steps, write as write_sok};
pub(crate) use source::{XSOKOBAN, files_of};
pub use source::{parse_levels, read_levels};
pub(crate) use spreadsheet::csv_line;
pub(crate) use stored::{Stored, parse_bare, parse_stored};
pub use stored::{parse_records, read_records};
pub(crate) use svg::sprite_definitions;
#[cfg(feature = "python")]
pub(crate) use svg::write as write_svg;
pub(crate) use text::{decode, one_line, read_text};
pub use writer::RecordWriter;
#[cfg(feature = "python")]
pub(crate) use writer::{DEFAULT_COLUMNS, DEFAULT_NAME_WIDTH, replay_and_render};
