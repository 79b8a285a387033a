//! Headings: titles that stand above their boards with no `Title:` key.

use super::gap::Line;
use super::note_line::{credit_in, has_key, has_known_key, is_remark, is_sentence, plain_title};

/// The position of the title among the `lines` of a heading. `is_sure` says that they stand directly on their board, in a
/// file that has headings.
pub(super) fn find_title(lines: &[Line<'_>], is_sure: bool) -> Option<usize> {
    // A line such as `By the Lake` is a credit only beside another.
    let is_credit = |line: &str| lines.len() > 1 && credit_in(line).is_some();
    let may_be_title = |line: &str| !has_known_key(line) && plain_title(line).is_some() && !is_credit(line);
    let candidates: Vec<(usize, &str)> = (0..)
        .zip(lines)
        .filter_map(|(at, line)| Some((at, line.as_text().filter(|line| may_be_title(line))?)))
        .collect();
    let those = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        candidates.iter().filter(|(_, line)| test(line)).map(|&(at, _)| at).collect()
    };
    let quoted = those(&is_quoted);
    let plain = those(&|line| !is_remark(line) && !is_sentence(line) && !has_key(line));
    let remarks = those(&|line| is_remark(line) && !has_key(line));
    match (quoted.as_slice(), plain.as_slice(), remarks.as_slice()) {
        (&[title, ..], ..) | (_, &[title], _) => Some(title),
        // Of several plain lines, only the one on the board can be its title.
        (_, &[.., last], _) => is_sure.then_some(last),
        // A number and then a name.
        (.., &[number, name]) if is_number(lines[number].text) && !is_sentence(lines[name].text) => Some(name),
        (.., &[first, ..]) => Some(first),
        // A sentence or a line with a colon is a title only if it is alone.
        _ => (candidates.len() == 1 && (is_sure || lines.len() == 1)).then(|| candidates[0].0),
    }
}

fn is_quoted(line: &str) -> bool {
    let line = line.trim_start_matches([';', ' ', '\t']);
    line.len() > 2 && line.starts_with('\'') && line.ends_with('\'')
}

fn is_number(line: &str) -> bool {
    plain_title(line).is_some_and(|text| text.parse::<u32>().is_ok())
}
