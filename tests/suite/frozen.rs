//! What users stored with a release opens, whole, in this one.

use std::path::Path;

use serde_json::Value;

use crate::folder::Scratch;
use crate::proved;

/// A copy of the files that a release has stored.
fn stored_in(folder: &str) -> Scratch {
    Scratch::copy_of(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(folder))
}

/// Whether `now` has every field of `then`, with its value. A later version may have more fields.
fn holds(now: &Value, then: &Value) -> bool {
    then.as_object().unwrap().iter().all(|(field, value)| now.get(field) == Some(value))
}

#[test]
fn records_keep_every_field() {
    check_records(&stored_in("1"));
    check_records(&stored_in("1-in-0.2.0"));
}

fn check_records(scratch: &Scratch) {
    let stored = scratch.records(".");
    for file in ["records.jsonl", "records.csv"] {
        let read = scratch.run(&format!("convert {file} --format json")).records();
        assert_eq!(read.len(), 8);
        for (now, then) in read.iter().zip(&stored) {
            assert!(holds(now, then), "{file}: {now}\n{then}");
        }
        assert_eq!(scratch.run(&format!("report {file} --out page.html")).code, Some(0));
    }
    let read = scratch.run("convert records.sok --format json").records();
    for field in ["board", "weights", "solution", "other_solutions"] {
        assert!(read.iter().map(|record| &record[field]).eq(stored.iter().map(|record| &record[field])), "{field}");
    }
}

#[test]
fn a_half_finished_batch_goes_on_and_keeps_what_it_had() {
    check_batch(&stored_in("1"), "--out batch --skip skip.sok", "Beta", "9 jobs, 4 to run, seed 5", [5, 9]);
    check_batch(&stored_in("1-in-0.2.0"), "--out batch", "7x7", "4 jobs, 3 to run", [1, 4]);
}

/// The batch has `before` records, and at least `after` once it has finished.
fn check_batch(scratch: &Scratch, flags: &str, method: &str, greeting: &str, [before, after]: [usize; 2]) {
    let stored = scratch.records("batch");
    assert_eq!(stored.len(), before);
    assert!(scratch.run("report batch").out.contains(method));

    let ran = scratch.batch(flags, 0);
    assert!(ran.err.contains(greeting), "{}", ran.err);
    let finished = scratch.records("batch");
    // A level that was only rated has no search, and may have no solution.
    for record in finished.iter().filter(|record| !record["search"].is_null() || !record["solver"].is_null()) {
        proved(record);
    }
    assert!(finished.len() >= after && stored.iter().all(|then| finished.iter().any(|now| holds(now, then))));
}

#[test]
fn a_stored_job_stays_finished_though_its_maze_now_has_other_credits_and_another_number() {
    let scratch = stored_in("1");
    // The title line goes, and a level that cannot be read comes before the maze.
    let text = scratch.read("own.sok");
    let (_, untitled) = text.split_once('\n').unwrap();
    scratch.write("own.sok", format!("#####\n#@$?#\n#####\n\n{}", untitled.replace("sokobeta", "Maker")));
    let stored = scratch.records("batch");
    scratch.run("batch plan.toml --out batch --merge");
    let merged = scratch.records("batch");
    assert!(merged.iter().map(|now| &now["solver_seconds"]).eq(stored.iter().map(|then| &then["solver_seconds"])));
    assert_eq!((&merged[0]["level"], &merged[0]["author"]), (&"own.sok:2".into(), &"Maker".into()));
}

#[test]
fn a_job_stays_finished_whatever_its_maze_is_called() {
    let plan = "[[job]]\nmaze = 'own.sok'\norder = 'h1'\nseed = 1\nexpansions = 50\nsolver = 'none'";
    let scratch = Scratch::new(plan);
    let board = "#######\n#@ $ .#\n# $  .#\n#     #\n#######";
    scratch.write("own.sok", format!("{board}\n\n{board}"));
    assert!(scratch.batch("--out out", 0).err.contains("2 jobs, 2 to run"));
    let stored = scratch.records("out");
    scratch.write("new.sok", format!("Author: Maker\n\nHall\n\n{board}\n\nPorch\n\n{board}"));
    scratch.write("plan.toml", plan.replace("own", "new"));
    assert!(scratch.batch("--out out", 0).err.contains("2 jobs, 0 to run"));
    let now = &scratch.records("out")[1];
    assert_eq!(["level", "title", "author"].map(|field| now[field].as_str().unwrap()), ["new.sok:2", "Porch", "Maker"]);
    assert_eq!(now["search_seconds"], stored[1]["search_seconds"]);

    scratch.write("new.sok", board.replace("#     #", "#    ##"));
    assert!(scratch.batch("--out out", 0).err.contains("1 job, 1 to run"));
}
