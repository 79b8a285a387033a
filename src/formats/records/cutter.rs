//! Finding where a file of rows can be cut.

use super::csv_header::{Header, after_lines, reader};
use super::json_rows::has_value_on_each_line;
use crate::formats::options::ReadOptions;

#[derive(Clone, Copy)]
pub(in crate::formats) enum RowCutter {
    JsonLines,
    Csv { delimiter: char, skipped_lines: usize },
}

impl RowCutter {
    /// The cutter for the file that begins with `text`, if that is JSON Lines or CSV.
    pub fn of(text: &str, options: ReadOptions) -> Option<Self> {
        if text.trim_start().starts_with(['{', '[', '<']) {
            return has_value_on_each_line(text).then_some(Self::JsonLines);
        }
        Header::find(text, options)
            .map(|Header { delimiter, skipped_lines, .. }| Self::Csv { delimiter, skipped_lines })
    }

    /// The offsets at which the rows of `text` begin.
    pub fn row_starts(self, text: &str) -> Box<dyn Iterator<Item = usize> + '_> {
        match self {
            Self::JsonLines => Box::new(text.match_indices('\n').map(|(offset, _)| offset + 1)),
            Self::Csv { delimiter, skipped_lines } => {
                let table = after_lines(text, skipped_lines).unwrap_or_default();
                let rows = reader(table, delimiter).into_byte_records().flatten();
                Box::new(rows.filter_map(move |row| Some(text.len() - table.len() + row.position()?.byte() as usize)))
            }
        }
    }
}
