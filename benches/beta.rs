//! Beta's speed, beside a baseline and another build.
//!
//! `BASELINE=path/to/baseline PEER_BUILD=path/to/sokobeta cargo bench --bench beta [-- states|main]`
//!
//! The baseline is run as `baseline gen FILE LEVEL ORDER SECONDS`. It writes one CSV row to standard error, which begins with the
//! level, the order, the seconds for its pattern databases and for its search, and the states that it expanded and stored.

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::path::Path;
use std::process::Command;

use common::program::{Build, generate};
use common::statistics::{geometric_mean, median};
use common::{is_wanted, peer_program};

const ORDER: &str = "novelty,4C,h";
const SEARCH_SECONDS: f64 = 3.0;

fn main() {
    if is_wanted("states") {
        states();
    }
    if is_wanted("main") {
        main_command();
    }
}

/// How fast a Beta is on one maze.
struct Speed {
    states_per_second: f64,
    /// The time to build the pattern databases.
    table_seconds: f64,
}

/// States stored per second on one thread, and the time to build the pattern databases on two.
fn states() {
    let baseline = peer_program("BASELINE");
    let mut rates = Vec::new();
    let mut search_ratios = Vec::new();
    let mut table_ratios = Vec::new();
    for maze in (2..90).step_by(3) {
        let own = own_speed(maze);
        rates.push(own.states_per_second);
        print!("maze {maze:2}: {:7.0} states/s, tables in {:.3} s", own.states_per_second, own.table_seconds);
        if let Some(baseline) = &baseline {
            let peer = baseline_speed(baseline, maze);
            print!("; the baseline {:6.0} and {:.2} s", peer.states_per_second, peer.table_seconds);
            search_ratios.push(own.states_per_second / peer.states_per_second);
            // The baseline gives its times in hundredths of a second.
            table_ratios.push(peer.table_seconds.max(0.01) / own.table_seconds);
        }
        println!();
    }
    println!("geometric mean: {:.0} states/s", geometric_mean(&rates));
    if baseline.is_some() {
        let [search, tables] = [search_ratios, table_ratios].map(|ratios| geometric_mean(&ratios));
        println!("times the baseline: states {search:.2}, tables {tables:.2}");
    }
}

fn own_speed(maze: usize) -> Speed {
    let run = |flags: &str| generate(&format!("--order {ORDER} --maze xsokoban/{maze} {flags}"));
    let table_seconds = run("--threads 2 --expansions 1").mean("table_seconds");
    // The time also covers the pattern databases, which one thread takes twice as long to build.
    let timed = run(&format!("--threads 1 --time {}", SEARCH_SECONDS + 2.0 * table_seconds));
    Speed { states_per_second: timed.mean("generated") / timed.mean("search_seconds"), table_seconds }
}

fn baseline_speed(baseline: &Path, maze: usize) -> Speed {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, common::race::read(&format!("xsokoban/{maze}"))[0].board.to_string()).unwrap();
    let mut program = Command::new(baseline);
    let output = program.arg("gen").arg(file.path()).args(["1", ORDER, &SEARCH_SECONDS.to_string()]).output().unwrap();
    let row = String::from_utf8(output.stderr).unwrap();
    let number = |column: usize| row.split(',').nth(column).and_then(|text| text.parse::<f64>().ok()).expect(&row);
    Speed { states_per_second: number(5) / number(3), table_seconds: number(2) }
}

/// The whole process of the README's first command. The builds take turns, and must make the same board.
fn main_command() {
    let builds = Build::all();
    for seed in 1..=3 {
        let command = format!("gen --maze xsokoban/53 --order {ORDER} --seed {seed} --format json");
        let runs = Build::take_turns(&builds, 5, |build| build.run(&command, Path::new(".")));
        let board = &runs[0][0].records()[0]["board"];
        assert!(runs.iter().flatten().all(|ran| ran.records()[0]["board"] == *board), "the boards differ");
        let seconds: Vec<f64> = runs.iter().map(|runs| median(runs.iter().map(|ran| ran.seconds))).collect();
        print!("seed {seed}: {:.2} s", seconds[0]);
        if let Some(peer) = seconds.get(1) {
            print!(", the other build {peer:.2} s: {:.2} times as fast", peer / seconds[0]);
        }
        println!();
    }
}
