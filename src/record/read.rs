//! Whole records from a file.

use super::{Record, VERSION};
use crate::error::{Error, Result};
use crate::formats::{decode, parse_levels, read_rows};

/// The fields whose cells are kept as they are. A spreadsheet may have written the others in its own way.
const TEXTS: [&str; 10] =
    ["level", "title", "author", "board", "solution", "order", "against", "solver", "method", "original_board"];

/// The records in a file of JSON Lines or CSV, each replayed. A file of levels gives records with nothing computed.
pub(crate) fn read_records(name: &str, contents: &[u8]) -> Result<Vec<Result<Record>>> {
    let tidy = |field: &str, cell: &str| match TEXTS.contains(&field) {
        true => cell.to_owned(),
        false => cell.trim().to_ascii_lowercase().replace(',', "."),
    };
    let Some(rows) = read_rows::<Record>(&decode(contents), &tidy) else {
        let levels = parse_levels(name, contents)?.into_iter();
        return Ok(levels.map(|level| Ok(Record::with_saved_solution(&level?))).collect());
    };
    let check = |mut record: Record, number: usize| {
        if record.version > VERSION {
            return Err(Error::input(format!(
                "the record has version {}, which needs a newer sokobeta",
                record.version
            )));
        }
        if record.level.is_empty() {
            record.level = format!("{name}:{number}");
        }
        record.check().map(|()| record)
    };
    let checked = rows.into_iter().zip(1..).map(|((line, row), number)| {
        row.and_then(|record| check(record, number))
            .map_err(|error| error.at(format_args!("{name}:{number} (line {line})")))
    });
    Ok(checked.collect())
}
