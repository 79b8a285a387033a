//! A record keeps what is known of its level through every command, and says nothing that is false.

use serde_json::Value;

use crate::folder::Scratch;
use crate::program::{run, run_on};

const MADE: [&str; 11] =
    ["level", "title", "author", "search", "order", "seed", "runs", "expanded", "h1", "h2", "sampled_h2"];

/// The fewest pushes, by the plain rules.
fn fewest_pushes(record: &Value) -> u64 {
    crate::proved(record).fewest_pushes().unwrap() as u64
}

#[test]
fn solve_and_rate_keep_how_a_level_was_made() {
    let scratch = Scratch::new("");
    let arguments = "gen --maze xsokoban/1 --order novelty,h2 --expansions 300 --seed 5 --count 2 --solver none";
    let made = scratch.run(&format!("{arguments} --format json")).records();
    for ending in ["jsonl", "csv", "sok"] {
        scratch.run(&format!("{arguments} --out made.{ending}"));
        for command in ["convert", "solve", "rate"] {
            let records = scratch.run(&format!("{command} made.{ending} --format json")).records();
            assert_eq!(records.len(), 2);
            for (now, then) in records.iter().zip(&made) {
                assert_eq!(MADE.map(|field| &now[field]), MADE.map(|field| &then[field]), "{command} {ending}");
                assert_eq!((&now["number"], &now["notes"]), (&then["number"], &Value::Null));
            }
        }
    }
    assert_eq!(scratch.run("convert made.sok").out, scratch.read("made.sok"));
}

#[test]
fn a_solver_that_fails_leaves_the_levels_proof_among_its_other_solutions() {
    let made = run("gen --maze xsokoban/1 --order h1 --expansions 300 --seed 5 --format json");
    let ran = run_on("solve - --solver bfs --expansions 5 --format json", &made.out);
    let record = ran.record();
    assert_eq!((ran.code, &record["solution"], &record["found_by"]), (Some(1), &Value::Null, &Value::Null));
    assert_eq!(record["other_solutions"], made.record()["solution"]);
}

#[test]
fn levels_that_several_solvers_have_judged_give_a_row_for_each_method_and_solver() {
    let plan =
        "[[job]]\nmaze = 'xsokoban/1'\norder = ['h1', 'novelty,h1']\nexpansions = 100\nsolver = 'none'\nno-rate = true";
    let scratch = Scratch::new(plan);
    scratch.batch("--out made", 0);
    assert_eq!(scratch.run("solve made --solver auto,optimal --out judged.csv").code, Some(0));
    let table = scratch.run("report judged.csv").out;
    let rows: Vec<&str> = table.lines().skip(1).collect();
    assert_eq!(rows.len(), 4, "{table}");
    for (row, (order, solver)) in
        rows.iter().zip([("h1", "auto"), ("h1", "optimal"), ("novelty,h1", "auto"), ("novelty,h1", "optimal")])
    {
        assert!(row.starts_with(order) && row.contains(&format!("judged-by={solver} ")), "{table}");
    }
}

#[test]
fn optimal_and_optimal_pushes_are_true_whatever_the_solver() {
    let mut longer = 0;
    for solver in ["auto", "optimal", "none"] {
        for record in
            run(&format!("gen --size 8x8 --boxes 3 --moves 25..35 --count 30 --seed 1 --solver {solver} --format json"))
                .records()
        {
            let fewest = fewest_pushes(&record);
            longer += usize::from(record["pushes"] != fewest);
            assert_eq!(record["moves"], record["optimal_moves"]);
            assert!(record["optimal_pushes"] == fewest || (solver != "optimal" && record["optimal_pushes"].is_null()));
            assert_eq!(record["optimal"], record["pushes"] == record["optimal_pushes"], "{solver}: {record}");
        }
    }
    assert!(longer > 0, "no solution with the fewest moves had pushes to spare");

    let board = "7#|#  @  #|# $ $ #|#.   .#|7#";
    assert_eq!(run_on("solve - --solver optimal --format json", board).record()["optimal_pushes"], 4);
    let by_moves = run_on("solve - --solver bfs --format json", board).record();
    assert_eq!((&by_moves["optimal_moves"], &by_moves["optimal"]), (&by_moves["moves"], &true.into()));
}

#[test]
fn an_edited_board_loses_its_measures_and_nothing_else() {
    let level = "Hall\n\n########\n#@ $  .#\n#      #\n########\nSolution\nrRRR";
    for format in ["json", "csv", "sok"] {
        let rated = run_on(&format!("rate - --human --format {format}"), level).out;
        let unedited = run_on("convert - --format json", &rated).record();
        assert_eq!((&unedited["h1"], &unedited["optimal_pushes"]), (&3.into(), &3.into()), "{format}");

        // The solution still replays, and the lower bounds would still be right.
        let ran = run_on("convert - --format json", &rated.replace("#      #", "#   #  #"));
        let edited = ran.record();
        assert!(ran.err.contains("edited"), "{format}: {}", ran.err);
        assert!(
            ["h1", "states", "optimal_pushes", "difficulty"].iter().all(|field| edited[field].is_null()),
            "{edited}"
        );
        assert_eq!((&edited["title"], &edited["solution"]), (&"Hall".into(), &"rRRR".into()));
    }
    let in_other_signs = run_on("rate - --format json --out-legend ragen", "  ####\n###@ #\n#.$  #\n######").out;
    assert_eq!(run_on("convert - --format json", &in_other_signs).record()["h1"], 1);

    let without_checksum = r##"{"version":1,"boxes":1,"board":"7#|#@$  .#|7#","solution":"RR","h1":2}"##;
    assert_eq!(run_on("convert - --format json", without_checksum).record()["h1"], Value::Null);
}

#[test]
fn a_summary_keeps_estimates_apart_from_exact_values() {
    let scratch = Scratch::new("");
    let record = |difficulty: u32, is_estimate: bool| {
        format!(
            r##"{{"version":1,"board":"5#|#@$.#|5#","difficulty":{difficulty},"difficulty_estimated":{is_estimate}}}"##
        )
    };
    scratch.write("in.jsonl", [record(10, false), record(20, false), record(90, true)].join("\n"));
    let table = scratch.run("report in.jsonl").out;
    let lines: Vec<Vec<&str>> =
        table.lines().map(|line| line.split("  ").filter(|cell| !cell.is_empty()).map(str::trim).collect()).collect();
    assert_eq!(lines[0][2..], ["difficulty", "measured", "estimated", "estimated difficulty"]);
    assert_eq!(lines[1][2..], ["15.00", "2", "1", "90.00"]);
    assert!(scratch.read("report.html").contains("Estimated difficulty"));
}

#[test]
fn a_record_with_no_checksum_loses_what_a_solution_refutes() {
    let run_on = crate::program::run_on;
    let edited = r#"{"version":1,"level":"a","board":"7#|#@$ . #|7#","boxes":1,"h1":5,"lower_bound":5}"#;
    let solved = run_on("solve - --solver optimal --format json", edited).record();
    assert!(solved["h1"].is_null() && solved["lower_bound"] == 2 && solved["optimal"] == true, "{solved}");

    let by_moves = r#"{"version":1,"level":"a","board":"7#|#@$ . #|7#","solution":"RR","pushes":2,"moves":2,
        "optimal_moves":2,"optimal":true,"solver":"auto"}"#;
    assert_eq!(run_on("convert - --format json", &by_moves.replace('\n', "")).record()["optimal"], false);
}
