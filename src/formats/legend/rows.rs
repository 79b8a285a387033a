//! From the ways in which programs print a grid to rows with one sign for each square.

use crate::board::MAX_SIDE;

/// It follows some emoji, and only says how to draw them.
pub(super) const EMOJI_SELECTOR: char = '\u{fe0f}';

/// The longest line that is split. It holds the largest board as a list of lists.
const MAX_LINE_BYTES: usize = 8 * MAX_SIDE * MAX_SIDE;

const QUOTES: [char; 2] = ['\'', '"'];
const DELIMITERS: [char; 4] = [',', ';', '/', '\t'];

/// The rows on one line: `0,1,0` and `[0 1 0]` are one, and `[[0, 0], [0, 1]]`, `['00', '01']` and `00|01` are two. Spaces
/// between the signs of a plain row are left for [`close_up`]. A mark that `is_sign` of the legend divides nothing.
pub(in crate::formats) fn split_line(line: &str, is_sign: &dyn Fn(char) -> bool) -> Vec<String> {
    if line.len() > MAX_LINE_BYTES {
        return Vec::new();
    }
    let line = line.trim_end().replace(EMOJI_SELECTOR, "");
    let has = |mark: char| !is_sign(mark) && line.contains(mark);
    if has('[') {
        let lists = line.split('[').skip(1).filter_map(|rest| rest.split(']').next());
        lists.filter(|list| !list.trim().is_empty()).flat_map(|list| split_list(list, true, is_sign)).collect()
    } else if has('|') {
        line.trim_end_matches('|').split('|').flat_map(|row| split_list(row, false, is_sign)).collect()
    } else {
        split_list(&line, false, is_sign)
    }
}

/// A list of single signs is one row. In any other list, each entry is a row.
fn split_list(text: &str, is_bracketed: bool, is_sign: &dyn Fn(char) -> bool) -> Vec<String> {
    let has = |&mark: &char| !is_sign(mark) && text.trim().contains(mark);
    let entries: Vec<&str> = match (QUOTES.into_iter().find(has), DELIMITERS.into_iter().find(has)) {
        (Some(quote), _) => text.split(quote).skip(1).step_by(2).collect(),
        (None, Some(delimiter)) => text.split(delimiter).collect(),
        (None, None) if is_bracketed => text.split_whitespace().collect(),
        (None, None) => return vec![text.trim_start_matches('\t').to_owned()],
    };
    match entries.iter().map(|entry| single_sign(entry)).collect::<Option<String>>() {
        Some(row) => vec![row],
        None => entries.into_iter().map(String::from).collect(),
    }
}

/// The sign in an entry of a list. An empty entry is a space, and NumPy may write the number 1 as `1.` or `1.0`.
fn single_sign(entry: &str) -> Option<char> {
    let mut signs = entry.trim().chars();
    let sign = signs.next().unwrap_or(' ');
    let rest = signs.as_str();
    (rest.is_empty() || (sign.is_ascii_digit() && [".", ".0"].contains(&rest))).then_some(sign)
}

/// Removes the spaces between the signs, if all rows have them.
pub(super) fn close_up(rows: &mut [String]) {
    let drawn = || rows.iter().filter(|row| !row.trim().is_empty());
    let words = |row: &String| row.split_whitespace().count();
    let has_single_signs = drawn().flat_map(|row| row.split_whitespace()).all(|word| word.chars().count() == 1);
    if !has_single_signs {
        return;
    }
    if drawn().map(words).min() == drawn().map(words).max() {
        rows.iter_mut().for_each(|row| row.retain(|sign| !sign.is_whitespace()));
        return;
    }
    // Some squares are blank themselves, so only the column tells a square from a space between two.
    let indent = drawn().map(|row| row.chars().take_while(|&sign| sign == ' ').count()).min().unwrap_or(0);
    if drawn().all(|row| row.chars().skip(indent + 1).step_by(2).all(|sign| sign == ' ')) {
        rows.iter_mut().for_each(|row| *row = row.chars().skip(indent).step_by(2).collect());
    }
}
