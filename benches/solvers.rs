//! The forward solvers beside their peers. Each level has one core, and as many levels run at once as there are cores.
//!
//! `cargo bench --bench solvers [-- start|microban|optimal|xsokoban|turned|sets]`
//!
//! The peer of `optimal` is the `soukoban` crate. For that of `auto`, set `PEER` to an outside solver:
//! `PEER='cmd:festival {level} -time 30 -cores 1 -out_dir {dir}'`. `OPTIMAL_SECONDS` shortens the longest part.

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::sync::mpsc;
use std::time::{Duration, Instant};

use common::is_wanted;
use common::race::{Attempt, ours, read, run};
use sokobeta::{Budget, Control, Level, Solver};
use soukoban::solver::{Algorithm, Strategy};
use support::sets;

/// Every `STEP`th level of these, taken as one list, is the sample.
const SETS: [&str; 12] = [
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
    "Holland_81",
    "SokHard_163",
];
const STEP: usize = 18;

fn main() {
    let xsokoban = read("xsokoban");
    if is_wanted("start") {
        start_up(&xsokoban);
    }
    if is_wanted("microban") {
        microban();
    }
    if is_wanted("xsokoban") {
        auto_beside_peer("xSokoban", &xsokoban, 30);
    }
    if is_wanted("turned") {
        auto_beside_peer(
            "xSokoban, turned or mirrored",
            &xsokoban.iter().enumerate().map(turned).collect::<Vec<_>>(),
            3,
        );
    }
    if is_wanted("sets") {
        let sample: Vec<Level> =
            SETS.iter().flat_map(|set| read(&sets::path(set))).skip(STEP / 2).step_by(STEP).collect();
        auto_beside_peer("other sets", &sample, 30);
    }
    if is_wanted("optimal") {
        let seconds = std::env::var("OPTIMAL_SECONDS").map_or(60, |seconds| seconds.parse().unwrap());
        let results = run("optimal, xSokoban", &xsokoban, seconds, |level, time| ours(&Solver::Optimal, level, time));
        let solved = results.iter().zip(1..).filter_map(|(result, number)| Some(format!("{number}: {}", result.0?)));
        println!("  pushes: {}", solved.collect::<Vec<_>>().join(", "));
    }
}

fn soukoban(level: &Level, time: Duration) -> Attempt {
    let Ok(map) = level.board.to_string().parse() else { return (None, 0.0) };
    let (begun, (done, waiter)) = (Instant::now(), mpsc::channel::<()>());
    let solver = &soukoban::solver::Solver::new(map, Strategy::PushOptimal);
    let found = std::thread::scope(|scope| {
        scope.spawn(move || waiter.recv_timeout(time).map_err(|_| solver.request_stop()));
        let found = solver.search(Algorithm::AStar);
        drop(done);
        found
    });
    let pushes = found.ok().map(|actions| sokobeta::replay(&level.board, &actions.to_string()).unwrap().pushes());
    (pushes, begun.elapsed().as_secs_f64())
}

fn auto_beside_peer(title: &str, levels: &[Level], seconds: u64) {
    run(&format!("auto, {title}"), levels, seconds, |level, time| ours(&Solver::Auto, level, time));
    match std::env::var("PEER") {
        Ok(peer) => drop(run(&format!("peer, {title}"), levels, seconds, |level, time| {
            ours(&peer.parse().unwrap(), level, time)
        })),
        Err(_) => println!("peer, {title}: not run, since PEER is not set"),
    }
}

fn microban() {
    let levels = read(&sets::path("Microban_155"));
    let own = run("optimal, Microban", &levels, 10, |level, time| ours(&Solver::Optimal, level, time));
    let peer = run("soukoban, Microban", &levels, 10, soukoban);
    let on_theirs = || own.iter().zip(&peer).filter(|(_, peer)| peer.0.is_some());
    let (own, theirs) = on_theirs().fold((0.0, 0.0), |sums, (own, peer)| (sums.0 + own.1, sums.1 + peer.1));
    let same = on_theirs().filter(|(own, peer)| own.0 == peer.0).count();
    println!(
        "on those that soukoban solves: {same} of {} push counts are the same; {own:.1} s against {theirs:.1} s, {:.1} times as fast",
        on_theirs().count(),
        theirs / own
    );
}

/// The levels take the seven other orientations in turn.
fn turned((at, level): (usize, &Level)) -> Level {
    let (text, how) = (level.board.to_string(), at % 7 + 1);
    let mut rows: Vec<Vec<char>> =
        text.lines().map(|row| format!("{row:0$}", level.board.width()).chars().collect()).collect();
    if how & 1 != 0 {
        rows.reverse();
    }
    if how & 2 != 0 {
        rows.iter_mut().for_each(|row| row.reverse());
    }
    if how & 4 != 0 {
        rows = (0..level.board.width()).map(|x| rows.iter().map(|row| row[x]).collect()).collect();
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
