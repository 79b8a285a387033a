//! Sizing a Slurm array, with scripts in place of Slurm's programs. `tests/slurm/run` has a real cluster.

#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use crate::program::{command, feed};

const UNSET: &str = "MaxMemPerNode=UNLIMITED";

/// A job that could use gigabytes.
const HUNGRY: &str = "solver-time = '1h'";

/// The cores and the MiB that a task asks for, or the error, on nodes with 8 cores and 16,000 MiB.
fn asked(of_cluster: &str, of_partition: &str, job: &str, flags: &str) -> Result<(u64, u64), String> {
    let folder = tempfile::tempdir().unwrap();
    let config = of_cluster.replace('=', "      = ");
    let partition = format!("PartitionName=work Default=YES MaxTime=UNLIMITED DefMemPerNode=UNLIMITED {of_partition}");
    for (name, script) in [
        ("scontrol", format!("case $* in *config) echo '{config}' ;; *) echo '{partition}' ;; esac")),
        ("sinfo", "echo 16000 8".to_owned()),
        ("sbatch", "case $* in *task.sh) echo $* > ../../asked; esac; echo 42".to_owned()),
        ("solver", "echo rRR".to_owned()),
    ] {
        std::fs::write(folder.path().join(name), format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(folder.path().join(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    std::fs::write(folder.path().join("plan.toml"), format!("[[job]]\nmaze = 'xsokoban/1'\n{job}")).unwrap();
    let mut program = command(&format!("batch plan.toml --out out --slurm {flags}"));
    let ran = feed(program.current_dir(&folder).env("PATH", folder.path()), "");
    let words = std::fs::read_to_string(folder.path().join("asked")).map_err(|_| ran.err)?;
    let value =
        |name| words.split(' ').rev().find_map(|word| word.strip_prefix(name)?.trim_end_matches('M').parse().ok());
    Ok((value("--cpus-per-task=").unwrap(), value("--mem=").unwrap()))
}

#[test]
fn a_task_takes_what_the_limits_on_memory_allow() {
    assert!(asked(UNSET, UNSET, HUNGRY, "").unwrap().1 > 3000);
    for (of_cluster, of_partition, threads, limit) in [
        ("MaxMemPerNode=1000", UNSET, 1, 1000),
        ("MaxMemPerNode=1000", UNSET, 4, 1000),
        ("MaxMemPerCPU=500", UNSET, 1, 500),
        ("MaxMemPerCPU=500", UNSET, 3, 1500),
        (UNSET, "MaxMemPerCPU=700", 2, 1400),
        ("MaxMemPerNode=1000", "MaxMemPerNode=2000", 1, 2000),
        ("MaxMemPerNode=1000", "MaxMemPerCPU=700", 2, 1400),
        ("MaxMemPerCPU=500", "MaxMemPerNode=2000", 1, 2000),
    ] {
        let (cores, memory) = asked(of_cluster, of_partition, HUNGRY, &format!("--threads {threads}")).unwrap();
        let is_right = cores == threads && (limit - 21..=limit).contains(&memory);
        assert!(is_right, "{of_cluster}, {of_partition}: {cores} cores and {memory} MiB");
    }
    assert_eq!(asked("MaxMemPerCPU=500", "MaxMemPerCPU=UNLIMITED", HUNGRY, ""), asked(UNSET, UNSET, HUNGRY, ""));
}

#[test]
fn memory_that_is_needed_brings_the_cores_for_it() {
    for (job, flags) in [(HUNGRY, "--memory 1GiB"), ("memory = '1GiB'", ""), ("solver = 'cmd:solver {level}'", "")] {
        let (cores, memory) = asked("MaxMemPerCPU=500", UNSET, job, flags).unwrap();
        assert!(cores == 3 && (1025..=1500).contains(&memory), "{job} {flags}: {cores} cores and {memory} MiB");
    }
}

#[test]
fn more_memory_than_a_task_can_have_is_refused() {
    for (limit, flags, most) in [
        ("MaxMemPerNode=1000", "--memory 1GiB", 1000),
        ("MaxMemPerNode=1000", "-- --mem=2G", 1000),
        ("MaxMemPerCPU=500", "--memory 4GiB", 4000),
    ] {
        let error = asked(limit, UNSET, HUNGRY, flags).unwrap_err();
        assert!(error.contains(&format!("more than the {most} MiB")), "{error}");
    }
    assert!(asked("MaxMemPerNode=1024", UNSET, HUNGRY, "--memory 1GiB").unwrap().1 <= 1024);
}
