//! How many tasks a plan needs, and how much time and memory each.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Cluster, MIB, Submission, slurm};
use crate::batch::Job;
use crate::batch::share::divide;
use crate::batch::site::Site;
use crate::control::DEFAULT_MEMORY;
use crate::error::{Error, Result};

/// How many times longer than expected a budget in expansions may take, on a slow node.
const SLOW: f64 = 5.0;
/// Patterns that a slow node fills in a second.
const TABLE_RATE: f64 = 200_000.0;
/// About the memory that a forward solver fills in a second.
const SOLVER_BYTES: f64 = 20e6;

/// The array that runs the missing jobs.
pub(crate) struct Array {
    /// The shares that the jobs are divided into, and the numbers of those with work to do.
    pub(super) shards: usize,
    pub tasks: Vec<usize>,
    pub minutes: u64,
    pub memory: u64,
    /// Whether the tasks may need more time than the partition allows.
    pub is_capped: bool,
}

impl Cluster {
    /// Sizes the array from the budgets of the jobs and the limits of the cluster.
    pub fn array(&self, work: &Submission<'_>) -> Result<Array> {
        let config = slurm("scontrol", ["show", "config"], Path::new("."))?;
        // The highest index is one less than `MaxArraySize`, and ours start at 1.
        let limits = [
            number_after(&config, "MaxArraySize").map(|size| size.saturating_sub(1)),
            number_after(&config, "max_array_tasks"),
        ];
        let wanted = self.tasks.map_or(usize::MAX, |tasks| tasks as usize).min(work.jobs.len());
        let shards = limits.into_iter().flatten().fold(wanted, usize::min);
        if shards == 0 {
            return Err(Error::input("the cluster allows no job arrays; submit `batch --shard I/N` yourself"));
        }
        let mut tasks: BTreeMap<usize, Vec<&Job<'_>>> = BTreeMap::new();
        for (number, job) in divide(work.jobs, shards).filter(|(_, job)| (work.is_missing)(job)) {
            tasks.entry(number).or_default().push(job);
        }
        let needs = tasks.values().map(|jobs| needs(jobs, work));
        let (seconds, bytes) = needs.fold((0.0f64, 0), |most, need| (most.0.max(need.0), most.1.max(need.1)));
        let seconds = work.deadline.map_or(seconds, |deadline| seconds.min(deadline.as_secs_f64()));
        let minutes = ((1.1 * seconds / 60.0).ceil() as u64).saturating_add(5).min(365 * 24 * 60);
        let allowed = self.most_minutes()?.unwrap_or(u64::MAX);
        let (tasks, memory) = (tasks.into_keys().collect(), work.memory.unwrap_or(bytes).div_ceil(MIB) * MIB);
        Ok(Array { shards, tasks, minutes: minutes.min(allowed), memory, is_capped: minutes > allowed })
    }

    /// The time limit of the partition, if it has one.
    pub(super) fn most_minutes(&self) -> Result<Option<u64>> {
        let partitions = slurm("scontrol", ["--oneliner", "show", "partition"], Path::new("."))?;
        let mark = self.partition.as_ref().map_or("Default=YES".to_owned(), |name| format!("PartitionName={name}"));
        let ours = partitions.lines().find(|line| line.split(' ').any(|word| word == mark));
        let minutes = |time: &str| {
            let (days, clock) = time.split_once('-').unwrap_or(("0", time));
            let mut parts = [days].into_iter().chain(clock.split(':')).map(str::parse::<u64>);
            Some(parts.next()?.ok()? * 24 * 60 + parts.next()?.ok()? * 60 + parts.next()?.ok()?)
        };
        Ok(ours.and_then(|line| line.split(' ').find_map(|word| minutes(word.strip_prefix("MaxTime=")?))))
    }
}

/// The seconds and the bytes with which a task's jobs can spend their budgets.
fn needs(jobs: &[&Job<'_>], work: &Submission<'_>) -> (f64, u64) {
    let each = jobs.iter().map(|job| job.seconds + (SLOW - 1.0) * job.guessed_seconds + 2.0);
    let (mut seconds, mut most) = (each.clone().sum::<f64>() / work.threads as f64, 0);
    seconds += if work.threads > 1 { each.fold(0.0, f64::max) } else { 0.0 };
    let limit =
        work.memory.unwrap_or_else(|| jobs.iter().filter_map(|job| job.part.memory).fold(DEFAULT_MEMORY, u64::max));
    for site in Site::all(jobs, usize::try_from(limit).unwrap_or(usize::MAX)) {
        seconds += site.patterns as f64 / TABLE_RATE;
        let solving = site.jobs.iter().map(|job| job.solver_seconds * SOLVER_BYTES).fold(0.0, f64::max) as usize;
        // With twice the memory of the tables, the choices that depend on memory come out as they do with more.
        let wanted = (2 * site.table_bytes).saturating_add(site.search_bytes.max(solving)).min(site.limit);
        most = most.max(site.jobs[0].part.memory.unwrap_or(wanted as u64));
    }
    (
        seconds,
        most.saturating_mul(work.threads as u64).saturating_add(128 * MIB + work.plan.bytes(work.jobs.len()) as u64),
    )
}

/// The value of a setting in what `scontrol show config` prints.
fn number_after(config: &str, name: &str) -> Option<usize> {
    let value = config.split_once(name)?.1.trim_start().strip_prefix('=')?.trim_start();
    value.split(|sign: char| !sign.is_ascii_digit()).next()?.parse().ok()
}
