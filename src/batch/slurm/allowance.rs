//! What a cluster allows, by its settings and by its accounting.

use std::ffi::OsString;
use std::path::Path;

use super::arguments::{Setting, parse_minutes};
use super::cluster::Cluster;
use super::command::{ask, sbatch};
use crate::base::{Error, Result};

/// No task asks for more than a year, however large its budgets are.
pub(super) const MAX_MINUTES: u64 = 365 * 24 * 60;

/// What `sbatch` names in its refusal when an account or a QOS has too many jobs, or may not have so much time or memory.
const TOO_MANY_JOBS: &str = "SubmitJob";
const TOO_MUCH_TIME: &str = "WallDuration";
const TOO_MUCH_MEMORY: &str = "MaxMem";

pub(crate) struct Allowance {
    /// The most tasks in one array.
    pub(super) tasks: usize,
    /// The time limit of each partition that the jobs may run in.
    time_limits: Vec<u64>,
    pub(super) memory: MemoryLimit,
}

/// The most MiB that a task may ask for.
#[derive(Clone, Copy)]
pub(super) struct MemoryLimit {
    pub per_task: u64,
    /// A task that needs more than this for each of its cores has to take more cores.
    pub per_core: u64,
}

impl MemoryLimit {
    /// An exbibyte.
    const NONE: Self = Self { per_task: 1 << 40, per_core: 1 << 40 };

    /// The limit in what `scontrol` prints of a cluster or a partition, if that sets one. Slurm allows only one of the two
    /// settings, and prints `MaxMemPerNode=UNLIMITED` where there is neither.
    fn set_in(settings: &str) -> Option<Self> {
        let limit = |name| numeric_setting(settings, name).filter(|&limit| limit > 0);
        if settings.contains("MaxMemPerCPU") {
            return Some(limit("MaxMemPerCPU").map_or(Self::NONE, |per_core| Self { per_core, ..Self::NONE }));
        }
        limit("MaxMemPerNode").map(|per_task| Self { per_task, ..Self::NONE })
    }

    pub fn with_cores(self, cores: u64) -> u64 {
        self.per_core.saturating_mul(cores).min(self.per_task)
    }

    /// The limit on the largest node of a partition.
    fn on_nodes_of(self, cluster: Option<&str>, partition: &str) -> Self {
        let partition = format!("--partition={partition}");
        let nodes = ask("sinfo", cluster, &["--noheader", "--exact", "--format=%m %c", &partition]).unwrap_or_default();
        let on_node = |line: &str| {
            let mut numbers = line.split_whitespace().map_while(|number| number.parse::<u64>().ok());
            // A cluster that does not share out memory gives each node 1.
            let size = Some(numbers.next()?).filter(|&size| size > 1).unwrap_or(u64::MAX);
            Some(size.min(self.with_cores(numbers.next().unwrap_or(u64::MAX))))
        };
        Self { per_task: nodes.lines().filter_map(on_node).max().unwrap_or(self.per_task), ..self }
    }
}

impl Allowance {
    pub fn unlimited() -> Self {
        Self { tasks: usize::MAX, time_limits: Vec::new(), memory: MemoryLimit::NONE }
    }

    /// Asks the cluster, for an array of up to `tasks`. Of several clusters, the strictest counts.
    pub fn of(cluster: &Cluster, tasks: usize) -> Result<Self> {
        let mut allowance = Self { tasks, ..Self::unlimited() };
        for name in cluster.names() {
            let config = ask("scontrol", name.as_deref(), &["show", "config"])?;
            allowance.add_settings(&config);
            allowance.add_partitions(name.as_deref(), cluster.partitions().as_deref(), &config)?;
        }
        // The job that merges takes one place too.
        let places = most_accepted(cluster, allowance.tasks as u64 + 1, TOO_MANY_JOBS, |count| {
            [format!("--array=0-{}", count - 1), "--time=1".to_owned()]
        });
        allowance.tasks = places.saturating_sub(1) as usize;
        let longest = allowance.minutes(MAX_MINUTES);
        let minutes = most_accepted(cluster, longest, TOO_MUCH_TIME, |minutes| [format!("--time={minutes}")]).max(1);
        allowance.time_limits.retain(|&limit| limit < minutes);
        allowance.time_limits.push(minutes);
        if !cluster.arguments().names_memory() {
            let per_task = &mut allowance.memory.per_task;
            *per_task = most_accepted(cluster, *per_task, TOO_MUCH_MEMORY, |size| {
                [format!("--mem={size}M"), "--time=1".to_owned()]
            });
        }
        Ok(allowance)
    }

    /// The time limit for tasks whose longest job needs `needed` minutes. It suits as many of the partitions as it can.
    pub(super) fn minutes(&self, needed: u64) -> u64 {
        let limits = self.time_limits.iter().copied();
        limits.clone().filter(|&limit| limit >= needed).min().or(limits.max()).unwrap_or(MAX_MINUTES)
    }

    fn add_settings(&mut self, config: &str) {
        // The highest index is one less than `MaxArraySize`, and ours start at 1. `MaxJobCount` counts the merge.
        for (name, taken) in [("MaxArraySize", 1), ("MaxJobCount", 1), ("max_array_tasks", 0)] {
            let limit = numeric_setting(config, name).map_or(usize::MAX, |limit| limit.saturating_sub(taken) as usize);
            self.tasks = self.tasks.min(limit);
        }
    }

    /// `wanted` is a list with commas. Without it, the jobs run in the default partition.
    fn add_partitions(&mut self, cluster: Option<&str>, wanted: Option<&str>, config: &str) -> Result<()> {
        let of_cluster = MemoryLimit::set_in(config).unwrap_or(MemoryLimit::NONE);
        let mut memory_limits = Vec::new();
        let mut is_any_listed = false;
        for line in ask("scontrol", cluster, &["--all", "--oneliner", "show", "partition"])?.lines() {
            let value = |key: &str| line.split(' ').find_map(|setting| setting.strip_prefix(key)?.strip_prefix('='));
            let Some(name) = value("PartitionName") else { continue };
            is_any_listed = true;
            if wanted.map_or(value("Default") == Some("YES"), |list| list.split(',').any(|one| one == name)) {
                self.time_limits.push(value("MaxTime").and_then(parse_minutes).unwrap_or(MAX_MINUTES));
                // A partition's own limit replaces the cluster's, even if it is higher.
                memory_limits.push(MemoryLimit::set_in(line).unwrap_or(of_cluster).on_nodes_of(cluster, name));
            }
        }
        let most_memory = memory_limits.into_iter().max_by_key(|limit| limit.per_task);
        if let (Some(wanted), None, true) = (wanted, most_memory, is_any_listed) {
            return Err(Error::input(format!("invalid partition {wanted:?}: the cluster has none of that name")));
        }
        let MemoryLimit { per_task, per_core } = most_memory.unwrap_or(of_cluster);
        self.memory =
            MemoryLimit { per_task: per_task.min(self.memory.per_task), per_core: per_core.min(self.memory.per_core) };
        Ok(())
    }
}

/// The greatest amount up to `wanted` that `sbatch --test-only` does not refuse for `reason`, found by bisection.
///
/// Accounts, users, QOS and partitions can each set a limit, and the jobs that are queued count against some. Only the
/// controller knows the sum of all that.
fn most_accepted<const N: usize>(
    cluster: &Cluster,
    wanted: u64,
    reason: &str,
    options: impl Fn(u64) -> [String; N],
) -> u64 {
    let is_refused = |amount| {
        let mut arguments: Vec<OsString> = vec!["--test-only".into(), "--wrap=true".into()];
        arguments.extend(cluster.options(&[Setting::Array, Setting::Time]));
        arguments.extend(options(amount).map(OsString::from));
        sbatch(arguments, Path::new(".")).is_err_and(|error| error.to_string().contains(reason))
    };
    if !is_refused(wanted) {
        return wanted;
    }
    let (mut accepted, mut refused) = (0, wanted);
    while refused - accepted > 1 {
        let middle = accepted.midpoint(refused);
        if is_refused(middle) { refused = middle } else { accepted = middle }
    }
    accepted
}

/// The value of a setting in what `scontrol` prints.
fn numeric_setting(config: &str, name: &str) -> Option<u64> {
    let (_, after_name) = config.split_once(name)?;
    let value = after_name.trim_start().strip_prefix('=')?.trim_start();
    value.split(|sign: char| !sign.is_ascii_digit()).next()?.parse().ok()
}
