//! Levels on new mazes.

use std::collections::HashSet;

use serde_json::Value;

use crate::program::{run, run_in, run_on};
use crate::proved;
use crate::support::looks;

const QUICK: &str = "--seed 5 --solver none --no-rate --format json";

fn board(record: &Value) -> &str {
    record["board"].as_str().unwrap()
}

fn distinct(records: &[Value]) -> usize {
    records.iter().map(|record| looks::canonical_form(board(record))).collect::<HashSet<_>>().len()
}

#[test]
fn every_method_gives_mazes_of_the_size_that_look_designed() {
    let requests = [
        (7, 6, 1, ""),
        (10, 10, 4, ""),
        (17, 8, 3, ""),
        (10, 10, 4, "--against optimal"),
        (9, 9, 5, "--search archive"),
        (12, 12, 12, "--order novelty,h2"),
        (14, 14, 24, ""),
        (8, 19, 17, ""),
        (26, 21, 64, ""),
        (70, 9, 10, ""),
        (30, 22, 9, ""),
    ];
    for (width, height, boxes, method) in requests {
        let budget = if method.is_empty() && boxes < 30 { "5k" } else { "30k" };
        let ran = run(&format!(
            "gen --size {width}x{height} --boxes {boxes} {method} --count 2 --expansions {budget} {QUICK}"
        ));
        assert_eq!((ran.code, distinct(&ran.records())), (Some(0), 2), "{width}x{height}: {}", ran.err);
        for record in ran.records() {
            let text = board(&record);
            assert!(text.lines().count() == height && text.lines().all(|row| row.len() == width), "{text}");
            assert_eq!((proved(&record).boxes.len(), looks::blemish(text)), (boxes, None), "\n{text}");
            // A box that does not start on a goal has to move. A large maze may need more than this budget for that.
            let placed = text.matches('*').count();
            let is_excused = width >= 30 && ran.err.contains(&format!("{placed} of the boxes start on goals"));
            assert!(placed == 0 || boxes > 8 && placed <= boxes / 4 || is_excused, "{text}");
        }
    }
}

#[test]
fn entangled_mazes_look_designed_and_are_harder_than_rooms() {
    for (width, height, boxes) in [(13, 12, 17), (12, 16, 23)] {
        let request = format!("gen --size {width}x{height} --boxes {boxes} {QUICK}");
        let record = run(&format!("{request} --expansions 170k --threads 2")).record();
        let text = board(&record);
        assert!(text.lines().count() == height && text.lines().all(|row| row.len() == width), "{text}");
        assert_eq!((proved(&record).boxes.len(), looks::blemish(text)), (boxes, None), "\n{text}");

        let rooms = run(&format!("{request} --expansions 30k")).record();
        let effort =
            |text: &str| run_on("solve - --expansions 8k --format json", text).record()["solver_expanded"].as_u64();
        assert!(effort(text) > effort(board(&rooms)), "\n{text}");
        if boxes == 17 {
            assert_eq!(board(&run(&format!("{request} --expansions 170k --threads 1")).record()), text);
        }
    }
}

#[test]
fn the_checks_of_looks_see_what_they_should() {
    let blemish = |rows: &str| looks::blemish(&rows.replace('|', "\n"));
    assert_eq!(blemish("#####|#@$.#|#####"), Some("a dead end"));
    assert_eq!(blemish("######|#@$. #|#    #|#    #|######"), Some("a hall"));
    assert_eq!(blemish("#####|#.#.#|#####"), Some("floor in several pieces"));
    assert_eq!(blemish("#####|#+$. |#####"), Some("a gap in the wall"));
    let canonical_form = |rows: &str| looks::canonical_form(&rows.replace('|', "\n"));
    let level = canonical_form("#####|#@$.#|# ###|#####");
    for same in
        ["#####|#.$ #|###@#|#####", "####|#@ #|#$##|#.##|####", "#####|# ###|#@$.#|#####", "####|##.#|##$#|#@ #|####"]
    {
        assert_eq!(canonical_form(same), level);
    }
    assert_ne!(canonical_form("#####|# $+#|# ###|#####"), level);
}

#[test]
fn a_range_of_pushes_holds_by_brute_force_and_is_spread_over() {
    let records = run(&format!("gen --size 8x8 --boxes 3 --pushes 12..16 --count 60 {QUICK}")).records();
    let fewest = |record: &Value| {
        let fewest = proved(record).fewest_pushes().unwrap();
        assert!(record["pushes"] == fewest && record["lower_bound"] == fewest && record["optimal"] == true);
        fewest
    };
    assert_eq!(records.iter().map(fewest).collect::<HashSet<_>>(), (12..=16).collect());
    assert_eq!(distinct(&records), 60);
}

#[test]
fn the_levels_do_not_depend_on_the_threads_and_more_begin_with_the_same() {
    let boards = |more: &str| -> Vec<String> {
        let records = run(&format!("gen --size 10x10 --boxes 4 --pushes 10.. {more} {QUICK}")).records();
        records.iter().map(|record| board(record).to_owned()).collect()
    };
    assert_eq!(boards("--count 40 --threads 1"), boards("--count 50 --threads 3")[..40]);
}

#[test]
fn a_size_with_few_levels_gives_each_once_and_says_so() {
    let ran = run(&format!("gen --size 6x4 --boxes 1 --count 500 --expansions 300 {QUICK}"));
    let records = ran.records();
    for record in &records {
        proved(record);
    }
    assert!(ran.code == Some(1) && records.len() > 2 && distinct(&records) == records.len());
    assert!(ran.err.contains(&format!("{} of 500 levels", records.len())), "{}", ran.err);
}

#[test]
fn a_request_that_cannot_be_met_ends_with_the_cause() {
    let requests = [
        ("--size 6x6 --boxes 2 --pushes 200.. --expansions 50k", 1, "has 0 levels that are as asked"),
        ("--size 8x8 --boxes 2 --pushes 200.. --expansions 50k", 1, "to be 200.."),
        ("--size 12x12 --boxes 12 --pushes 5000.. --time 100ms", 1, "to be 5000.."),
        ("--size 6x6 --boxes 30", 2, "no room for 30 boxes"),
        ("--size 4x4 --boxes 1", 2, "no room for a push"),
        ("--size 200x10 --boxes 1", 2, "128x128"),
        ("--size 4294967296x4294967296 --boxes 1", 2, "128x128"),
        ("--size 10x10 --boxes 0", 2, "at least one box"),
        ("--size 10x10", 2, "number of boxes"),
        ("--size 10 --boxes 3", 2, "--size"),
        ("--size 10x10 --boxes 3 --pushes 9..5", 2, "backwards"),
        ("--size 10x10 --boxes 3 --count 0", 2, "--count"),
        ("--size 10x10 --boxes 3 --maze xsokoban/1", 2, "--maze"),
    ];
    for (request, code, cause) in requests {
        let ran = run(&format!("gen {request} {QUICK}"));
        assert!(ran.code == Some(code) && ran.out.is_empty() && ran.err.contains(cause), "{request}: {}", ran.err);
    }
}

#[test]
fn rooms_give_a_level_however_crowded_and_small_the_budget() {
    for seed in 1..=3 {
        proved(
            &run(&format!(
                "gen --size 30x30 --boxes 110 --seed {seed} --expansions 1 --solver none --no-rate --format json"
            ))
            .record(),
        );
    }
}

#[test]
fn a_crowded_maze_comes_with_a_warning_of_the_boxes_on_goals() {
    let ran = run(&format!("gen --size 9x9 --boxes 19 --expansions 300 {QUICK}"));
    let placed = board(&ran.record()).matches('*').count();
    assert!(ran.code == Some(0) && ran.err.contains(&format!("{placed} of the boxes start on goals")), "{}", ran.err);
}

#[test]
fn a_plan_designs_what_gen_does_and_skips_earlier_levels() {
    let folder = tempfile::tempdir().unwrap();
    let job = "size = '8x8'\nboxes = 2\npushes = '8..'\ncount = 5\nseed = 5\nsolver = 'none'\nno-rate = true";
    std::fs::write(folder.path().join("plan.toml"), format!("[[job]]\n{job}")).unwrap();
    let batch = |name: &str, more: &str| {
        assert_eq!(run_in(folder.path(), &format!("batch plan.toml --out {name} {more}")).code, Some(0));
        run_in(folder.path(), &format!("convert {name} --format json")).records()
    };
    let first = batch("first", "");
    let second = batch("second", "--skip first");
    let direct = run(&format!("gen --size 8x8 --boxes 2 --pushes 8.. --count 5 {QUICK}")).records();
    assert!(first.iter().map(board).eq(direct.iter().map(board)));
    assert_eq!(distinct(&[first, second].concat()), 10);
}

#[test]
fn the_showcase_is_solved_and_its_small_levels_rise_in_difficulty() {
    let pack =
        |command: &str| run_in(env!("CARGO_MANIFEST_DIR").as_ref(), &format!("{command} --format json")).records();
    let hard = pack("convert mazes/hard.sok");
    let small = pack("convert mazes/small.sok");
    for record in &hard {
        assert!(proved(record).boxes.len() > 1 && looks::blemish(board(record)).is_none());
    }
    assert_eq!((distinct(&hard), distinct(&small)), (20, 50));
    assert!(small.iter().all(|record| !proved(record).boxes.is_empty()));
    let rated = pack("rate mazes/small.sok:1,10,20,30,40,50 --human");
    assert!(rated.is_sorted_by(|one, next| one["difficulty"].as_f64() < next["difficulty"].as_f64()));
}
