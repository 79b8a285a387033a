//! A solver on many levels. Each level has one core, and as many levels run at once as there are cores.

use std::time::Duration;

use sokobeta::{Budget, Control, Level, Solver, Status};

pub fn read(name: &str) -> Vec<Level> {
    sokobeta::read_levels(name).unwrap().into_iter().map(Result::unwrap).collect()
}

/// The pushes of the solution, if one was found, and the seconds taken.
pub type Attempt = (Option<usize>, f64);

pub fn ours(solver: &Solver, level: &Level, time: Duration) -> Attempt {
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let control = Control::default().with_memory(8 << 30);
    let verdict = one_core.install(|| sokobeta::solve(&level.board, solver, Budget::time(time), &control)).unwrap();
    assert_ne!(verdict.status, Status::Unsolvable, "{} has a solution", level.name);
    verdict.failure.inspect(|failure| println!("  {} after {:.1?}: {failure}", short_name(level), verdict.time));
    (verdict.solution.map(|solution| solution.pushes()), verdict.time.as_secs_f64())
}

fn short_name(level: &Level) -> &str {
    level.name.rsplit(['/', '\\']).next().unwrap()
}

pub fn run(
    title: &str,
    levels: &[Level],
    seconds: u64,
    solve: impl Fn(&Level, Duration) -> Attempt + Sync,
) -> Vec<Attempt> {
    // Plain threads, since a rayon thread that waits for one level's own pool would start on another level.
    let (next, results) =
        (std::sync::atomic::AtomicUsize::new(0), std::sync::Mutex::new(vec![(None, 0.0); levels.len()]));
    let work = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
        for at in numbers.take_while(|&at| at < levels.len()) {
            let result = solve(&levels[at], Duration::from_secs(seconds));
            results.lock().unwrap()[at] = result;
        }
    };
    std::thread::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| _ = scope.spawn(work)));
    let results = results.into_inner().unwrap();
    let (solved, all): (Vec<f64>, f64) = (
        results.iter().filter_map(|result| result.0.and(Some(result.1))).collect(),
        results.iter().map(|result| result.1).sum(),
    );
    let (sum, slowest) =
        (solved.iter().fold(0.0, |sum, seconds| sum + seconds), solved.iter().copied().fold(0.0, f64::max));
    println!(
        "{title}, {seconds} s each: {} of {} solved, in {sum:.1} s (slowest {slowest:.1} s); {all:.1} s in all",
        solved.len(),
        levels.len()
    );
    let unsolved = levels.iter().zip(&results).filter(|(_, result)| result.0.is_none());
    println!("  unsolved: {}", unsolved.map(|(level, _)| short_name(level)).collect::<Vec<_>>().join(" "));
    results
}
