//! A batch goes on with a long design where it was cut off.

#![cfg(unix)]

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::folder::Scratch;

fn plan(budget: &str) -> Scratch {
    Scratch::new(&format!("[[job]]\nsize = '13x12'\nboxes = 14\nseed = 2\n{budget}\nsolver = 'none'\nno-rate = true"))
}

fn checkpoint_file(scratch: &Scratch) -> Option<PathBuf> {
    let folder = scratch.path("out/checkpoints").read_dir().ok()?.next()?.ok()?.path();
    let files = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    files.into_iter().find(|path| path.extension().is_some_and(|extension| extension == "jsonl"))
}

/// The expansions that the job's checkpoint holds, which are 0 if it has none.
fn saved_expansions(scratch: &Scratch) -> u64 {
    let Some(file) = checkpoint_file(scratch) else { return 0 };
    let heading: Value = serde_json::from_str(std::fs::read_to_string(file).unwrap().lines().next().unwrap()).unwrap();
    heading["spent"]["expansions"].as_u64().unwrap()
}

fn await_checkpoint(scratch: &Scratch, is_wanted: impl Fn(u64) -> bool) -> u64 {
    let begun = Instant::now();
    loop {
        let expansions = saved_expansions(scratch);
        if is_wanted(expansions) {
            return expansions;
        }
        assert!(begun.elapsed() < Duration::from_secs(300), "the checkpoint stayed at {expansions} expansions");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn a_killed_design_goes_on_from_its_checkpoint_to_the_level_of_an_unbroken_run() {
    let scratch = plan("time = '1h'");
    let mut batch = scratch.start("--out out --threads 2");
    await_checkpoint(&scratch, |expansions| expansions > 150_000);
    batch.kill().unwrap();
    batch.wait().unwrap();
    let before = saved_expansions(&scratch);

    let mut batch = scratch.start("--out out --threads 1");
    let after = await_checkpoint(&scratch, |expansions| expansions != before);
    assert!(Command::new("kill").args(["-TERM", &batch.id().to_string()]).status().unwrap().success());
    assert_eq!(batch.wait().unwrap().code(), Some(130));
    assert!(after > before, "it went back from {before} expansions to {after}");

    let resumed: Value = serde_json::from_str(&scratch.read("out/unfinished.jsonl")).unwrap();
    let request = "gen --size 13x12 --boxes 14 --seed 2 --solver none --no-rate --format json";
    let unbroken = scratch.run(&format!("{request} --expansions {}", resumed["expanded"])).record();
    for field in ["board", "effort", "generated"] {
        assert_eq!(resumed[field], unbroken[field]);
    }
}

#[test]
fn a_finished_job_leaves_no_checkpoint_and_one_that_cannot_be_saved_is_a_warning() {
    let scratch = plan("time = '5s'");
    let mut batch = scratch.start("--out out");
    assert!(batch.wait().unwrap().success());
    assert!(checkpoint_file(&scratch).is_none() && scratch.records("out").len() == 1);

    let scratch = plan("expansions = 250_000");
    scratch.write("out/checkpoints", "a file in the way");
    let ran = scratch.batch("--out out --threads 1", 0);
    assert!(ran.err.contains("no checkpoint was saved") && scratch.records("out").len() == 1, "{}", ran.err);
}
