//! Reading the journals of a folder.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::folder::JOURNALS;
use super::journal::for_each_line;
use super::{Entry, Job, Known, State};
use crate::board::Fingerprint;
use crate::error::{Error, Result};
use crate::record::Record;

/// The line with which a process begins its work.
#[derive(Deserialize)]
struct Heading {
    run: Value,
}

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
        let keys: HashSet<&String> = jobs.iter().map(|job| &job.key).collect();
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
