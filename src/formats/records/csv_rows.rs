//! The rows of a CSV file, which may have been through a spreadsheet.

use csv::StringRecord;
use serde::de::DeserializeOwned;

use super::csv_header::{Columns, Header, after_lines, board_entry, reader};
use super::row::{COMMON_NAMES, Row, Rows, is_remark};
use crate::error::{Error, Result};
use crate::formats::options::ReadOptions;
use crate::formats::spreadsheet::{is_missing, tidy, unguard_formula};

/// The rows of `text`, or `None` if it is no table with boards.
pub(super) fn read<T: DeserializeOwned + 'static>(text: &str, options: ReadOptions) -> Option<Rows<'_, T>> {
    let header = Header::find(text, options)?;
    let text = after_lines(text, header.skipped_lines)?;
    // Rows of any length are accepted and the text is valid UTF-8, so `flatten` has no error to drop.
    let rows = reader(text, header.delimiter)
        .into_records()
        .flatten()
        .skip(header.board_heading.is_some().into())
        .filter(has_content);
    let table = Table { text, header };
    Some(Box::new(rows.map(move |row| table.read_row(&row))))
}

fn has_content(row: &StringRecord) -> bool {
    row.iter().any(|value| !value.trim().is_empty()) && (row.len() > 1 || !is_remark(&row[0]))
}

struct Table<'a> {
    /// The file from its header on.
    text: &'a str,
    header: Header,
}

impl Table<'_> {
    fn read_row<T: DeserializeOwned>(&self, row: &StringRecord) -> Row<T> {
        let line = self.header.skipped_lines + row.position().map_or(0, |position| position.line() as usize);
        let level = || self.deserialize(row, &self.header.level);
        match &self.header.record {
            Some(columns) if has_version(row, columns) => Row::new(line, self.deserialize(row, columns)),
            Some(columns) => Row::lenient(line, self.deserialize(row, columns), || {
                let if_rare =
                    |field: &Option<String>| field.clone().filter(|field| !COMMON_NAMES.contains(&field.as_str()));
                self.deserialize::<T>(row, &columns.iter().map(if_rare).collect())?;
                level()
            }),
            None => Row { doubt: self.header.doubt.clone(), ..Row::new(line, level()) },
        }
    }

    fn deserialize<T: DeserializeOwned>(&self, row: &StringRecord, columns: &Columns) -> Result<T> {
        if self.has_unclosed_quote(row) {
            return Err(Error::input("a quote is never closed, so no row after it can be read"));
        }
        let filled = self.filled_columns(row, columns);
        if !filled.names.iter().any(|name| name == "board") {
            return Err(Error::input("the row has no board"));
        }
        filled.values.deserialize(Some(&filled.names)).map_err(|error| filled.explain(&error))
    }

    /// Whether a quote that is never closed has made one value of the rest of the file.
    fn has_unclosed_quote(&self, row: &StringRecord) -> bool {
        let start = row.position().map_or(0, |position| position.byte() as usize);
        let takes_rest = row.iter().next_back().is_some_and(|last| last.contains('\n') && self.text.ends_with(last));
        takes_rest && self.text[start..].matches('"').count() % 2 == 1
    }

    fn filled_columns(&self, row: &StringRecord, columns: &Columns) -> FilledColumns {
        let mut filled = FilledColumns::default();
        for (column, (field, mut value)) in columns.iter().zip(row).enumerate() {
            let Some(field) = field else { continue };
            // Only the one space of padding goes, since a board may begin with spaces of its own.
            if self.header.is_padded && column > 0 {
                value = value.strip_prefix(' ').unwrap_or(value);
            }
            let value = unguard_formula(value);
            if !is_missing(field, value) {
                filled.names.push_field(field);
                filled.values.push_field(&if field == "board" { board_entry(value) } else { tidy(field, value) });
            }
        }
        filled
    }
}

/// Whether a row says that it is one of our records.
fn has_version(row: &StringRecord, columns: &Columns) -> bool {
    let is_version = |(field, value): (&Option<String>, &str)| {
        field.as_deref() == Some("version") && tidy("version", value).parse::<u32>().is_ok()
    };
    columns.iter().zip(row).any(is_version)
}

/// The columns of one row that have a value, with each value as sokobeta would have written it.
#[derive(Default)]
struct FilledColumns {
    names: StringRecord,
    values: StringRecord,
}

impl FilledColumns {
    /// Words an error in the values so that it names the column.
    fn explain(&self, error: &csv::Error) -> Error {
        match error.kind() {
            csv::ErrorKind::Deserialize { err, .. } => {
                let column = err.field().and_then(|index| self.names.get(index as usize)).unwrap_or("a cell");
                Error::input(format!("{column}: {}", err.kind()))
            }
            _ => Error::input(error.to_string()),
        }
    }
}
