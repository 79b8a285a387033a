//! Many records as one row for each method, in the shape of Table 1 of the Beta paper.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Serialize;
use serde_json::Value;

use super::fields::Record;
use super::status::Status;
use super::values::{fields_of, plain_text};
use crate::heuristic::Bounds;
use crate::rate::human::Measure;

/// The method of levels that were taken as they are.
pub(crate) const HUMAN: &str = "human";

/// The means over one method's levels. `docs/batches.md` describes each column.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Row {
    pub method: String,
    pub search: Option<String>,
    pub order: Option<String>,
    pub runs: Option<u32>,
    pub solver: Option<String>,
    pub mazes: usize,
    pub seeds: usize,
    pub levels: usize,
    pub expanded: Option<f64>,
    pub h1: Option<f64>,
    pub h2: Option<f64>,
    pub h3: Option<f64>,
    pub h4: Option<f64>,
    pub c2: Option<f64>,
    pub c3: Option<f64>,
    pub c4: Option<f64>,
    pub sampled_h1: Option<f64>,
    pub sampled_h2: Option<f64>,
    pub sampled_h3: Option<f64>,
    pub sampled_h4: Option<f64>,
    pub sampled_c2: Option<f64>,
    pub sampled_c3: Option<f64>,
    pub sampled_c4: Option<f64>,
    pub sampled_c2_of_means: Option<f64>,
    pub sampled_c3_of_means: Option<f64>,
    pub sampled_c4_of_means: Option<f64>,
    pub tried: Option<u32>,
    pub solved: Option<f64>,
    pub solved_sd: Option<f64>,
    pub pushes: Option<f64>,
    pub search_seconds: Option<f64>,
    pub solver_seconds: Option<f64>,
    pub solver_expanded: Option<f64>,
    pub moves: Option<f64>,
    /// The means of the measures for people, by name. They and the fields below are the last columns.
    #[serde(skip)]
    measures: HashMap<&'static str, f64>,
    /// The levels whose difficulty is exact, which are those that have the measures for people.
    #[serde(skip)]
    pub measured_levels: usize,
    /// The levels whose difficulty is only estimated, and its mean over them.
    #[serde(skip)]
    pub estimated_levels: usize,
    #[serde(skip)]
    pub estimated_difficulty: Option<f64>,
}

impl Row {
    /// The mean of a measure for people, over the levels that have it.
    pub fn measure(&self, measure: Measure) -> Option<f64> {
        self.measures.get(measure.name()).copied()
    }

    /// The count of measured levels, unless that is none or all.
    pub fn some_measured(&self) -> Option<f64> {
        (1..self.levels).contains(&self.measured_levels).then_some(self.measured_levels as f64)
    }

    /// The count of levels with an estimated difficulty, unless that is none.
    pub fn some_estimated(&self) -> Option<f64> {
        (self.estimated_levels > 0).then_some(self.estimated_levels as f64)
    }

    /// The means over the best partitions, as [`Bounds::NAMES`] lists them.
    pub fn bounds(&self) -> [Option<f64>; 7] {
        [self.h1, self.h2, self.h3, self.h4, self.c2, self.c3, self.c4]
    }

    /// The means over the sampled partitions, as [`Bounds::NAMES`] lists them. The conflicts are differences of means, as
    /// in the paper.
    pub fn sampled_as_in_paper(&self) -> [Option<f64>; 7] {
        [
            self.sampled_h1,
            self.sampled_h2,
            self.sampled_h3,
            self.sampled_h4,
            self.sampled_c2_of_means,
            self.sampled_c3_of_means,
            self.sampled_c4_of_means,
        ]
    }
}

/// Adds up records, one at a time. The rows are in the sequence in which their methods first occur.
#[derive(Default)]
pub(crate) struct Summary {
    /// The place in `tallies` of each method with each solver.
    places: HashMap<(String, Option<String>), usize>,
    tallies: Vec<Tally>,
}

impl Summary {
    /// Counts `record`, and returns the place of its row.
    pub fn add(&mut self, record: &Record) -> usize {
        let place = *self.places.entry((method_of(record), record.solver.clone())).or_insert_with_key(|(method, _)| {
            self.tallies.push(Tally::new(method, record));
            self.tallies.len() - 1
        });
        self.tallies[place].add(record);
        place
    }

    pub fn rows(&self) -> Vec<Row> {
        let mut rows: Vec<Row> = self.tallies.iter().map(Tally::row).collect();
        // The levels of a batch keep the name of their method when `solve` gives them to another solver.
        for row in &mut rows {
            let Some(solver) = &row.solver else { continue };
            let is_shared = self.places.keys().filter(|(method, _)| *method == row.method).count() > 1;
            let names_it = format!("{} ", row.method).contains(&format!("solver={solver} "));
            if !names_it && (is_shared || row.method.contains("solver=")) {
                row.method += &format!(" judged-by={solver}");
            }
        }
        rows
    }
}

/// The running totals of one method.
#[derive(Default)]
struct Tally {
    /// The columns that describe the method, and the count of levels.
    heading: Row,
    mazes: HashSet<String>,
    verdicts_by_seed: BTreeMap<Option<u64>, Verdicts>,
    bounds: [Mean; 7],
    sampled: [Mean; 7],
    expanded: Mean,
    pushes: Mean,
    moves: Mean,
    search_seconds: Mean,
    solver_seconds: Mean,
    solver_expanded: Mean,
    measures: HashMap<&'static str, Mean>,
    estimated_difficulty: Mean,
}

/// The solver's results on the levels of one seed.
#[derive(Default)]
struct Verdicts {
    /// The levels on which it gave a verdict.
    tried: u32,
    solved: u32,
}

impl Tally {
    fn new(method: &str, first: &Record) -> Self {
        let heading = Row {
            method: method.to_owned(),
            search: first.search.clone(),
            order: first.order.clone(),
            runs: first.runs,
            solver: first.solver.clone(),
            ..Row::default()
        };
        Self { heading, ..Self::default() }
    }

    fn add(&mut self, record: &Record) {
        self.heading.levels += 1;
        // The default order depends on the maze, so a method's levels need not share one.
        if self.heading.order != record.order {
            self.heading.order = None;
        }
        self.mazes.insert(record.level.clone());

        let verdicts = self.verdicts_by_seed.entry(record.seed).or_default();
        verdicts.tried += u32::from(record.solver_status.is_some_and(|status| status != Status::Failed));
        verdicts.solved += u32::from(record.solver_status == Some(Status::Solved));

        add_bounds(&mut self.bounds, record.bounds());
        add_bounds(&mut self.sampled, record.sampled());
        self.expanded.add(record.expanded.map(|count| count as f64));
        self.pushes.add(record.pushes.map(|count| count as f64));
        self.moves.add(record.moves.map(|count| count as f64));
        self.search_seconds.add(record.search_seconds);
        self.solver_seconds.add(record.solver_seconds);
        self.solver_expanded.add(record.solver_expanded.map(|count| count as f64));
        for name in Measure::ALL.map(Measure::name) {
            let is_estimate = name == "difficulty" && record.difficulty_estimated == Some(true);
            let mean =
                if is_estimate { &mut self.estimated_difficulty } else { self.measures.entry(name).or_default() };
            mean.add(record.measure(name));
        }
    }

    fn row(&self) -> Row {
        let measured_levels = self.measures.get("difficulty").map_or(0, |mean| mean.count);
        // A solver proves the fewest pushes of the easy levels only, and their mean would pass for that of all.
        let is_fair = |mean: &Mean| [measured_levels, self.heading.levels].contains(&mean.count);
        let fair_means = self.measures.iter().filter(|(_, mean)| is_fair(mean));
        let mut row = Row {
            mazes: self.mazes.len(),
            seeds: self.verdicts_by_seed.len(),
            expanded: self.expanded.rounded(),
            pushes: self.pushes.rounded(),
            moves: self.moves.rounded(),
            search_seconds: self.search_seconds.rounded(),
            solver_seconds: self.solver_seconds.rounded(),
            solver_expanded: self.solver_expanded.rounded(),
            measured_levels,
            estimated_levels: self.estimated_difficulty.count,
            estimated_difficulty: self.estimated_difficulty.rounded(),
            measures: fair_means.filter_map(|(&name, mean)| Some((name, mean.rounded()?))).collect(),
            ..self.heading.clone()
        };
        self.fill_bounds(&mut row);
        self.fill_solved(&mut row);
        row
    }

    fn fill_bounds(&self, row: &mut Row) {
        // A bound that some levels lack has no mean, because that would be a mean over the smaller mazes alone.
        let of_all_levels = |mean: Mean| if mean.count == self.heading.levels { mean.value() } else { None };
        let bounds = self.bounds.map(of_all_levels);
        let sampled = self.sampled.map(of_all_levels);
        [row.h1, row.h2, row.h3, row.h4, row.c2, row.c3, row.c4] = bounds.map(|mean| mean.map(to_four_decimals));
        [
            row.sampled_h1,
            row.sampled_h2,
            row.sampled_h3,
            row.sampled_h4,
            row.sampled_c2,
            row.sampled_c3,
            row.sampled_c4,
        ] = sampled.map(|mean| mean.map(to_four_decimals));

        let [h1, h2, h3, h4, ..] = sampled;
        let conflicts = |upper: Option<f64>, lower: Option<f64>| Some(to_four_decimals((upper? - lower?).max(0.0)));
        row.sampled_c2_of_means = conflicts(h2, h1);
        row.sampled_c3_of_means = conflicts(h3, h2);
        row.sampled_c4_of_means = conflicts(h4, h3);
    }

    /// Sets the mean and the sample standard deviation of the levels solved with one seed.
    fn fill_solved(&self, row: &mut Row) {
        let most_tried = self.verdicts_by_seed.values().map(|verdicts| verdicts.tried).max().unwrap_or(0);
        if most_tried == 0 {
            return;
        }
        // A seed that lacks some verdicts would make the method look harder than it is.
        let complete = self.verdicts_by_seed.values().filter(|verdicts| verdicts.tried == most_tried);
        let solved: Vec<f64> = complete.map(|verdicts| f64::from(verdicts.solved)).collect();
        let seeds = solved.len() as f64;
        let mean = solved.iter().sum::<f64>() / seeds;
        row.tried = Some(most_tried);
        row.solved = Some(to_four_decimals(mean));
        if solved.len() > 1 {
            let squares: f64 = solved.iter().map(|count| (count - mean).powi(2)).sum();
            row.solved_sd = Some(to_four_decimals((squares / (seeds - 1.0)).sqrt()));
        }
    }
}

fn add_bounds(means: &mut [Mean; 7], bounds: Bounds) {
    for (mean, bound) in means.iter_mut().zip(bounds.all()) {
        mean.add(bound.map(f64::from));
    }
}

/// The mean of the values that are known.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: usize,
}

impl Mean {
    fn add(&mut self, value: Option<f64>) {
        if let Some(value) = value {
            self.sum += value;
            self.count += 1;
        }
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    fn rounded(self) -> Option<f64> {
        self.value().map(to_four_decimals)
    }
}

fn to_four_decimals(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

/// The name of a record's row. Outside a batch, it is made up from how the level was generated and solved.
fn method_of(record: &Record) -> String {
    if let Some(method) = &record.method {
        return method.clone();
    }
    let words = [
        record.search.clone().filter(|search| search != "gbfs"),
        record.order.clone(),
        record.against.as_ref().map(|solver| format!("against={solver}")),
        record.runs.filter(|&runs| runs > 1).map(|runs| format!("runs={runs}")),
        record.solver.as_ref().map(|solver| format!("solver={solver}")),
    ];
    let words: Vec<String> = words.into_iter().flatten().collect();
    if words.is_empty() { "levels".to_owned() } else { words.join(" ") }
}

/// The rows as text, after a row with the names of the columns.
pub(crate) fn summary_cells(rows: &[Row]) -> Vec<Vec<String>> {
    let columns_of = |row: &Row| {
        let mut columns = fields_of(row);
        for measure in Measure::ALL {
            columns.insert(measure.name().to_owned(), Value::from(row.measure(measure)));
        }
        columns.insert("measured_levels".to_owned(), row.measured_levels.into());
        columns.insert("estimated_levels".to_owned(), row.estimated_levels.into());
        columns.insert("estimated_difficulty".to_owned(), row.estimated_difficulty.into());
        columns
    };
    let names = columns_of(&Row::default()).keys().cloned().collect();
    std::iter::once(names).chain(rows.iter().map(|row| columns_of(row).values().map(plain_text).collect())).collect()
}
