//! `NAME.unfinished.jsonl`, which holds the levels that are not among the results yet, in case the process is killed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::formats::json_line;
use crate::pipeline::Drafts;
use crate::record::Record;
use crate::system::{AtomicFile, create_beside};

/// The least time between two writes. A long file is written more seldom, so that this takes a tenth of the time at most.
const PAUSE: Duration = Duration::from_millis(250);

/// The drafts of each job, and whether they have changed since they were written.
#[derive(Default)]
pub(super) struct HeldDrafts(Mutex<(BTreeMap<usize, Vec<Record>>, bool)>);

impl HeldDrafts {
    fn lock(&self) -> MutexGuard<'_, (BTreeMap<usize, Vec<Record>>, bool)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// All drafts as JSON Lines, if they have changed.
    fn news(&self) -> Option<String> {
        let (by_job, has_changed) = &mut *self.lock();
        std::mem::take(has_changed).then(|| by_job.values().flatten().map(json_line).collect())
    }
}

impl Drafts for HeldDrafts {
    fn replace(&self, job: usize, records: &[Record]) {
        let (by_job, has_changed) = &mut *self.lock();
        if records.is_empty() {
            *has_changed |= by_job.remove(&job).is_some();
        } else {
            by_job.insert(job, records.to_vec());
            *has_changed = true;
        }
    }
}

/// Keeps the file up to date from a thread of its own, until it is dropped.
pub(super) struct DraftFile {
    pub drafts: Arc<HeldDrafts>,
    /// Closing the channel ends the thread.
    writer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl DraftFile {
    /// The file goes beside `results`, and is made when there is a draft.
    pub fn new(results: &Path) -> std::io::Result<Self> {
        let drafts = Arc::new(HeldDrafts::default());
        let (sender, receiver) = mpsc::channel();
        let (held, name) = (Arc::clone(&drafts), results.with_extension("jsonl"));
        let thread = std::thread::Builder::new().spawn(move || {
            let (mut path, mut pause, mut goes_on) = (None, PAUSE, true);
            while goes_on {
                goes_on = receiver.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
                let begun = Instant::now();
                if let Some(text) = held.news() {
                    path = write(&name, path, &text);
                    pause = PAUSE.max(10 * begun.elapsed());
                }
            }
        })?;
        Ok(Self { drafts, writer: Some((sender, thread)) })
    }

    /// Removes the file, once the results have all that it held.
    pub fn remove(self) {
        *self.drafts.lock() = (BTreeMap::new(), true);
    }
}

impl Drop for DraftFile {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

/// Writes `text` to `path`, or to a new file beside `name`, and returns where it is. With no text there is no file.
///
/// A failure does not stop the work. The results go to the same folder, and report what is wrong with it.
fn write(name: &Path, path: Option<PathBuf>, text: &str) -> Option<PathBuf> {
    if text.is_empty() {
        let _ = std::fs::remove_file(path?);
        return None;
    }
    let path = path.or_else(|| Some(create_beside(name, "unfinished").ok()?.1))?;
    let _ = AtomicFile::write_whole(&path, text.as_bytes());
    Some(path)
}
