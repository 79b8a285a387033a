//! How hard the levels are.
//!
//! `cargo bench --bench levels [-- archive|given|optimal|designed|patient|lasting]`
//!
//! `PEER` is the outside solver that judges, as in the `solvers` benchmark.
//! `archive`, `given` and `optimal` are batches: with `KEEP=FOLDER` they are kept there, and go on where they were cut off.
//! `LEVELS` names other levels than the showcase for `lasting`.

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::path::Path;
use std::process::Command;

use common::is_wanted;
use common::program;
use common::race::{Attempt, attempt, read, run, run_peer};
use common::statistics::median;
use sokobeta::{Control, Level, Record, Solver, Status};

fn main() {
    if is_wanted("archive") {
        archive();
    }
    if is_wanted("designed") {
        judge("14x14", &new_mazes("--size 14x14 --boxes 24 --time 60s", 20));
    }
    if is_wanted("patient") {
        judge("13x12", &new_mazes("--size 13x12 --boxes 17 --time 5m", 10));
    }
    if is_wanted("lasting") {
        lasting(&read(&std::env::var("LEVELS").unwrap_or("mazes/hard.sok".to_owned())));
    }
    if is_wanted("given") {
        judge("mazes 2, 5, … 89", &batch("against-given"));
        judge("their human levels", &read("xsokoban").into_iter().skip(1).step_by(3).collect::<Vec<_>>());
    }
    if is_wanted("optimal") {
        optimal();
    }
}

fn archive() {
    // Only the smallest pattern database fits in this memory, so no time goes to the others.
    let control = Control::default().with_memory(1 << 20);
    let h1 = |level: &Level| sokobeta::rate(&level.board, &control).unwrap().bounds.h(1).unwrap();
    let mean_h1 = |levels: &[Level]| f64::from(levels.iter().map(h1).sum::<u32>()) / levels.len() as f64;
    let own = mean_h1(&batch("archive"));
    let human = mean_h1(&read("xsokoban"));
    println!("mean h1 on the xSokoban mazes: {own:.2} by the archive search, {human:.2} by people");
}

/// Runs a plan in `experiments`, and reads its results.
fn run_plan<T>(name: &str, read_folder: impl Fn(&Path) -> T) -> T {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("KEEP").map_or(scratch.path().to_owned(), Into::into).join(name);
    let plan = format!("{}/experiments/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    let status =
        Command::new(env!("CARGO_BIN_EXE_sokobeta")).args(["batch", &plan, "--quiet", "--out"]).arg(&folder).status();
    assert!(status.unwrap().success());
    read_folder(&folder)
}

fn batch(name: &str) -> Vec<Level> {
    run_plan(name, |folder| read(folder.join("levels.sok").to_str().unwrap()))
}

/// Makes a level for each seed, on two cores. With `KEEP`, one that is there already is not made again.
fn new_mazes(request: &str, seeds: u64) -> Vec<Level> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("KEEP").map_or(scratch.path().to_owned(), Into::into);
    std::fs::create_dir_all(&folder).unwrap();
    let make = |seed: u64| {
        let file = format!("{}-seed{seed}.sok", request.replace(' ', "").replace("--", "-").trim_start_matches('-'));
        if !folder.join(&file).exists() {
            program::run(
                &format!("gen {request} --seed {seed} --threads 2 --solver none --no-rate --out {file}"),
                &folder,
            );
        }
        read(folder.join(file).to_str().unwrap()).remove(0)
    };
    (1..=seeds).map(make).collect()
}

/// Counts the levels that neither `auto` nor the peer solves.
fn judge(title: &str, levels: &[Level]) {
    let own = run(&format!("auto, {title}"), levels, 30, |level, time| attempt(&Solver::Auto, level, time));
    print_seconds(&own);
    let Some(peer) = run_peer(title, levels, 30) else { return };
    print_seconds(&peer);
    let stopped = own.iter().zip(peer).filter(|(own, peer)| own.pushes.is_none() && peer.pushes.is_none());
    println!("{title}: {} of {} stop both", stopped.count(), levels.len());
}

/// Counts the levels that neither solver finishes in five minutes. The peer gets only those that stop `auto`.
fn lasting(levels: &[Level]) {
    let own = run("auto", levels, 300, |level, time| attempt(&Solver::Auto, level, time));
    print_seconds(&own);
    let unsolved = levels.iter().zip(own).filter(|(_, attempt)| attempt.pushes.is_none());
    let unsolved: Vec<Level> = unsolved.map(|(level, _)| level.clone()).collect();
    let Some(peer) = run_peer("the levels that stop auto", &unsolved, 300) else { return };
    print_seconds(&peer);
    let stopped = peer.iter().filter(|attempt| attempt.pushes.is_none());
    println!("{} of {} stop both for five minutes", stopped.count(), levels.len());
}

fn print_seconds(attempts: &[Attempt]) {
    let seconds: Vec<String> = attempts.iter().map(|attempt| format!("{:.1}", attempt.seconds)).collect();
    println!("  seconds: {}", seconds.join(" "));
}

/// For each kind of level: how many `optimal` solves, and how far the bound that Beta maximises is from the truth.
fn optimal() {
    let text = run_plan("against-optimal", |folder| std::fs::read_to_string(folder.join("records.jsonl")).unwrap());
    let mut records: Vec<Record> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    records.sort_by_key(|record| record.method.clone());
    for kind in records.chunk_by(|one, other| one.method == other.method) {
        let median = |value: fn(&Record) -> i64| median(kind.iter().map(|record| value(record) as f64));
        let solved = kind.iter().filter(|record| record.solver_status == Some(Status::Solved)).count();
        println!(
            "{}: optimal solves {solved} of {}; medians: h4 {}, proved pushes beyond h4 {}, boxes on goals {}",
            kind[0].method.as_deref().unwrap(),
            kind.len(),
            median(|record| record.h4.unwrap().into()),
            median(|record| i64::from(record.lower_bound.unwrap()) - i64::from(record.h4.unwrap())),
            median(|record| record.board.matches('*').count() as i64),
        );
    }
}
