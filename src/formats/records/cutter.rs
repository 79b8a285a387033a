//! Reading a long file of rows piece by piece.

use serde::de::DeserializeOwned;

use super::csv_header::{Header, after_lines, reader};
use super::csv_rows::read_under;
use super::json_rows::{has_value_on_each_line, is_json, read_lines};
use super::row::Rows;
use crate::formats::options::ReadOptions;

/// What the start of a file has told about its rows.
#[derive(Clone)]
pub(in crate::formats) struct RowCutter {
    /// JSON Lines have none.
    header: Option<Header>,
}

impl RowCutter {
    /// The cutter for the file that begins with `text`, if that is JSON Lines or CSV.
    pub fn of(text: &str, options: ReadOptions) -> Option<Self> {
        if is_json(text) || text.trim_start().starts_with('<') {
            return has_value_on_each_line(text).then_some(Self { header: None });
        }
        Some(Self { header: Some(Header::find(text, options)?) })
    }

    /// The offset of the last row in `text`, which may go on in the next piece.
    pub fn end_of_rows(&self, text: &str) -> usize {
        let Some(header) = &self.header else { return text.rfind('\n').map_or(0, |end| end + 1) };
        let table = after_lines(text, header.skipped_lines).unwrap_or_default();
        let last_row = reader(table, header.delimiter).into_byte_records().flatten().skip(1).last();
        last_row.and_then(|row| Some(text.len() - table.len() + row.position()?.byte() as usize)).unwrap_or(0)
    }

    /// The rows of one piece.
    pub(super) fn rows<'a, T: DeserializeOwned + 'static>(&self, text: &'a str, options: ReadOptions) -> Rows<'a, T> {
        match &self.header {
            Some(header) => read_under(header.clone(), text, options),
            None => read_lines(text, options),
        }
    }

    /// Says that the further pieces begin with a row.
    pub fn pass_header(&mut self) {
        if let Some(header) = &mut self.header {
            (header.skipped_lines, header.board_heading) = (0, None);
        }
    }
}
