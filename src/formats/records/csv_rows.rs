//! The rows of a CSV file, which may have been through a spreadsheet.

use csv::StringRecord;
use serde::de::DeserializeOwned;

use super::csv_header::{Columns, Header, after_lines, board_entry, reader};
use super::entries::{FIXED_ROOM_NAMES, board_in, is_note, notes_of};
use super::prompt::{Prompt, Role};
use super::row::{COMMON_NAMES, Row, Rows, is_remark, no_board};
use crate::base::{Error, Result};
use crate::formats::options::ReadOptions;
use crate::formats::spreadsheet::{is_missing, tidy, unguard_formula};
use crate::formats::text::join_notes;

/// The rows of `text`, or `None` if it is no table with boards.
pub(super) fn read<T: DeserializeOwned + 'static>(text: &str, options: ReadOptions) -> Option<Rows<'_, T>> {
    Some(read_under(Header::find(text, options)?, text, options))
}

/// The rows of `text`, whose columns `header` names.
pub(super) fn read_under<T: DeserializeOwned + 'static>(
    header: Header,
    text: &str,
    options: ReadOptions,
) -> Rows<'_, T> {
    let above =
        text.lines().take(header.skipped_lines).filter(|line| !line.starts_with("sep=") && !line.starts_with('`'));
    let above = above.map(|line| line.trim_start_matches(['#', '/']).trim_end_matches(header.delimiter).trim());
    let mut preface = join_notes(above);
    let text = after_lines(text, header.skipped_lines).unwrap_or_default();
    // Rows of any length are accepted and the text is valid UTF-8, so `flatten` has no error to drop.
    let mut rows = reader(text, header.delimiter)
        .into_records()
        .flatten()
        .skip(header.board_heading.is_some().into())
        .filter(has_content)
        .peekable();
    let table = Table { text, header, options };
    Box::new(std::iter::from_fn(move || {
        let row = rows.next()?;
        let read = table.read_row(&row, preface.take());
        let is_cut = rows.peek().is_none() && table.is_cut_off(&row);
        Some(if is_cut {
            Row::new(read.line, Err(Error::input("the file ends in the middle of this row")))
        } else {
            read
        })
    }))
}

fn has_content(row: &StringRecord) -> bool {
    row.iter().any(|value| !value.trim().is_empty()) && (row.len() > 1 || !is_remark(&row[0]))
}

struct Table<'a> {
    /// The file from its header on.
    text: &'a str,
    header: Header,
    options: ReadOptions,
}

impl Table<'_> {
    /// The `preface` is the text above the table, which joins the notes of its first row.
    fn read_row<T: DeserializeOwned>(&self, row: &StringRecord, preface: Option<String>) -> Row<T> {
        let line = self.header.skipped_lines + row.position().map_or(0, |position| position.line() as usize);
        let mut doubt = None;
        let board = match self.board(row, &mut doubt) {
            Ok(board) => board,
            Err(error) => return Row::new(line, Err(error)),
        };
        let deserialize = |columns: &Columns| {
            let filled = self.filled_columns(row, &board, preface.clone(), columns);
            filled.values.deserialize::<T>(Some(&filled.names)).map_err(|error| filled.explain(&error))
        };
        let level = || deserialize(&self.header.level);
        let row = match &self.header.record {
            Some(columns) if has_version(row, columns) => Row::new(line, deserialize(columns)),
            Some(columns) => Row::lenient(line, deserialize(columns), || {
                let if_rare =
                    |field: &Option<String>| field.clone().filter(|field| !COMMON_NAMES.contains(&field.as_str()));
                deserialize(&columns.iter().map(if_rare).collect())?;
                level()
            }),
            None => Row { doubt: self.header.doubt.clone(), ..Row::new(line, level()) },
        };
        Row { doubt: doubt.or(row.doubt), ..row }
    }

    /// The entry in a column, without what a spreadsheet has put around it.
    fn entry<'r>(&self, row: &'r StringRecord, column: usize) -> &'r str {
        let entry = row.get(column).unwrap_or_default();
        // Only the one space of padding goes, since a board may begin with spaces of its own.
        unguard_formula(entry.strip_prefix(' ').filter(|_| self.header.is_padded && column > 0).unwrap_or(entry))
    }

    /// The entry that holds a field of the level, unless it is missing.
    fn level_entry<'r>(&self, row: &'r StringRecord, field: &str) -> Option<&'r str> {
        let column = self.header.level.iter().position(|known| known.as_deref() == Some(field))?;
        Some(self.entry(row, column)).filter(|entry| !is_missing(field, entry))
    }

    fn board(&self, row: &StringRecord, doubt: &mut Option<String>) -> Result<String> {
        if self.has_unclosed_quote(row) {
            return Err(Error::input("a quote is never closed, so no row after it can be read"));
        }
        let names = &self.header.names;
        if self.header.has_prompts {
            let mut prompt = Prompt::default();
            for (column, name) in names.iter().enumerate() {
                // An entry may hold chat messages as JSON.
                let entry = self.entry(row, column);
                let value = serde_json::from_str(entry).unwrap_or_else(|_| board_entry(entry).into());
                prompt.add(Role::named(name).unwrap_or(Role::System), value);
            }
            return prompt.board(self.options, doubt);
        }
        let entry = self.level_entry(row, "board").ok_or_else(no_board)?;
        let fixed_room = names.iter().position(|name| FIXED_ROOM_NAMES.contains(&name.as_str()));
        let fixed_room = fixed_room.map(|column| board_entry(self.entry(row, column)));
        board_in(board_entry(entry), fixed_room.as_deref(), self.options, doubt)
    }

    /// Whether the `last` row is a record that its writer did not finish.
    fn is_cut_off(&self, last: &StringRecord) -> bool {
        let Some(columns) = self.header.record.as_ref().filter(|columns| has_version(last, columns)) else {
            return false;
        };
        let start = last.position().map_or(0, |position| position.byte() as usize);
        !self.text.ends_with('\n') && (last.len() < columns.len() || self.text[start..].matches('"').count() % 2 == 1)
    }

    /// Whether a quote that is never closed has made one value of the rest of the file.
    fn has_unclosed_quote(&self, row: &StringRecord) -> bool {
        let start = row.position().map_or(0, |position| position.byte() as usize);
        let takes_rest = row.iter().next_back().is_some_and(|last| last.contains('\n') && self.text.ends_with(last));
        takes_rest && self.text[start..].matches('"').count() % 2 == 1
    }

    fn filled_columns(
        &self,
        row: &StringRecord,
        board: &str,
        preface: Option<String>,
        columns: &Columns,
    ) -> FilledColumns {
        let mut filled = FilledColumns::default();
        let mut fill = |field: &str, value: &str| {
            filled.names.push_field(field);
            filled.values.push_field(value);
        };
        fill("board", board);
        let notes = self.header.names.iter().enumerate().filter(|(_, name)| is_note(name));
        let notes = notes.map(|(column, name)| (name.as_str(), self.entry(row, column)));
        let notes =
            notes.filter(|(name, entry)| !is_missing(name, entry)).map(|(name, entry)| (name, entry.to_owned()));
        if let Some(notes) = notes_of(notes.chain(preface.map(|text| ("notes", text))), self.level_entry(row, "author"))
        {
            fill("notes", &notes);
        }
        for (column, field) in columns.iter().enumerate() {
            let entry = self.entry(row, column);
            match field.as_deref() {
                None | Some("board" | "notes") => {}
                Some(field) if is_missing(field, entry) => {}
                Some(field) => fill(field, &tidy(field, entry)),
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
