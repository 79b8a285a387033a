//! Many records as one row for each method, in the shape of Table 1 of the Beta paper.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use serde::Serialize;

use super::Record;
use super::write::{csv_line, fields, plain};
use crate::solve::Status;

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
    pub optimal_pushes: Option<f64>,
    pub counterintuitive: Option<f64>,
    pub box_changes: Option<f64>,
    pub decomposition: Option<f64>,
    pub model_steps: Option<f64>,
}

/// Adds up records, one at a time. Methods keep the order in which they first come.
#[derive(Default)]
pub(crate) struct Summary {
    places: HashMap<String, usize>,
    tallies: Vec<Tally>,
}

#[derive(Default)]
struct Tally {
    row: Row,
    mazes: HashSet<String>,
    /// For each seed, the levels on which the solver gave a verdict, and those that it solved.
    solved: BTreeMap<Option<u64>, (u32, u32)>,
    best: [Mean; 7],
    sampled: [Mean; 7],
    effort: [Mean; 6],
    difficulty: [Mean; 5],
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: usize,
}

impl Summary {
    /// Counts `record`, and returns the place of its row.
    pub fn add(&mut self, record: &Record) -> usize {
        let place = *self.places.entry(method_of(record)).or_insert_with_key(|method| {
            let Record { search, order, runs, solver, .. } = record.clone();
            let row = Row { method: method.clone(), search, order, runs, solver, ..Row::default() };
            self.tallies.push(Tally { row, ..Tally::default() });
            self.tallies.len() - 1
        });
        let tally = &mut self.tallies[place];
        tally.row.levels += 1;
        if tally.row.order != record.order {
            tally.row.order = None;
        }
        tally.mazes.insert(record.level.clone());
        let (tried, solved) = tally.solved.entry(record.seed).or_default();
        *tried += u32::from(record.solver_status.is_some_and(|status| status != Status::Failed));
        *solved += u32::from(record.solver_status == Some(Status::Solved));
        let add = |means: &mut [Mean], values: &[Option<f64>]| {
            for (mean, value) in means.iter_mut().zip(values) {
                *mean = value.map_or(*mean, |value| Mean { sum: mean.sum + value, count: mean.count + 1 });
            }
        };
        add(&mut tally.best, &record.bounds().all().map(|value| value.map(f64::from)));
        add(&mut tally.sampled, &record.sampled().all().map(|value| value.map(f64::from)));
        let [expanded, pushes] = [record.expanded.map(|it| it as f64), record.pushes.map(|it| it as f64)];
        let [solver_expanded, moves] = [record.solver_expanded.map(|it| it as f64), record.moves.map(|it| it as f64)];
        add(
            &mut tally.effort,
            &[expanded, pushes, record.search_seconds, record.solver_seconds, solver_expanded, moves],
        );
        add(&mut tally.difficulty, &record.difficulty()[3..]);
        place
    }

    pub fn rows(&self) -> Vec<Row> {
        self.tallies.iter().map(Tally::row).collect()
    }
}

impl Tally {
    fn row(&self) -> Row {
        let mut row = Row { mazes: self.mazes.len(), seeds: self.solved.len(), ..self.row.clone() };
        // A bound that some levels lack has no mean: it would be one over the smaller mazes alone.
        let of_all = |mean: Mean| (mean.count == row.levels).then(|| mean.sum / mean.count as f64);
        let (best, sampled) = (self.best.map(of_all), self.sampled.map(of_all));
        [row.h1, row.h2, row.h3, row.h4, row.c2, row.c3, row.c4] = best.map(|mean| mean.map(rounded));
        [
            row.sampled_h1,
            row.sampled_h2,
            row.sampled_h3,
            row.sampled_h4,
            row.sampled_c2,
            row.sampled_c3,
            row.sampled_c4,
        ] = sampled.map(|mean| mean.map(rounded));
        [row.sampled_c2_of_means, row.sampled_c3_of_means, row.sampled_c4_of_means] =
            [1, 2, 3].map(|at| Some(rounded((sampled[at]? - sampled[at - 1]?).max(0.0))));
        let of_known = |mean: Mean| (mean.count > 0).then(|| rounded(mean.sum / mean.count as f64));
        [row.expanded, row.pushes, row.search_seconds, row.solver_seconds, row.solver_expanded, row.moves] =
            self.effort.map(of_known);
        [row.optimal_pushes, row.counterintuitive, row.box_changes, row.decomposition, row.model_steps] =
            self.difficulty.map(of_known);
        // A seed that lacks some verdicts would make the method look harder than it is.
        row.tried = self.solved.values().map(|&(tried, _)| tried).max().filter(|&most| most > 0);
        if let Some(most) = row.tried {
            let counts = self.solved.values().filter(|counts| counts.0 == most).map(|counts| f64::from(counts.1));
            let seeds = counts.clone().count() as f64;
            let mean = counts.clone().sum::<f64>() / seeds;
            let squares: f64 = counts.map(|count| (count - mean).powi(2)).sum();
            (row.solved, row.solved_sd) =
                (Some(rounded(mean)), (seeds > 1.0).then(|| rounded((squares / (seeds - 1.0)).sqrt())));
        }
        row
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

/// The row of a record. Outside a batch it is told from how the level was made and solved.
fn method_of(record: &Record) -> String {
    record.method.clone().unwrap_or_else(|| {
        let words = [
            record.search.clone().filter(|search| search != "gbfs"),
            record.order.clone(),
            record.against.as_ref().map(|solver| format!("against={solver}")),
            record.runs.filter(|&runs| runs > 1).map(|runs| format!("runs={runs}")),
            record.solver.as_ref().map(|solver| format!("solver={solver}")),
        ];
        let words: Vec<String> = words.into_iter().flatten().collect();
        if words.is_empty() { "levels".to_owned() } else { words.join(" ") }
    })
}

/// The rows as CSV.
pub(crate) fn write_summary(rows: &[Row]) -> io::Result<Vec<u8>> {
    let mut text = csv_line(fields(&Row::default()).keys())?;
    for row in rows {
        text.extend(csv_line(fields(row).values().map(plain))?);
    }
    Ok(text)
}
