//! How many tasks a plan needs, and how much time and memory each.

use super::allowance::{Allowance, MAX_MINUTES, MemoryLimit};
use super::arguments::{Setting, parse_minutes};
use super::cluster::Cluster;
use super::submission::Submission;
use crate::base::{Error, Result};
use crate::batch::jobs::Job;
use crate::batch::maze_group::MazeGroup;
use crate::batch::shard::divide;
use crate::solve::PROGRAM_MEMORY;
use crate::system::DEFAULT_MEMORY;

pub(super) const MIB: u64 = 1 << 20;

/// How many times longer than expected a budget in expansions may take on a slow node.
const SLOW_NODE_FACTOR: f64 = 5.0;
/// The patterns of a pattern database that a slow node fills in a second.
const PATTERNS_PER_SECOND: f64 = 200_000.0;
/// About the memory that a forward solver fills in a second.
const SOLVER_BYTES_PER_SECOND: f64 = 20e6;
/// The time that a job is allowed besides its budgets.
const EXTRA_SECONDS_PER_JOB: f64 = 2.0;
/// The memory that a task is allowed besides its plan and its jobs.
const EXTRA_BYTES_PER_TASK: u64 = 128 * MIB;

/// Slurm kills a task at its time limit, so the limit is the expected time times this, plus some minutes.
const TIME_MARGIN_FACTOR: f64 = 1.1;
const TIME_MARGIN_MINUTES: u64 = 5;

/// A job that was cut short after this share of a task's time had all that a task can give it.
const WHOLE_TASK_SHARE: f64 = 0.9;

/// Slurm kills a task that passes its memory limit, so that limit is higher than the task's own `--memory` by a
/// twentieth and this much.
const TASK_MARGIN_MIB: u64 = 32;

/// The job array that runs the missing jobs. All its tasks get the limits of the one that needs most.
pub(crate) struct Array {
    /// The number of shards that the jobs are divided into.
    pub(super) shards: usize,
    /// The numbers of the shards that have missing jobs, in rising order.
    pub tasks: Vec<usize>,
    pub minutes: u64,
    /// The most minutes and memory that the cluster gives to a job.
    pub(super) allowed_minutes: u64,
    pub(super) allowed_mebibytes: u64,
    /// The `--memory` of each task.
    pub memory: u64,
    /// The cores of each task. They are more than its threads if the cluster gives so much memory only with more.
    pub cores: u64,
    /// Why the tasks may not finish their jobs in their time.
    pub warning: Option<String>,
}

impl Array {
    /// Sizes the array from the budgets of the jobs, the wishes of the user and the limits of the cluster.
    pub fn new(work: &Submission<'_>, cluster: &Cluster, allowance: &Allowance) -> Result<Self> {
        let shards = allowance.tasks.min(cluster.tasks.map_or(usize::MAX, |tasks| tasks as usize)).min(work.jobs.len());
        if shards == 0 {
            let cause = "the cluster allows no job arrays, or no two more jobs in your queue";
            return Err(Error::input(format!("{cause}; wait, or submit `batch --shard I/N` yourself")));
        }
        let mut tasks = Vec::new();
        let mut missing = Vec::new();
        let mut seconds: f64 = 0.0;
        let mut bytes = 0;
        for (number, mut jobs) in (1..).zip(divide(work.jobs, shards)) {
            jobs.retain(|job| (work.is_missing)(job));
            if !jobs.is_empty() {
                tasks.push(number);
                let groups = groups_of(&jobs, work);
                seconds = seconds.max(task_seconds(&jobs, &groups, work.threads));
                bytes = bytes.max(task_bytes(&groups, work));
                missing.extend_from_slice(&jobs);
            }
        }
        let until_deadline = |seconds: f64| work.deadline.map_or(seconds, |end| seconds.min(end.as_secs_f64()));
        let longest = missing.iter().max_by(|one, other| one.seconds.total_cmp(&other.seconds));
        let longest_seconds = until_deadline(longest.map_or(0.0, |job| job.seconds));
        let allowed_minutes = allowance.minutes(minutes_with_margin(longest_seconds));
        let wanted_minutes = minutes_with_margin(until_deadline(seconds));
        let arguments = cluster.arguments();
        let minutes = match arguments.value(Setting::Time) {
            Some(time) => parse_minutes(time).unwrap_or(MAX_MINUTES),
            None => wanted_minutes.min(allowed_minutes),
        };
        let most_minutes = allowance.minutes(minutes);
        if minutes > most_minutes {
            return Err(Error::input(format!(
                "--time asks for more than the {most_minutes} minutes that the cluster allows here"
            )));
        }

        let limit = 60.0 * minutes as f64;
        let mut warning = None;
        if until_deadline(f64::INFINITY) > limit {
            missing.iter().try_for_each(|job| check_fit(job, minutes, work))?;
            warning = match longest {
                Some(job) if longest_seconds > limit => {
                    Some(job.locate(Error::input("this job alone may need longer than a task has")).to_string())
                }
                _ => (seconds > limit).then(|| "the tasks may need longer; submit again for what they leave".into()),
            };
        }

        let memory = task_memory(bytes, &missing, work, cluster, allowance.memory)?.div_ceil(MIB) * MIB;
        let mut cores = work.threads as u64;
        if !arguments.names_memory() {
            cores = cores.max(with_margin(memory).div_ceil(allowance.memory.per_core));
        }
        Ok(Self {
            shards,
            tasks,
            minutes,
            allowed_minutes,
            allowed_mebibytes: allowance.memory.per_task,
            memory,
            cores,
            warning,
        })
    }

    /// The memory that Slurm is asked to give each task.
    pub(super) fn mebibytes(&self) -> u64 {
        with_margin(self.memory)
    }
}

/// The MiB to ask for, for a task whose `--memory` is `bytes`.
fn with_margin(bytes: u64) -> u64 {
    bytes / MIB * 21 / 20 + TASK_MARGIN_MIB
}

/// The greatest `--memory` for a task that Slurm gives so many MiB.
fn without_margin(mebibytes: u64) -> u64 {
    (mebibytes.saturating_sub(TASK_MARGIN_MIB) / 21 * 20).saturating_mul(MIB)
}

/// The `--memory` of tasks that could use `useful` bytes for the `missing` jobs.
fn task_memory(
    useful: u64,
    missing: &[&Job<'_>],
    work: &Submission<'_>,
    cluster: &Cluster,
    limit: MemoryLimit,
) -> Result<u64> {
    let of_sbatch = cluster.arguments().mebibytes(work.threads as u64);
    if of_sbatch.or(work.memory.map(|bytes| bytes / MIB)).is_some_and(|named| named > limit.per_task) {
        let flag = if of_sbatch.is_some() { "the memory after --" } else { "--memory" };
        let most = limit.per_task;
        return Err(Error::input(format!("{flag} asks for more than the {most} MiB that the cluster allows here")));
    }
    if let Some(named) = of_sbatch {
        return Ok(without_margin(named).min(work.memory.unwrap_or(u64::MAX)));
    }
    // Cores that would stand idle are taken only for memory that a job cannot do without.
    let least_of = |job: &&Job<'_>| job.part.memory.unwrap_or(program_bytes(job) as u64);
    let least = missing.iter().map(least_of).max().unwrap_or(0).saturating_add(extra_bytes(work));
    let of_threads = without_margin(limit.with_cores(work.threads as u64));
    Ok(work.memory.unwrap_or(useful.min(of_threads.max(least))).min(without_margin(limit.per_task)))
}

/// Fails for a job that no number of submissions would finish, as each would start it afresh and end too soon.
fn check_fit(job: &Job<'_>, minutes: u64, work: &Submission<'_>) -> Result<()> {
    let limit = 60.0 * minutes as f64;
    let budget = job.part.request.settings.budget;
    let search_time = budget.time.filter(|_| budget.expansions.is_none() && job.level.is_some());
    let cause = if search_time.is_some_and(|time| time.as_secs_f64() >= limit) {
        "its search alone takes"
    } else if work.index.seconds_lost(job) >= WHOLE_TASK_SHARE * limit {
        "it was cut short before, after about"
    } else {
        return Ok(());
    };
    let advice = "lower its budget, or choose a partition or a --time that gives more";
    Err(job.locate(Error::input(format!("{cause} the {minutes} minutes that a task has, or more; {advice}"))))
}

fn minutes_with_margin(seconds: f64) -> u64 {
    let minutes = (TIME_MARGIN_FACTOR * seconds / 60.0).ceil() as u64;
    minutes.saturating_add(TIME_MARGIN_MINUTES).min(MAX_MINUTES)
}

/// A task's jobs grouped by maze, as the task will group them if it has all the memory that it may ask for.
fn groups_of<'a>(jobs: &'a [&'a Job<'a>], work: &Submission<'_>) -> Vec<MazeGroup<'a>> {
    let largest_job_limit = || jobs.iter().filter_map(|job| job.part.memory).fold(DEFAULT_MEMORY, u64::max);
    let limit = work.memory.unwrap_or_else(largest_job_limit);
    MazeGroup::all(jobs, usize::try_from(limit).unwrap_or(usize::MAX))
}

/// The time in which a slow node builds a task's pattern databases and spends all budgets of its jobs.
fn task_seconds(jobs: &[&Job<'_>], groups: &[MazeGroup<'_>], threads: usize) -> f64 {
    let job_seconds =
        jobs.iter().map(|job| job.seconds + (SLOW_NODE_FACTOR - 1.0) * job.guessed_seconds + EXTRA_SECONDS_PER_JOB);
    let mut seconds = job_seconds.clone().sum::<f64>() / threads as f64;
    if threads > 1 {
        // The longest job may be the last to begin, and then run alone.
        seconds += job_seconds.fold(0.0, f64::max);
    }
    for group in groups {
        seconds += group.patterns as f64 / PATTERNS_PER_SECOND;
    }
    seconds
}

/// The memory with which each thread of a task can run the task's largest job. Unless the plan names the memory of its jobs,
/// the threads share the default, as they do on one machine.
fn task_bytes(groups: &[MazeGroup<'_>], work: &Submission<'_>) -> u64 {
    let on_all_threads = |group: &MazeGroup<'_>| {
        let bytes = job_bytes(group).saturating_mul(work.threads as u64);
        if group.jobs[0].part.memory.is_some() { bytes } else { bytes.min(DEFAULT_MEMORY) }
    };
    groups.iter().map(on_all_threads).max().unwrap_or(0).saturating_add(extra_bytes(work))
}

fn extra_bytes(work: &Submission<'_>) -> u64 {
    EXTRA_BYTES_PER_TASK + work.plan_bytes()
}

/// The memory for a job's outside solver, if it has one.
fn program_bytes(job: &Job<'_>) -> usize {
    job.part.request.programs().next().map_or(0, |_| PROGRAM_MEMORY)
}

/// The memory for any one job on a maze.
fn job_bytes(group: &MazeGroup<'_>) -> u64 {
    if let Some(own_limit) = group.jobs[0].part.memory {
        return own_limit;
    }
    let solver_bytes = group.jobs.iter().map(|job| job.solver_seconds * SOLVER_BYTES_PER_SECOND).fold(0.0, f64::max);
    let program_bytes = group.jobs.iter().map(|job| program_bytes(job)).max().unwrap_or(0);
    let working_bytes = group.search_bytes.saturating_add(program_bytes).max(solver_bytes as usize);
    // With twice the memory of the pattern databases, the choices that depend on memory come out as they do with more.
    (2 * group.pdb_bytes).saturating_add(working_bytes).min(group.limit) as u64
}
