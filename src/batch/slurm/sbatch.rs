//! Submitting the array and the job that merges its results.

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::arguments::Setting;
use super::array::{Array, MIB};
use super::cluster::Cluster;
use super::command::sbatch;
use super::queue::SlurmJob;
use super::scripts::{MERGE_SCRIPT, TASK_SCRIPT, absolute, write_scripts};
use super::submission::Submission;
use crate::base::{Error, ErrorKind, Result};
use crate::batch::folder::Folder;
use crate::batch::layout::{SLURM, SUBMITTED};
use crate::batch::lock::{Access, open_locked};

/// The most characters of a plan's name that go into the names of its Slurm jobs.
const MAX_NAME_LENGTH: usize = 60;

/// The most characters in an array's list of tasks. Slurm takes no more than 4,096.
const MAX_LIST_LENGTH: usize = 4000;

/// What merging is allowed for a small plan. A large plan gets more of both.
const MERGE_MINUTES: u64 = 10;
const MERGE_MIB: u64 = 128;
const JOBS_MERGED_PER_MINUTE: u64 = 10_000;

/// The numbers that Slurm gave to the two jobs.
pub(crate) struct JobNumbers {
    pub array: u64,
    pub merge: u64,
}

/// Submits the array, and a job that merges its results however it ends.
pub(crate) fn submit(folder: Folder, work: &Submission<'_>, array: &Array, cluster: &Cluster) -> Result<JobNumbers> {
    let logs = log_folder(&folder.path)?;
    let mut sbatch = Sbatch::new(&folder.path, cluster)?;
    write_scripts(&folder.path, work, array)?;
    // The tasks may start at once, and they cannot open the folder while this process has it locked.
    drop(folder);

    let name = job_name(&work.plan.name);
    let at_once = cluster.at_once.map(|count| format!("%{count}")).unwrap_or_default();
    let array_options = [
        format!("--job-name={name}"),
        format!("--array={}{at_once}", as_ranges(&array.tasks, MAX_LIST_LENGTH)),
        format!("--cpus-per-task={}", array.cores),
        format!("--time={}", array.minutes),
        format!("--output={logs}/%A_%a.log"),
    ];
    let array_job = sbatch.submit(TASK_SCRIPT, &array_options, array.mebibytes(), None)?;

    let merge_minutes = MERGE_MINUTES + work.jobs.len() as u64 / JOBS_MERGED_PER_MINUTE;
    let merge_options = [
        format!("--job-name={name}-merge"),
        format!("--time={}", merge_minutes.min(array.allowed_minutes)),
        format!("--output={logs}/%j.log"),
    ];
    let advice = format!("array {} is submitted; run `batch --merge` when it has ended", array_job.number);
    let merge_mebibytes = (MERGE_MIB + 2 * work.plan_bytes() / MIB).min(array.allowed_mebibytes);
    let merge = sbatch.submit(MERGE_SCRIPT, &merge_options, merge_mebibytes, Some(&array_job));
    Ok(JobNumbers { array: array_job.number, merge: merge.map_err(|error| error.at(advice))?.number })
}

/// Calls `sbatch` for one batch, and keeps the list of what it has submitted.
struct Sbatch<'a> {
    cluster: &'a Cluster,
    /// The folder of the scripts.
    folder: PathBuf,
    /// The list of job numbers. Its lock keeps two processes from submitting the same batch.
    submitted: File,
}

impl<'a> Sbatch<'a> {
    /// Begins an empty list in the batch's folder.
    fn new(batch_folder: &Path, cluster: &'a Cluster) -> Result<Self> {
        let folder = batch_folder.join(SLURM);
        std::fs::create_dir_all(&folder).map_err(Error::writing(&folder))?;
        let list = folder.join(SUBMITTED);
        let busy = || format!("another batch is being submitted from {}", batch_folder.display());
        let submitted = open_locked(&list, Access::Exclusive, busy)?;
        submitted.set_len(0).map_err(Error::writing(&list))?;
        Ok(Self { cluster, folder, submitted })
    }

    /// Submits `script`, to start once the job `after` has ended.
    fn submit(
        &mut self,
        script: &str,
        options: &[String],
        mebibytes: u64,
        after: Option<&SlurmJob>,
    ) -> Result<SlurmJob> {
        let mut arguments: Vec<OsString> = vec!["--parsable".into(), "--nodes=1".into(), "--ntasks=1".into()];
        arguments.extend(options.iter().map(OsString::from));
        if !self.cluster.arguments().names_memory() {
            arguments.push(format!("--mem={mebibytes}M").into());
        }
        // The last of two options wins, so the user's override all of ours but those that tie the merge to the array.
        arguments.extend(self.cluster.options(if after.is_some() { &[Setting::Array] } else { &[] }));
        if let Some(job) = after {
            arguments.push(format!("--dependency=afterany:{}", job.number).into());
            arguments.extend(job.cluster.iter().map(|name| format!("--clusters={name}").into()));
        }
        arguments.push(script.into());

        let answer = sbatch(arguments, &self.folder)?;
        let no_number = || Error::new(ErrorKind::Io, format!("sbatch gave no job number, but {answer:?}"));
        let job = answer.lines().rev().find_map(SlurmJob::parse).ok_or_else(no_number)?;
        writeln!(self.submitted, "{job}").map_err(Error::writing(&self.folder.join(SUBMITTED)))?;
        Ok(job)
    }
}

/// The folder of the logs, as `--output` needs it. Slurm takes a `%` anywhere in that path for a placeholder, and a
/// backslash turns all placeholders off.
fn log_folder(batch_folder: &Path) -> Result<String> {
    let folder = absolute(batch_folder)?;
    let logs = folder.join(SLURM).to_string_lossy().replace('%', "%%");
    if logs.contains('\\') {
        let message = format!("Slurm cannot write logs under {}, which holds a backslash", folder.display());
        return Err(Error::input(message));
    }
    Ok(logs)
}

fn job_name(plan_name: &str) -> String {
    let is_safe = |sign: char| sign.is_ascii_alphanumeric() || "-_.".contains(sign);
    plan_name.chars().take(MAX_NAME_LENGTH).map(|sign| if is_safe(sign) { sign } else { '_' }).collect()
}

/// Rising numbers in the form `1-4,7`. To keep within `max_length`, the narrowest gaps are filled. A task in a gap finds
/// nothing to do, and ends at once.
fn as_ranges(numbers: &[usize], max_length: usize) -> String {
    let spell = |neighbours: &[usize]| match neighbours {
        [first, .., last] => format!("{first}-{last}"),
        _ => neighbours[0].to_string(),
    };
    let with_step = |step| numbers.chunk_by(|one, next| next - one <= step).map(spell).collect::<Vec<_>>().join(",");
    (1..).map(with_step).find(|list| list.len() <= max_length).expect("one range is short enough")
}

#[cfg(test)]
mod tests {
    use super::as_ranges;

    #[test]
    fn a_long_list_of_tasks_loses_its_narrowest_gaps() {
        let tasks = [1, 2, 3, 5, 7, 20, 23, 90];
        let lists = ["1-3,5,7,20,23,90", "1-7,20,23,90", "1-23,90", "1-90"];
        assert_eq!([16, 15, 11, 4].map(|length| as_ranges(&tasks, length)), lists);
    }
}
