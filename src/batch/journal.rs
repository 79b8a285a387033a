//! Writing a journal: a file that only grows, with one line of JSON for each job that has ended.
//!
//! All other files of a batch are made from its journals. A line counts once its newline is written, so a job is in
//! the journal whole or not at all.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::SystemTime;

use serde::Serialize;
use serde_json::json;

use super::folder::Folder;
use super::lock::{Access, open_locked, open_or_create};
use super::plan::Plan;
use super::shard::Shard;
use crate::base::{Error, Result};
use crate::formats::journal::{JOURNALS, for_each_line, with_checksum};
use crate::system::sync_name;

/// The name and the version of this program, as a batch records them.
pub(super) const PROGRAM: &str = concat!("sokobeta ", env!("CARGO_PKG_VERSION"));

/// The journal that this process writes.
pub(super) struct Journal {
    file: File,
    path: PathBuf,
    /// A failed write may leave half a line, which would spoil the next one. So after a failure nothing is written.
    failure: Option<Error>,
    _lock: File,
}

impl Journal {
    /// Opens the journal of `shard`, and removes an incomplete last line.
    pub fn open(folder: &Folder, shard: Shard) -> Result<Self> {
        let path = folder.path.join(JOURNALS).join(format!("{}-of-{}.jsonl", shard.number, shard.count));
        let busy = || format!("shard {shard} is already running in {}", folder.path.display());
        let lock = open_locked(&path.with_extension("lock"), Access::Exclusive, busy)?;
        let mut file = open_or_create(&path)?;
        remove_incomplete_line(&mut file).map_err(Error::writing(&path))?;
        sync_name(&path);
        Ok(Self { file, path, failure: None, _lock: lock })
    }

    /// Writes a heading that says which program does the work that follows, on which machine, and by which plan.
    pub fn begin(&mut self, plan: &Plan, shard: Shard, threads: usize) -> Result<()> {
        let process = json!({
            "started": humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            "program": PROGRAM,
            "shard": shard.to_string(),
            "threads": threads,
            "machine": crate::system::describe(),
        });
        self.append(&json!({ "run": process, "plan": plan.text }))
    }

    /// Adds a line, and returns once it is on the disk.
    pub fn append(&mut self, line: &impl Serialize) -> Result<()> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        let written = write_and_sync(&mut self.file, line).map_err(Error::writing(&self.path));
        self.failure = written.clone().err();
        written
    }
}

fn write_and_sync(file: &mut File, line: &impl Serialize) -> io::Result<()> {
    let text = with_checksum(&serde_json::to_string(line)?) + "\n";
    file.write_all(text.as_bytes())?;
    file.sync_data()
}

/// Cuts the file after its last newline, and moves there.
fn remove_incomplete_line(file: &mut File) -> io::Result<()> {
    let mut length = 0;
    for_each_line(file, |offset, line| length = offset + line.len() as u64)?;
    file.set_len(length)?;
    file.seek(SeekFrom::End(0))?;
    Ok(())
}
