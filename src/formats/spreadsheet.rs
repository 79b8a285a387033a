//! Undoing what spreadsheets do to the entries of a CSV file, and keeping them from running text as a formula.

use std::borrow::Cow;

/// The fields whose entries are kept as they are. A spreadsheet may have written any other field in its own way.
const TEXT_FIELDS: [&str; 14] = [
    "notes",
    "level",
    "title",
    "author",
    "maze_author",
    "board",
    "solution",
    "other_solutions",
    "weights",
    "order",
    "against",
    "solver",
    "method",
    "original_board",
];

/// The fields in which `NA` could be a name.
const NAME_FIELDS: [&str; 6] = ["level", "title", "author", "maze_author", "method", "notes"];

/// How spreadsheets in other languages write `true` and `false`.
const TRUE_WORDS: [&str; 7] = ["1", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"];
const FALSE_WORDS: [&str; 5] = ["0", "falsch", "faux", "falso", "onwaar"];

/// The signs that some locale puts before the decimals, and those that some locale puts between the thousands.
const DECIMAL_MARKS: [char; 2] = ['.', ','];
const GROUP_MARKS: [char; 4] = ['.', ',', ' ', '\''];

/// Whether an entry has no value. R writes `NA` for that.
pub(super) fn is_missing(field: &str, entry: &str) -> bool {
    entry.trim().is_empty() || (entry == "NA" && !NAME_FIELDS.contains(&field))
}

/// An entry as sokobeta would have written it. One that makes no sense is left for the reader to refuse.
pub(super) fn tidy(field: &str, entry: &str) -> String {
    if TEXT_FIELDS.contains(&field) {
        return entry.to_owned();
    }
    let entry = entry.trim().to_ascii_lowercase();
    if ["optimal", "difficulty_estimated"].contains(&field) {
        tidy_boolean(entry)
    } else if field.ends_with("_seconds") || ["model_steps", "bonus"].contains(&field) {
        tidy_decimal(&entry)
    } else if let Some(count) = as_whole_number(&entry) {
        count
    } else if has_decimals(&entry) {
        // This serves the measures for people that are not named here. Records keep only two decimals of them, so a mark
        // before three digits has rightly been taken to part the thousands.
        tidy_decimal(&entry)
    } else {
        entry
    }
}

fn tidy_boolean(entry: String) -> String {
    if TRUE_WORDS.contains(&entry.as_str()) {
        "true".to_owned()
    } else if FALSE_WORDS.contains(&entry.as_str()) {
        "false".to_owned()
    } else {
        entry
    }
}

/// Takes the last point or comma as the decimal mark, and drops the marks before it, which part the thousands.
fn tidy_decimal(entry: &str) -> String {
    let (whole, fraction) = entry.rsplit_once(DECIMAL_MARKS).unwrap_or((entry, ""));
    let whole = whole.replace(GROUP_MARKS, "");
    if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }
}

/// The digits of a whole number that may have marks between its thousands, and zeros as decimals.
fn as_whole_number(entry: &str) -> Option<String> {
    let mut groups: Vec<&str> = entry.split(GROUP_MARKS).collect();
    if groups.len() > 1 {
        groups.pop_if(|last| last.len() != 3 && last.bytes().all(|digit| digit == b'0'));
    }
    let is_in_thousands = groups[1..].iter().all(|group| group.len() == 3);
    (is_in_thousands && groups.iter().all(|group| is_digits(group))).then(|| groups.concat())
}

/// Whether an entry has only digits and marks, and ends in decimals.
fn has_decimals(entry: &str) -> bool {
    let Some((whole, fraction)) = entry.rsplit_once(DECIMAL_MARKS) else { return false };
    whole.split(GROUP_MARKS).all(is_digits) && !fraction.is_empty() && is_digits(fraction)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
fn guard_formula(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// One line of CSV, in which a spreadsheet can take no entry for a formula.
pub(crate) fn csv_line(entries: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<u8> {
    const INFALLIBLE: &str = "writing one row into memory cannot fail";
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(entries.into_iter().map(|entry| guard_formula(entry.as_ref()).into_owned())).expect(INFALLIBLE);
    writer.into_inner().expect(INFALLIBLE)
}

/// Takes away the apostrophe that [`guard_formula`] adds.
pub(super) fn unguard_formula(entry: &str) -> &str {
    match entry.strip_prefix('\'') {
        Some(rest) if looks_like_formula(rest) => rest,
        _ => entry,
    }
}

#[cfg(test)]
mod tests {
    use super::tidy;

    #[test]
    fn numbers_are_read_in_the_ways_that_spreadsheets_write_them() {
        for entry in ["12000", "12,000", "12.000", "12 000", "12'000", "12000.0", "12,000.00", "12.000,00"] {
            assert_eq!(tidy("expanded", entry), "12000");
        }
        for entry in ["1234.5", "1234,5", "1,234.5", "1.234,5"] {
            assert_eq!(tidy("model_steps", entry), "1234.5");
            assert_eq!(tidy("a_later_measure", entry), "1234.5");
        }
        assert_eq!(tidy("h1", "5.5"), "5.5");
        assert_eq!(tidy("solver_seconds", "9,00E-06"), "9.00e-06");
    }
}
