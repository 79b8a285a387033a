//! The summary of many records, as a table for the terminal.

use console::{Alignment, measure_text_width, pad_str};

use crate::formats::one_line;
use crate::heuristic::Bounds;
use crate::rate::human::Measure;
use crate::record::Row;
use crate::report::short_names;

/// The measures for people that are left out to keep the table narrow. They follow people's times the least closely.
const OMITTED_MEASURES: [&str; 3] = ["optimal_pushes", "counterintuitive", "model_steps"];

/// The spaces between two columns.
const GAP: usize = 2;

struct Column {
    title: String,
    /// One for each row.
    entries: Vec<Option<String>>,
}

impl Column {
    /// The column's text on each line of the table, starting with its title.
    fn texts(&self) -> impl Iterator<Item = &str> {
        let entries = self.entries.iter().map(|entry| entry.as_deref().unwrap_or("-"));
        std::iter::once(self.title.as_str()).chain(entries)
    }
}

/// The main columns of the summary. A column in which no row has a value is left out.
pub(super) fn summary_table(rows: &[Row]) -> String {
    let mut columns = columns(rows);
    columns.retain(|column| column.entries.iter().any(Option::is_some));
    let mut lines = vec![String::new(); 1 + rows.len()];
    for (at, column) in columns.iter().enumerate() {
        let width = column.texts().map(measure_text_width).max().unwrap_or(0);
        for (line, text) in lines.iter_mut().zip(column.texts()) {
            if at == 0 {
                line.push_str(&pad_str(text, width, Alignment::Left, None));
            } else {
                line.push_str(&pad_str(text, GAP + width, Alignment::Right, None));
            }
        }
    }
    lines.join("\n") + "\n"
}

fn columns(rows: &[Row]) -> Vec<Column> {
    let names = short_names(rows).names.iter().map(|name| Some(one_line(name))).collect();
    let mut columns = vec![Column { title: "method".to_owned(), entries: names }];
    let mut add = |title: &str, decimals: usize, value_of: &dyn Fn(&Row) -> Option<f64>| {
        let entries = rows.iter().map(|row| value_of(row).map(|value| format!("{value:.decimals$}"))).collect();
        columns.push(Column { title: title.to_owned(), entries });
    };
    add("levels", 0, &|row| Some(row.levels as f64));
    add("expanded", 0, &|row| row.expanded);
    for (at, title) in Bounds::NAMES.into_iter().enumerate() {
        add(title, 2, &|row| row.bounds()[at]);
    }
    add("sampled h4", 2, &|row| row.sampled_h4);
    add("sampled 4C", 2, &|row| row.sampled_c4);
    for measure in Measure::ALL {
        if !OMITTED_MEASURES.contains(&measure.name()) {
            add(&measure.title().to_lowercase(), 2, &|row| row.measure(measure));
        }
    }
    add("measured", 0, &Row::some_measured);
    add("estimated", 0, &Row::some_estimated);
    add("estimated difficulty", 2, &|row| row.estimated_difficulty);
    add("tried", 0, &|row| row.tried.map(f64::from));
    add("solved", 1, &|row| row.solved);
    add("sd", 1, &|row| row.solved_sd);
    add("solver expanded", 0, &|row| row.solver_expanded);
    add("solver s", 3, &|row| row.solver_seconds);
    columns
}
