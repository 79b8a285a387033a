//! Boards in other signs than those of XSB, and in other layouts than one sign after another.

mod prose;
mod recognition;
mod room;
mod rows;
mod signs;

pub(super) use prose::{Drawing, contradicted_sign, drawings, has_words};
pub(crate) use recognition::check_level;
pub(super) use recognition::{is_level, is_unknown_grid, is_xsb_sign, looks_like_board, recognise, unknown_signs};
pub(super) use room::with_fixed_room;
pub(super) use rows::split_line;
pub use signs::Legend;
