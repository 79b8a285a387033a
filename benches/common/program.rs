//! Running the program, with its time and memory.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

pub struct Ran {
    pub out: Vec<u8>,
    pub seconds: f64,
    /// The most bytes that the process held, on Linux.
    pub peak: Option<f64>,
}

impl Ran {
    pub fn records(&self) -> Vec<Value> {
        parse_records(&self.out)
    }

    /// The mean of a field over the records.
    pub fn mean(&self, field: &str) -> f64 {
        let records = self.records();
        records.iter().map(|record| record[field].as_f64().unwrap()).sum::<f64>() / records.len() as f64
    }

    /// The peak memory, or NaN where it cannot be measured.
    pub fn peak_megabytes(&self) -> f64 {
        self.peak.unwrap_or(f64::NAN) / 1e6
    }
}

/// The records of a run with `--format json`.
pub fn parse_records(output: &[u8]) -> Vec<Value> {
    serde_json::Deserializer::from_slice(output).into_iter().map(Result::unwrap).collect()
}

/// Runs `gen` of this build with a fixed seed, and with no solver and no rating after the search.
pub fn generate(arguments: &str) -> Ran {
    Build::own().generate(arguments, 1)
}

pub fn run(arguments: &str, folder: &Path) -> Ran {
    Build::own().run(arguments, folder)
}

/// The file of a sokobeta program.
pub struct Build(PathBuf);

impl Build {
    fn own() -> Self {
        Self(env!("CARGO_BIN_EXE_sokobeta").into())
    }

    /// This build, and then the one that `PEER_BUILD` names, if any.
    pub fn all() -> Vec<Self> {
        std::iter::once(Self::own()).chain(super::peer_program("PEER_BUILD").map(Self)).collect()
    }

    /// The runs of each build. They take turns, so that a busy spell of the machine slows them alike.
    pub fn take_turns(builds: &[Self], turns: usize, mut run: impl FnMut(&Self) -> Ran) -> Vec<Vec<Ran>> {
        let mut runs: Vec<Vec<Ran>> = builds.iter().map(|_| Vec::new()).collect();
        for _ in 0..turns {
            builds.iter().zip(&mut runs).for_each(|(build, runs)| runs.push(run(build)));
        }
        runs
    }

    pub fn generate(&self, arguments: &str, seed: usize) -> Ran {
        self.run(&format!("gen --seed {seed} --solver none --no-rate --format json {arguments}"), Path::new("."))
    }

    pub fn run(&self, arguments: &str, folder: &Path) -> Ran {
        let mut program = Command::new(&self.0);
        // A file takes the output, since a reader of a pipe would compete for the cores.
        let out = tempfile::NamedTempFile::new().unwrap();
        program.args(arguments.split(' ')).arg("--quiet").current_dir(folder).stdout(out.reopen().unwrap());
        let begun = Instant::now();
        let mut child = program.spawn().unwrap();
        let process = child.id();
        let waiter = std::thread::spawn(move || (child.wait().unwrap(), begun.elapsed()));
        let mut peak = None;
        while let Some(so_far) = crate::support::process::memory(process, "VmHWM:") {
            peak = Some(so_far as f64);
            std::thread::sleep(Duration::from_millis(20));
        }
        let (status, time) = waiter.join().unwrap();
        assert!(status.success(), "{arguments}: {status}");
        Ran { out: std::fs::read(out).unwrap(), seconds: time.as_secs_f64(), peak }
    }
}
