//! A solver in the loop.

use serde_json::Value;

use crate::program::{command, feed, run, run_on};
use crate::proved;

const QUICK: &str = "--seed 3 --solver none --no-rate --format json";

/// The expansions that a solver needs on the level of a record, up to 2,000.
fn effort(solver: &str, record: &Value) -> u64 {
    let arguments = format!("solve - --solver {solver} --expansions 2000 --format json");
    run_on(&arguments, record["board"].as_str().unwrap()).record()["solver_expanded"].as_u64().unwrap()
}

#[test]
fn levels_picked_against_a_solver_cost_it_more_than_long_ones_and_no_less_than_their_record_says() {
    for (solver, mazes) in [("auto", "xsokoban/2,6,7"), ("optimal", "tests/levels/long.sok")] {
        let total = |method: &str| -> u64 {
            let measure = |record: &Value| {
                let spent = effort(solver, record);
                proved(record);
                assert!(record["effort"].as_u64().map(|effort| effort.min(2000)) <= Some(spent), "{spent}: {record}");
                spent
            };
            run(&format!("gen --maze {mazes} {method} --expansions 100k {QUICK}")).records().iter().map(measure).sum()
        };
        let long = total("--search archive --order h2");
        let picked = total(&format!("--against {solver}"));
        assert!(picked > 2 * long, "{solver}: {picked} against {long}");
    }
}

#[test]
fn a_level_against_optimal_takes_it_many_times_the_cap_of_its_trials() {
    // The cap is at most an eighth of the budget, and `optimal` gets a part of that.
    let level = run(&format!("gen --maze xsokoban/21 --against optimal --expansions 120k {QUICK}")).record();
    proved(&level);
    let tried = run_on("solve - --solver optimal --expansions 60k --format json", level["board"].as_str().unwrap());
    assert_eq!(tried.record()["solver_status"], "timeout");
}

#[test]
fn a_solver_in_the_loop_is_the_default_and_is_repeated_by_its_expansions_on_any_threads() {
    for mazes in ["--maze xsokoban/6", "--size 9x9 --boxes 9", "--size 20x8 --boxes 14"] {
        let timed = run(&format!("gen {mazes} --time 300ms --threads 3 {QUICK}")).record();
        let again =
            run(&format!("gen {mazes} --against auto --expansions {} --threads 1 {QUICK}", timed["expanded"])).record();
        proved(&timed);
        assert_eq!(timed["against"], "auto");
        assert!(["board", "solution", "effort"].iter().all(|&field| again[field] == timed[field]), "{mazes}");
    }
}

#[test]
fn against_a_list_a_level_is_as_hard_as_the_best_solver_finds_it() {
    // Breadth-first search over steps finishes next to nothing on this maze.
    let made =
        |against: &str| run(&format!("gen --maze xsokoban/2 --against {against} --expansions 200k {QUICK}")).record();
    let level = made("BFS,auto,bfs");
    proved(&level);
    assert_eq!(level["against"], "bfs,auto");
    assert!(level["effort"].as_u64().map(|effort| effort.min(2000)) <= Some(effort("auto", &level)), "{level}");
    assert!(effort("auto", &level) > 2 * effort("auto", &made("bfs")));

    let refused = run("gen --maze xsokoban/2 --against auto,best");
    assert!(refused.code == Some(2) && refused.err.contains("unknown solver \"best\""), "{}", refused.err);
    for (list, code, cause) in
        [("auto,cmd:./absent {level}", 1, "cannot run ./absent"), ("cmd:./own {level},auto", 2, "put it last")]
    {
        let refused = feed(command("gen --maze xsokoban/1 --expansions 100 --against").arg(list), "");
        assert!(refused.code == Some(code) && refused.err.contains(cause), "{}", refused.err);
    }
}

#[test]
fn the_summary_says_how_hard_the_level_is_and_what_would_help() {
    for (request, verdict, advice) in [
        ("--maze xsokoban/6 --order h1 --expansions 100", "is easy for auto", Some("leave out --order")),
        ("--maze xsokoban/6 --expansions 100", "is easy for auto", Some("more --expansions")),
        ("--maze xsokoban/6 --time 100ms", "is easy for auto", Some("more --time")),
        ("--maze xsokoban/6 --against bfs --expansions 100", "is easy for auto", Some("name that as --solver")),
        ("--size 12x11 --boxes 14 --expansions 500", "separate rooms, as the budget ended", Some("more --expansions")),
        ("--size 7x7 --boxes 2 --count 3", "Of 3 levels, auto solved 3 within", Some("take more boxes")),
        ("--size 9x9 --boxes 9 --expansions 500", "is easy for auto", Some("take a size from")),
        (
            "--maze xsokoban/6 --expansions 5000 --solver bfs --solver-expansions 10",
            "not known how hard",
            Some("--solver-time"),
        ),
        ("--maze xsokoban/53 --order h1 --expansions 2000 --solver bfs --solver-time 1100ms", "is hard for bfs", None),
    ] {
        let said = run(&format!("gen {request} --seed 1 --no-rate")).err;
        assert!(said.contains(verdict), "{request}: {said}");
        assert!(advice.map_or(!said.contains("harder"), |advice| said.contains(advice)), "{request}: {said}");
    }
    assert!(!run("gen --maze xsokoban/6 --expansions 100 --solver none --no-rate").err.contains("This level"));
}

#[test]
fn the_least_budget_still_gives_a_level() {
    for request in
        ["--maze xsokoban/6", "--maze xsokoban/6 --order novelty,h2 --against optimal", "--size 14x14 --boxes 24"]
    {
        proved(&run(&format!("gen {request} --expansions 1 {QUICK}")).record());
    }
}

#[test]
fn rooms_outlast_2000_expansions_of_auto_with_a_short_proof() {
    let made = run(&format!("gen --size 14x14 --boxes 24 --expansions 60k {QUICK}")).record();
    proved(&made);
    assert!(effort("auto", &made) == 2000 && made["pushes"].as_u64() < Some(400));
}

#[cfg(unix)]
#[test]
fn an_outside_solver_is_timed_and_one_that_never_works_is_an_error() {
    let against = |request: &str, template: &str| {
        feed(command(&format!("gen {request} {QUICK} --against")).arg(format!("cmd:{template}")), "")
    };
    let solver = format!("'{}' solve {{level}}", env!("CARGO_BIN_EXE_sokobeta"));
    let made = against("--maze xsokoban/1 --order h1 --expansions 1000", &solver).record();
    proved(&made);
    assert!(made["effort"].as_u64() > Some(0));
    for request in ["--maze xsokoban/1", "--size 7x7 --boxes 2", "--size 20x8 --boxes 14"] {
        let broken = against(request, "false {level}");
        assert!(
            broken.code == Some(1) && broken.out.is_empty() && broken.err.contains("never worked"),
            "{}",
            broken.err
        );
    }
}
