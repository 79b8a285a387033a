//! The journals: how each job ended, one line of JSON each, only ever added to.
//!
//! They are the one truth of a batch. A line counts once its newline is written, so a job is there whole or not at all.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::folder::{Access, Folder, JOURNALS, open_locked};
use super::{Job, Known, Plan, Shard};
use crate::board::Fingerprint;
use crate::draft::sync_name;
use crate::error::{Error, Result};
use crate::record::Record;

/// How a job ended. Of two entries for one job, the greater counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    /// A signal or the deadline ended it early. It has the best level so far, if there was one.
    Cut,
    /// It has an error, and a record too if only the outside solver broke.
    Failed,
    /// It made a level that an earlier batch has.
    Repeat,
    Finished,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub job: String,
    pub state: State,
    pub records: Vec<Record>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repeated: Vec<Fingerprint>,
    /// The memory that the job had, if it would have had another result with more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cramped: Option<u64>,
}

/// The line with which a process begins its work.
#[derive(Deserialize)]
struct Heading {
    run: Value,
}

/// The journal that this process writes.
pub(super) struct Journal {
    file: File,
    path: PathBuf,
    /// A line after a torn one would be lost with it, so the first failure is final.
    failure: Option<Error>,
}

impl Journal {
    /// Opens the journal of `shard`, and cuts off a torn last line.
    pub fn open(folder: &Folder, shard: Shard) -> Result<Self> {
        let path = folder.path.join(JOURNALS).join(format!("{}-of-{}.jsonl", shard.number, shard.count));
        let busy = || format!("shard {shard} is already running in {}", folder.path.display());
        let mut file = open_locked(&path, Access::Alone, busy)?;
        let mut mend = || {
            let mut whole = 0;
            for_each_line(&file, |offset, line| whole = offset + line.len() as u64)?;
            file.set_len(whole).and_then(|()| file.seek(SeekFrom::End(0)))
        };
        mend().map_err(Error::writing(&path))?;
        sync_name(&path);
        Ok(Self { file, path, failure: None })
    }

    /// Notes which program does the work that follows, where, and by which plan.
    pub fn begin(&mut self, plan: &Plan, shard: Shard, threads: usize) -> Result<()> {
        let run = json!({
            "started": humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            "program": PROGRAM,
            "shard": shard.to_string(),
            "threads": threads,
            "machine": crate::machine::describe(),
        });
        self.append(&json!({ "run": run, "plan": plan.text }))
    }

    /// Returns once the line is on the disk.
    pub fn append(&mut self, line: &impl Serialize) -> Result<()> {
        if self.failure.is_none() {
            let text = serde_json::to_string(line).map_err(io::Error::from);
            let written = text.and_then(|text| self.file.write_all((text + "\n").as_bytes()));
            self.failure = written.and_then(|()| self.file.sync_data()).map_err(Error::writing(&self.path)).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }
}

pub(super) const PROGRAM: &str = concat!("sokobeta ", env!("CARGO_PKG_VERSION"));

/// Where each job's entry is, in all the journals of a folder.
#[derive(Default)]
pub(crate) struct Index {
    files: Vec<PathBuf>,
    spots: HashMap<String, Spot>,
    /// What each process said of itself when it began.
    pub(super) runs: Vec<Value>,
    /// The length of all journals, up to their last whole lines.
    pub(super) bytes: u64,
    /// What is wrong with each line that had to be passed over.
    pub damage: Vec<Error>,
}

struct Spot {
    state: State,
    repeated: Vec<Fingerprint>,
    cramped: Option<u64>,
    file: usize,
    offset: u64,
    length: usize,
}

impl Index {
    /// Reads the journals, and replays every solution in them.
    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_with(folder, |_| {})
    }

    /// `each` sees every sound entry.
    pub(super) fn read_with(folder: &Path, mut each: impl FnMut(&Entry)) -> Result<Self> {
        let journals = folder.join(JOURNALS);
        let listed = journals.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut files: Vec<PathBuf> = listed.map_err(Error::reading(&journals))?;
        files.retain(|path| path.extension().is_some_and(|ending| ending == "jsonl"));
        files.sort();
        let mut index = Self::default();
        for (file, path) in files.iter().enumerate() {
            let mut number = 0;
            let take = |offset: u64, line: &[u8]| {
                number += 1;
                index.bytes += line.len() as u64;
                match parse(line) {
                    Ok(entry) => {
                        each(&entry);
                        let Entry { job, state, repeated, cramped, .. } = entry;
                        let (held, new) = (index.spots.get(&job), (state, cramped.unwrap_or(u64::MAX)));
                        let held = held.map(|spot| (spot.state, spot.cramped.unwrap_or(u64::MAX)));
                        if held.is_none_or(|held| new > held || new == held && state != State::Finished) {
                            index
                                .spots
                                .insert(job, Spot { state, repeated, cramped, file, offset, length: line.len() });
                        }
                    }
                    Err(error) => match serde_json::from_slice(line) {
                        Ok(Heading { run }) => index.runs.push(run),
                        Err(_) => index.damage.push(error.at(format_args!("{} (line {number})", path.display()))),
                    },
                }
            };
            File::open(path).and_then(|file| for_each_line(&file, take)).map_err(Error::reading(path))?;
        }
        Ok(Self { files, ..index })
    }

    pub fn state(&self, job: &Job<'_>) -> Option<State> {
        self.spots.get(&job.key).map(|spot| spot.state)
    }

    /// Whether `job` has to run, given the levels that are to be skipped and the memory limit that was asked for.
    pub fn is_missing(&self, job: &Job<'_>, known: &Known, memory: Option<u64>) -> bool {
        self.spots.get(&job.key).is_none_or(|spot| {
            let has_more_room = spot.cramped.zip(memory).is_some_and(|(had, has)| has / 2 > had.max(16 << 20));
            spot.state < State::Repeat || has_more_room || !spot.repeated.iter().all(|level| known.contains(level))
        })
    }

    /// The number of finished jobs that are not among `jobs`.
    pub fn strangers(&self, jobs: &[Job<'_>]) -> usize {
        let keys: std::collections::HashSet<&String> = jobs.iter().map(|job| &job.key).collect();
        self.spots.iter().filter(|(key, spot)| spot.state == State::Finished && !keys.contains(key)).count()
    }

    pub(super) fn entry(&self, job: &Job<'_>) -> Result<Option<Entry>> {
        let Some(spot) = self.spots.get(&job.key) else { return Ok(None) };
        let (path, mut line) = (&self.files[spot.file], vec![0; spot.length]);
        let read = |mut file: File| file.seek(SeekFrom::Start(spot.offset)).and_then(|_| file.read_exact(&mut line));
        File::open(path).and_then(read).map_err(Error::reading(path))?;
        serde_json::from_slice(&line).map_err(|error| Error::reading(path)(error.into()))
    }
}

fn parse(line: &[u8]) -> Result<Entry> {
    let mut entry: Entry = serde_json::from_slice(line).map_err(|error| Error::input(error.to_string()))?;
    entry.records.iter_mut().try_for_each(Record::check).map(|()| entry)
}

/// Passes on each line that has its newline, with its offset.
fn for_each_line(file: &File, mut each: impl FnMut(u64, &[u8])) -> io::Result<()> {
    let (mut reader, mut line, mut offset) = (BufReader::new(file), Vec::new(), 0);
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        each(offset, &line);
        offset += line.len() as u64;
        line.clear();
    }
    Ok(())
}
