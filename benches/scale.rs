//! How time and memory grow with the work, and how much of each method is serial.
//!
//! `cargo bench --bench scale [-- growth|memory|serial]`

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use common::is_wanted;
use common::program::{Ran, generate, run};
use common::statistics::median;

const BETA: &str = "--maze xsokoban/53 --order novelty,4C,h";
const ARCHIVE: &str = "--maze xsokoban/53 --search archive --order h";
const EVOLUTION: &str = "--maze xsokoban/53";
const ENTANGLED: &str = "--size 14x14 --boxes 24";
const SMALL: &str = "--size 10x10 --boxes 4 --pushes 10..";

fn main() {
    for (name, measure) in [("growth", growth as fn()), ("memory", memory), ("serial", serial)] {
        if is_wanted(name) {
            measure();
        }
    }
}

/// The median seconds of two pieces of work, which take turns.
fn seconds_of(work: [&dyn Fn() -> Ran; 2]) -> [f64; 2] {
    let turns = [(); 3].map(|()| work.map(|work| work().seconds));
    [0, 1].map(|piece| median(turns.map(|turn| turn[piece])))
}

fn growth() {
    let compare = |name: &str, size: usize, work: &dyn Fn(usize) -> Ran| {
        let [small, large] = seconds_of([&|| work(size), &|| work(10 * size)]);
        println!("{name}: {size} in {small:.2} s, ten times as many in {large:.2} s: {:.1} times", large / small);
    };
    for (method, size) in [(BETA, 1_000_000), (ARCHIVE, 1_000_000), (EVOLUTION, 80_000), (ENTANGLED, 120_000)] {
        compare(&format!("expansions of {method}"), size, &|size| generate(&format!("{method} --expansions {size}")));
    }
    compare("levels", 10_000, &|size| generate(&format!("{SMALL} --count {size}")));
    compare("jobs", 1000, &batch);
}

/// A batch of jobs so short that its own work counts most.
fn batch(jobs: usize) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let job = "maze = 'xsokoban/1'\norder = 'h1'\nexpansions = 1000\nsolver = 'none'\nno-rate = true\nseed = 1";
    std::fs::write(folder.path().join("plan.toml"), format!("[[job]]\n{job}\nrepeats = {jobs}")).unwrap();
    run("batch plan.toml --out out", folder.path())
}

/// The growth of the process's peak size over that of a search which stores next to nothing.
fn memory() {
    let search = |expansions: &str| generate(&format!("{BETA} --expansions {expansions}"));
    let least = search("20k");
    for ran in ["1M", "3M", "10M"].map(search) {
        let states = ran.mean("generated") - least.mean("generated");
        let bytes = 1e6 * (ran.peak_megabytes() - least.peak_megabytes());
        println!("Beta, {:.1}M states: {:.1} bytes each", ran.mean("generated") / 1e6, bytes / states);
    }
    for count in [10_000, 100_000] {
        println!("{count} levels: {:.1} MB", generate(&format!("{SMALL} --count {count}")).peak_megabytes());
    }
}

/// Two threads against one. The serial share follows from Amdahl's law, and is known as the Karp-Flatt metric.
fn serial() {
    let methods = [
        "--maze xsokoban/20 --order novelty,4C,h --expansions 1".to_owned(),
        format!("{BETA} --expansions 2M"),
        format!("{BETA} --expansions 300k --runs 8"),
        format!("{ARCHIVE} --expansions 4M"),
        format!("{EVOLUTION} --expansions 300k"),
        format!("{ENTANGLED} --expansions 400k"),
        format!("{SMALL} --count 30000"),
    ];
    let report = |name: &str, [one, two]: [f64; 2]| {
        let share = 2.0 * two / one - 1.0;
        println!("{name}: {one:.2} s on one thread, {two:.2} s on two: {:.0}% serial", 100.0 * share);
    };
    for method in methods {
        let on = |threads: usize| generate(&format!("{method} --threads {threads}"));
        report(&method, seconds_of([&|| on(1), &|| on(2)]));
    }
}
