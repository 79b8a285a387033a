//! Commands, flags, output and exit codes.

use std::fs;

use serde_json::json;

use crate::program::{command, feed, run, run_in, run_on};
use crate::support::rules::Puzzle;

const EASY: &str = "######\n#@ $.#\n######\n";
const STUCK: &str = "######\n#$@ .#\n######\n";

/// Any change to what Beta does alters these numbers, so a change that is only for speed must leave them.
#[test]
fn the_main_command_has_one_signature_on_every_instruction_set() {
    for vectors in ["", "avx2", "portable"] {
        let arguments =
            "gen --maze xsokoban/53 --order novelty,4C,h --seed 1 --expansions 20k --solver none --format json";
        let ran = feed(command(arguments).env("SOKOBETA_SIMD", vectors), "");
        let record = ran.record();
        let signature = ["expanded", "generated", "sampled_h1", "sampled_h3", "sampled_h4", "h4"]
            .map(|field| record[field].clone());
        assert_eq!(
            (ran.code, signature),
            (Some(0), [20_000, 124_992, 172, 182, 198, 198].map(|value| json!(value))),
            "{vectors}"
        );
        assert!(Puzzle::new(record["board"].as_str().unwrap()).is_solved_by(record["solution"].as_str().unwrap()));
    }
}

#[test]
fn only_an_unknown_instruction_set_is_warned_of() {
    for (vectors, is_unknown) in [("", false), ("avx2", false), ("portable", false), ("AVX2", true), ("sse", true)] {
        let ran = feed(command("solve - --quiet").env("SOKOBETA_SIMD", vectors), EASY);
        assert_eq!((ran.code, ran.err.contains("SOKOBETA_SIMD")), (Some(0), is_unknown), "{vectors}");
    }
}

#[test]
fn the_main_command_ends_with_its_level_solved() {
    let record = run(
        "gen --maze xsokoban/53 --order novelty,4C,h --seed 2 --expansions 40k --solver-expansions 50k --format json",
    )
    .record();
    assert_eq!((&record["solver"], &record["solver_status"]), (&json!("auto"), &json!("solved")));
}

#[test]
fn a_generated_level_is_rated_solved_and_set_beside_the_human_one() {
    let ran = run("gen --maze xsokoban/1 --order novelty,h2 --expansions 2000 --solver optimal --format json");
    let record = ran.record();
    assert_eq!((ran.code, &record["solver_status"], &record["optimal"]), (Some(0), &json!("solved"), &json!(true)));
    assert_eq!(
        (&record["version"], &record["level"], &record["stop"]),
        (&json!(1), &json!("xsokoban/1"), &json!("expansions"))
    );
    assert!(record["sampled_h4"].as_u64().unwrap() <= record["h4"].as_u64().unwrap());
    assert!(
        ran.err.lines().any(|line| line.split_whitespace().eq("human 88 91 94 94 3 3 0".split(' '))),
        "{}",
        ran.err
    );

    let seed = record["seed"].as_u64().unwrap();
    assert!(seed < 1 << 32 && ran.err.contains(&format!("seed {seed}")));
    let again = run(&format!(
        "gen --maze xsokoban/1 --order novelty,h2 --expansions 2000 --seed {seed} --solver none --no-rate --format json -q"
    ));
    assert_eq!(
        (&again.record()["board"], &again.record()["h1"], again.err.as_str()),
        (&record["board"], &json!(null), "")
    );
}

#[test]
fn a_solver_that_runs_out_fails_solve_but_not_gen() {
    let made = run("gen --maze xsokoban/2 --order h2 --expansions 3000 --no-rate --solver-expansions 1 --format json");
    assert_eq!((made.code, &made.record()["solver_status"]), (Some(0), &json!("timeout")));
    let solved = run_on("solve - --expansions 1 --format json", &made.out);
    assert_eq!((solved.code, &solved.record()["solver_status"]), (Some(1), &json!("timeout")));
}

#[test]
fn several_mazes_come_out_in_order_and_alike_on_any_threads() {
    let [one, three] = [1, 3].map(|threads| run(&format!("gen --maze xsokoban/6,1-3 --order novelty,2C,h --seed 5 --expansions 500 --runs 2 --solver none --no-rate --threads {threads}")).out);
    let sources: Vec<&str> = one.lines().filter_map(|line| line.strip_prefix("Source: xsokoban/")).collect();
    assert_eq!((sources, &one), (vec!["6", "1", "2", "3"], &three));
}

#[test]
fn verify_replays_every_format_and_finds_a_spoilt_solution() {
    let folder = tempfile::tempdir().unwrap();
    for file in ["a.sok", "a.jsonl", "new/A.CSV"] {
        let made = run_in(
            folder.path(),
            &format!("gen --maze xsokoban/1-2 --order h1 --expansions 300 --no-rate --solver none --out {file}"),
        );
        assert_eq!((made.code, made.out.as_str()), (Some(0), ""));
        let checked = run_in(folder.path(), &format!("verify {file}"));
        assert_eq!((checked.code, checked.out.matches(": ok, ").count()), (Some(0), 2), "{}", checked.out);

        let path = folder.path().join(file);
        fs::write(&path, fs::read_to_string(&path).unwrap().replacen("RRR", "RR", 1)).unwrap();
        let checked = run_in(folder.path(), &format!("verify {file}"));
        assert_eq!((checked.code, checked.out.matches(": wrong: ").count()), (Some(1), 1), "{}", checked.out);
    }
    assert_eq!(run_on("verify - --solution rR", EASY).out, "stdin:1: ok, 1 push, 2 moves, cost 2\n");
    assert_eq!(run_on("verify -", EASY).code, Some(1));
}

#[test]
fn one_bad_or_unsolvable_level_does_not_lose_the_others() {
    for (middle, code, statuses) in
        [(STUCK, 1, vec!["solved", "unsolvable", "solved"]), ("#####\n# $.#\n#####\n", 2, vec!["solved", "solved"])]
    {
        let ran = run_on("solve - --format json", &[EASY, middle, EASY].join("\n"));
        let records = ran.records();
        assert_eq!(
            (ran.code, records.iter().map(|record| record["solver_status"].as_str().unwrap()).collect()),
            (Some(code), statuses)
        );
        assert_eq!(records.last().unwrap()["level"], "stdin:3");
    }
}

#[test]
fn bad_input_gets_one_line_that_names_the_cause() {
    for (arguments, input, cause) in [
        ("gen --maze xsokoban/1 --order novelty,5C", "", "unknown feature \"5C\""),
        ("gen --maze xsokoban/1 --order h,,h2", "", "unknown feature \"\""),
        ("gen --maze xsokoban/1 --order decomposition --search archive", "", "no search but bfs"),
        ("rate xsokoban/1 --human --bonus -1", "", "the bonus must be from 0"),
        ("gen --maze xsokoban/1 --search dfs", "", "unknown search \"dfs\""),
        ("gen --maze xsokoban/1 --solver magic", "", "unknown solver \"magic\""),
        ("solve xsokoban/1 --solver cmd:solver", "", "needs a program and {level}"),
        ("gen --maze xsokoban/1 --format png", "", "unknown format \"png\""),
        ("gen --maze xsokoban/1 --out level.png", "", "name a --format"),
        ("gen --maze xsokoban/1 --time soon", "", "expected a time"),
        ("gen --maze xsokoban/1 --expansions 0", "", "expected a whole number"),
        ("gen --maze xsokoban/1 --runs 0", "", "--runs"),
        ("gen --maze xsokoban/1 --memory 1MiB", "", "memory limit of 1.0 MiB"),
        ("gen --maze xsokoban/20 --order 4C --memory 40MiB", "", "the highest order that fits is 3"),
        ("gen", "", "--maze"),
        ("gen --maze xsokoban/91", "", "there is no level 91; the last is 90"),
        ("gen --maze xsokoban/0", "", "levels count from 1"),
        ("gen --maze xsokoban/5-2", "", "runs backwards"),
        ("gen --maze missing.sok", "", "cannot read missing.sok"),
        ("gen --maze -", "####\n#@.#\n####", "no box can be pulled"),
        ("gen --maze -", "####\n#@ #\n####", "no goal"),
        ("gen --maze -", "#########\n#.  #.  #\n#########", "walled off"),
        ("solve -", "just words", "there is no level"),
        ("solve -", "#####\n# $.#\n#####", "stdin:1 (line 1): there is no player"),
        ("solve -", "######\n#@$.@#\n######", "two players"),
        ("solve -", "######\n#@$$.#\n######", "there are more boxes, 2, than goals, 1"),
        ("rate -", "### ##\n#@$ .#\n######", "gap in the wall near row 1, column 4"),
        ("rate -", "\n######\n#@$x.#\n######", "stdin:1 (line 3): the board holds the unknown sign 'x'"),
        ("rate -", "######\n#@$\t.#\n######", "tab"),
        ("rate -", "129#|#@$.#|5#", "limit of 128×128"),
    ] {
        let ran = run_on(arguments, input);
        assert_eq!((ran.code, ran.out.as_str(), ran.err.lines().count()), (Some(2), "", 1), "{arguments}: {}", ran.err);
        assert!(ran.err.starts_with("error: ") && ran.err.contains(cause), "{arguments}: {}", ran.err);
    }
}

#[test]
fn an_existing_file_outlives_a_run_that_has_nothing_to_put_in_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("kept.sok"), EASY).unwrap();
    fs::write(folder.path().join("bad.sok"), "#####\n# $.#\n#####\n").unwrap();
    for arguments in ["solve bad.sok --out kept.sok", "solve kept.sok:1 --out ./kept.sok"] {
        assert_eq!(run_in(folder.path(), arguments).code, Some(2));
        assert_eq!(fs::read_to_string(folder.path().join("kept.sok")).unwrap(), EASY);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command("solve - -q").spawn().unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), [EASY; 50].join("\n").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
}

#[test]
fn rate_prints_a_table_and_mazes_lists_the_set() {
    let words =
        |text: &str| text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>();
    assert_eq!(
        words(&run("rate xsokoban/1").out),
        ["level boxes h1 h2 h3 h4 c2 c3 c4", "xsokoban/1 6 88 91 94 94 3 3 0"]
    );
    assert!(run_on("rate -", STUCK).err.contains("unsolvable"));
    let mazes = words(&run("mazes").out);
    assert_eq!((mazes.len(), mazes[1].as_str()), (91, "xsokoban/1 19x11 6 56"));
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_flags() {
    let complete = |words: &str| {
        let call = format!("COMP_WORDS=(sokobeta {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))");
        let ask = r#"_sokobeta sokobeta "${COMP_WORDS[COMP_CWORD]}"; echo "${COMPREPLY[@]}""#;
        let script = format!("{}\n{call}\n{ask}", run("completions BASH").out);
        let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!([complete("ver"), complete("rate --hu")], ["verify\n", "--human\n"]);
}
