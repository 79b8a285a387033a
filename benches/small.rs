//! How fast small new mazes come, and how long and how varied their levels are, beside another build.
//!
//! `PEER_BUILD=path/to/sokobeta cargo bench --bench small [-- pushes|datasets]`

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::collections::HashSet;

use common::is_wanted;
use common::program::{Build, generate};
use common::statistics::median;
use serde_json::Value;

fn main() {
    if is_wanted("pushes") {
        pushes();
    }
    if is_wanted("datasets") {
        datasets();
    }
}

/// Each turn has a seed of its own. The rate is the median, and the other figures are of all turns together.
fn pushes() {
    let builds = Build::all();
    for request in ["--pushes 10.. --count 10000", "--pushes 30.. --count 500"] {
        let mut runs_so_far = 0;
        let runs = Build::take_turns(&builds, 5, |build| {
            let seed = 1 + runs_so_far / builds.len();
            runs_so_far += 1;
            build.generate(&format!("--size 10x10 --boxes 4 {request} --threads 2"), seed)
        });
        println!("{request}");
        for (name, runs) in ["this build", "the other"].iter().zip(runs) {
            let sets: Vec<Vec<Value>> = runs.iter().map(|ran| ran.records()).collect();
            let mean = |of: fn(&[Value]) -> f64| sets.iter().map(|set| of(set)).sum::<f64>() / sets.len() as f64;
            println!(
                "  {name}: {:.0} a second; {:.2} pushes; {:.1} mazes, {:.1} series of pushes, {:.2} squares apart",
                median(runs.iter().zip(&sets).map(|(ran, set)| set.len() as f64 / ran.seconds)),
                mean(|set| set.iter().map(|record| record["pushes"].as_f64().unwrap()).sum::<f64>() / set.len() as f64),
                mean(|set| distinct(set, "board", |text| text.replace(['$', '@'], " ").replace(['*', '+'], "."))),
                mean(|set| distinct(set, "solution", |text| text.replace(char::is_lowercase, ""))),
                mean(squares_apart),
            );
        }
    }
}

/// How many values a text field has after `simplify`.
fn distinct(records: &[Value], field: &str, simplify: fn(&str) -> String) -> f64 {
    records.iter().map(|record| simplify(record[field].as_str().unwrap())).collect::<HashSet<_>>().len() as f64
}

/// The mean number of squares in which a board differs from the next.
fn squares_apart(records: &[Value]) -> f64 {
    let squares = |record: &Value| -> Vec<u8> {
        record["board"].as_str().unwrap().lines().flat_map(|row| format!("{row:#<10}").into_bytes()).collect()
    };
    let apart = |pair: &[Value]| squares(&pair[0]).into_iter().zip(squares(&pair[1])).filter(|(a, b)| a != b).count();
    records.windows(2).map(apart).sum::<usize>() as f64 / (records.len() - 1) as f64
}

fn datasets() {
    for request in ["--size 6x6 --boxes 1 --count 1000", "--size 10x10 --boxes 4 --moves 40..60 --count 2000"] {
        let made = generate(&format!("{request} --threads 2"));
        println!("{request}: {} levels in {:.2} s", made.records().len(), made.seconds);
    }
}
