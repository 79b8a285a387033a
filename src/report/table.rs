//! The summary, beside the paper's.

use maud::{Markup, html};

use super::Report;
use super::paper::{Published, published};
use crate::formats::XSOKOBAN;
use crate::heuristic::Bounds;
use crate::record::Row;

/// Picks our figure and the paper's from their rows.
type Cell<'a> = &'a dyn Fn(&Row, Option<&Published>) -> [Option<f64>; 2];

struct Column {
    group: &'static str,
    title: &'static str,
    spell: fn(f64) -> String,
    /// Ours and the paper's, for each row.
    cells: Vec<[Option<f64>; 2]>,
}

pub(super) fn section(report: &Report<'_>) -> Markup {
    let columns = columns(report);
    let has_paper = columns.iter().flat_map(|column| &column.cells).any(|[_, paper]| paper.is_some());
    let groups = || columns.chunk_by(|one, next| one.group == next.group);
    html! {
        section #summary {
            h2 { "Methods" }
            div .scroll {
                table {
                    thead {
                        tr .groups {
                            td {}
                            @for group in groups() { th .edge colspan=(group.len()) scope="colgroup" { (group[0].group) } }
                        }
                        tr .titles {
                            th scope="col" { button { "Method" } }
                            @for (at, column) in groups().flat_map(|group| group.iter().enumerate()) {
                                th .edge[at == 0] scope="col" { button { (column.title) } }
                            }
                        }
                    }
                    tbody {
                        @for (place, name) in report.names.iter().enumerate() {
                            tr {
                                th scope="row" title=(report.rows[place].method) { (name) }
                                @for (at, column) in groups().flat_map(|group| group.iter().enumerate()) {
                                    @let [ours, paper] = column.cells[place];
                                    td .edge[at == 0] data-value=[ours] {
                                        (ours.map_or("–".to_owned(), column.spell))
                                        @if let Some(paper) = paper { small { ((column.spell)(paper)) } }
                                    }
                                }
                            }
                        }
                    }
                }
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

/// The columns in which some row has a value.
fn columns(report: &Report<'_>) -> Vec<Column> {
    let prefix = format!("{XSOKOBAN}/");
    let is_alike = |at: usize| report.groups[at].iter().all(|it| it.level.starts_with(&prefix) && it.against.is_none());
    let papers: Vec<Option<Published>> =
        report.rows.iter().enumerate().map(|(at, row)| published(row).filter(|_| is_alike(at))).collect();
    let mut columns = Vec::new();
    let mut add = |group, title, spell, cell: Cell<'_>| {
        let cells: Vec<_> = report.rows.iter().zip(&papers).map(|(row, paper)| cell(row, paper.as_ref())).collect();
        if cells.iter().any(|[ours, _]| ours.is_some()) {
            columns.push(Column { group, title, spell, cells });
        }
    };
    let [whole, tenths, hundredths]: [fn(f64) -> String; 3] =
        [|value| format!("{value:.0}"), |value| format!("{value:.1}"), |value| format!("{value:.2}")];
    // The paper's human row is over the best partitions, and its other rows over sampled ones.
    let bounds = |paper: Option<&Published>, at: usize| {
        paper.and_then(|paper| [paper.h1, paper.h2, paper.h3, paper.h4, paper.c2, paper.c3, paper.c4][at])
    };

    add("", "Levels", whole, &|row, _| [Some(row.levels as f64), None]);
    add("", "Expanded", super::chart::compact, &|row, paper| [row.expanded, paper.and_then(|paper| paper.expanded)]);
    for (at, title) in Bounds::NAMES.into_iter().enumerate() {
        add("Best partitions", title, hundredths, &|row, paper| {
            [
                [row.h1, row.h2, row.h3, row.h4, row.c2, row.c3, row.c4][at],
                bounds(paper.filter(|_| row.search.is_none()), at),
            ]
        });
    }
    for (at, title) in Bounds::NAMES.into_iter().enumerate() {
        add("Sampled partitions", title, hundredths, &|row, paper| {
            let pushes = [row.sampled_h1, row.sampled_h2, row.sampled_h3, row.sampled_h4];
            let conflicts = [row.sampled_c2_of_means, row.sampled_c3_of_means, row.sampled_c4_of_means];
            [[&pushes[..], &conflicts].concat()[at], bounds(paper.filter(|_| row.search.is_some()), at)]
        });
    }
    for (at, title) in
        ["Pushes", "Counterintuitive", "Box changes", "Decomposition", "Model steps"].into_iter().enumerate()
    {
        add("For people", title, hundredths, &|row, _| {
            [[row.optimal_pushes, row.counterintuitive, row.box_changes, row.decomposition, row.model_steps][at], None]
        });
    }
    add("Solver", "Tried", whole, &|row, _| [row.tried.map(f64::from), None]);
    add("Solver", "Solved", tenths, &|row, paper| [row.solved, paper.and_then(|paper| paper.solved)]);
    add("Solver", "SD", tenths, &|row, paper| [row.solved_sd, paper.and_then(|paper| paper.solved_sd)]);
    add("Solver", "Expanded", super::chart::compact, &|row, _| [row.solver_expanded, None]);
    add("Solver", "Seconds", |value| format!("{value:.3}"), &|row, _| [row.solver_seconds, None]);
    columns
}
