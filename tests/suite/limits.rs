//! Time, memory and signals, as the operating system sees them.

use serde_json::json;

use crate::program::{Ran, command, run, run_on};
use crate::support::random;
use crate::support::rules::Puzzle;

const ENDLESS: &str = "gen --maze xsokoban/53 --order novelty,h2 --seed 1 --no-rate --solver none --format json";

fn assert_repeatable(cut: &Ran, stop: &str) {
    let record = cut.record();
    let again = run(&format!("{ENDLESS} --expansions {}", record["expanded"])).record();
    assert_eq!(
        (&record["stop"], &record["board"], &record["generated"]),
        (&json!(stop), &again["board"], &again["generated"])
    );
}

#[test]
fn a_search_that_time_ends_can_be_repeated_by_its_expansions() {
    assert_repeatable(&run(&format!("{ENDLESS} --time 700ms")), "time");
    assert_repeatable(&run(&format!("{ENDLESS} --time 1h --deadline 700ms")), "time");
}

#[test]
fn time_that_runs_out_before_the_tables_are_built_is_said() {
    let ran = run("gen --maze xsokoban/20 --order 4C --time 1ms");
    assert!(ran.code == Some(1) && ran.err.contains("time ran out while the pattern table"), "{}", ran.err);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_writes_the_best_level_so_far() {
    let child = command(&format!("{ENDLESS} --time 1h")).spawn().unwrap();
    // The search is under way once the process has grown.
    while crate::support::process::memory(child.id(), "VmRSS:").unwrap() < 30 << 20 {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(ran.code, Some(130));
    assert_repeatable(&ran, "interrupted");
}

#[cfg(target_os = "linux")]
#[test]
fn the_whole_process_stays_within_its_memory() {
    for (arguments, mebibytes, field) in [
        ("gen --maze xsokoban/53 --order novelty,3C,h --time 1h --solver none", 48, "stop"),
        ("gen --maze xsokoban/2,53 --order novelty,h1 --runs 2 --time 1h --threads 4 --solver none", 48, "stop"),
        ("solve xsokoban/50 --solver auto --time 1h", 32, "solver_status"),
        ("solve xsokoban/50 --solver optimal --time 1h", 24, "solver_status"),
    ] {
        let child = command(&format!("{arguments} --memory {mebibytes}MiB --format json -q")).spawn().unwrap();
        let (ran, peak) = crate::program::with_peak_memory(child);
        let records = ran.records();
        assert!(!records.is_empty() && records.iter().all(|record| record[field] == "memory"), "{arguments}");
        let limit = mebibytes << 20;
        assert!((limit / 4..=limit).contains(&peak), "{arguments}: {peak} bytes");
    }
}

#[test]
fn jobs_that_would_crowd_each_other_out_of_memory_give_the_same_boards() {
    let boards = |limits: &str| {
        let ran = run(&format!(
            "gen --maze xsokoban/2,53 --order novelty,h1 --seed 1 --runs 2 --expansions 80k --no-rate --solver none {limits}"
        ));
        assert_eq!(ran.out.matches("stop=expansions").count(), 2, "{}", ran.out);
        ran.out
    };
    assert_eq!(boards("--threads 4 --memory 52MiB"), boards("--threads 1"));
}

#[test]
fn the_largest_maze_gets_a_proved_level() {
    let text = random::level_of_size(1, 128, 128, 40..=40);
    let record = run_on("gen --maze - --expansions 50 --solver none --memory 256MiB --format json", &text).record();
    assert_eq!((&record["order"], &record["h2"]), (&json!("h1"), &json!(null)));
    assert!(Puzzle::new(record["board"].as_str().unwrap()).is_solved_by(record["solution"].as_str().unwrap()));
}

#[test]
fn a_big_maze_is_rated_without_the_tables_that_take_minutes() {
    let text = random::level_of_size(1, 50, 50, 100..=100);
    let ran = run_on("gen --maze - --seed 1 --expansions 20 --solver none --memory 8GiB --format json", &text);
    let record = ran.record();
    assert!(record["h2"].is_u64() && record["h3"].is_null(), "{record}");
    assert!(ran.err.contains("no bounds from h3 on: the table would take too long"), "{}", ran.err);
    assert!(Puzzle::new(record["board"].as_str().unwrap()).is_solved_by(record["solution"].as_str().unwrap()));
}

#[test]
fn time_holds_while_the_tables_of_a_new_maze_are_built() {
    let ran = run("gen --size 30x30 --boxes 12 --order novelty,4C,h --seed 1 --time 50ms --memory 8GiB");
    assert!(ran.code == Some(1) && ran.err.contains("the pattern tables of order 4 were not built"), "{}", ran.err);
}

#[cfg(target_os = "linux")]
#[test]
fn every_command_reads_a_file_that_is_larger_than_its_memory() {
    const COPIES: usize = 400;
    let scratch = crate::folder::Scratch::new("");
    let made = scratch.run("gen --size 7x7 --boxes 2 --count 50 --seed 1 --format json").out;
    scratch.write("in/many.jsonl", made.repeat(COPIES));
    for (arguments, lines) in [
        ("gen --size 7x7 --boxes 2 --seed 1 --skip in --format json", 1),
        ("convert in --sort -moves --format json", 50 * COPIES),
        ("convert in --format table", 50 * COPIES + 1),
        ("convert in --format html --out page.html", 0),
        ("solve in --solver bfs --expansions 1 --format csv", 50 * COPIES + 1),
        ("report in/many.jsonl --out report.html", 2),
    ] {
        let child = command(&format!("{arguments} --memory 36MiB -q")).current_dir(scratch.path("")).spawn().unwrap();
        let (ran, peak) = crate::program::with_peak_memory(child);
        assert_eq!(ran.out.lines().count(), lines, "{arguments}: {}", ran.err);
        assert!(peak <= 36 << 20, "{arguments}: {peak} bytes");
    }
    for arguments in ["report in/many.jsonl --out report.html", "convert in --out all.svg"] {
        let ran = scratch.run(&format!("{arguments} --memory 20MiB"));
        assert!(ran.code == Some(2) && ran.err.contains("raise --memory"), "{arguments}: {}", ran.err);
    }
}
