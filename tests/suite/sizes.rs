//! Every size gives a level under any budget, and is rated only as far as is quick.

use serde_json::Value;

use crate::program::{run, run_on};
use crate::proved;
use crate::support::random;

const QUICK: &str = "--seed 1 --solver none --format json -q";

fn board(record: &Value) -> &str {
    record["board"].as_str().unwrap()
}

#[test]
fn every_size_gives_a_level_however_small_the_budget() {
    // The last number is the most boxes on goals, where a level with so few is easy to find or is the best that there is.
    for (size, boxes, on_goals) in [
        ("5x3", 1, 0),
        ("6x6", 6, 5),
        ("10x10", 4, 0),
        ("3x128", 2, 0),
        ("128x3", 4, 2),
        ("128x4", 8, 7),
        ("60x60", 4, 0),
        ("128x128", 4, 0),
        ("52x52", 999, 998),
        ("128x128", 1000, 999),
    ] {
        for budget in ["--expansions 1", "--time 1ms"] {
            let record = run(&format!("gen --size {size} --boxes {boxes} {budget} --no-rate {QUICK}")).record();
            assert_eq!(proved(&record).boxes.len(), boxes, "{size} {budget}");
            assert!(board(&record).matches('*').count() <= on_goals, "{size} {budget}\n{}", board(&record));
        }
    }
}

#[test]
fn a_level_that_was_made_after_its_time_ran_out_repeats_by_its_expansions() {
    let request = format!("gen --size 70x70 --boxes 6 --no-rate {QUICK}");
    let first = run(&format!("{request} --time 1ms")).record();
    assert_eq!(run(&format!("{request} --expansions {}", first["expanded"])).record()["board"], first["board"]);
}

#[test]
fn a_size_that_has_no_level_with_all_boxes_off_goals_gives_the_nearest_and_says_so() {
    let ran = run(&format!("gen --size 6x6 --boxes 6 --count 3 {QUICK}"));
    assert_eq!((ran.code, ran.records().len()), (Some(0), 3), "{}", ran.err);
    assert_eq!(ran.err.matches("of the boxes start on goals").count(), 3, "{}", ran.err);
    assert!(run(&format!("gen --size 6x6 --boxes 6 --off-goals {QUICK}")).out.is_empty());
}

#[test]
fn a_large_given_maze_gives_a_level_however_short_the_time() {
    let record =
        run_on(&format!("gen --maze - --time 1ms {QUICK}"), &random::level_of_size(1, 60, 60, 12..=12)).record();
    assert_eq!(proved(&record).boxes.len(), 12);
}

#[test]
fn rating_leaves_out_the_slow_tables_but_none_of_xsokoban() {
    let bounds = |request: &str| {
        let record = run(&format!("gen {request} --expansions 1 {QUICK}")).record();
        ["h1", "h2", "h3", "h4"].iter().filter(|&&name| record[name].is_u64()).count()
    };
    // Maze 90 has the most patterns of the set by far.
    assert_eq!(bounds("--maze xsokoban/90 --order h1"), 4);
    assert_eq!(bounds("--size 30x30 --boxes 110"), 2);
    assert_eq!(bounds("--size 128x128 --boxes 1000"), 1);
}

#[test]
fn the_bound_of_all_boxes_is_the_fewest_pushes_on_a_wide_maze() {
    for (size, boxes, count) in [("66x6", 2, 8), ("66x4", 3, 3)] {
        let ran = run(&format!("gen --size {size} --boxes {boxes} --count {count} --expansions 300 {QUICK}"));
        assert_eq!(ran.records().len(), count, "{}", ran.err);
        for record in ran.records() {
            assert_eq!(record["h4"], proved(&record).fewest_pushes().unwrap(), "\n{}", board(&record));
        }
    }
}

#[test]
fn a_large_level_with_a_saved_solution_gets_a_variant() {
    for shape in ["--size 60x60 --boxes 4", "--size 64x64 --boxes 400"] {
        let made = run(&format!("gen {shape} --expansions 20 --no-rate {QUICK}"));
        let variant = run_on(&format!("gen --vary - --expansions 1 {QUICK}"), &made.out).record();
        assert_eq!(proved(&variant).boxes.len(), proved(&made.record()).boxes.len());
        assert!(variant["board"] != made.record()["board"] && variant["difficulty_estimated"] == true, "{variant}");
    }
}
