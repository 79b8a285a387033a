//! Telling JSON from CSV, and going through the rows of either.

use serde::de::DeserializeOwned;

use super::row::{Row, no_board};
use super::{csv_rows, json_rows};
use crate::base::Result;
use crate::formats::reading::{Layout, Reading};

/// Reads each row as `Fields` and passes it to `make`, with the level's name and the number of its line. The result is
/// `None` if `text` is neither JSON nor a table with boards.
pub(crate) fn read_rows<Fields: DeserializeOwned + 'static, Made>(
    text: &str,
    reading: &mut Reading<'_>,
    make: impl Fn(Fields, &str, usize, &mut Reading<'_>) -> Result<Made>,
) -> Option<Result<Vec<Result<Made>>>> {
    let options = reading.options;
    let rows = match &reading.layout {
        Layout::Rows(cutter) => Ok(cutter.rows(text, options)),
        Layout::OwnText | Layout::OtherText => return None,
        _ => json_rows::read(text, options).or_else(|| csv_rows::read(text, options).map(Ok))?,
    };
    let read_row = |Row { line, fields, doubt }, name: String, reading: &mut Reading<'_>| {
        let line = line + reading.before.lines;
        if let Some(doubt) = doubt {
            reading.warn(line, &doubt);
        }
        reading.rows_without_board += usize::from(Result::as_ref(&fields).is_err_and(|error| *error == no_board()));
        let made = fields.and_then(|fields| make(fields, &name, line, reading));
        made.map_err(|error| error.at_line(&name, line))
    };
    Some(rows.and_then(|rows| reading.read_each(rows, read_row)))
}
