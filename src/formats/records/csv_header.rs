//! Finding the header of a CSV file, and what its columns mean.

use std::collections::HashSet;

use csv::StringRecord;

use super::prompt::{Role, is_prompt};
use super::row::{BOARD_NAMES, LEVEL_FIELDS, MAX_LEADING_LINES, field_name, is_foreign};
use crate::formats::legend::looks_like_board;
use crate::formats::options::ReadOptions;
use crate::formats::spreadsheet::unguard_formula;

/// Spreadsheets choose the delimiter by the user's locale. In other people's tables, the last parts the rows of a board.
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

/// A header of records is known by a `board` column together with one of these.
const TELLING_COLUMNS: [&str; 4] = ["version", "level", "title", "solution"];

/// The bytes and the rows after a line in which boards are looked for, to tell whether that line is a header.
const SAMPLE_BYTES: usize = 1 << 18;
const SAMPLE_ROWS: usize = 3;

/// The field of each column, if it is read.
pub(super) type Columns = Vec<Option<String>>;

#[derive(Clone)]
pub(super) struct Header {
    /// The number of lines before the table.
    pub skipped_lines: usize,
    pub delimiter: char,
    /// What the column of boards is called, unless the table's first row is a level already.
    pub board_heading: Option<String>,
    /// Whether a space follows each delimiter.
    pub is_padded: bool,
    /// The columns as those of a record, if they are named as ours are.
    pub record: Option<Columns>,
    /// What else could have been read.
    pub doubt: Option<String>,
    /// The columns that make the level.
    pub level: Columns,
    /// The name of each column.
    pub names: Vec<String>,
    /// Whether the column of boards has prompts, of which other columns may have further parts.
    pub has_prompts: bool,
}

impl Header {
    /// The header, if one of the first lines of `text` is one.
    pub fn find(text: &str, options: ReadOptions) -> Option<Self> {
        let starts = || (0..MAX_LEADING_LINES).map_while(|skipped| Some((skipped, after_lines(text, skipped)?)));
        let of_records = starts().find_map(|(skipped, rest)| Self::of_records(rest, skipped));
        if of_records.is_some() {
            return of_records;
        }
        // Rows with a title or a remark may stand above the header, and have as many columns.
        let mut likeliest: Option<Self> = None;
        for header in starts().filter_map(|(skipped, rest)| Self::above_boards(rest, skipped, options)) {
            match &header.board_heading {
                None => return likeliest.or(Some(header)),
                Some(heading) if BOARD_NAMES.contains(&heading.as_str()) || header.has_prompts => return Some(header),
                Some(heading) if likeliest.is_none() || heading.starts_with(char::is_alphabetic) => {
                    likeliest = Some(header)
                }
                Some(_) => {}
            }
        }
        likeliest
    }

    fn of_records(text: &str, skipped_lines: usize) -> Option<Self> {
        let line = text.lines().next()?;
        let delimiter = DELIMITERS.into_iter().find(|&delimiter| {
            let has_column = |name: &str| line.split(delimiter).any(|heading| field_name(heading) == name);
            has_column("board") && TELLING_COLUMNS.into_iter().any(has_column)
        })?;
        let headings = reader(text, delimiter).into_records().next()?.ok()?;
        let names: Vec<String> = headings.iter().map(field_name).collect();
        let has = |name: &str| names.iter().any(|known| known == name);
        // Of several columns with one name, only the first is read.
        let mut seen = HashSet::new();
        let field_of = |name: &String| {
            let field = if name == "name" && !has("title") { "title" } else { name };
            seen.insert(field.to_owned()).then(|| field.to_owned())
        };
        let mut record: Columns = names.iter().map(field_of).collect();
        let board = names.iter().position(|name| name == "board")?;
        let header = Self::new(&headings, board, skipped_lines, delimiter);
        // A record has these fields too, though its table may have them under other names.
        for (field, level) in record.iter_mut().zip(&header.level) {
            if matches!(level.as_deref(), Some("author" | "solution")) {
                field.clone_from(level);
            }
        }
        Some(Self { record: (!is_foreign(has)).then_some(record), ..header })
    }

    /// The header of any table that has a column of boards.
    fn above_boards(text: &str, skipped_lines: usize, options: ReadOptions) -> Option<Self> {
        let sample = &text[..(0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end))?];
        let has_prompt = |entry: &str| is_prompt(&board_entry(entry), options);
        let is_board =
            |entry: &str| looks_like_board(&board_entry(unguard_formula(entry)), options.legend, options.enclose);
        let first_line = sample.lines().next().filter(|line| !line.trim().is_empty())?;
        let is_quoted = sample.lines().nth(1).is_some_and(|line| line.starts_with('"'));
        let may_be_one_column =
            is_quoted || BOARD_NAMES.contains(&field_name(first_line).as_str()) || Role::named(first_line).is_some();
        // Building a reader takes longer than reading a small file of levels.
        let may_fit = |&&delimiter: &&char| may_be_one_column || first_line.contains([delimiter, '"']);
        DELIMITERS[..3].iter().filter(may_fit).find_map(|&delimiter| {
            let rows: Vec<StringRecord> =
                reader(sample, delimiter).into_records().flatten().take(1 + SAMPLE_ROWS).collect();
            let (first, rows) = rows.split_first()?;
            let is_named = |column: &usize| BOARD_NAMES.contains(&field_name(&first[*column]).as_str());
            let has_boards =
                |column: &usize| rows.iter().any(|row| row.len() == first.len() && is_board(&row[*column]));
            // A title with a comma in it, above a board on one line, is no table.
            if let Some(board) = first.iter().position(is_board) {
                let is_regular =
                    !rows.is_empty() && rows.iter().all(|row| row.len() == first.len() && is_board(&row[board]));
                let is_table = (first_line.contains('"') || is_regular) && first.len() > 1
                    || first_line.starts_with('"') && first[board].contains('\n');
                return is_table.then(|| Self::without_headings(first, board, skipped_lines, delimiter));
            }
            let has_prompts = |column: &usize| {
                // A lone quote in a plain text would make a prompt of all that follows it.
                (first.len() > 1 || Role::named(&first[0]).is_some())
                    && rows.iter().any(|row| row.len() == first.len() && has_prompt(&row[*column]))
            };
            if !(0..first.len()).any(|column| has_boards(&column) && !has_prompts(&column))
                && let Some(board) = (0..first.len()).find(has_prompts)
                && !first.iter().any(|heading| heading.contains('\n'))
            {
                return Some(Self { has_prompts: true, ..Self::new(first, board, skipped_lines, delimiter) });
            }
            // Nor is a title above such boards, unless it is the only line of text.
            let is_list = || is_named(&0) && rows.len() > 1 && rows.iter().all(|row| is_board(&row[0]));
            if first.len() == 1 && !is_quoted && !is_list() {
                return None;
            }
            let columns = || (0..first.len()).filter(|column| has_boards(column) && !has_prompts(column));
            let board = columns().find(is_named).or_else(|| columns().next())?;
            let is_remark = first_line.trim_start().starts_with(';') && delimiter == ';' && first.len() == 2;
            let other = columns().find(|&column| column != board && !is_named(&board));
            let doubt = other.map(|other| {
                format!(
                    "the column {:?} is read, but {:?} has boards too; call the right one board",
                    &first[board], &first[other]
                )
            });
            (!is_remark || is_named(&board))
                .then(|| Self { doubt, ..Self::new(first, board, skipped_lines, delimiter) })
        })
    }

    fn new(headings: &StringRecord, board: usize, skipped_lines: usize, delimiter: char) -> Self {
        let names: Vec<String> = headings.iter().map(field_name).collect();
        let mut level: Columns = vec![None; names.len()];
        level[board] = Some("board".to_owned());
        for (field, aliases) in LEVEL_FIELDS {
            let column_of =
                |alias: &&str| names.iter().position(|name| name == alias).filter(|&column| column != board);
            if let Some(column) = aliases.iter().find_map(column_of) {
                level[column] = Some(field.to_owned());
            }
        }
        let is_padded = headings.iter().skip(1).all(|heading| heading.starts_with(' '));
        Self {
            skipped_lines,
            delimiter,
            board_heading: Some(names[board].clone()),
            is_padded,
            record: None,
            doubt: None,
            level,
            names,
            has_prompts: false,
        }
    }

    /// With no header, an entry before the board is its title.
    fn without_headings(first: &StringRecord, board: usize, skipped_lines: usize, delimiter: char) -> Self {
        let headings = (0..first.len()).map(|column| if column + 1 == board { "title" } else { "" }).collect();
        Self { board_heading: None, is_padded: false, ..Self::new(&headings, board, skipped_lines, delimiter) }
    }
}

/// A reader that gives the header as a row like any other.
pub(super) fn reader(text: &str, delimiter: char) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter as u8).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

pub(super) fn after_lines(text: &str, count: usize) -> Option<&str> {
    text.splitn(count + 1, '\n').nth(count)
}

/// A board's entry with real newlines, where a program may have written `\n`.
pub(super) fn board_entry(entry: &str) -> String {
    entry.replace("\\n", "\n")
}
