//! `batch.json`, which describes the results in a batch's folder.

use std::path::Path;

use serde_json::{Value, json};

use super::count::Count;
use super::folder::Folder;
use super::index::Index;
use super::journal::PROGRAM;
use super::layout::ABOUT;
use super::plan::Plan;
use crate::base::Result;
use crate::system::AtomicFile;

/// Replaces the file. `failures` has the message of each job that failed.
pub(super) fn write_about(
    folder: &Folder,
    plan: &Plan,
    index: &Index,
    count: Count,
    failures: &[String],
) -> Result<()> {
    let mut processes = index.processes.clone();
    processes.sort_by(|one, other| one["started"].as_str().cmp(&other["started"].as_str()));
    let about = json!({
        "name": plan.name,
        "program": PROGRAM,
        "seed": folder.seed,
        "jobs": count,
        "failures": failures,
        "runs": processes,
        "journal_bytes": index.bytes,
    });
    AtomicFile::write_whole(&folder.path.join(ABOUT), format!("{about:#}\n").as_bytes())
}

/// What a reader of a folder's results should know about them.
pub(crate) struct About {
    /// The name of the plan.
    pub name: String,
    /// Why the results are not those of the whole plan, if that is so.
    pub caveat: Option<String>,
}

impl About {
    /// Gives `None` if the folder has no such file that can be read.
    pub fn read(folder: &Path) -> Option<Self> {
        let contents = std::fs::read(folder.join(ABOUT)).ok()?;
        let about: Value = serde_json::from_slice(&contents).ok()?;
        let name = about["name"].as_str()?.to_owned();
        let missing = about["jobs"]["missing"].as_u64().unwrap_or(0);
        let failed = about["jobs"]["failed"].as_u64().unwrap_or(0);
        let is_stale = Index::read(folder, &[]).is_ok_and(|index| about["journal_bytes"] != index.bytes);
        let caveat = if is_stale {
            Some("jobs have run since the results were written; `batch --merge` brings them in".to_owned())
        } else if missing > 0 || failed > 0 {
            Some(format!("of the plan's jobs, {missing} have not finished and {failed} failed"))
        } else {
            None
        };
        Some(Self { name, caveat })
    }
}
