//! What the user asks of the cluster.

use std::ffi::OsString;

use super::arguments::{Arguments, Setting};

/// The flags that say how to submit.
#[derive(clap::Args)]
#[command(next_help_heading = "Slurm")]
pub(crate) struct Cluster {
    /// The partition to run in
    #[arg(long, value_name = "NAME", requires = "slurm")]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME", requires = "slurm")]
    account: Option<String>,
    /// The most tasks in the array [default: one for each job, within the cluster's limit]
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) tasks: Option<u32>,
    /// The most tasks that run at once
    #[arg(long, value_name = "N", requires = "slurm", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) at_once: Option<u32>,
    /// More arguments for sbatch, which override ours: -- --qos=long --time=2-0
    #[arg(last = true, value_name = "SBATCH ARGUMENTS", requires = "slurm")]
    more: Vec<OsString>,
}

impl Cluster {
    pub(super) fn arguments(&self) -> Arguments {
        Arguments::parse(&self.more)
    }

    /// The cores of each task, if the arguments of `sbatch` name them.
    pub fn cpus(&self) -> Option<usize> {
        self.arguments().value(Setting::Cpus)?.parse().ok().filter(|&cpus| cpus > 0)
    }

    /// The options of `sbatch` that the user has chosen, but for some settings.
    pub(super) fn options(&self, left_out: &[Setting]) -> Vec<OsString> {
        let partition = self.partition.iter().map(|name| format!("--partition={name}"));
        let account = self.account.iter().map(|name| format!("--account={name}"));
        partition.chain(account).map(OsString::from).chain(self.arguments().words_without(left_out)).collect()
    }

    /// The list of partitions that `sbatch` will go by, unless that is the default one.
    pub(super) fn partitions(&self) -> Option<String> {
        let named = self.arguments().value(Setting::Partition).map(str::to_owned);
        named.or_else(|| self.partition.clone()).or_else(|| variable("SBATCH_PARTITION"))
    }

    /// The clusters that may get the jobs. `None` is the local one, which also stands in for `all`.
    pub(super) fn names(&self) -> Vec<Option<String>> {
        let named = self.arguments().value(Setting::Clusters).map(str::to_owned);
        let list = named.or_else(|| variable("SLURM_CLUSTERS")).or_else(|| variable("SBATCH_CLUSTERS"));
        match list.filter(|list| list != "all") {
            Some(list) => list.split(',').map(|name| Some(name.to_owned())).collect(),
            None => vec![None],
        }
    }
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}
