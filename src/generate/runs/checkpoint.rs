//! Saving a long run between its rounds, so that it can go on after the process has ended.
//!
//! A checkpoint is a line that describes it, and a line with the search's own state. It only spares work. One that is
//! damaged, or that another version of the program wrote, is passed over, and the run begins again.

use std::hash::BuildHasher;
use std::time::Duration;

use rustc_hash::FxBuildHasher;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::run::Run;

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

fn name(run: &Run<'_>) -> String {
    format!("{:016x}-{}", run.seed, run.number)
}

fn checksum(spent: Spent, state: &str) -> u64 {
    FxBuildHasher.hash_one((spent.expansions, spent.time, state))
}

/// Saves the state that `state` gives, if the run's control keeps checkpoints.
pub(super) fn save(run: &Run<'_>, spent: Spent, state: impl FnOnce() -> Option<String>) {
    let Some(checkpoints) = run.control.checkpoints() else { return };
    let Some(state) = state() else { return };
    let heading = Heading { version: VERSION.to_owned(), spent, checksum: checksum(spent, &state) };
    let heading = serde_json::to_string(&heading).expect("a heading is plain data");
    checkpoints.save(&name(run), &format!("{heading}\n{state}\n"));
}

/// The state that was last saved for this run, and what had been spent by then.
pub(in crate::generate) fn load<S: DeserializeOwned>(run: &Run<'_>) -> Option<(Spent, S)> {
    let checkpoints = run.control.checkpoints()?;
    let loaded = parse(&checkpoints.load(&name(run))?);
    if loaded.is_none() {
        checkpoints.note_unusable();
    }
    loaded
}

fn parse<S: DeserializeOwned>(text: &str) -> Option<(Spent, S)> {
    let (heading, state) = text.trim_end().split_once('\n')?;
    let heading: Heading = serde_json::from_str(heading).ok()?;
    if heading.version != VERSION || heading.checksum != checksum(heading.spent, state) {
        return None;
    }
    Some((heading.spent, serde_json::from_str(state).ok()?))
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::control::{Budget, Checkpoints, Control};

    impl Checkpoints for Mutex<HashMap<String, String>> {
        fn load(&self, name: &str) -> Option<String> {
            self.lock().unwrap().get(name).cloned()
        }

        fn save(&self, name: &str, text: &str) {
            self.lock().unwrap().insert(name.to_owned(), text.to_owned());
        }
    }

    #[test]
    fn only_an_undamaged_checkpoint_of_the_same_run_and_version_is_loaded() {
        let checkpoints = Arc::new(Mutex::new(HashMap::<String, String>::new()));
        let control = &Control::default().with_checkpoints(checkpoints.clone());
        let run =
            Run { seed: 1, number: 0, budget: Budget::default(), ends_when_feasible: false, control, report: &|_| {} };
        save(&run, Spent { expansions: 4321, time: Duration::from_secs(5) }, || Some("[7777,8]".to_owned()));
        let loaded = |run: &Run<'_>| load::<[u32; 2]>(run).map(|(spent, state)| (spent.expansions, state));
        assert_eq!(loaded(&run), Some((4321, [7777, 8])));
        assert_eq!([Run { seed: 2, ..run }, Run { number: 1, ..run }].each_ref().map(loaded), [None, None]);

        let text = checkpoints.load(&name(&run)).unwrap();
        for (old, new) in [("7777,", "7778,"), (":4321,", ":4322,"), (VERSION, "0.0.1"), ("8]", "")] {
            checkpoints.save(&name(&run), &text.replace(old, new));
            assert_eq!(loaded(&run), None, "{old}");
        }
    }
}
