//! Asking Slurm about the jobs that were submitted earlier.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;

use super::command::ask;
use crate::base::{Error, Result};
use crate::batch::layout::{SLURM, SUBMITTED};

/// A Slurm job as `sbatch --parsable` names it: its number, and after a semicolon its cluster if one was chosen.
pub(crate) struct SlurmJob {
    pub number: u64,
    pub(super) cluster: Option<String>,
}

impl SlurmJob {
    pub(super) fn parse(line: &str) -> Option<Self> {
        let mut parts = line.trim().split(';');
        Some(Self { number: parts.next()?.parse().ok()?, cluster: parts.next().map(str::to_owned) })
    }

    fn is_queued(&self) -> Result<bool> {
        let queue = ask("squeue", self.cluster.as_deref(), &["--noheader", "--all", "--format=%F"])?;
        Ok(queue.lines().any(|line| line.trim().parse() == Ok(self.number)))
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.number)?;
        self.cluster.iter().try_for_each(|cluster| write!(f, ";{cluster}"))
    }
}

/// Fails unless the Slurm jobs that were submitted from `folder` are known to have ended.
pub(crate) fn refuse_if_queued(folder: &Path) -> Result<()> {
    let list = folder.join(SLURM).join(SUBMITTED);
    let submitted = match std::fs::read_to_string(&list) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        read => read.map_err(Error::reading(&list))?,
    };
    // The folder has been copied off the cluster.
    if which::which("squeue").is_err() && which::which("sbatch").is_err() {
        return Ok(());
    }
    let unknown = |error: Error| {
        let advice = format!("if they have ended, delete {}", list.display());
        Error::new(error.kind(), format!("cannot tell whether this batch's Slurm jobs still run; {advice} ({error})"))
    };
    let mut words = Vec::new();
    for job in submitted.lines().filter_map(SlurmJob::parse) {
        if job.is_queued().map_err(unknown)? {
            words.extend(job.cluster.filter(|_| words.is_empty()).map(|cluster| format!("-M {cluster}")));
            words.push(job.number.to_string());
        }
    }
    if words.is_empty() {
        return Ok(());
    }
    let folder = folder.display();
    let jobs = words.join(" ");
    Err(Error::input(format!("Slurm is still running a batch in {folder}; wait for it, or run `scancel {jobs}`")))
}
