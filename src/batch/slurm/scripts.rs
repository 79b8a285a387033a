//! The shell scripts that Slurm runs.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::array::Array;
use super::submission::Submission;
use crate::base::{Error, Result};
use crate::batch::layout::SLURM;
use crate::system::AtomicFile;

pub(super) const TASK_SCRIPT: &str = "task.sh";
pub(super) const MERGE_SCRIPT: &str = "merge.sh";

/// The script that started this program, if it runs within Python.
pub(crate) static LAUNCHER: OnceLock<PathBuf> = OnceLock::new();

/// Writes both scripts, and the copy of the plan that they read, for the batch in `folder`.
pub(super) fn write_scripts(folder: &Path, work: &Submission<'_>, array: &Array) -> Result<()> {
    let out = absolute(folder)?;
    // The tasks read a copy, since the plan may be edited while they wait. The copy has the name of the original,
    // because that is the name of a plan with no `name` key.
    let plan = out.join(SLURM).join(format!("{}.toml", work.plan.path.file_stem().unwrap_or_default().display()));
    AtomicFile::write_whole(&plan, work.plan.text.as_bytes())?;

    let start = script_start(&plan, &out, work.base)?;
    let task = format!("{start} {}\n", task_flags(work, array)?);
    let merge = format!("{start} --merge\n");
    AtomicFile::write_whole(&folder.join(SLURM).join(TASK_SCRIPT), task.as_bytes())?;
    AtomicFile::write_whole(&folder.join(SLURM).join(MERGE_SCRIPT), merge.as_bytes())
}

/// What both scripts begin with: a call of this program in the current folder, to which flags can be added.
fn script_start(plan: &Path, out: &Path, base: &Path) -> Result<String> {
    let program = LAUNCHER.get().map_or_else(std::env::current_exe, std::path::absolute);
    let program = program.map_err(|error| Error::io("cannot find this program's own file", &error))?;
    let here = quote(&absolute(Path::new("."))?)?;
    let program = quote(&program)?;
    let plan = quote(plan)?;
    let out = quote(out)?;
    let base = quote(&absolute(base)?)?;
    Ok(format!("#!/bin/sh\ncd {here} || exit 2\nexec {program} batch {plan} --out {out} --base {base}"))
}

fn task_flags(work: &Submission<'_>, array: &Array) -> Result<String> {
    let mut flags = format!("--shard \"$SLURM_ARRAY_TASK_ID/{}\"", array.shards);
    flags += &format!(" --threads {} --memory {}", work.threads, array.memory);
    if let Some(deadline) = work.deadline {
        flags += &format!(" --deadline {}", deadline.as_secs_f64());
    }
    for path in work.skip {
        flags += &format!(" --skip {}", quote(&absolute(path)?)?);
    }
    Ok(flags)
}

pub(super) fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(Error::reading(path))
}

/// A path as one word of a shell script.
fn quote(path: &Path) -> Result<String> {
    let text = path.to_str().ok_or_else(|| Error::input(format!("the path {} is not UTF-8", path.display())))?;
    Ok(shell_words::quote(text).into_owned())
}
