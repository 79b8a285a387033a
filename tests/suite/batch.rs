//! What a batch makes.

use serde_json::{Value, json};

use crate::folder::{Scratch, untimed};

const PLAN: &str = "
name = 'trial'
[defaults]
maze = 'xsokoban/1-2'
expansions = 1500
solver = 'optimal'
solver-expansions = 300
[[job]]
order = ['novelty,4C,h', 'h2']
seed = [1, 2, 3]
";

const SMALL: &str = "#######\n#@ $ .#\n# $  .#\n#     #\n#######\n";

#[test]
fn its_records_are_those_of_gen_and_each_maze_has_its_tables_built_once() {
    let more = "[[job]]\nsearch = 'walk'\norder = 'h1'\nno-rate = true\nseed = 4\n[[job]]\nruns = 2\nseed = 5\n";
    let scratch = Scratch::new(&format!("{PLAN}{more}"));
    scratch.batch("--out out --threads 3", 0);
    let flags = ["novelty,4C,h", "h2"]
        .into_iter()
        .flat_map(|order| [1, 2, 3].map(|seed| format!("--order {order} --seed {seed}")));
    let alone = flags
        .chain(["--search walk --order h1 --no-rate --seed 4", "--runs 2 --seed 5"].map(String::from))
        .flat_map(|flags| {
            let budgets = "--expansions 1500 --solver optimal --solver-expansions 300";
            scratch.run(&format!("gen --maze xsokoban/1-2 {flags} {budgets} --format json")).records()
        });
    let mut records = scratch.untimed("out");
    for record in &mut records {
        record["method"] = Value::Null;
    }
    assert_eq!(records, alone.map(untimed).collect::<Vec<_>>());
    assert_eq!(scratch.records("out").iter().filter(|record| record["table_seconds"] != json!(0.0)).count(), 2);

    for file in ["records.jsonl", "records.csv", "levels.sok", ""] {
        assert_eq!(scratch.run(&format!("verify out/{file}")).out.matches(": ok, ").count(), 16, "{file}");
    }
    let about: Value = serde_json::from_str(&scratch.read("out/batch.json")).unwrap();
    assert_eq!(about["program"], concat!("sokobeta ", env!("CARGO_PKG_VERSION")));
    assert_eq!(about["runs"][0]["machine"]["architecture"], std::env::consts::ARCH);
    assert_eq!(scratch.read("out/plan.toml"), scratch.read("plan.toml"));
}

#[test]
fn the_summary_has_the_means_of_the_records_and_a_human_row() {
    let scratch = Scratch::new(&format!("{PLAN}[[job]]\nhuman = true\nname = '=1+1'\n"));
    scratch.batch("--out out", 0);
    let rows = scratch.table("out/summary.csv");
    let records = scratch.records("out");
    for (row, records) in rows.iter().zip(records.chunks(6)).take(2) {
        let mean = |field: &str| records.iter().map(|record| record[field].as_f64().unwrap()).sum::<f64>() / 6.0;
        let solved = |pair: &[Value]| pair.iter().filter(|record| record["solver_status"] == "solved").count() as f64;
        let counts: Vec<f64> = records.chunks(2).map(solved).collect();
        let [sum, squares] = [1, 2].map(|power| counts.iter().map(|count| count.powi(power)).sum::<f64>());
        let plain = ["expanded", "h1", "h4", "c2", "c4", "sampled_h3", "sampled_c3", "pushes"]
            .map(|field| (field, mean(field)));
        for (column, expected) in plain.into_iter().chain([
            ("sampled_c4_of_means", (mean("sampled_h4") - mean("sampled_h3")).max(0.0)),
            ("solved", sum / 3.0),
            ("solved_sd", ((squares - sum * sum / 3.0) / 2.0).sqrt()),
            ("seeds", 3.0),
            ("mazes", 2.0),
        ]) {
            assert!((row[column].parse::<f64>().unwrap() - expected).abs() < 1e-4, "{column}: {row:?}");
        }
    }
    assert!(rows.iter().any(|row| !["", "0.0"].contains(&&*row["solved_sd"])), "the budget must divide the seeds");
    let human = ["method", "h1", "h4", "sampled_h4", "solved_sd"].map(|column| &*rows[2][column]);
    assert_eq!((rows.len(), human), (3, ["'=1+1", "99.0", "106.5", "", ""]));
}

#[test]
fn an_extended_plan_runs_only_its_new_jobs_and_a_changed_job_runs_again() {
    let plan = |seeds: &str, expansions: u32| {
        format!("[[job]]\nmaze = 'own.sok'\norder = 'h'\nseed = {seeds}\nexpansions = {expansions}")
    };
    let scratch = Scratch::new(&plan("[1, 2]", 50));
    scratch.write("own.sok", SMALL);
    scratch.batch("--out out", 0);
    let first = scratch.read("out/records.jsonl");

    scratch.write("plan.toml", plan("[1, 2, 3]", 50));
    assert_eq!(scratch.batch("--out out --dry-run", 0).out.matches("done\t").count(), 2);
    assert!(scratch.batch("--out out", 0).err.contains("3 jobs, 1 to run"));
    assert!(scratch.read("out/records.jsonl").starts_with(&first));

    scratch.write("plan.toml", plan("[1, 2]", 5));
    assert!(scratch.batch("--out out", 0).err.contains("3 finished jobs are no longer in the plan"));
    assert_eq!(scratch.records("out").iter().map(|record| &record["expanded"]).collect::<Vec<_>>(), [5, 5]);
    scratch.write("own.sok", SMALL.replace("#     #", "#    ##"));
    assert!(scratch.batch("--out out", 0).err.contains("2 jobs, 2 to run"));

    scratch.write("own.sok", SMALL);
    scratch.write("plan.toml", plan("[1, 2]", 50));
    assert!(scratch.shell("mkdir far && cd far && \"$0\" batch ../plan.toml --out ../out").err.contains("0 to run"));
    assert_eq!(scratch.read("out/records.jsonl"), first);
}

#[test]
fn a_failed_job_stops_no_other_and_is_tried_again() {
    let scratch = Scratch::new(
        "[defaults]\nseed = 1\nexpansions = 50\n[[job]]\nmaze = 'own.sok'\n\
         [[job]]\nmaze = 'xsokoban/20'\norder = '4C'\nmemory = '8MiB'\n\
         [[job]]\nmaze = 'own.sok:1'\nsolver = 'cmd:./missing {level}'",
    );
    scratch.write("own.sok", format!("{SMALL}\n####\n#@*#\n####\n\n#####\n#@?.#\n#####\n\n{SMALL}"));
    let ran = scratch.batch("--out out", 1);
    for cause in
        ["no box can be pulled", "unknown sign", "the highest order that fits", "missing", "2 jobs finished, 4 failed"]
    {
        assert!(ran.err.contains(cause), "{cause}: {}", ran.err);
    }
    let verdicts: Vec<Value> = scratch.records("out").iter().map(|record| record["solver_status"].clone()).collect();
    assert_eq!(verdicts, ["solved", "solved", "failed"]);
    assert!(scratch.batch("--out out", 1).err.contains("6 jobs, 4 to run"));
    assert_eq!(scratch.records("out").len(), 3);
}

#[test]
fn shards_run_side_by_side_and_merge_to_the_whole() {
    let scratch = Scratch::new(&PLAN.replace("seed = [1, 2, 3]", "repeats = 3"));
    let shards = [1, 2].map(|number| scratch.start(&format!("--out out --shard {number}/3")));
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    assert!(scratch.run("report out").err.contains("not merged yet"));
    scratch.batch("--out out --merge", 1);
    assert!(scratch.run("report out").err.contains("have not finished"));
    assert!(scratch.read("out/report.html").contains("out is incomplete"));
    scratch.batch("--out out --shard 3/3", 0);
    assert!(scratch.run("report out").err.contains("jobs have run since"));
    assert!(scratch.batch("--out typo --merge", 2).err.contains("no batch to merge") && !scratch.path("typo").exists());
    scratch.batch("--out out --merge", 0);
    scratch.batch(&format!("--out whole --seed {}", scratch.records("out")[0]["seed"]), 0);
    assert_eq!(scratch.untimed("out"), scratch.untimed("whole"));
}

#[test]
fn each_night_draws_its_seed_and_skips_the_levels_of_earlier_ones() {
    // The small maze is searched to its end, so each night finds the same level on it. On the other, walks with
    // different seeds must not end alike, as they often do on maze 2.
    let scratch = Scratch::new(
        "[[job]]\nmaze = ['own.sok', 'xsokoban/3']\nsearch = 'walk'\norder = 'h1'\nexpansions = 20_000\nsolver = 'none'",
    );
    scratch.write("own.sok", "#######\n#.$@  #\n#######\n");
    scratch.batch("--out ./nights/1 --skip nights", 0);
    assert!(scratch.batch("--out nights/2 --skip nights", 0).err.contains("1 job finished, 1 skipped"));
    assert!(scratch.batch("--out nights/2 --skip nights", 0).err.contains("0 to run"));
    let first = scratch.records("nights/1");
    let second = scratch.records("nights/2");
    assert_eq!((first.len(), second.len(), &second[0]["level"]), (2, 1, &json!("xsokoban/3")));
    assert_ne!(first[1]["seed"], second[0]["seed"]);
    assert!(scratch.read("nights/2/batch.json").contains(&format!("\"seed\": {}", second[0]["seed"])));

    assert_eq!(scratch.run("report nights").code, Some(0));
    assert!(scratch.read("nights/report.html").contains("<b>3</b> levels"));

    scratch.write("mirrored.xsb", "#######\n#@$  .#\n#######\n");
    assert!(scratch.batch("--out other --skip mirrored.xsb", 0).err.contains("1 skipped"));
    assert!(scratch.batch("--out other", 0).err.contains("2 jobs, 1 to run"));
    assert!(scratch.batch("--out other --skip typo", 2).err.contains("cannot read typo"));
    assert!(scratch.batch("--out other --seed 4294967296", 2).err.contains("was begun with the seed"));
}

#[test]
fn a_job_that_memory_cut_short_says_so_and_runs_again_with_more() {
    let scratch = Scratch::new(
        "[[job]]\nmaze = 'xsokoban/2'\nsearch = 'bfs'\norder = 'h1'\nexpansions = 200_000\nsolver = 'none'",
    );
    assert!(scratch.batch("--out out --memory 20MiB -q", 0).err.contains("the memory limit changed its result"));
    assert!(scratch.batch("--out out --memory 20MiB", 0).err.contains("0 to run"));
    assert_eq!(scratch.batch("--out out --memory 1GiB -q", 0).err, "");
    assert_eq!(scratch.records("out")[0]["expanded"], 200_000);
}

#[test]
fn files_that_are_no_batchs_are_not_replaced() {
    let scratch = Scratch::new(PLAN);
    scratch.write("out/levels.sok", SMALL);
    assert!(scratch.batch("--out out", 2).err.contains("levels.sok that would be replaced"));
    assert_eq!(scratch.read("out/levels.sok"), SMALL);
}

#[cfg(target_os = "linux")]
#[test]
fn all_jobs_and_tables_stay_within_one_memory_limit() {
    let scratch = Scratch::new(
        "memory = '64MiB'\n[[job]]\nmaze = 'xsokoban/1-3,53'\norder = 'novelty,h1'\nseed = [1, 2]\ntime = '1h'\nsolver = 'none'",
    );
    let (ran, peak) = crate::program::with_peak_memory(scratch.start("--out out --threads 4"));
    assert_eq!((ran.code, scratch.records("out").len()), (Some(0), 8), "{}", ran.err);
    assert!((16 << 20..=64 << 20).contains(&peak), "{peak} bytes");
}

#[test]
fn a_solution_that_is_added_to_a_level_reaches_its_record() {
    let scratch = Scratch::new("[[job]]\nmaze = \"a.sok\"\nhuman = true\nsolver = \"none\"\n");
    scratch.write("a.sok", "#####\n#@$.#\n#####\n");
    scratch.batch("--out out", 0);
    scratch.write("a.sok", "#####\n#@$.#\n#####\nSolution: R\n");
    scratch.batch("--out out", 0);
    assert_eq!(scratch.records("out")[0]["solution"], "R");
}

#[test]
fn shards_that_are_not_merged_are_no_level_files_but_are_skipped() {
    let arguments = "--size 7x7 --boxes 2 --pushes 3.. --seed 1 --solver none";
    let scratch = Scratch::new("[[job]]\nsize = \"7x7\"\nboxes = 2\npushes = \"3..\"\nseed = 1\nsolver = \"none\"\n");
    scratch.batch("--out all/sh --shard 1/2", 0);
    scratch.batch("--out all/sh --shard 2/2", 0);
    let ran = scratch.run("convert all/sh");
    assert!(ran.out.is_empty() && ran.err.contains("no records yet"), "{}", ran.err);
    let board = |more: &str| scratch.run(&format!("gen {arguments} --format json {more}")).record()["board"].clone();
    assert_ne!(board(""), board("--skip all"));
}

#[test]
fn a_batch_in_the_folder_of_its_mazes_does_not_take_its_own_levels_for_mazes() {
    let scratch = Scratch::new("[[job]]\nmaze = \"lv\"\nseed = [1, 2]\norder = \"h1\"\nexpansions = 10\n");
    scratch.write("lv/a.sok", "#######\n#@ $ .#\n#######\n");
    for flags in ["--shard 1/2", "--shard 2/2", "--merge", "", ""] {
        scratch.batch(&format!("--out lv/out {flags}"), 0);
    }
    assert_eq!(scratch.records("lv/out").len(), 2);
}
