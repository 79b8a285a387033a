//! Whatever ends a command, it loses neither its own results nor a file that was there before.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::process::Child;

use serde_json::Value;

use crate::folder::Scratch;
use crate::program::command;
use crate::proved;

fn start(scratch: &Scratch, arguments: &str) -> Child {
    command(arguments).current_dir(scratch.path("")).spawn().unwrap()
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

/// The records in a file, which must read with no error.
fn records_in(scratch: &Scratch, file: &str) -> Vec<Value> {
    let ran = scratch.run(&format!("convert {file} --format json"));
    assert_eq!(ran.code, Some(0), "{file}: {}", ran.err);
    ran.records()
}

fn files_in(scratch: &Scratch, folder: &str) -> Vec<String> {
    let names = scratch.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.collect();
    names.sort();
    names
}

#[test]
fn a_job_that_the_deadline_cuts_short_goes_beside_an_existing_file() {
    let commands = [
        "solve xsokoban/29 --solver optimal",
        "gen --maze xsokoban/1 --order h1 --time 1h",
        "gen --size 10x10 --boxes 4 --time 1h",
        "gen --vary mine.sok --time 1h",
    ];
    for arguments in commands {
        let scratch = Scratch::new("");
        scratch.write("mine.sok", "########\n#      #\n# $ $  #\n#@ . . #\n#      #\n########");
        scratch.write("out/t.sok", "precious");
        let ran = scratch.run(&format!("{arguments} --deadline 1s --out out/t.sok"));
        assert_eq!(scratch.read("out/t.sok"), "precious", "{arguments}");
        assert!(ran.code == Some(1) && ran.err.contains("t.partial.sok"), "{arguments}: {}", ran.err);
        assert_eq!(files_in(&scratch, "out"), ["t.partial.sok", "t.sok"]);
        assert_eq!(records_in(&scratch, "out/t.partial.sok").len(), 1);
    }
}

#[test]
fn an_interrupted_level_goes_beside_an_existing_file_or_planning_problem() {
    for (out, old, new) in
        [("t.sok", "t.sok", "t.partial.sok"), ("p --format pddl", "p/p001.pddl", "p/p001.partial.pddl")]
    {
        let scratch = Scratch::new("");
        scratch.write(old, "precious");
        let mut child = start(&scratch, &format!("gen --maze xsokoban/2 --order h1 --time 1h --out {out}"));
        scratch.await_lines(if out == old { "t.unfinished.jsonl" } else { "p/levels.unfinished.jsonl" }, 1);
        scratch.shell(&format!("kill -INT {}", child.id()));
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(scratch.read(old), "precious");
        assert_eq!(records_in(&scratch, new)[0]["boxes"], 10);
    }
}

#[test]
fn a_finished_command_leaves_only_its_results() {
    let scratch = Scratch::new("");
    for out in ["t.sok", "t.html", "t.sok", "p --format pddl", "p --format pddl"] {
        assert_eq!(scratch.run(&format!("gen --size 7x7 --boxes 2 --count 3 --out out/{out}")).code, Some(0));
    }
    assert_eq!(files_in(&scratch, "out"), ["p", "t.html", "t.sok"]);
    assert_eq!(files_in(&scratch, "out/p"), ["domain.pddl", "p001.pddl", "p002.pddl", "p003.pddl"]);
}

#[test]
fn every_level_that_was_announced_outlasts_a_kill() {
    for (out, kept) in [("sok", "sok"), ("csv", "csv"), ("jsonl", "jsonl"), ("html", "jsonl"), ("slc", "jsonl")] {
        let scratch = Scratch::new("");
        let mut child = start(&scratch, &format!("gen --size 8x8 --boxes 2 --count 200 --time 0.1s --out t.{out}"));
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().starts_with("8x8-2/3:")));
        kill(child);
        let records = records_in(&scratch, &format!("t.partial.{kept}"));
        assert!(records.len() >= 3, "{out}");
        for record in &records {
            proved(record);
        }
    }
}

#[test]
fn the_best_level_so_far_and_its_seed_outlast_a_kill() {
    let methods = [
        "--maze xsokoban/2 --order novelty,h2",
        "--maze xsokoban/2 --order h1 --runs 1000000 --expansions 100",
        "--maze xsokoban/2 --search archive --order h1",
        "--maze xsokoban/2 --against auto --order h1",
        "--size 10x10 --boxes 4",
        "--size 12x12 --boxes 14",
        "--vary mine.sok",
    ];
    let scratch = Scratch::new("");
    scratch.write("mine.sok", "########\n#      #\n# $ $  #\n#@ . . #\n#      #\n########");
    for (number, method) in methods.iter().enumerate() {
        let child = start(&scratch, &format!("gen {method} --time 1h --seed 77 --out {number}.sok"));
        scratch.await_lines(&format!("{number}.unfinished.jsonl"), 1);
        kill(child);
        let [record] = records_in(&scratch, &format!("{number}.unfinished.jsonl")).try_into().unwrap();
        proved(&record);
        assert_eq!((&record["seed"], &record["stop"]), (&77.into(), &"interrupted".into()), "{method}");
    }
}

#[test]
fn a_level_that_waits_for_its_solver_outlasts_a_kill() {
    let scratch = Scratch::new("");
    let child = start(
        &scratch,
        "gen --maze xsokoban/53 --order h1 --expansions 3000 --no-rate --solver iddfs --solver-time 1h --out t.csv",
    );
    scratch.await_lines("t.unfinished.jsonl", 1);
    kill(child);
    proved(&records_in(&scratch, "t.unfinished.jsonl")[0]);
}

#[test]
fn the_levels_of_a_pack_so_far_outlast_a_kill() {
    let scratch = Scratch::new("");
    let child = start(&scratch, "pack --count 500 --difficulty 10..30 --seed 77 --out t.html");
    scratch.await_lines("t.unfinished.jsonl", 1);
    kill(child);
    let record = &records_in(&scratch, "t.unfinished.jsonl")[0];
    proved(record);
    assert_eq!(record["notes"], "Seed: 77");
}

#[test]
fn a_failed_write_keeps_the_complete_records_and_the_old_file() {
    for ending in ["jsonl", "csv", "sok"] {
        let scratch = Scratch::new("");
        scratch.write(&format!("t.{ending}"), "precious");
        let arguments = "gen --size 7x7 --boxes 2 --count 500 --seed 1 --solver none --no-rate";
        let ran = scratch.shell(&format!("ulimit -f 30; $0 {arguments} --out t.{ending}"));
        assert!(ran.code == Some(2) && ran.err.contains(&format!("kept in t.partial.{ending}")), "{}", ran.err);
        assert_eq!(scratch.read(&format!("t.{ending}")), "precious");
        let kept = records_in(&scratch, &format!("t.partial.{ending}"));
        let all = scratch.run(&format!("{} --format json", arguments.replace("500", "80"))).records();
        assert!(kept.len() >= 10 && kept.iter().zip(&all).all(|(kept, made)| kept["solution"] == made["solution"]));
    }
}

#[test]
fn a_format_says_what_it_has_no_place_for() {
    let scratch = Scratch::new("");
    scratch.write(
        "in.jsonl",
        r##"{"version":1,"title":"T","board":"5#|#@$.#|5#","solution":"R","notes":"Licence: CC0"}"##,
    );
    let losses = [
        ("slc", "solutions"),
        ("html", "notes"),
        ("pddl", "notes, solutions"),
        ("boxoban", "notes, solutions, titles"),
    ];
    for (format, parts) in losses {
        let ran = scratch.run(&format!("convert in.jsonl --format {format} --quiet"));
        assert_eq!(ran.err, format!("warning: these are left out, as {format} has no place for them: {parts}\n"));
    }
    for format in ["json", "csv", "sok"] {
        assert_eq!(scratch.run(&format!("convert in.jsonl --format {format} --out copy")).err, "");
        assert!(records_in(&scratch, "copy")[0]["notes"].as_str().unwrap().contains("Licence: CC0"));
    }
}

#[test]
fn a_failed_write_of_a_picture_or_a_page_leaves_the_first_records() {
    for ending in ["svg", "html", "slc"] {
        let scratch = Scratch::new("");
        let arguments = "gen --size 8x8 --boxes 2 --pushes 3.. --count 1500 --seed 1 --solver none --no-rate";
        let program = env!("CARGO_BIN_EXE_sokobeta");
        let ran = scratch.shell(&format!("ulimit -f 100; '{program}' {arguments} --out out/x.{ending}"));
        assert!(ran.code == Some(2) && ran.err.contains("x.partial.jsonl"), "{ending}: {}", ran.err);
        let kept = records_in(&scratch, "out/x.partial.jsonl");
        assert!(kept.len() > 10 && records_in(&scratch, "out").len() == kept.len());
    }
}

#[test]
fn a_command_does_not_read_what_it_writes_into_its_input_folder() {
    let scratch = Scratch::new("");
    scratch.write("many.txt", "#####\n#@$.#\n#####\n\n".repeat(30_000));
    scratch.write("d/one.txt", "#####\n#.$@#\n#####");
    assert_eq!(scratch.run("convert many.txt d --out d/all.jsonl").code, Some(0));
    assert_eq!(scratch.read("d/all.jsonl").lines().count(), 30_001);
}
