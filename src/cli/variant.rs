//! What `gen --vary` tells of a variant: what has changed, and what that has gained.

use console::style;

use super::words::counted;
use crate::formats::one_line;
use crate::record::Record;

/// The measures whose change is shown.
const MEASURES: [&str; 4] = ["difficulty", "optimal_moves", "optimal_pushes", "box_changes"];

/// The original, the variant and the changed squares side by side, and then the gains.
pub(super) fn describe_variant(record: &Record) -> String {
    let original = record.original_board.as_deref().unwrap_or_default();
    let width = original.lines().chain(record.board.lines()).map(str::len).max().unwrap_or(0).max("original".len()) + 4;
    let mut rows = vec![format!("  {:width$}{:width$}changed", "original", "variant")];
    let mut changes = 0;
    for (before, after) in original.lines().zip(record.board.lines()) {
        let (before, after) = (format!("{before:width$}"), format!("{after:width$}"));
        let mark = |(old, new): (char, char)| {
            if old != new {
                'x'
            } else if old == '#' {
                '#'
            } else {
                ' '
            }
        };
        let marks: String = before.chars().zip(after.chars()).map(mark).collect();
        changes += marks.matches('x').count();
        rows.push(format!("  {before}{after}{}", marks.trim_end()));
    }

    let value = |record: &Record, name: &str| {
        let is_estimate = name == "difficulty" && record.difficulty_estimated == Some(true);
        record.measure(name).map(|value| format!("{}{value:.0}", if is_estimate { "about " } else { "" }))
    };
    let gain = |name: &str| {
        let before = record.original.0.as_deref().and_then(|original| value(original, name));
        Some(format!(
            "{name} {}{}",
            before.map_or(String::new(), |before| format!("{before} → ")),
            value(record, name)?
        ))
    };
    let mut gains: Vec<String> = MEASURES.into_iter().filter_map(gain).collect();
    gains.extend(record.effort.map(|effort| format!("effort {effort}")));
    let name = style(one_line(&record.caption())).bold();
    format!("{name}: {} changed\n\n{}\n\n  {}\n", counted(changes, "square"), rows.join("\n"), gains.join(", "))
}
