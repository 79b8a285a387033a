//! How fast levels are rated for people, and how well sets, packs and variants come out.
//!
//! `cargo bench --bench people [-- measures|sets|packs|variants]`

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::path::Path;

use common::is_wanted;
use common::program::{generate, run};
use serde_json::Value;

fn main() {
    if is_wanted("measures") {
        measures();
    }
    if is_wanted("sets") {
        sets();
    }
    if is_wanted("packs") {
        packs();
    }
    if is_wanted("variants") {
        variants();
    }
}

fn records_of(arguments: &str) -> (Vec<Value>, f64) {
    let ran = run(&format!("{arguments} --threads 2 --format json"), Path::new("."));
    (ran.records(), ran.seconds)
}

fn column(records: &[Value], field: &str) -> Vec<f64> {
    records.iter().map(|record| record[field].as_f64().unwrap()).collect()
}

fn measures() {
    let folder = tempfile::tempdir().unwrap();
    for pushes in ["10..", "30.."] {
        let made = generate(&format!("--size 10x10 --boxes 4 --pushes {pushes} --count 1000"));
        std::fs::write(folder.path().join("levels"), made.out).unwrap();
        let rated = run("rate levels --human --threads 2 --format json", folder.path());
        println!("rate --human on 1000 levels of {pushes} pushes: {:.1} s", rated.seconds);
    }
}

fn sets() {
    for seed in 1..=10 {
        let flags = "--size 7x7 --boxes 2 --order decomposition,box_changes --count 30";
        let (records, seconds) = records_of(&format!("gen {flags} --seed {seed}"));
        let least = column(&records, "optimal_pushes").into_iter().fold(f64::MAX, f64::min);
        println!("seed {seed}: {} levels in {seconds:.1} s, of {least} pushes or more", records.len());
    }
}

fn packs() {
    for seed in 1..=10 {
        let (records, seconds) = records_of(&format!("pack --count 30 --seed {seed}"));
        let [moves, changes] = ["optimal_moves", "box_changes"].map(|field| column(&records, field));
        println!(
            "seed {seed}: {seconds:.1} s; from {} moves to {}; Spearman {:.2} with moves and {:.2} with box changes",
            moves[0],
            moves[29],
            spearman_with_position(&moves),
            spearman_with_position(&changes),
        );
    }
}

fn spearman_with_position(values: &[f64]) -> f64 {
    // Both ranks are counted from the middle, and equal values share one.
    let rank = |value: &f64| values.iter().map(|other| f64::from(value.total_cmp(other) as i8)).sum::<f64>();
    let place = |at: usize| 2.0 * at as f64 + 1.0 - values.len() as f64;
    let pairs: Vec<(f64, f64)> = values.iter().enumerate().map(|(at, value)| (rank(value), place(at))).collect();
    let sum = |term: fn(&(f64, f64)) -> f64| pairs.iter().map(term).sum::<f64>();
    sum(|(x, y)| x * y) / (sum(|(x, _)| x * x) * sum(|(_, y)| y * y)).sqrt()
}

fn variants() {
    for numbers in ["1-30", "61-90"] {
        let levels = format!("{}:{numbers}", support::sets::path("Microban_155"));
        let (originals, _) = records_of(&format!("rate {levels} --human"));
        let variants =
            generate(&format!("--vary {levels} --changes 4 --order difficulty --time 2s --threads 2")).records();
        let growth =
            |at: usize, field: &str| variants[at][field].as_f64().unwrap() / originals[at][field].as_f64().unwrap();
        let harder: Vec<usize> = (0..30).filter(|&at| growth(at, "difficulty") > 1.0).collect();
        let grown = harder.iter().filter(|&&at| growth(at, "optimal_moves").max(growth(at, "box_changes")) >= 1.25);
        let [before, after] =
            [&originals, &variants].map(|records| column(records, "difficulty").iter().sum::<f64>() / 30.0);
        println!(
            "Microban {numbers}: {} gain in difficulty, from a mean of {before:.0} to {after:.0}, and {} of them a quarter in moves or box changes",
            harder.len(),
            grown.count()
        );
    }
}
