//! The summary of many records, as a table for the terminal.

use console::{Alignment, measure_text_width, pad_str};

use crate::formats::one_line;
use crate::record::Row;
use crate::report::short_names;

/// The main columns. One in which no row has a value is left out.
pub(super) fn summary_table(rows: &[Row]) -> String {
    type Cell = fn(&Row) -> Option<String>;
    fn mean(value: Option<f64>) -> Option<String> {
        value.map(|value| format!("{value:.2}"))
    }
    let cells: [(&str, Cell); 18] = [
        ("levels", |row| Some(row.levels.to_string())),
        ("expanded", |row| row.expanded.map(|count| format!("{count:.0}"))),
        ("h1", |row| mean(row.h1)),
        ("h2", |row| mean(row.h2)),
        ("h3", |row| mean(row.h3)),
        ("h4", |row| mean(row.h4)),
        ("2C", |row| mean(row.c2)),
        ("3C", |row| mean(row.c3)),
        ("4C", |row| mean(row.c4)),
        ("sampled h4", |row| mean(row.sampled_h4)),
        ("sampled 4C", |row| mean(row.sampled_c4)),
        ("box changes", |row| mean(row.box_changes)),
        ("decomposition", |row| mean(row.decomposition)),
        ("tried", |row| row.tried.map(|count| count.to_string())),
        ("solved", |row| row.solved.map(|count| format!("{count:.1}"))),
        ("sd", |row| row.solved_sd.map(|count| format!("{count:.1}"))),
        ("solver expanded", |row| row.solver_expanded.map(|count| format!("{count:.0}"))),
        ("solver s", |row| row.solver_seconds.map(|seconds| format!("{seconds:.3}"))),
    ];
    let names = ("method", short_names(rows).0.iter().map(|name| Some(one_line(name))).collect());
    let columns =
        [names].into_iter().chain(cells.map(|(title, cell)| (title, rows.iter().map(cell).collect::<Vec<_>>())));
    let mut lines = vec![String::new(); 1 + rows.len()];
    for (at, (title, values)) in columns.filter(|(_, values)| values.iter().any(Option::is_some)).enumerate() {
        let texts = || [title].into_iter().chain(values.iter().map(|value| value.as_deref().unwrap_or("-")));
        let width = texts().map(measure_text_width).max().unwrap_or(0);
        let (width, side) = if at == 0 { (width, Alignment::Left) } else { (width + 2, Alignment::Right) };
        lines.iter_mut().zip(texts()).for_each(|(line, text)| line.push_str(&pad_str(text, width, side, None)));
    }
    lines.join("\n") + "\n"
}
