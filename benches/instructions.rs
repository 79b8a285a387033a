//! The instructions that fixed runs take, counted by Valgrind, beside those of another build.
//!
//! `PEER_BUILD=path/to/sokobeta cargo bench --bench instructions [-- beta|auto|small|archive]`

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, ExitCode};

use serde_json::Value;

/// Each part's name and command. The budgets are in expansions, since Valgrind would stretch one in time.
const PARTS: [(&str, &str); 4] = [
    ("beta", "gen --maze xsokoban/2 --order novelty,4C,h --expansions 200k"),
    ("auto", "solve xsokoban/1-10,22,48,53 --expansions 20k"),
    ("small", "gen --size 10x10 --boxes 4 --pushes 10.. --count 500"),
    ("archive", "gen --maze xsokoban/5 --search archive --order h1 --expansions 150k"),
];

/// The default memory depends on the machine, and some choices of method depend on the memory.
const COMMON_FLAGS: &str = "--threads 1 --memory 2GiB --format json --quiet";
const GEN_FLAGS: &str = "--seed 1 --solver none --no-rate";

/// The fields of a record that show that two builds did the same work. If they did not, the ratio says so.
const COMPARED_FIELDS: [&str; 4] = ["board", "solution", "expanded", "solver_expanded"];

struct Count {
    instructions: u64,
    /// The compared fields of each record.
    results: Vec<[Value; COMPARED_FIELDS.len()]>,
}

fn main() -> ExitCode {
    match compare_builds() {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}

fn compare_builds() -> Result<(), String> {
    let peer_build = common::peer_program("PEER_BUILD");
    for (name, command) in PARTS {
        if !common::is_wanted(name) {
            continue;
        }
        let own = count(env!("CARGO_BIN_EXE_sokobeta").as_ref(), command)?;
        let mut line = format!("{name:8} {:7.1}M instructions", own.instructions as f64 / 1e6);
        if let Some(peer_build) = &peer_build {
            let peer = count(peer_build, command)?;
            let ratio = own.instructions as f64 / peer.instructions as f64;
            line += &format!(", the peer {:7.1}M: a ratio of {ratio:.3}", peer.instructions as f64 / 1e6);
            if own.results != peer.results {
                line += ", but for other work: the boards, solutions or expansions differ";
            }
        }
        println!("{line}");
    }
    Ok(())
}

/// Runs `program` under Cachegrind, which without its simulation of the caches only counts instructions.
fn count(program: &Path, command: &str) -> Result<Count, String> {
    let folder = tempfile::tempdir().unwrap();
    let profile = folder.path().join("profile");
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--quiet", "--tool=cachegrind", "--cache-sim=no"]);
    valgrind.arg(format!("--cachegrind-out-file={}", profile.display()));
    valgrind.arg(program).args(command.split(' ')).args(COMMON_FLAGS.split(' '));
    if command.starts_with("gen ") {
        valgrind.args(GEN_FLAGS.split(' '));
    }
    let output = valgrind.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            "this benchmark needs valgrind on the PATH; on Debian, `apt install valgrind`".to_owned()
        }
        _ => format!("cannot run valgrind: {error}"),
    })?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(format!("`{} {command}` failed ({}):\n{complaint}", program.display(), output.status));
    }

    let profile = std::fs::read_to_string(profile).unwrap();
    let total = profile.lines().find_map(|line| line.strip_prefix("summary:")?.trim().parse().ok());
    let records = common::program::parse_records(&output.stdout);
    Ok(Count {
        instructions: total.ok_or("Cachegrind's profile has no summary")?,
        results: records.iter().map(|record| COMPARED_FIELDS.map(|field| record[field].clone())).collect(),
    })
}
