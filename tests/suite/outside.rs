//! Outside solvers: small scripts that answer, hang, crash and lie.

#![cfg(unix)]

use std::path::Path;
use std::time::Duration;

use serde_json::json;
use sokobeta::{Budget, Control, Status, Verdict, solve};

use crate::program::{command, feed, run_in};

const LEVEL: &str = "#######\n#@ $ .#\n#######\n";

/// Runs `script` with the level, the scratch folder, the seconds and a folder that outlives the run as `$1` to `$4`.
fn judged_by(script: &str, kept: &Path, time: Duration, control: &Control) -> Verdict {
    let path = kept.join("a solver.sh");
    std::fs::write(&path, script).unwrap();
    let solver = format!("cmd:sh '{}' {{level}} {{dir}} {{seconds}} '{}'", path.display(), kept.display());
    solve(&LEVEL.parse().unwrap(), &solver.parse().unwrap(), Budget::time(time), control).unwrap()
}

fn judged(script: &str, time: Duration) -> Verdict {
    judged_by(script, tempfile::tempdir().unwrap().path(), time, &Control::default())
}

const AMPLE: Duration = Duration::from_secs(60);
const BRIEF: Duration = Duration::from_millis(500);

#[test]
fn an_answer_is_found_in_the_output_or_in_a_file() {
    for script in [
        "echo rRR",
        "echo searching; echo 'Solution: r2R'; echo done",
        "printf 'Solution:\\nrR\\nR\\n' >&2",
        "printf 'found \\033[1mrrr\\033[0m in 3 steps'",
        "printf '\\033]0;a title\\007found\\trRR\\t3'",
        "printf 'searching\\rrRR\\033(B'",
        "printf 'Solution:\\r\\nrR\\r\\nR\\r\\n'",
        "echo r; echo; echo rRR; exit 1",
        "(cat \"$1\"; echo Solution; echo rRR) > \"$2/out.sok\"",
        "printf 'Solution\\nrRR\\n' >> \"$1\"",
        "echo rRR > \"$2/steps.SOK\"",
        "grep -qF '#@ $ .#' \"$1\" && test \"$3\" = 60 && echo rRR",
    ] {
        let verdict = judged(script, AMPLE);
        assert_eq!(
            (verdict.solution.map(|found| found.to_string()), verdict.optimal),
            (Some("rRR".to_owned()), false),
            "{script}"
        );
    }
}

#[test]
fn a_crash_a_lie_or_an_early_exit_is_a_failure_and_never_a_timeout() {
    for (script, time, cause) in [
        ("kill -SEGV $$", AMPLE, "signal"),
        ("echo out of luck; exit 3", AMPLE, "(exit status: 3); its last line was \"out of luck\""),
        ("exit 0", AMPLE, "no answer"),
        ("echo rR", AMPLE, "wrong: the solution leaves 1 box off goal"),
        ("printf 'Solution\\nlll\\n' >> \"$1\"", AMPLE, "wrong: step 1"),
        ("echo rRRR; test $3 -ge 30 || sleep 100", 2 * BRIEF, "wrong: step 4"),
    ] {
        let verdict = judged(script, time);
        assert_eq!((verdict.status, &verdict.solution), (Status::Failed, &None), "{script}");
        assert!(verdict.failure.as_ref().unwrap().contains(cause), "{script}: {verdict:?}");
    }
}

#[test]
fn a_program_that_hangs_or_babbles_times_out() {
    for script in ["sleep 100", "trap '' TERM INT; sleep 100", "exec >&- 2>&-; sleep 100", "yes thinking"] {
        let verdict = judged(script, BRIEF);
        assert!(
            verdict.status == Status::Timeout && verdict.time >= BRIEF && verdict.time < AMPLE,
            "{script}: {verdict:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn its_children_end_with_it() {
    let children = "sleep 100 & echo $! > \"$4/ids\"; (sleep 100 & echo $! >> \"$4/ids\")";
    let detached = "setsid sleep 100 & echo $! >> \"$4/ids\"";
    for (script, time, count) in
        [(format!("{children}; {detached}; wait"), 4 * BRIEF, 3), (format!("{children}; echo rRR"), AMPLE, 2)]
    {
        let kept = tempfile::tempdir().unwrap();
        judged_by(&script, kept.path(), time, &Control::default());
        await_end(kept.path(), count);
    }
}

/// Waits until the processes that are listed in `ids` have ended.
#[cfg(target_os = "linux")]
#[track_caller]
fn await_end(folder: &Path, count: usize) {
    let ids = std::fs::read_to_string(folder.join("ids")).unwrap();
    assert_eq!(ids.lines().count(), count);
    await_that(|| ids.lines().all(|id| crate::support::process::memory(id.parse().unwrap(), "VmRSS:").is_none()));
}

#[cfg(target_os = "linux")]
#[track_caller]
fn await_that(holds: impl Fn() -> bool) {
    let begun = std::time::Instant::now();
    while !holds() {
        assert!(begun.elapsed() < Duration::from_secs(20), "waited in vain");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn it_ends_when_sokobeta_is_killed_and_leaves_no_folder() {
    let folder = tempfile::tempdir().unwrap();
    let script =
        "sleep 100 & echo $! > $2/ids; setsid sleep 100 & echo $! >> $2/ids; sleep 2; echo $1 > $2/ready; wait";
    std::fs::write(folder.path().join("solver.sh"), script).unwrap();
    let solver = format!("cmd:sh solver.sh {{dir}} {}", folder.path().display());
    let mut program = command("solve xsokoban/1 --solver").arg(solver).current_dir(&folder).spawn().unwrap();
    let scratch = || std::fs::read_to_string(folder.path().join("ready")).unwrap_or_default();
    await_that(|| !scratch().is_empty());
    program.kill().unwrap();
    program.wait().unwrap();
    await_end(folder.path(), 2);
    await_that(|| !Path::new(scratch().trim()).exists());
}

#[test]
fn it_finds_relative_paths_and_leaves_no_files() {
    let top = tempfile::tempdir().unwrap();
    let here = top.path().join("here");
    std::fs::create_dir_all(here.join("bin")).unwrap();
    for (path, text) in [("../above", "rRR"), ("steps", "rRR"), ("bin/solver", "cat steps"), ("solutions.sok", "mine")]
    {
        std::fs::write(here.join(path), text).unwrap();
    }
    std::os::unix::fs::symlink("/bin/sh", here.join("bin/sh")).unwrap();
    for solver in [
        "bin/sh bin/solver",
        "./bin/sh -c 'touch times.txt; cat ../above'",
        "sh -c 'cat .$(echo .)/ab$(echo ove); echo spoilt > st$(echo eps)'",
        "sh -c 'touch ../litter; echo rRR > solution$(echo s).sok'",
    ] {
        let solver = format!("cmd:{solver} {{level}}");
        let ran = feed(command("solve - --format json --solver").arg(&solver).current_dir(&here), LEVEL);
        assert_eq!(ran.record()["solution"], "rRR", "{solver}: {}", ran.err);
        assert_eq!([top.path(), &here].map(|folder| folder.read_dir().unwrap().count()), [2, 3], "{solver}");
        assert_eq!(std::fs::read_to_string(here.join("solutions.sok")).unwrap(), "mine");
        assert_eq!(std::fs::read_to_string(here.join("steps")).unwrap(), "rRR");
    }
    let mut program = command("solve - --format json --solver");
    program.arg("cmd:sh -c 'sleep 0.1; echo rRR > solutions.sok' {level}").current_dir(&here);
    assert_eq!(feed(&mut program, LEVEL).record()["solution"], "rRR");
}

#[test]
fn an_early_exit_under_a_short_budget_is_a_timeout_only_for_a_program_that_works() {
    let judged = |script: &str| {
        let solver = format!("cmd:sh -c '{script}' {{seconds}} {{level}}").parse().unwrap();
        let board = "8#|#@  $ .#|8#".parse().unwrap();
        solve(&board, &solver, Budget::time(Duration::from_millis(990)), &Control::default()).unwrap().status
    };
    assert_eq!(judged("if grep -qF \"#@ $\" $1; then echo rRR; fi"), Status::Timeout);
    assert_eq!(judged("sleep 100 & exit 0"), Status::Failed);
}

#[test]
fn a_program_that_breaks_under_a_short_limit_works_with_any_budget() {
    // Festival does this on one core.
    let solver = "cmd:sh -c 'test $0 -ge 24 && echo R rRR found; exit 0' {seconds} {level}";
    let folder = tempfile::tempdir().unwrap();
    let job = "[[job]]\nmaze = 'xsokoban/1'\nhuman = true\nsolver-time = '5s'";
    std::fs::write(folder.path().join("plan.toml"), format!("{job}\nsolver = \"{solver}\"")).unwrap();
    let ran = run_in(folder.path(), "batch plan.toml --dry-run");
    assert_eq!(ran.code, Some(0), "{}", ran.err);
    // This maze has no other level than the given one.
    for arguments in ["solve - --time 5s --solver", "gen --maze - --time 3s --solver-time 5s --against"] {
        let ran = feed(command(arguments).args([solver, "--format", "json"]), "#####\n#@$.#\n#####");
        assert!(ran.code == Some(0) && ran.record()["solution"] == "R", "{arguments}: {}", ran.err);
    }
    assert_eq!(judged("sleep $3; echo rRR", BRIEF).status, Status::Timeout);
}

#[test]
fn a_program_that_works_under_a_short_limit_is_told_its_real_time() {
    let solver = "cmd:sh -c 'test {seconds} = 10 && echo rRR' {level}".parse().unwrap();
    let budget = Budget::time(Duration::from_millis(9_500));
    assert_eq!(solve(&LEVEL.parse().unwrap(), &solver, budget, &Control::default()).unwrap().status, Status::Solved);
}

#[test]
fn its_paths_look_like_no_option_and_hold_in_any_folder() {
    // YASS takes an argument that begins with a slash or a hyphen for an option, and saves its answer beside the level.
    let no_options = "for word in \"$1\" \"$2\"; do case $word in /* | -*) exit; esac; done";
    for folder in [".", "/", "\"$4\"", "\"$2\""] {
        let script = format!(
            "{no_options}; cd {folder} && test -d \"$2\" && test -f \"$1\" && echo rRR > \"${{1%.*}}, solved.sok\""
        );
        assert_eq!(judged(&script, AMPLE).status, Status::Solved, "{folder}");
    }
    let mounts = "cmd:sh -c 'case $0 in /*/scratch*/data) echo rRR; esac' {dir}:/data";
    assert_eq!(feed(command("solve - --format json --solver").arg(mounts), LEVEL).record()["solution"], "rRR");
}

#[test]
fn many_threads_do_not_starve_it_of_memory() {
    let solver = "cmd:sh -c 'head -c 60000000 /dev/zero | tail -c 60000000 | sleep 0.3; echo rRR' {level}";
    let mut program = command("solve - --format json --threads 4 --memory 160MiB --solver");
    let records = feed(program.arg(solver), &format!("{LEVEL}\n").repeat(4)).records();
    assert_eq!(records.iter().filter(|record| record["solver_status"] == "solved").count(), 4);
}

#[test]
fn the_check_of_a_plan_tries_it() {
    let folder = tempfile::tempdir().unwrap();
    for (program, flags, code, said) in [
        ("echo rRR", "--dry-run", 0, "1 job, 1 to run"),
        ("false", "--dry-run", 2, "cmd:false {level}: it failed on a level of two pushes"),
        ("false", "--out broken", 1, "warning: cmd:false {level}: it failed"),
        ("no-such-solver", "--dry-run", 2, "cannot run no-such-solver"),
    ] {
        let job = "[[job]]\nmaze = 'xsokoban/1'\nhuman = true\nno-rate = true";
        std::fs::write(folder.path().join("plan.toml"), format!("{job}\nsolver = 'cmd:{program} {{level}}'")).unwrap();
        let ran = run_in(folder.path(), &format!("batch plan.toml {flags}"));
        assert!(ran.code == Some(code) && ran.err.contains(said), "{program}: {:?} {}", ran.code, ran.err);
    }
}

#[test]
fn it_is_held_to_the_memory_limit() {
    let script = "head -c 200000000 /dev/zero | tail -c 200000000 | sleep 100";
    let kept = tempfile::tempdir().unwrap();
    assert_eq!(judged_by(script, kept.path(), AMPLE, &Control::default().with_memory(50 << 20)).status, Status::Memory);
}

#[test]
fn no_shell_reads_the_template() {
    let folder = tempfile::tempdir().unwrap();
    let mut program = command("solve - --format json");
    let ran = feed(
        program.args(["--solver", "cmd:echo {level} ; touch made $(touch made) > made rRR"]).current_dir(&folder),
        LEVEL,
    );
    assert_eq!(
        (ran.code, &ran.record()["solution"], &ran.record()["solver_expanded"]),
        (Some(0), &json!("rRR"), &json!(null))
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_missing_program_fails_the_command_but_the_level_is_written() {
    let mut program = command("gen --maze - --expansions 10 --format json -q");
    let ran = feed(program.args(["--solver", "cmd:./no-such-solver {level}"]), LEVEL);
    assert_eq!((ran.code, &ran.record()["solver_status"]), (Some(1), &json!("failed")));
    assert!(ran.record()["solution"].is_string() && ran.err.contains("cannot run ./no-such-solver"), "{}", ran.err);
}

#[test]
fn a_crash_on_a_harder_level_is_not_tried_again_with_more_time() {
    let kept = tempfile::tempdir().unwrap();
    let script = "if grep -qF '#@ $ .#' \"$1\"; then echo rRR; elif test \"$3\" = 30; then sleep 9; else exit 3; fi";
    std::fs::write(kept.path().join("s.sh"), script).unwrap();
    let solver = format!("cmd:sh '{}' {{level}} {{dir}} {{seconds}}", kept.path().join("s.sh").display());
    let (board, budget) = ("8#|#@ $  .#|8#".parse().unwrap(), Budget::time(Duration::from_secs(2)));
    assert_eq!(solve(&board, &solver.parse().unwrap(), budget, &Control::default()).unwrap().status, Status::Failed);
}

#[cfg(target_os = "linux")]
#[test]
fn a_solver_that_leaves_a_child_behind_works_where_sokobeta_adopts_it() {
    use std::os::unix::process::CommandExt;

    let mut program = command("solve - --solver");
    program.arg("cmd:sh -c 'sleep 5 & echo rRR' {level}");
    // SAFETY: `prctl` is a plain system call, and takes no lock.
    unsafe {
        program.pre_exec(|| {
            libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
            Ok(())
        });
    }
    let ran = feed(&mut program, LEVEL);
    assert_eq!(ran.code, Some(0), "{}", ran.err);
}
