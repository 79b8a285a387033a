//! Packs for people, and trimming.

use serde_json::Value;

use crate::program::{run, run_on};
use crate::proved;
use crate::support::rules::Puzzle;
use crate::support::sets;

fn text<'a>(record: &'a Value, field: &str) -> &'a str {
    record[field].as_str().unwrap()
}

/// Whether some bare square could be wall without the fewest pushes changing.
fn has_needless_floor(board: &str) -> bool {
    let mut puzzle = Puzzle::new(board);
    let pushes = puzzle.fewest_pushes();
    let is_bare = |at: &usize| !puzzle.goals.contains(at) && !puzzle.boxes.contains(at) && *at != puzzle.player;
    puzzle.floor().filter(is_bare).collect::<Vec<_>>().into_iter().any(|square| {
        puzzle.is_floor[square] = false;
        let is_needless = puzzle.fewest_pushes() == pushes;
        puzzle.is_floor[square] = true;
        is_needless
    })
}

#[test]
fn a_pack_rises_has_plain_titles_and_no_needless_floor_on_any_threads() {
    let flags = "pack --count 6 --difficulty 5..35 --seed 3 --title Cellar --author Us --format json";
    let ran = run(flags);
    let records = ran.records();
    assert_eq!((ran.code, records.len()), (Some(0), 6), "{}", ran.err);
    assert_eq!(run(&format!("{flags} --threads 1")).out, ran.out);
    for (record, number) in records.iter().zip(1..) {
        let puzzle = proved(record);
        assert_eq!((text(record, "title"), text(record, "author")), (format!("Cellar {number}").as_str(), "Us"));
        assert_eq!(record["optimal_moves"].as_u64(), puzzle.cheapest(&vec![0; puzzle.boxes.len()]));
        assert_eq!(record["moves"], record["optimal_moves"]);
        assert!(!has_needless_floor(text(record, "board")), "{}", text(record, "board"));
    }
    let scores: Vec<f64> = records.iter().map(|record| record["difficulty"].as_f64().unwrap()).collect();
    assert!(scores.is_sorted() && (5.0..12.0).contains(&scores[0]) && (28.0..=35.0).contains(&scores[5]), "{scores:?}");
}

#[test]
fn a_pack_keeps_to_its_size_and_boxes_and_says_when_they_run_out() {
    let records = run("pack --count 3 --size 7x6 --boxes 2 --seed 1 --format json").records();
    assert_eq!(records.len(), 3);
    for record in &records {
        let puzzle = proved(record);
        assert!(puzzle.boxes.len() == 2 && puzzle.width <= 7 && text(record, "board").lines().count() <= 6);
    }
    let ran = run("pack --count 5 --size 5x5 --boxes 1 --seed 1 --format json");
    assert!(ran.code == Some(1) && ran.err.contains(&format!("{} of 5 levels", ran.records().len())), "{}", ran.err);
}

#[test]
fn a_pack_rises_through_its_range_of_boxes_and_marks_estimates() {
    for (range, expected) in
        [("2..4", vec![2, 3, 4]), ("1..8", vec![1, 5, 8]), ("6..10", vec![6, 8, 10]), ("20..40", vec![20, 30, 40])]
    {
        let ran = run(&format!("pack --count 3 --boxes {range} --seed 1 --format json"));
        let records = ran.records();
        let boxes: Vec<usize> = records.iter().map(|record| proved(record).boxes.len()).collect();
        assert_eq!((ran.code, boxes), (Some(0), expected), "{}", ran.err);
        assert!(records.is_sorted_by(|one, next| one["difficulty"].as_f64() < next["difficulty"].as_f64()));
        let lacks_measure =
            |record: &Value| ["risk", "box_changes", "detour"].iter().any(|&name| record[name].is_null());
        assert!(records.iter().all(|record| lacks_measure(record) == (record["difficulty_estimated"] == true)));
        assert!(records[2]["difficulty_estimated"] == true || records[2]["boxes"].as_u64() <= Some(8));
    }
    let ran = run("pack --count 3 --size 7x7 --boxes 2..12 --seed 1");
    assert!(ran.code == Some(2) && ran.err.contains("no room for 12 boxes"), "{}", ran.err);
}

#[test]
fn trimming_keeps_the_fewest_pushes_and_the_credits_and_leaves_no_needless_floor() {
    let levels = format!("{}:1-4,8-13", sets::path("Microban_155"));
    let [before, after] = ["", "--trim"].map(|flag| run(&format!("convert {levels} {flag} --format json")).records());
    let mut smaller = 0;
    for (before, after) in before.iter().zip(&after) {
        let (original, trimmed) = (Puzzle::new(text(before, "board")), proved(after));
        assert_eq!(trimmed.fewest_pushes(), original.fewest_pushes());
        assert_eq!((&before["title"], &before["author"]), (&after["title"], &after["author"]));
        assert!(!has_needless_floor(text(after, "board")), "{}", text(after, "board"));
        smaller += usize::from(trimmed.floor().count() < original.floor().count());
    }
    assert!(after.len() == 10 && smaller > 2, "{smaller}");

    let ran = run_on("convert - --trim --format json", "6#|#@ .$#|6#");
    assert!(ran.code == Some(1) && ran.err.contains("unsolvable"), "{}", ran.err);
    assert_eq!(ran.record()["board"], "######\n#@ .$#\n######");
}

#[test]
fn a_level_that_cannot_be_trimmed_is_written_as_it_is_with_the_true_cause() {
    for (board, cause) in [
        ("######\n#@ * #\n######", "it is solved already"),
        ("#######\n#@$ ..#\n#######", "it has more goals than boxes"),
        ("######\n#@  .#\n######", "there is no box"),
        ("######\n#   .#\n######", "there is no player"),
    ] {
        let ran = run_on("convert - --trim --format json", board);
        assert!(ran.code == Some(1) && ran.err.contains(&format!("it is not trimmed, as {cause}")), "{}", ran.err);
        assert_eq!(ran.record()["board"], board);
    }
}

#[test]
fn a_level_that_is_solved_already_verifies_in_every_format() {
    for format in ["sok", "csv", "json", "slc", "pddl"] {
        let written = run_on(&format!("solve - --format {format}"), "6#|#@ * #|6#");
        let ran = run_on("verify -", &written.out);
        assert!(ran.code == Some(0) && ran.out.contains("ok, 0 pushes"), "{format}: {}", ran.err);
    }
}
