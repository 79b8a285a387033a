//! The forward solvers beside their peers. Each level has one core, and as many levels run at once as there are cores.
//!
//! `cargo bench --bench solvers [-- start|microban|rooms|sokhard|xsokoban|turned|sets|threads|large|optimal|suite|symbolic]`
//!
//! The peer of `optimal` is the `soukoban` crate. For that of `auto`, set `PEER` to an outside solver:
//! `PEER='cmd:festival {level} -time 30 -cores 1 -out_dir {dir}'`. `PEER_BUILD` names another build of
//! sokobeta for the part `sets`, and `OPTIMAL_SECONDS` shortens the part `optimal`. The part `symbolic` takes the levels that `LEVELS` names,
//! and has `PEER` as its peer.

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use common::is_wanted;
use common::race::{Attempt, attempt, attempt_on, read, run, run_peer, run_peer_build, short_name};
use sokobeta::{Budget, Control, Level, Solver};
use soukoban::solver::{Algorithm, Strategy};
use support::sets;
use support::warehouse::warehouse;

/// Every `STEP`th level of each of these is in the sample.
const SETS: [&str; 10] = [
    "Sasquatch_50",
    "Sasquatch_II_50",
    "Sasquatch_III_50",
    "Sasquatch_IV_50",
    "Sasquatch_V_50",
    "Sasquatch_VI_50",
    "Sasquatch_VII_50",
    "Grigr2001_100",
    "Grigr2002_40",
    "GrigrSpecial_40",
];
const STEP: usize = 5;

fn main() {
    let xsokoban = read("xsokoban");
    if is_wanted("start") {
        start_up(&xsokoban);
    }
    if is_wanted("microban") {
        microban();
    }
    if is_wanted("rooms") {
        auto_beside_peer("rooms", &read("tests/levels/rooms.sok"), 5);
    }
    if is_wanted("sokhard") {
        auto_beside_peer("SokHard", &read(&sets::path("SokHard_163")), 30);
    }
    if is_wanted("xsokoban") {
        auto_beside_peer("xSokoban", &xsokoban, 30);
    }
    if is_wanted("turned") {
        // The levels take the seven other symmetries in turn.
        let images: Vec<Level> =
            xsokoban.iter().zip((1..8).cycle()).map(|(level, symmetry)| image(level, symmetry)).collect();
        auto_beside_peer("xSokoban, turned or mirrored", &images, 3);
    }
    if is_wanted("sets") {
        let sample_of = |set| read(&sets::path(set)).into_iter().skip(STEP - 1).step_by(STEP);
        let sample: Vec<Level> = SETS.into_iter().flat_map(sample_of).collect();
        auto_beside_peer("Sasquatch and Grigr", &sample, 10);
        run_peer_build("Sasquatch and Grigr", &sample, 10);
    }
    if is_wanted("threads") {
        two_threads(&[xsokoban.clone(), read(&sets::path("SokHard_163"))].concat());
    }
    if is_wanted("suite") {
        large_test_suite();
    }
    if is_wanted("symbolic") {
        symbolic(&read(&std::env::var("LEVELS").unwrap_or("mazes/hard.sok".to_owned())));
    }
    if is_wanted("large") {
        large_levels();
    }
    if is_wanted("optimal") {
        let seconds = std::env::var("OPTIMAL_SECONDS").map_or(60, |seconds| seconds.parse().unwrap());
        let attempts =
            run("optimal, xSokoban", &xsokoban, seconds, |level, time| attempt(&Solver::Optimal, level, time));
        let solved =
            attempts.iter().zip(1..).filter_map(|(attempt, number)| Some(format!("{number}: {}", attempt.pushes?)));
        println!("  pushes: {}", solved.collect::<Vec<_>>().join(", "));
    }
}

fn soukoban(level: &Level, time: Duration) -> Attempt {
    let Ok(map) = level.board.to_string().parse() else { return Attempt::default() };
    let begun = Instant::now();
    let (done, waiter) = mpsc::channel::<()>();
    let solver = &soukoban::solver::Solver::new(map, Strategy::PushOptimal);
    let found = std::thread::scope(|scope| {
        // The wait ends when the time is up, or sooner when `done` is dropped.
        scope.spawn(move || {
            if waiter.recv_timeout(time).is_err() {
                solver.request_stop();
            }
        });
        let found = solver.search(Algorithm::AStar);
        drop(done);
        found
    });
    let pushes = found.ok().map(|actions| sokobeta::replay(&level.board, &actions.to_string()).unwrap().pushes());
    Attempt { pushes, seconds: begun.elapsed().as_secs_f64() }
}

fn auto_beside_peer(title: &str, levels: &[Level], seconds: u64) {
    run(&format!("auto, {title}"), levels, seconds, |level, time| attempt(&Solver::Auto, level, time));
    run_peer(title, levels, seconds);
}

/// Every fourth level of the Large Test Suite, which is all the published sets but three.
fn large_test_suite() {
    let folder = Path::new(&sets::path("SokHard_163")).with_file_name("");
    let mut levels = read(&folder.display().to_string());
    levels.retain(|level| ["Benchmark", "BoxWorld", "Deadlock"].iter().all(|set| !level.name.contains(set)));
    let title = format!("auto, every fourth of {} levels", levels.len());
    let sample: Vec<Level> = levels.into_iter().step_by(4).collect();
    let attempts = run(&title, &sample, 10, |level, time| attempt(&Solver::Auto, level, time));
    let quick = attempts.iter().filter(|attempt| attempt.pushes.is_some() && attempt.seconds <= 1.0).count();
    println!("  within 1 s: {quick}");
}

fn symbolic(levels: &[Level]) {
    let own = run("symbolic", levels, 30, |level, time| attempt(&Solver::Symbolic, level, time));
    let Some(peer) = run_peer("symbolic", levels, 30) else { return };
    let solved_by_peer = own.iter().zip(&peer).filter(|(_, peer)| peer.pushes.is_some());
    let gains: Vec<f64> = solved_by_peer.map(|(own, peer)| (peer.seconds / own.seconds).ln()).collect();
    let mean = (gains.iter().sum::<f64>() / gains.len() as f64).exp();
    println!("on the {} that the peer solves: {mean:.1} times as fast, as a geometric mean", gains.len());
}

/// Two threads against one, on the levels that take one thread 2 to 30 s. These are timed one level at a time.
fn two_threads(levels: &[Level]) {
    let first_pass = run("auto, to pick the slow levels", levels, 2, |level, time| attempt(&Solver::Auto, level, time));
    let limit = Duration::from_secs(30);
    let mut ratios = Vec::new();
    for (level, _) in levels.iter().zip(first_pass).filter(|(_, attempt)| attempt.pushes.is_none()) {
        let one = attempt_on(1, &Solver::Auto, level, limit);
        if one.pushes.is_some() && one.seconds >= 2.0 {
            let two = attempt_on(2, &Solver::Auto, level, limit);
            assert_eq!(one.pushes, two.pushes);
            println!("  {}: {:.2} s, and {:.2} s on two threads", short_name(level), one.seconds, two.seconds);
            ratios.push(one.seconds / two.seconds);
        }
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("auto, two threads against one: a geometric mean of {mean:.2} on {} levels", ratios.len());
}

/// How far each solver gets on large open floors in a second, and how well it keeps to that time.
fn large_levels() {
    for (side, boxes) in [(50, 100), (128, 144), (128, 900)] {
        let board = warehouse(side - 2, boxes).parse().unwrap();
        for name in ["auto", "optimal", "moves", "astar", "reverse"] {
            let control = Control::default().with_threads(1);
            let budget = Budget::time(Duration::from_secs(1));
            let verdict = sokobeta::solve(&board, &name.parse().unwrap(), budget, &control).unwrap();
            println!(
                "{name}, {side}x{side} with {boxes} boxes, 1 s: {:?} after {:.2?} and {} expansions",
                verdict.status,
                verdict.time,
                verdict.expanded.unwrap_or(0)
            );
        }
    }
}

fn microban() {
    let levels = read(&sets::path("Microban_155"));
    let own = run("optimal, Microban", &levels, 10, |level, time| attempt(&Solver::Optimal, level, time));
    let peer = run("soukoban, Microban", &levels, 10, soukoban);
    let solved_by_peer: Vec<_> = own.iter().zip(&peer).filter(|(_, peer)| peer.pushes.is_some()).collect();
    let own_seconds: f64 = solved_by_peer.iter().map(|(own, _)| own.seconds).sum();
    let peer_seconds: f64 = solved_by_peer.iter().map(|(_, peer)| peer.seconds).sum();
    let same = solved_by_peer.iter().filter(|(own, peer)| own.pushes == peer.pushes).count();
    println!(
        "on those that soukoban solves: {same} of {} push counts are the same; \
         {own_seconds:.1} s against {peer_seconds:.1} s, {:.1} times as fast",
        solved_by_peer.len(),
        peer_seconds / own_seconds
    );
}

/// The level under one of the eight symmetries. Its three bits flip the rows, flip the columns and swap the axes.
fn image(level: &Level, symmetry: u8) -> Level {
    let width = level.board.width();
    let text = level.board.to_string();
    let mut rows: Vec<Vec<char>> = text.lines().map(|row| format!("{row:width$}").chars().collect()).collect();
    if symmetry & 1 != 0 {
        rows.reverse();
    }
    if symmetry & 2 != 0 {
        for row in &mut rows {
            row.reverse();
        }
    }
    if symmetry & 4 != 0 {
        rows = (0..width).map(|x| rows.iter().map(|row| row[x]).collect()).collect();
    }
    Level::new(&level.name, rows.iter().map(String::from_iter).collect::<Vec<_>>().join("\n").parse().unwrap())
}

/// The time of a call that ends after its first expansion.
fn start_up(levels: &[Level]) {
    let time = |level: &Level| {
        sokobeta::solve(&level.board, &Solver::Auto, Budget::expansions(1), &Control::default()).unwrap().time
    };
    let mut times: Vec<Duration> = levels.iter().map(time).collect();
    times.sort();
    println!("auto, start-up on xSokoban: median {:.2?}, most {:.2?}", times[times.len() / 2], times[times.len() - 1]);
}
