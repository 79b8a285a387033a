//! What spreadsheets do to the cells of a CSV file.

use std::borrow::Cow;

/// The fields whose cells are kept as they are. A spreadsheet may have written the others in its own way.
const TEXTS: [&str; 12] = [
    "level",
    "title",
    "author",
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

/// Whether a cell has no value. R writes `NA` there, which could also be a name.
pub(super) fn is_missing(field: &str, cell: &str) -> bool {
    cell.trim().is_empty() || cell == "NA" && !["level", "title", "author", "method"].contains(&field)
}

/// A cell as sokobeta would have written it.
pub(super) fn tidy(field: &str, cell: &str) -> String {
    if TEXTS.contains(&field) {
        return cell.to_owned();
    }
    let cell = cell.trim().to_ascii_lowercase();
    if field == "optimal" {
        let is_true = ["1", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"].contains(&cell.as_str());
        let is_false = ["0", "falsch", "faux", "falso", "onwaar"].contains(&cell.as_str());
        return if is_true || is_false { is_true.to_string() } else { cell };
    }
    if field.ends_with("_seconds") || ["model_steps", "bonus"].contains(&field) {
        // Of two different marks, the first parts the thousands.
        let (whole, fraction) = cell.rsplit_once(['.', ',']).unwrap_or((&cell, ""));
        return whole.replace(['.', ',', ' ', '\''], "") + if fraction.is_empty() { "" } else { "." } + fraction;
    }
    let mut groups: Vec<&str> = cell.split(['.', ',', ' ', '\'']).collect();
    if groups.len() > 1 {
        groups.pop_if(|last| last.len() != 3 && last.bytes().all(|digit| digit == b'0'));
    }
    let is_number = groups.iter().all(|group| group.bytes().all(|digit| digit.is_ascii_digit()));
    if is_number && groups[1..].iter().all(|group| group.len() == 3) { groups.concat() } else { cell }
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula. Reading takes it away again.
pub(crate) fn guard_formula(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

pub(super) fn unguard_formula(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_read_in_the_ways_that_spreadsheets_write_them() {
        for cell in ["12000", "12,000", "12.000", "12 000", "12'000", "12000.0", "12,000.00", "12.000,00"] {
            assert_eq!(super::tidy("expanded", cell), "12000");
        }
        for cell in ["1234.5", "1234,5", "1,234.5", "1.234,5"] {
            assert_eq!(super::tidy("model_steps", cell), "1234.5");
        }
        assert_eq!(
            [("h1", "5.5"), ("solver_seconds", "9,00E-06")].map(|it| super::tidy(it.0, it.1)),
            ["5.5", "9.00e-06"]
        );
    }
}
