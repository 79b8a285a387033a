//! Beta's speed and memory, beside the plain Beta that the tests use as an oracle.
//!
//! `cargo bench --bench beta [-- states|memory|threads]`

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::time::{Duration, Instant};

use common::program::Ran;
use support::plain_beta;
use support::rules::Puzzle;

const MAZES: [usize; 5] = [2, 20, 53, 62, 89];
const ORDER: &str = "novelty,4C,h";
const SEARCH_TIME: Duration = Duration::from_secs(4);

fn main() {
    for (name, measure) in [("states", states as fn()), ("memory", memory), ("threads", threads)] {
        if common::is_wanted(name) {
            measure();
        }
    }
}

fn generate(arguments: &str) -> Ran {
    common::program::generate(&format!("--order {ORDER} {arguments}"))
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
        assert_eq!(same.records()[0]["board"], plain.board, "both must be the same search");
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
