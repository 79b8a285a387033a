//! `sokobeta batch --slurm`.

use bytesize::ByteSize;

use super::context::Batch;
use crate::base::{ErrorKind, Result};
use crate::batch::{Allowance, Array, Folder, Index, Job, Submission, submit, write_outputs};
use crate::cli::exit::Exit;
use crate::cli::output::print;
use crate::cli::words::counted;

/// Submits the missing jobs, and prints the numbers that Slurm gives to the array and to the merge.
pub(super) fn submit_missing(batch: &Batch<'_>, folder: Folder) -> Result<Exit> {
    let index = batch.read_index(&folder.path)?;
    if !batch.jobs.iter().any(|job| batch.is_missing(&index, job)) {
        batch.screen.say("no job is missing, so nothing is submitted");
        return batch.write_results(&folder, &index);
    }
    batch.try_programs(&index)?;
    let work = submission(batch, &index);
    let array = size_array(batch, &work)?;
    write_outputs(&folder, batch.plan, batch.jobs, &index)?;
    let numbers = submit(folder, &work, &array, &batch.args.cluster)?;
    batch.screen.say(&format!("submitted as array {}; job {} will merge the results", numbers.array, numbers.merge));
    print(&format!("{}\n{}\n", numbers.array, numbers.merge))?;
    Ok(Exit::Done)
}

pub(super) fn submission<'a>(batch: &'a Batch<'a>, index: &'a Index) -> Submission<'a> {
    let limits = &batch.args.limits;
    Submission {
        plan: batch.plan,
        base: batch.args.base(),
        jobs: batch.jobs,
        is_missing: Box::new(|job: &Job<'_>| batch.is_missing(index, job)),
        index,
        skip: &batch.args.skip,
        // The cores of this machine say nothing about those of the nodes, so the default is one.
        threads: limits.threads.map(|threads| threads.0).or(batch.args.cluster.cpus()).unwrap_or(1),
        memory: limits.memory(),
        deadline: limits.deadline.map(|time| time.0),
    }
}

/// Sizes the array, and tells the user its size.
pub(super) fn size_array(batch: &Batch<'_>, work: &Submission<'_>) -> Result<Array> {
    let cluster = &batch.args.cluster;
    let allowance = match Allowance::of(cluster, work.jobs.len()) {
        Err(error) if batch.args.dry_run && error.kind() == ErrorKind::Io => {
            batch.screen.warn(&format!("the array is sized without the limits of a cluster: {error}"));
            Allowance::unlimited()
        }
        allowance => allowance?,
    };
    let array = Array::new(work, cluster, &allowance)?;
    let memory = ByteSize(array.memory);
    let tasks = counted(array.tasks.len(), "task");
    batch.screen.say(&format!("{tasks}, each with {} minutes and {memory}", array.minutes));
    if array.cores > work.threads as u64 {
        batch.screen.say(&format!("each takes {} cores, as the cluster limits the memory of a core", array.cores));
    }
    if let Some(warning) = &array.warning {
        batch.screen.warn(warning);
    }
    Ok(array)
}
