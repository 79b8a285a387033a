//! Which threads the library works on. Rayon's global pool belongs to a whole process, so this is a test program of its
//! own with a single test.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sokobeta::{Budget, Control, Format, Generator, RecordWriter, Request, Settings, Shape, Solver};

/// Calls everything that can work in parallel, and returns the results as text.
fn use_everything(control: &Control) -> String {
    let level = sokobeta::read_levels("xsokoban/1").unwrap().remove(0).unwrap();
    let mut results = format!("{:?}", sokobeta::rate(&level.board, control).unwrap());
    let verdict = sokobeta::solve(&level.board, &Solver::Optimal, Budget::expansions(300), control).unwrap();
    results += &format!("{:?}", verdict.lower_bound);

    for (search, runs) in [(Some("gbfs"), 1), (Some("gbfs"), 2), (Some("archive"), 1), (None, 1)] {
        let mut settings = Settings::default();
        settings.search = search.map(|name| name.parse().unwrap());
        settings.order = search.map(|_| "novelty,h2".parse().unwrap());
        settings.runs = runs;
        settings.budget = Budget::expansions(300);
        results += &Generator::new(&level.board).unwrap().generate(&settings, control).unwrap().board.to_string();
        settings.budget = Budget::expansions(20_000);
        results += &sokobeta::design(&Shape::new(8, 8, 3).unwrap(), &settings, 0, control).unwrap().board.to_string();
    }

    let mut request = Request::default();
    request.settings.pushes = Some("5..".parse().unwrap());
    request.count = Some(3);
    let new = request.on_new_mazes(&Shape::new(7, 7, 2).unwrap(), control).unwrap();
    let records: Vec<_> = new.map(Result::unwrap).collect();
    let given = request.on_mazes(records.iter().map(|record| record.to_level().unwrap()), control).unwrap();
    let mut writer = RecordWriter::new(Vec::new(), Format::Csv);
    for record in records.iter().cloned().chain(given.flatten()) {
        results += &record.board;
        writer.write_record(&record).unwrap();
    }
    let csv = String::from_utf8(writer.finish().unwrap()).unwrap();
    assert!(csv.starts_with("version,level,title,author,boxes,") && csv.contains("\n1,7x7-2/1,,,2,"), "{csv}");
    results
}

/// The threads of this process.
#[cfg(target_os = "linux")]
fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

#[test]
fn work_runs_on_the_callers_pool_or_on_threads_that_end_and_never_on_the_global_pool() {
    #[cfg(target_os = "linux")]
    let threads_before = thread_count();
    let expected = use_everything(&Control::default());
    assert_eq!(use_everything(&Control::default().with_threads(1)), expected);
    // A pool's threads end a moment after it is dropped.
    #[cfg(target_os = "linux")]
    assert!((0..1000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        thread_count() == threads_before
    }));

    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).thread_name(|_| "ours".to_owned()).build().unwrap();
    let pool = Arc::new(pool);
    assert_eq!(pool.install(|| use_everything(&Control::default())), expected);

    let names = Arc::new(Mutex::new(BTreeSet::new()));
    let heard_on = Arc::clone(&names);
    let control = Control::default().with_thread_pool(pool).with_progress(move |_| {
        heard_on.lock().unwrap().insert(std::thread::current().name().map(str::to_owned));
    });
    assert_eq!(use_everything(&control), expected);
    let mut names = names.lock().unwrap().clone();
    names.remove(&std::thread::current().name().map(str::to_owned));
    assert_eq!(names, BTreeSet::from([Some("ours".to_owned())]));

    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok(), "the library has started the global pool");
}
