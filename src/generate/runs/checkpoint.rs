//! Saving a long run between its rounds, so that it can go on after the process has ended.
//!
//! A checkpoint is a line that describes it, and a line with the search's own state. It only spares work. One that is
//! damaged, or that another version of the program wrote, is passed over, and the run begins again.

use std::hash::BuildHasher;
use std::path::PathBuf;
use std::time::Duration;

use rustc_hash::FxBuildHasher;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::run::Run;
use crate::atomic_file::AtomicFile;

/// What a run has used of its budget.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::generate) struct Spent {
    pub expansions: u64,
    pub time: Duration,
}

#[derive(Serialize, Deserialize)]
struct Heading {
    version: String,
    spent: Spent,
    checksum: u64,
}

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn path(run: &Run<'_>) -> Option<PathBuf> {
    Some(run.control.checkpoints()?.folder.join(format!("{:016x}-{}.jsonl", run.seed, run.number)))
}

fn checksum(spent: Spent, state: &str) -> u64 {
    FxBuildHasher.hash_one((spent.expansions, spent.time, state))
}

/// Saves the state that `state` gives, if the run's control has a folder for it.
pub(super) fn save(run: &Run<'_>, spent: Spent, state: impl FnOnce() -> Option<String>) {
    let Some((path, checkpoints)) = path(run).zip(run.control.checkpoints()) else { return };
    let Some(state) = state() else { return };
    let heading = Heading { version: VERSION.to_owned(), spent, checksum: checksum(spent, &state) };
    let heading = serde_json::to_string(&heading).expect("a heading is plain data");
    if let Err(error) = AtomicFile::write_whole(&path, format!("{heading}\n{state}\n").as_bytes()) {
        checkpoints.failure.get_or_init(|| error.to_string());
    }
}

/// The state that was last saved for this run, and what had been spent by then.
pub(in crate::generate) fn load<S: DeserializeOwned>(run: &Run<'_>) -> Option<(Spent, S)> {
    let text = std::fs::read_to_string(path(run)?).ok()?;
    let (heading, state) = text.trim_end().split_once('\n')?;
    let heading: Heading = serde_json::from_str(heading).ok()?;
    if heading.version != VERSION || heading.checksum != checksum(heading.spent, state) {
        return None;
    }
    Some((heading.spent, serde_json::from_str(state).ok()?))
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, OnceLock};

    use super::*;
    use crate::control::{Budget, Checkpoints, Control};

    #[test]
    fn only_an_undamaged_checkpoint_of_the_same_run_and_version_is_loaded() {
        let folder = tempfile::tempdir().unwrap();
        let checkpoints = Checkpoints { folder: folder.path().join("job"), failure: OnceLock::new() };
        let control = &Control::default().with_checkpoints(Arc::new(checkpoints));
        let run =
            Run { seed: 1, number: 0, budget: Budget::default(), ends_when_feasible: false, control, report: &|_| {} };
        save(&run, Spent { expansions: 4321, time: Duration::from_secs(5) }, || Some("[7777,8]".to_owned()));
        let loaded = |run: &Run<'_>| load::<[u32; 2]>(run).map(|(spent, state)| (spent.expansions, state));
        assert_eq!(loaded(&run), Some((4321, [7777, 8])));
        assert_eq!([Run { seed: 2, ..run }, Run { number: 1, ..run }].each_ref().map(loaded), [None, None]);

        let file = path(&run).unwrap();
        let text = std::fs::read_to_string(&file).unwrap();
        for (old, new) in [("7777,", "7778,"), (":4321,", ":4322,"), (VERSION, "0.0.1"), ("8]", "")] {
            std::fs::write(&file, text.replace(old, new)).unwrap();
            assert_eq!(loaded(&run), None, "{old}");
        }
    }
}
