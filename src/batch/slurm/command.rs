//! Running Slurm's programs.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::base::{Error, ErrorKind, Result};

/// The starts of the environment variables that would change what the asking programs list.
const FILTERS: [&str; 4] = ["SQUEUE_", "SINFO_", "SCONTROL_", "SLURM_CLUSTERS"];

/// Asks `squeue`, `sinfo` or `scontrol` about a cluster, or else about the local one, and returns what it prints.
pub(super) fn ask(program: &str, cluster: Option<&str>, arguments: &[&str]) -> Result<String> {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if FILTERS.iter().any(|start| name.as_encoded_bytes().starts_with(start.as_bytes())) {
            command.env_remove(name);
        }
    }
    run(command.args(cluster.map(|name| format!("--clusters={name}"))).args(arguments))
}

/// Runs `sbatch` in `folder`, and returns what it prints.
pub(super) fn sbatch(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>, folder: &Path) -> Result<String> {
    run(Command::new("sbatch").args(arguments).current_dir(folder))
}

fn run(command: &mut Command) -> Result<String> {
    let ran = command.stdin(Stdio::null()).output();
    let program = command.get_program().display();
    let output = ran.map_err(|error| Error::io(format_args!("cannot run Slurm's {program}"), &error))?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(Error::new(ErrorKind::Io, format!("{program} failed: {}", complaint.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
