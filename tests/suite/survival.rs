//! A run loses nothing, whatever ends it.

#![cfg(unix)]

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::folder::Scratch;
use crate::program::Ran;

const JOURNAL: &str = "out/journal/1-of-1.jsonl";

const PLAN: &str = "
[[job]]
maze = 'xsokoban/1-2'
order = 'novelty,2C,h'
seed = [1, 2, 3, 4]
expansions = 3000
no-rate = true
solver-expansions = 200
";

/// A folder with the jobs of `PLAN`, and then a job that does not end.
fn endless() -> Scratch {
    Scratch::new(&format!(
        "{PLAN}[[job]]\nmaze = 'xsokoban/53'\nsearch = 'walk'\norder = 'h1'\nno-rate = true\ntime = '1h'"
    ))
}

/// Runs `PLAN` again, and checks that it runs `missing` jobs, keeps the lines in `kept`, and equals an unbroken run.
fn assert_finishes(scratch: &Scratch, missing: usize, kept: &str) {
    scratch.write("plan.toml", PLAN);
    let ran = scratch.batch("--out out", 0);
    assert!(ran.err.contains(&format!("8 jobs, {missing} to run")), "{}", ran.err);
    let records = scratch.read("out/records.jsonl");
    assert!(kept.split_inclusive('\n').filter(|line| line.ends_with('\n')).all(|line| records.contains(line)));
    scratch.batch("--out unbroken", 0);
    assert_eq!(scratch.untimed("out"), scratch.untimed("unbroken"));
    assert_eq!(scratch.read("out/levels.sok"), scratch.read("unbroken/levels.sok"));
}

/// The jobs that have a whole line in the journal.
fn durable(scratch: &Scratch) -> usize {
    scratch
        .read(JOURNAL)
        .split_inclusive('\n')
        .filter(|line| line.starts_with("{\"job\"") && line.ends_with('\n'))
        .count()
}

fn kill(mut batch: Child) {
    batch.kill().unwrap();
    batch.wait().unwrap();
}

#[test]
fn after_a_kill_the_same_command_finishes() {
    for lines in [1, 3, 6] {
        let scratch = endless();
        let batch = scratch.start("--out out --threads 2");
        scratch.await_lines("out/records.jsonl", lines);
        kill(batch);
        assert!(durable(&scratch) >= lines);
        assert_finishes(&scratch, 8 - durable(&scratch), &scratch.read("out/records.jsonl"));
    }
}

#[test]
fn a_torn_or_damaged_line_costs_only_its_job() {
    type Damage = fn(&str) -> String;
    let damages: [(Damage, usize); 6] = [
        (|journal| journal.replacen("\"expanded\":3000", "\"expanded\":3001", 1), 1),
        (|journal| journal[..journal.len() - 1].to_owned(), 1),
        (|journal| journal[..journal.len() - 500].to_owned() + "\0\0\0\0", 1),
        (|journal| journal.to_owned() + "{\"job\":\"0", 0),
        (|journal| journal.replacen("\"records\":[{", "\0\0\0", 1), 1),
        (|journal| journal.replacen("\"solution\":\"", "\"solution\":\"RRRRRRRRRRRRRRRRRRRR", 2), 2),
    ];
    for (damage, missing) in damages {
        let scratch = Scratch::new(PLAN);
        scratch.batch("--out out", 0);
        scratch.write(JOURNAL, damage(&scratch.read(JOURNAL)));
        scratch.write("out/records.jsonl", &scratch.read("out/records.jsonl")[..2000]);
        assert_finishes(&scratch, missing, "");
        assert_finishes(&scratch, 0, &scratch.read("out/records.jsonl"));
    }
}

/// A limit on the size of files fails a write part of the way through, as a full disk does, and needs no privilege.
#[test]
fn after_a_full_disk_the_same_command_finishes() {
    for blocks in [0, 1, 8, 16] {
        let scratch = Scratch::new(PLAN);
        let ran = scratch.shell(&format!("ulimit -f {blocks}; \"$0\" batch plan.toml --out out"));
        assert!(ran.code == Some(2) && ran.err.contains("cannot write out/"), "{:?}: {}", ran.code, ran.err);
        assert!(durable(&scratch) < 8 && (durable(&scratch) > 0) == (blocks > 1), "{blocks}");
        assert_finishes(&scratch, 8 - durable(&scratch), &scratch.read("out/records.jsonl"));

        let whole = scratch.read("out/records.jsonl");
        assert_eq!(scratch.shell("ulimit -f 4; \"$0\" batch plan.toml --out out").code, Some(2));
        assert_eq!(scratch.read("out/records.jsonl"), whole);
    }
}

#[test]
fn a_second_batch_is_refused_while_the_first_runs() {
    for (first, journal, later_flags) in
        [("", "1-of-1", ["", "--merge", "--shard 1/2"]), ("--shard 9/9", "9-of-9", ["", "--merge", "--shard 9/9"])]
    {
        let scratch = endless();
        let batch = scratch.start(&format!("--out out {first}"));
        scratch.await_lines(&format!("out/journal/{journal}.jsonl"), 1);
        let refusals =
            later_flags.map(|second| scratch.run(&format!("batch plan.toml --out out --deadline 5s {second}")));
        kill(batch);
        assert!(refusals.iter().all(|ran| ran.code == Some(2) && ran.err.contains("running in out")));
    }
}

#[test]
fn a_job_that_a_signal_or_the_deadline_cuts_short_keeps_its_level_apart_and_runs_again() {
    let scratch = endless();
    let mut batch = scratch.start("--out out --threads 9");
    scratch.await_lines("out/records.jsonl", 8);
    assert!(Command::new("kill").args(["-TERM", &batch.id().to_string()]).status().unwrap().success());
    assert_eq!(batch.wait().unwrap().code(), Some(130));
    let finished = scratch.read("out/records.jsonl");
    assert_eq!(finished.lines().count(), 8);

    let ran = scratch.batch("--out out --deadline 1s", 1);
    assert!(ran.err.contains("1 to run") && ran.err.contains("8 jobs finished, 1 not finished"), "{}", ran.err);
    assert!(scratch.run("verify out/unfinished.jsonl").out.contains(": ok, "));
    assert_finishes(&scratch, 0, &finished);
    assert!(!scratch.path("out/unfinished.jsonl").exists());
}

/// Starts a `gen` that takes some seconds, and waits until it has opened `out/level.sok`.
fn start_gen(scratch: &Scratch, shell_prefix: &str) -> Child {
    let script = format!(
        "{shell_prefix} exec \"$0\" gen --maze xsokoban/1 --search walk --order h1 --no-rate --solver none --time 3s --out out/level.sok"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_sokobeta")]).current_dir(scratch.path("")).stderr(Stdio::piped());
    let mut child = shell.spawn().unwrap();
    while !scratch.path("out").read_dir().is_ok_and(|mut files| files.next().is_some()) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

#[test]
fn results_outlive_a_rename_that_fails() {
    let scratch = Scratch::new("");
    let child = start_gen(&scratch, "");
    scratch.write("out/level.sok/in the way", "");
    let ran = Ran::from(child.wait_with_output().unwrap());
    assert!(ran.code == Some(2) && ran.err.contains("the results are kept in out/level.partial.sok"), "{}", ran.err);
    assert_eq!(scratch.run("verify out/level.partial.sok").code, Some(0));
}

#[test]
fn a_hangup_that_was_ignored_stays_ignored() {
    let scratch = Scratch::new("");
    let mut child = start_gen(&scratch, "trap '' HUP;");
    std::thread::sleep(Duration::from_millis(500));
    assert!(Command::new("kill").args(["-HUP", &child.id().to_string()]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert!(scratch.read("out/level.sok").contains("stop=time"));
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_limit_on_address_space_a_search_ends_with_its_best_level() {
    let arguments = "gen --maze xsokoban/53 --order h1 --search bfs --expansions 1000M --no-rate --solver none --threads 2 --format json";
    let ran = Scratch::new("").shell(&format!("ulimit -v 120000; exec \"$0\" {arguments}"));
    assert_eq!((ran.code, ran.record()["stop"].as_str()), (Some(0), Some("memory")), "{}", ran.err);
}

#[test]
fn time_spent_suspended_is_not_charged_to_a_budget() {
    let arguments =
        "gen --maze xsokoban/53 --search walk --order h1 --time 2s --solver none --no-rate --format json -q";
    let program = crate::program::command(arguments).spawn().unwrap();
    let begun = std::time::Instant::now();
    for (pause, signal) in [(1, "-STOP"), (3, "-CONT")] {
        std::thread::sleep(Duration::from_secs(pause));
        assert!(Command::new("kill").args([signal, &program.id().to_string()]).status().unwrap().success());
    }
    let record = Ran::from(program.wait_with_output().unwrap()).record();
    let charged = record["search_seconds"].as_f64().unwrap();
    assert!(charged > 1.5 && charged + 2.0 < begun.elapsed().as_secs_f64(), "{charged} of {:?}", begun.elapsed());
}

#[test]
fn an_order_that_memory_has_lowered_is_said() {
    let within = |memory: &str| {
        let flags = "--search gbfs --expansions 50 --solver none --no-rate --threads 1 -q";
        crate::program::run(&format!("gen --maze xsokoban/4 {flags} --memory {memory}")).err
    };
    // No limit may lead to an order that is then refused.
    for limit in 17..=24 {
        let said = within(&format!("{limit}MiB"));
        assert!(said.contains("lowered the default order from novelty,4C,h") && !said.contains("error"), "{said}");
    }
    assert_eq!(within("1GiB"), "");
}

#[test]
fn a_job_that_was_cut_after_all_of_a_tasks_time_is_not_submitted_again() {
    let scratch =
        Scratch::new("[[job]]\nmaze = 'xsokoban/53'\nsearch = 'walk'\norder = 'h1'\nexpansions = 10_000_000_000");
    scratch.batch("--out out --deadline 1s", 1);
    // With no programs in its path, it cannot ask a cluster that this machine may belong to.
    let sized = |minutes: u32, code: i32| {
        let ran = scratch
            .shell(&format!("PATH=/nowhere \"$0\" batch plan.toml --out out --slurm --dry-run -- --time={minutes}"));
        assert_eq!(ran.code, Some(code), "{}", ran.err);
        ran.err
    };
    assert!(sized(1, 0).contains("this job alone may need longer"));
    // A line with no checksum is believed, as those of release 0.1.0 have none.
    let journal = scratch.read(JOURNAL);
    let entry: serde_json::Value = serde_json::from_str(journal.lines().last().unwrap()).unwrap();
    assert!(entry["seconds_lost"].as_f64().unwrap() > 0.0);
    let longer = serde_json::json!({"job": entry["job"], "state": "cut", "records": [], "seconds_lost": 58.0});
    scratch.write(JOURNAL, format!("{journal}{longer}\n"));
    assert!(sized(1, 2).contains("it was cut short before"));
    sized(2, 0);
}
