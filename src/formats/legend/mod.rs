//! Boards in other signs than those of XSB, and in other layouts than one sign after another.

mod recognition;
mod rows;
mod signs;

pub(crate) use recognition::check_level;
pub(super) use recognition::{is_level, is_unknown_grid, is_xsb_sign, looks_like_board, recognise, unknown_signs};
pub(super) use rows::split_line;
pub use signs::Legend;
