//! Reading JSON and CSV: our own records, and other people's tables with boards in them.
//!
//! The rows can be read into any type. This folder makes only levels of them, and `stored.rs` makes whole records.

mod csv_header;
mod csv_rows;
mod cutter;
mod entries;
mod json_levels;
mod json_rows;
mod level;
mod prompt;
mod row;
mod rows;

pub(super) use cutter::RowCutter;
pub(super) use json_rows::is_json;
pub(super) use level::read;
pub(crate) use rows::read_rows;
