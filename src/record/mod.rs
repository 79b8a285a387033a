//! Records: a level with all that is known of it. This module makes them, reads and writes them in every format, sorts
//! them, and sums many of them up.

mod edited;
mod fields;
mod fill;
mod format;
mod read;
mod render;
mod sok_notes;
mod solutions;
mod sort;
#[cfg(feature = "cli")]
mod summary;
mod values;
mod write;

pub use fields::Record;
pub(crate) use fields::{Rise, Unstored};
pub(crate) use fill::seconds;
pub use format::Format;
pub(crate) use read::{Stored, parse_bare, parse_stored};
pub use read::{parse_records, read_records};
pub use render::PDDL_DOMAIN;
pub(crate) use render::Renderer;
pub(crate) use sort::{Sorter, Sorting};
#[cfg(feature = "cli")]
pub(crate) use summary::{HUMAN, Row, Summary, write_summary};
pub use write::RecordWriter;
#[cfg(feature = "python")]
pub(crate) use write::{DEFAULT_COLUMNS, DEFAULT_NAME_WIDTH, replay_and_render};
