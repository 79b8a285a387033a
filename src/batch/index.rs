//! Reading the journals of a folder.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::jobs::{Job, key_of};
use crate::base::{Error, Result};
use crate::board::Fingerprint;
use crate::formats::journal::{Entry, State, for_each_line, journals_of, parse_entry};
use crate::generate::LevelSet;
use crate::record::OldLabels;

/// A job that was short of memory is taken to have had at least this much. The program's own share of a small limit is
/// so large that the limit could otherwise be twice the job's memory without having been raised.
const MIN_COMPARED_MEMORY: u64 = 16 << 20;

/// How each job has ended and where its entry is, over all the journals of a folder. The records stay on the disk.
#[derive(Default)]
pub(crate) struct Index {
    files: Vec<PathBuf>,
    /// The entry that counts for each job's key.
    entries: HashMap<String, IndexedEntry>,
    /// What each process said of itself when it began.
    pub(super) processes: Vec<Value>,
    /// The length of all journals, up to their last complete lines.
    pub(super) bytes: u64,
    /// What is wrong with each line that had to be passed over.
    pub damage: Vec<Error>,
}

/// An [`Entry`] with its location in place of its records.
struct IndexedEntry {
    state: State,
    repeated: Vec<Fingerprint>,
    limiting_memory: Option<u64>,
    seconds_lost: Option<f64>,
    location: Location,
}

struct Location {
    /// The position of the journal in [`Index::files`].
    file: usize,
    offset: u64,
    length: usize,
}

/// The line with which a process begins its work.
#[derive(Deserialize)]
struct Heading {
    #[serde(rename = "run")]
    process: Value,
}

impl Index {
    /// Reads the journals of a batch of `jobs`, and replays every solution in them.
    pub fn read(folder: &Path, jobs: &[Job<'_>]) -> Result<Self> {
        let mut index = Self::default();
        for path in journals_of(folder)? {
            index.add_journal(&path).map_err(Error::reading(&path))?;
        }
        index.adopt_old_entries(jobs)?;
        Ok(index)
    }

    /// Gives the entries with the keys of earlier releases to the jobs that they were made for.
    fn adopt_old_entries(&mut self, jobs: &[Job<'_>]) -> Result<()> {
        let planned: HashSet<&String> = jobs.iter().map(|job| &job.key).collect();
        let unplanned: Vec<&String> = self.entries.keys().filter(|key| !planned.contains(key)).collect();
        if unplanned.is_empty() {
            return Ok(());
        }
        let mut labels = OldLabels::default();
        for key in unplanned {
            if let Some(record) = self.entry_with_key(key)?.and_then(|entry| entry.records.into_iter().next()) {
                labels.add(record);
            }
        }
        let mut found = HashSet::new();
        for has_same_name in [true, false] {
            for job in jobs {
                // The key of a job on new mazes has not changed.
                let Some(Ok(level)) = job.level else { continue };
                for key in
                    labels.identities_of(level, has_same_name).iter().map(|maze| key_of(maze, job.part, job.seed))
                {
                    // A board that the plan has twice has an entry for each name.
                    if (has_same_name || !found.contains(&job.key))
                        && let Some(entry) = self.entries.remove(&key)
                    {
                        found.insert(&job.key);
                        self.offer(job.key.clone(), entry);
                    }
                }
            }
        }
        Ok(())
    }

    fn add_journal(&mut self, path: &Path) -> io::Result<()> {
        let file = self.files.len();
        self.files.push(path.to_owned());
        let mut line_number = 0;
        for_each_line(&File::open(path)?, |offset, line| {
            line_number += 1;
            self.bytes += line.len() as u64;
            match parse_entry(line) {
                Ok(entry) => self.add_entry(entry, Location { file, offset, length: line.len() }),
                Err(error) => match serde_json::from_slice(line) {
                    Ok(Heading { process }) => self.processes.push(process),
                    Err(_) => self.damage.push(error.at_line(path.display(), line_number)),
                },
            }
        })
    }

    fn add_entry(&mut self, entry: Entry, location: Location) {
        let Entry { job, state, repeated, limiting_memory, seconds_lost, .. } = entry;
        self.offer(job, IndexedEntry { state, repeated, limiting_memory, seconds_lost, location });
    }

    fn offer(&mut self, key: String, new: IndexedEntry) {
        if self.entries.get(&key).is_none_or(|old| new.replaces(old)) {
            self.entries.insert(key, new);
        }
    }

    /// How `job` has ended, if it has.
    pub fn state(&self, job: &Job<'_>) -> Option<State> {
        self.entries.get(&job.key).map(|entry| entry.state)
    }

    /// How long `job` had run when it was cut short with no checkpoint, or else 0.
    pub fn seconds_lost(&self, job: &Job<'_>) -> f64 {
        self.entries.get(&job.key).and_then(|entry| entry.seconds_lost).unwrap_or(0.0)
    }

    /// Whether `job` has to run, given the levels that are now to be skipped and the memory limit that was asked for.
    pub fn is_missing(&self, job: &Job<'_>, to_skip: &LevelSet, memory: Option<u64>) -> bool {
        let Some(entry) = self.entries.get(&job.key) else { return true };
        let is_unfinished = matches!(entry.state, State::Cut | State::Failed);
        let has_twice_the_memory = match (entry.limiting_memory, memory) {
            (Some(had), Some(has)) => has / 2 > had.max(MIN_COMPARED_MEMORY),
            _ => false,
        };
        let is_no_longer_skipped = entry.repeated.iter().any(|level| !to_skip.has(level));
        is_unfinished || has_twice_the_memory || is_no_longer_skipped
    }

    /// The number of finished jobs that are not among `jobs`.
    pub fn count_unplanned(&self, jobs: &[Job<'_>]) -> usize {
        let planned: HashSet<&String> = jobs.iter().map(|job| &job.key).collect();
        self.entries.iter().filter(|(key, entry)| entry.state == State::Finished && !planned.contains(key)).count()
    }

    /// Reads the whole entry of `job` from its journal, if it has one.
    pub(super) fn entry(&self, job: &Job<'_>) -> Result<Option<Entry>> {
        self.entry_with_key(&job.key)
    }

    fn entry_with_key(&self, key: &str) -> Result<Option<Entry>> {
        let Some(IndexedEntry { location, .. }) = self.entries.get(key) else { return Ok(None) };
        let path = &self.files[location.file];
        read_entry_at(path, location).map_err(Error::reading(path))
    }
}

impl IndexedEntry {
    /// Whether this entry counts in place of an earlier one for the same job. The greater state wins, and then the
    /// greater memory or the longer try. Of two equal entries the later one counts, but a finished record never changes.
    fn replaces(&self, earlier: &Self) -> bool {
        let rank = |entry: &Self| (entry.state, entry.limiting_memory.unwrap_or(u64::MAX), entry.seconds_lost);
        if self.state == State::Finished { rank(self) > rank(earlier) } else { rank(self) >= rank(earlier) }
    }
}

fn read_entry_at(path: &Path, location: &Location) -> io::Result<Option<Entry>> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(location.offset))?;
    let mut line = vec![0; location.length];
    file.read_exact(&mut line)?;
    Ok(serde_json::from_slice(&line)?)
}
