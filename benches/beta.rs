//! Beta's speed and memory, beside the plain Beta that the tests use as an oracle.
//!
//! `cargo bench --bench beta [-- states|memory|threads]`

#[path = "../tests/support/mod.rs"]
mod support;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use support::plain_beta;
use support::rules::Puzzle;

const MAZES: [usize; 5] = [2, 20, 53, 62, 89];
const ORDER: &str = "novelty,4C,h";
const SEARCH_TIME: Duration = Duration::from_secs(4);

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, measure) in [("states", states as fn()), ("memory", memory), ("threads", threads)] {
        if named.is_empty() || named.iter().any(|wanted| wanted == name) {
            measure();
        }
    }
}

struct Generated {
    records: Vec<Value>,
    seconds: f64,
    /// The most memory that the process held, on Linux.
    peak: Option<f64>,
}

impl Generated {
    fn number(&self, field: &str) -> f64 {
        self.records[0][field].as_f64().unwrap()
    }
}

fn generate(arguments: &str) -> Generated {
    let arguments = format!("gen --order {ORDER} --seed 1 --solver none --no-rate --format json -q {arguments}");
    let (begun, mut program) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_sokobeta")));
    let child = program.args(arguments.split(' ')).stdout(Stdio::piped()).spawn().unwrap();
    let (process, waiter) =
        (child.id(), std::thread::spawn(move || (child.wait_with_output().unwrap(), begun.elapsed())));
    let mut peak = None;
    while let Some(so_far) = support::process::memory(process, "VmHWM:") {
        peak = Some(so_far as f64);
        std::thread::sleep(Duration::from_millis(20));
    }
    let (output, time) = waiter.join().unwrap();
    assert!(output.status.success());
    let records = serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect();
    Generated { records, seconds: time.as_secs_f64(), peak }
}

/// States stored per second on one thread, and the time to build the tables on two.
fn states() {
    println!("maze  states/s     plain  ratio  tables, s  plain  ratio");
    let mut products = [1.0; 2];
    for maze in MAZES {
        let level = sokobeta::read_levels(&format!("xsokoban/{maze}")).unwrap().remove(0).unwrap();
        let (puzzle, begun) = (Puzzle::new(&level.board.to_string()), Instant::now());
        let tables = plain_beta::Tables::new(&puzzle);
        let (plain_tables, begun) = (begun.elapsed().as_secs_f64(), Instant::now());
        let plain = plain_beta::search(&puzzle, &tables, ORDER, true, 1, |_| begun.elapsed() < SEARCH_TIME);
        let plain_rate = plain.generated as f64 / SEARCH_TIME.as_secs_f64();
        drop(tables);

        let same = generate(&format!("--maze xsokoban/{maze} --threads 2 --expansions {}", plain.expanded));
        assert_eq!(same.records[0]["board"], plain.board, "both must be the same search");
        let tables = same.number("table_seconds");
        let timed = generate(&format!(
            "--maze xsokoban/{maze} --threads 1 --time {}",
            SEARCH_TIME.as_secs_f64() + 2.0 * tables
        ));
        let rate = timed.number("generated") / timed.number("search_seconds");
        let ratios = [rate / plain_rate, plain_tables / tables];
        println!(
            "{maze:4}  {rate:8.0}  {plain_rate:8.0}  {:5.1}  {tables:8.2}  {plain_tables:6.2}  {:5.1}",
            ratios[0], ratios[1]
        );
        products = [0, 1].map(|at| products[at] * ratios[at]);
    }
    let [states, tables] = products.map(|product: f64| product.powf(1.0 / MAZES.len() as f64));
    println!("geometric mean of the ratios: states {states:.1}, tables {tables:.1}\n");
}

/// The growth of the process's peak size from a search that stores next to nothing to one that stores 20M states.
fn memory() {
    let [small, large] =
        ["20k", "3800k"].map(|expansions| generate(&format!("--maze xsokoban/53 --expansions {expansions}")));
    let Some((before, after)) = small.peak.zip(large.peak) else { return println!("memory is measured on Linux only") };
    let states = large.number("generated");
    println!("{states} states on maze 53: {:.1} bytes each\n", (after - before) / (states - small.number("generated")));
}

fn threads() {
    let every_third: Vec<String> = (2..90).step_by(3).map(|maze| maze.to_string()).collect();
    let many = format!("--maze xsokoban/{} --expansions 100k", every_third.join(","));
    for work in ["--maze xsokoban/53 --runs 8 --expansions 300k", &many, "--maze xsokoban/1-12 --expansions 200k"] {
        let [one, two] = [1, 2].map(|threads| generate(&format!("{work} --threads {threads}")).seconds);
        println!("{work}: {one:.1} s on one thread, {two:.1} s on two, {:.2} times as fast", one / two);
    }
}
