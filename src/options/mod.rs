//! What a user can ask for, as types that the program's flags, a plan's keys and Python's keywords all fill.
//!
//! clap fills them from flags, and serde from pairs of a key and a text. So a new option is one field.

mod generation;
mod keys;
mod limits;
mod reading;
mod values;

pub(crate) use generation::{GenOptions, draw_seed};
pub(crate) use keys::FromKeys;
pub(crate) use limits::Limits;
pub(crate) use reading::ReadingOptions;
pub(crate) use values::Size;
