//! Records: a level with all that is known of it. This module fills them, sorts them, and sums many of them up.

mod credits;
mod edited;
mod fields;
mod fill;
mod migration;
mod sok_notes;
mod solutions;
mod sort;
mod status;
#[cfg(feature = "cli")]
mod summary;
mod values;
mod weights;

pub(crate) use credits::{Credits, VARY};
pub use fields::Record;
pub(crate) use fields::{Rise, Unstored, VERSION, check_version, solutions_of};
pub(crate) use fill::seconds;
#[cfg(feature = "cli")]
pub(crate) use migration::job_keys::OldLabels;
pub(crate) use sok_notes::may_be_unfinished_measure;
pub(crate) use sort::{Sorter, Sorting};
pub use status::Status;
#[cfg(feature = "cli")]
pub(crate) use summary::{HUMAN, Row, Summary, summary_cells};
pub(crate) use values::{ALL_FIELDS, check_field, fields_of, plain_text};
pub(crate) use weights::{numbers, parse_weights, weighted};
