//! What the plots show.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::Report;
use super::chart::{Axis, Chart, Series};
use crate::generate::Order;
use crate::heuristic::Bounds;
use crate::record::Record;
use crate::solve::Status;

/// The most dots in one plot. Beyond that, each method shows an even sample of its mazes.
const MAX_DOTS: usize = 3000;

/// The least time that a record can tell from none.
const TICK: f64 = 1e-6;

type Effort = fn(&Record) -> Option<f64>;

/// The ways to tell what a solver spent: a name, the title of an axis, and a value above zero.
const EFFORTS: [(&str, &str, Effort); 2] = [
    ("time", "solver time (s)", |record| Some(record.solver_seconds?.max(TICK))),
    ("expansions", "solver expansions", |record| Some(record.solver_expanded?.max(1) as f64)),
];

/// A plot, with the views that a reader can choose from.
struct Figure {
    title: &'static str,
    note: &'static str,
    views: Vec<(&'static str, Chart)>,
}

pub(super) fn section(report: &Report<'_>) -> Markup {
    let mut figures = [against_human(report), solved_within(report), best_scores(report), effort_by_length(report)];
    figures.iter_mut().for_each(|figure| figure.views.retain(|(_, chart)| !chart.series.is_empty()));
    let figures: Vec<&Figure> = figures.iter().filter(|figure| !figure.views.is_empty()).collect();
    html! {
        section #plots hidden[figures.is_empty()] {
            h2 { "Plots" }
            div #legend role="group" aria-label="Methods to show" {
                @for (method, name) in report.names.iter().enumerate() {
                    button data-method=(method) aria-pressed="false" { i {} (name) }
                }
            }
            div .figures {
                @for figure in figures {
                    figure {
                        div .bar {
                            h3 { (figure.title) }
                            select aria-label="View" hidden[figure.views.len() == 1] {
                                @for (name, _) in &figure.views { option { (name) } }
                            }
                            button .save { "Save SVG" }
                        }
                        @for (at, (_, chart)) in figure.views.iter().enumerate() {
                            div .view hidden[at > 0] { (chart.draw(&report.names)) }
                        }
                        figcaption .note { (figure.note) }
                    }
                }
            }
        }
    }
}

/// A chart with a series for each method to which `points` gives any.
fn chart(
    report: &Report<'_>,
    axes: [(&str, bool); 2],
    points: impl Fn(usize, &[&Record]) -> (Vec<(f64, f64)>, Vec<String>),
) -> Chart {
    let series = report.groups.iter().enumerate().map(|(method, records)| {
        let (points, labels) = points(method, records);
        Series { method, points, labels }
    });
    let axes = axes.map(|(title, is_logarithmic)| Axis { title: title.to_owned(), is_logarithmic });
    Chart { axes, is_square: false, series: series.filter(|series| !series.points.is_empty()).collect() }
}

/// Every how many of its `dots` a method shows.
fn sample_step(report: &Report<'_>, dots: usize) -> usize {
    (dots * report.groups.len()).div_ceil(MAX_DOTS).max(1)
}

fn against_human(report: &Report<'_>) -> Figure {
    let view = |measure: usize| {
        let name = Bounds::NAMES[measure];
        let dots = |method: usize, records: &[&Record]| {
            let mut mazes: BTreeMap<(&str, u32), (f64, f64)> = BTreeMap::new();
            for record in records {
                let values = record.original_bounds().all()[measure].zip(record.bounds().all()[measure]);
                let Some((human, generated)) = values else { continue };
                let (sum, count) = mazes.entry((&record.level, human)).or_default();
                (*sum, *count) = (*sum + f64::from(generated), *count + 1.0);
            }
            let step = sample_step(report, mazes.len());
            let dot = |((maze, human), (sum, count)): ((&str, u32), (f64, f64))| {
                let label = format!("{maze}, {}: {:.1} against {human}", report.names[method], sum / count);
                ((f64::from(human), sum / count), label)
            };
            mazes.into_iter().step_by(step).map(dot).unzip()
        };
        let [x, y] = ["human", "generated"].map(|kind| format!("{name} of the {kind} level"));
        (name, Chart { is_square: true, ..chart(report, [(&x, false), (&y, false)], dots) })
    };
    let note =
        "A dot is a maze, as the mean over seeds, by the best partitions. Above the line the generator is ahead.";
    // Of the orders between the first and the last, only the highest is shown, and only if the last is missing.
    let has =
        |measure: usize| report.groups.iter().flatten().any(|record| record.original_bounds().all()[measure].is_some());
    let highest = [3, 2, 1].into_iter().find(|&measure| has(measure));
    let measures = highest.into_iter().flat_map(|measure| [measure, measure + 3]).chain([0]);
    Figure { title: "Generated against human", note, views: measures.map(view).collect() }
}

fn solved_within(report: &Report<'_>) -> Figure {
    let view = |title: &str, effort: Effort| {
        let end = report.groups.iter().flatten().filter_map(|record| effort(record)).fold(0.0, f64::max);
        chart(report, [(title, true), ("levels solved", false)], |method, records| {
            let solved = records.iter().filter(|record| record.solver_status == Some(Status::Solved));
            let mut efforts: Vec<f64> = solved.filter_map(|record| effort(record)).collect();
            efforts.sort_by(f64::total_cmp);
            let height = |count: usize| count as f64 / report.rows[method].seeds as f64;
            let steps =
                efforts.iter().enumerate().flat_map(|(at, &effort)| [(effort, height(at)), (effort, height(at + 1))]);
            let was_tried = records.iter().any(|record| effort(record).is_some());
            (steps.chain([(end, height(efforts.len())); 2]).filter(|_| was_tried).collect(), Vec::new())
        })
    };
    let views = EFFORTS.map(|(name, title, effort)| (name, view(title, effort))).into();
    let note = "The levels solved within a given effort each, as the mean over seeds. A lower curve is harder.";
    Figure { title: "Levels solved", note, views }
}

fn effort_by_length(report: &Report<'_>) -> Figure {
    let view = |title: &str, effort: Effort| {
        chart(report, [("moves in the solution", false), (title, true)], |method, records| {
            let dot = |record: &&Record| {
                let moves = record.moves.filter(|_| record.solver_status == Some(Status::Solved))?;
                let label =
                    format!("{}, {}: {} for {moves} moves", record.level, report.names[method], effort(record)?);
                Some(((moves as f64, effort(record)?), label))
            };
            records.iter().step_by(sample_step(report, records.len())).filter_map(dot).unzip()
        })
    };
    let views = EFFORTS.map(|(name, title, effort)| (name, view(title, effort))).into();
    Figure { title: "Effort against length", note: "A dot is a level that the solver got through.", views }
}

fn best_scores(report: &Report<'_>) -> Figure {
    let view = |name: &'static str, title: &str, is_conflicts: bool| {
        let line = |_, records: &[&Record]| {
            let is_shown = |record: &&&Record| {
                let order = record.order.as_ref().and_then(|order| order.parse::<Order>().ok());
                order.is_some_and(|order| order.score().leads_with_conflicts() == is_conflicts)
            };
            let traced = records.iter().filter(is_shown).map(|record| (record.rises(), record));
            let traces: Vec<_> = traced.filter(|(rises, _)| !rises.is_empty()).collect();
            let length = |record: &Record| record.expanded.unwrap_or(0) / u64::from(record.runs.unwrap_or(1).max(1));
            let Some(end) = traces.iter().map(|(_, record)| length(record).max(1)).max() else {
                return Default::default();
            };
            let mean_at = |expanded: u64| {
                let value =
                    |rises: &[(u64, u32)]| rises.iter().rfind(|rise| rise.0 <= expanded).map_or(0, |rise| rise.1);
                let sum: f64 = traces.iter().map(|(rises, _)| f64::from(value(rises))).sum();
                (expanded as f64, sum / traces.len() as f64)
            };
            ((0..64).map(|power| 1 << power).take_while(|&at| at < end).chain([end]).map(mean_at).collect(), Vec::new())
        };
        (name, chart(report, [("states expanded in one run", true), (title, false)], line))
    };
    let views = vec![view("pushes", "best sampled h", false), view("conflicts", "best sampled conflicts", true)];
    let note = "The first feature of each method’s own score, as the mean over its levels.";
    Figure { title: "Best score so far", note, views }
}
