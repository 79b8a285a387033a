//! The checkpoints of one job, as files.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::layout::CHECKPOINTS;
use crate::control::Checkpoints;
use crate::system::AtomicFile;

/// Whether a job has saved how far it had come.
pub(crate) fn has_checkpoint(batch: &Path, job_key: &str) -> bool {
    batch.join(CHECKPOINTS).join(job_key).is_dir()
}

pub(super) struct JobCheckpoints {
    /// It is made when the first is written.
    folder: PathBuf,
    /// Why one could not be written or used.
    failure: OnceLock<String>,
}

impl JobCheckpoints {
    pub fn new(batch: &Path, job_key: &str) -> Self {
        Self { folder: batch.join(CHECKPOINTS).join(job_key), failure: OnceLock::new() }
    }

    pub fn warning(&self) -> Option<String> {
        self.failure.get().cloned()
    }

    pub fn remove(&self) {
        // Checkpoints that cannot be removed only take up room.
        let _ = std::fs::remove_dir_all(&self.folder);
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name).with_extension("jsonl")
    }
}

impl Checkpoints for JobCheckpoints {
    fn load(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.path(name)).ok()
    }

    fn note_unusable(&self) {
        self.failure
            .get_or_init(|| "it started afresh, as its checkpoint was damaged or from another version".to_owned());
    }

    fn save(&self, name: &str, text: &str) {
        if let Err(error) = AtomicFile::write_whole(&self.path(name), text.as_bytes()) {
            self.failure.get_or_init(|| format!("no checkpoint was saved: {error}"));
        }
    }
}
