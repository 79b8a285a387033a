//! A solver on many levels. Each level has one core, and as many levels run at once as there are cores.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use sokobeta::{Budget, Control, Level, Solver, Status};

pub fn read(name: &str) -> Vec<Level> {
    sokobeta::read_levels(name).unwrap().into_iter().map(Result::unwrap).collect()
}

/// What a solver made of one level.
#[derive(Clone, Copy, Default)]
pub struct Attempt {
    /// The pushes of the solution, if one was found.
    pub pushes: Option<usize>,
    pub seconds: f64,
}

/// Runs one of the library's solvers, or an outside one through it, on one core.
pub fn attempt(solver: &Solver, level: &Level, time: Duration) -> Attempt {
    attempt_on(1, solver, level, time)
}

pub fn attempt_on(threads: usize, solver: &Solver, level: &Level, time: Duration) -> Attempt {
    let control = Control::default().with_memory(8 << 30).with_threads(threads);
    let verdict = sokobeta::solve(&level.board, solver, Budget::time(time), &control).unwrap();
    assert_ne!(verdict.status, Status::Unsolvable, "{} has a solution", level.name);
    if let Some(failure) = &verdict.failure {
        println!("  {} after {:.1?}: {failure}", short_name(level), verdict.time);
    }
    Attempt { pushes: verdict.solution.map(|solution| solution.pushes()), seconds: verdict.time.as_secs_f64() }
}

pub fn short_name(level: &Level) -> &str {
    level.name.rsplit(['/', '\\']).next().unwrap()
}

/// Gives each level to `solve` for `seconds`, and prints the totals.
pub fn run(
    title: &str,
    levels: &[Level],
    seconds: u64,
    solve: impl Fn(&Level, Duration) -> Attempt + Sync,
) -> Vec<Attempt> {
    let next = AtomicUsize::new(0);
    let attempts = Mutex::new(vec![Attempt::default(); levels.len()]);
    let work = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let Some(level) = levels.get(index) else { break };
        let attempt = solve(level, Duration::from_secs(seconds));
        attempts.lock().unwrap()[index] = attempt;
    };
    // The threads are plain ones, since a rayon thread that waits for one level's own pool would start another level.
    std::thread::scope(|scope| {
        for _ in 0..rayon::current_num_threads() {
            scope.spawn(work);
        }
    });
    let attempts = attempts.into_inner().unwrap();
    print_totals(&format!("{title}, {seconds} s each"), levels, &attempts);
    attempts
}

/// Runs the outside solver that `PEER` names as [`run`] does, or says that there is none.
pub fn run_peer(title: &str, levels: &[Level], seconds: u64) -> Option<Vec<Attempt>> {
    let Ok(peer) = std::env::var("PEER") else {
        println!("peer, {title}: not run, since PEER is not set");
        return None;
    };
    let peer: Solver = peer.parse().unwrap();
    Some(run(&format!("peer, {title}"), levels, seconds, |level, time| attempt(&peer, level, time)))
}

/// Runs `auto` of the build that `PEER_BUILD` names as [`run`] does, or says that there is none.
pub fn run_peer_build(title: &str, levels: &[Level], seconds: u64) {
    let Some(build) = super::peer_program("PEER_BUILD") else { return };
    let peer: Solver = format!("cmd:'{}' solve {{level}} --threads 1 --quiet", build.display()).parse().unwrap();
    run(&format!("other build, {title}"), levels, seconds, |level, time| attempt(&peer, level, time));
}

fn print_totals(title: &str, levels: &[Level], attempts: &[Attempt]) {
    let mut unsolved = Vec::new();
    let mut solved_seconds = 0.0;
    let mut slowest = 0.0;
    for (level, attempt) in levels.iter().zip(attempts) {
        if attempt.pushes.is_some() {
            solved_seconds += attempt.seconds;
            slowest = attempt.seconds.max(slowest);
        } else {
            unsolved.push(short_name(level));
        }
    }
    let all_seconds: f64 = attempts.iter().map(|attempt| attempt.seconds).sum();
    let quick = attempts.iter().filter(|attempt| attempt.pushes.is_some() && attempt.seconds <= 2.0).count();
    println!(
        "{title}: {} of {} solved, {quick} within 2 s, in {solved_seconds:.1} s (slowest {slowest:.1} s); {all_seconds:.1} s in all",
        levels.len() - unsolved.len(),
        levels.len()
    );
    println!("  unsolved: {}", unsolved.join(" "));
}
