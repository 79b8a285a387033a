//! The summary as a table, with the Beta paper's figures below ours.

use maud::{Markup, html};

use super::chart::compact;
use super::methods::Report;
use super::paper::{Published, published};
use super::sample::Sample;
use crate::formats::XSOKOBAN;
use crate::heuristic::Bounds;
use crate::rate::human::Measure;
use crate::record::Row;

/// The mazes that the paper's means are over.
const PAPER_MAZES: usize = 90;

/// Writes a number for the reader.
type Spelling = fn(f64) -> String;

struct Column {
    /// The caption of the table that has this column and its neighbours.
    group: &'static str,
    title: &'static str,
    spell: Spelling,
    /// One for each method.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    ours: Option<f64>,
    paper: Option<f64>,
}

impl Entry {
    fn only_ours(ours: Option<f64>) -> Self {
        Self { ours, paper: None }
    }
}

pub(super) fn section(report: &Report) -> Markup {
    let columns = columns(report);
    let has_paper = columns.iter().flat_map(|column| &column.entries).any(|entry| entry.paper.is_some());
    html! {
        section #summary {
            h2 { "Methods" }
            div .tables {
                @for group in columns.chunk_by(|one, next| one.group == next.group) { (table(report, group)) }
            }
            p .note {
                "Means over each method’s levels; a heading sorts. Best-partition values depend on the board alone, \
                 and only they can be set beside human levels. Sampled values are what the search saw, with conflicts \
                 as differences of the means. “Solved” is the mean count for one seed, so fewer is harder."
                @if has_paper {
                    small {
                        " Below in colour: Bento, Pereira and Lelis (IJCAI 2019), on all 90 xSokoban mazes, with an \
                         hour for each search and ten minutes for their optimal solver."
                    }
                }
            }
        }
    }
}

/// A table for one group of columns. Each is narrow enough to show whole, with the methods' names.
fn table(report: &Report, columns: &[Column]) -> Markup {
    html! {
        div .scroll {
            table {
                caption { (columns[0].group) }
                thead {
                    tr .titles {
                        th scope="col" { button { "Method" } }
                        @for column in columns { th scope="col" { button { (column.title) } } }
                    }
                }
                tbody {
                    @for (place, name) in report.names.iter().enumerate() {
                        tr {
                            th scope="row" title=(report.rows[place].method) { (name) }
                            @for column in columns {
                                @let Entry { ours, paper } = column.entries[place];
                                td data-value=[ours] {
                                    (ours.map_or("–".to_owned(), column.spell))
                                    @if let Some(paper) = paper { small { ((column.spell)(paper)) } }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// The columns in which some method has a value.
fn columns(report: &Report) -> Vec<Column> {
    let papers: Vec<Published> =
        report.rows.iter().zip(&report.groups).map(|(row, records)| comparable_figures(row, records)).collect();
    let mut columns = Vec::new();
    let mut add = |group, title, spell: Spelling, entry_of: &dyn Fn(&Row, &Published) -> Entry| {
        let entries: Vec<Entry> = report.rows.iter().zip(&papers).map(|(row, paper)| entry_of(row, paper)).collect();
        if entries.iter().any(|entry| entry.ours.is_some()) {
            columns.push(Column { group, title, spell, entries });
        }
    };

    add("Levels", "Count", decimals::<0>, &|row, _| Entry::only_ours(Some(row.levels as f64)));
    add("Levels", "Pushes", decimals::<1>, &|row, _| Entry::only_ours(row.pushes));
    add("Levels", "Moves", decimals::<1>, &|row, _| Entry::only_ours(row.moves));
    add("Levels", "Seconds", decimals::<2>, &|row, _| Entry::only_ours(row.search_seconds));
    add("Levels", "Expanded", compact, &|row, paper| Entry { ours: row.expanded, paper: paper.expanded });
    // The paper's human row is over the best partitions, and its other rows are over sampled ones.
    for (at, title) in Bounds::NAMES.into_iter().enumerate() {
        add("Best partitions", title, decimals::<2>, &|row, paper| Entry {
            ours: row.bounds()[at],
            paper: if row.search.is_none() { paper.bounds()[at] } else { None },
        });
    }
    for (at, title) in Bounds::NAMES.into_iter().enumerate() {
        add("Sampled partitions", title, decimals::<2>, &|row, paper| Entry {
            ours: row.sampled_as_in_paper()[at],
            paper: if row.search.is_some() { paper.bounds()[at] } else { None },
        });
    }
    add("For people", "Measured levels", decimals::<0>, &|row, _| Entry::only_ours(row.some_measured()));
    for measure in Measure::ALL {
        add("For people", measure.title(), decimals::<1>, &|row, _| Entry::only_ours(row.measure(measure)));
    }
    add("Too large to measure", "Levels", decimals::<0>, &|row, _| Entry::only_ours(row.some_estimated()));
    add("Too large to measure", "Estimated difficulty", decimals::<1>, &|row, _| {
        Entry::only_ours(row.estimated_difficulty)
    });
    add("Solver", "Tried", decimals::<0>, &|row, _| Entry::only_ours(row.tried.map(f64::from)));
    add("Solver", "Solved", decimals::<1>, &|row, paper| Entry { ours: row.solved, paper: paper.solved });
    add("Solver", "SD", decimals::<1>, &|row, paper| Entry { ours: row.solved_sd, paper: paper.solved_sd });
    add("Solver", "Expanded", compact, &|row, _| Entry::only_ours(row.solver_expanded));
    add("Solver", "Seconds", decimals::<3>, &|row, _| Entry::only_ours(row.solver_seconds));
    columns
}

/// The paper's figures for a method. They are all missing unless its levels were made as the paper's were: on all the
/// xSokoban mazes and no others, and not against a solver.
fn comparable_figures(row: &Row, records: &[Sample]) -> Published {
    let prefix = format!("{XSOKOBAN}/");
    let is_as_in_paper = |sample: &Sample| sample.level.starts_with(&prefix) && !sample.is_against_solver;
    if row.mazes == PAPER_MAZES && records.iter().all(is_as_in_paper) {
        published(row).unwrap_or_default()
    } else {
        Published::default()
    }
}

fn decimals<const PLACES: usize>(value: f64) -> String {
    format!("{value:.PLACES$}")
}
