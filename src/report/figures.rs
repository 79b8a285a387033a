//! What each plot shows.

use std::collections::BTreeMap;

use super::chart::{Axis, Chart, Dot, Marks, Point, Series};
use super::methods::Report;
use super::sample::Sample;
use crate::heuristic::Bounds;

/// The most dots in one plot. With more, each method shows an even sample of its dots.
const MAX_DOTS: usize = 3000;

/// The least time above zero that a record can hold.
const LEAST_SECONDS: f64 = 1e-6;

/// A plot, with the views that a reader can choose from.
pub(super) struct Figure {
    pub title: &'static str,
    pub note: &'static str,
    pub views: Vec<View>,
}

pub(super) struct View {
    pub name: &'static str,
    pub chart: Chart,
}

/// A way to tell what a solver spent.
struct Effort {
    name: &'static str,
    axis_title: &'static str,
    /// The value is above zero, as its axis is logarithmic.
    of: fn(&Sample) -> Option<f64>,
}

const EFFORTS: [Effort; 2] = [
    Effort {
        name: "time",
        axis_title: "solver time (s)",
        of: |sample| Some(sample.solver_seconds?.max(LEAST_SECONDS)),
    },
    Effort {
        name: "expansions",
        axis_title: "solver expansions",
        of: |sample| Some(sample.solver_expanded?.max(1) as f64),
    },
];

/// The figures, with only those views that have something to show.
pub(super) fn figures(report: &Report) -> Vec<Figure> {
    let mut figures = vec![against_human(report), solved_within(report), best_scores(report), effort_by_length(report)];
    for figure in &mut figures {
        figure.views.retain(|view| !view.chart.series.is_empty());
    }
    figures.retain(|figure| !figure.views.is_empty());
    figures
}

/// A chart with a series for each method that has any marks. `marks_of` takes a method's place and its samples.
fn chart(report: &Report, x_axis: Axis, y_axis: Axis, marks_of: &dyn Fn(usize, &[Sample]) -> Marks) -> Chart {
    let mut series = Vec::new();
    for (method, samples) in report.groups.iter().enumerate() {
        let marks = marks_of(method, samples);
        if !marks.points().is_empty() {
            series.push(Series { method, marks });
        }
    }
    Chart { x_axis, y_axis, is_square: false, series }
}

/// The step by which a method with so many `dots` is sampled, so that it keeps to its share of [`MAX_DOTS`].
fn sample_step(report: &Report, dots: usize) -> usize {
    (dots * report.groups.len()).div_ceil(MAX_DOTS).max(1)
}

/// The views are the highest bound that the human levels have, the conflicts of the same pattern size, and `h1`.
fn against_human(report: &Report) -> Figure {
    let is_known = |&size: &usize| report.samples().any(|sample| sample.original_bounds.h(size).is_some());
    let mut views = Vec::new();
    if let Some(size) = [4, 3, 2].into_iter().find(is_known) {
        views.push(view_against_human(report, &format!("h{size}")));
        views.push(view_against_human(report, &format!("{size}C")));
    }
    views.push(view_against_human(report, "h1"));
    let note =
        "A dot is a maze, as the mean over seeds, by the best partitions. Above the line the generator is ahead.";
    Figure { title: "Generated against human", note, views }
}

/// `bound` is one of [`Bounds::NAMES`].
fn view_against_human(report: &Report, bound: &str) -> View {
    let at = Bounds::NAMES.iter().position(|&name| name == bound).expect("the bound has a name");
    let dots_of = |method: usize, samples: &[Sample]| {
        // The values of the generated levels, for each maze with the value of its human level.
        let mut mazes: BTreeMap<(&str, u32), Vec<f64>> = BTreeMap::new();
        for sample in samples {
            if let Some(human) = sample.original_bounds.all()[at]
                && let Some(generated) = sample.bounds.all()[at]
            {
                mazes.entry((&sample.level, human)).or_default().push(f64::from(generated));
            }
        }
        let mut dots = Vec::new();
        for (&(maze, human), generated) in mazes.iter().step_by(sample_step(report, mazes.len())) {
            let mean = generated.iter().sum::<f64>() / generated.len() as f64;
            let label = format!("{maze}, {}: {mean:.1} against {human}", report.names[method]);
            dots.push(Dot { point: Point { x: f64::from(human), y: mean }, label });
        }
        Marks::Dots(dots)
    };
    let x_axis = Axis::linear(&format!("{bound} of the human level"));
    let y_axis = Axis::linear(&format!("{bound} of the generated level"));
    View { name: Bounds::NAMES[at], chart: Chart { is_square: true, ..chart(report, x_axis, y_axis, &dots_of) } }
}

fn solved_within(report: &Report) -> Figure {
    let view = |effort: &Effort| {
        let end = report.samples().filter_map(effort.of).fold(0.0, f64::max);
        let line_of = |method: usize, samples: &[Sample]| {
            Marks::Line(solved_staircase(samples, effort, report.rows[method].seeds, end))
        };
        let chart = chart(report, Axis::logarithmic(effort.axis_title), Axis::linear("levels solved"), &line_of);
        View { name: effort.name, chart }
    };
    let note = "The levels solved within a given effort each, as the mean over seeds. A lower curve is harder.";
    Figure { title: "Levels solved", note, views: EFFORTS.iter().map(view).collect() }
}

/// A line that steps up at the effort of each solved level, and goes on to `end`. It is empty if no effort is known.
fn solved_staircase(samples: &[Sample], effort: &Effort, seeds: usize, end: f64) -> Vec<Point> {
    if samples.iter().all(|sample| (effort.of)(sample).is_none()) {
        return Vec::new();
    }
    let mut efforts: Vec<f64> = samples.iter().filter(|sample| sample.is_solved).filter_map(effort.of).collect();
    efforts.sort_by(f64::total_cmp);
    let height = |solved: usize| solved as f64 / seeds as f64;
    let mut points = Vec::new();
    for (solved_before, &x) in efforts.iter().enumerate() {
        points.push(Point { x, y: height(solved_before) });
        points.push(Point { x, y: height(solved_before + 1) });
    }
    points.push(Point { x: end, y: height(efforts.len()) });
    points
}

fn effort_by_length(report: &Report) -> Figure {
    let view = |effort: &Effort| {
        let dots_of = |method: usize, samples: &[Sample]| {
            let mut dots = Vec::new();
            for sample in samples.iter().step_by(sample_step(report, samples.len())) {
                if sample.is_solved
                    && let Some(moves) = sample.moves
                    && let Some(spent) = (effort.of)(sample)
                {
                    let label = format!("{}, {}: {spent} for {moves} moves", sample.level, report.names[method]);
                    dots.push(Dot { point: Point { x: moves as f64, y: spent }, label });
                }
            }
            Marks::Dots(dots)
        };
        let x_axis = Axis::linear("moves in the solution");
        View { name: effort.name, chart: chart(report, x_axis, Axis::logarithmic(effort.axis_title), &dots_of) }
    };
    let note = "A dot is a level that the solver got through.";
    Figure { title: "Effort against length", note, views: EFFORTS.iter().map(view).collect() }
}

/// Scores that count conflicts are far smaller than those that count pushes, so each kind has a view of its own.
fn best_scores(report: &Report) -> Figure {
    let view = |name: &'static str, y_title: &str, shows_conflicts: bool| {
        let line_of = |_method: usize, samples: &[Sample]| {
            let shown = samples.iter().filter(|sample| sample.scores_conflicts == Some(shows_conflicts));
            Marks::Line(mean_score_curve(shown))
        };
        let x_axis = Axis::logarithmic("states expanded in one run");
        View { name, chart: chart(report, x_axis, Axis::linear(y_title), &line_of) }
    };
    let views = vec![view("pushes", "best sampled h", false), view("conflicts", "best sampled conflicts", true)];
    let note = "The first feature of each method’s own score, as the mean over its levels.";
    Figure { title: "Best score so far", note, views }
}

/// The mean best score at each power of two of the expansions, and at the end of the longest run.
fn mean_score_curve<'a>(samples: impl Iterator<Item = &'a Sample>) -> Vec<Point> {
    let mut traces = Vec::new();
    let mut end = 1;
    for sample in samples {
        if !sample.rises.is_empty() {
            end = end.max(sample.expanded_per_run);
            traces.push(&sample.rises);
        }
    }
    if traces.is_empty() {
        return Vec::new();
    }
    let point_at = |expanded: u64| {
        let last_rises = traces.iter().map(|rises| rises.iter().rfind(|rise| rise.expanded <= expanded));
        let sum: f64 = last_rises.map(|last| last.map_or(0.0, |rise| f64::from(rise.score))).sum();
        Point { x: expanded as f64, y: sum / traces.len() as f64 }
    };
    let powers_of_two = (0..u64::BITS).map(|power| 1 << power);
    powers_of_two.take_while(|&expanded| expanded < end).chain([end]).map(point_at).collect()
}
