//! `sokobeta batch --dry-run`.

use super::args::Args;
use super::context::Batch;
use super::slurm::{size_array, submission};
use crate::base::Result;
use crate::batch::{Folder, Index, Job, Plan, jobs_of};
use crate::cli::exit::Exit;
use crate::cli::output::print;
use crate::cli::screen::{Screen, rough_duration};
use crate::cli::words::counted;
use crate::formats::one_line;
use crate::generate::LevelSet;

/// Lists the jobs, and says which have yet to run. It neither makes nor locks the folder.
pub(super) fn list_jobs(args: &Args, screen: &Screen, plan: &Plan, known: LevelSet) -> Result<Exit> {
    let folder_seed = match &args.out {
        Some(out) => Folder::seed_of(out, args.seed)?,
        None => None,
    };
    let seed = folder_seed.or(args.seed);
    let jobs = jobs_of(plan, seed.unwrap_or(0));
    let batch = Batch { args, screen, plan, jobs: &jobs, known };
    let index = match &args.out {
        Some(out) if folder_seed.is_some() => batch.read_index(out)?,
        _ => Index::default(),
    };
    let is_missing = |job: &Job<'_>| batch.is_missing(&index, job);

    let own_jobs = batch.own_jobs();
    let list: String = own_jobs.iter().map(|job| describe_job(job, is_missing(job), seed.is_some())).collect();
    print(&list)?;

    let missing_seconds: Vec<f64> = own_jobs.iter().filter(|job| is_missing(job)).map(|job| job.seconds).collect();
    let all = counted(own_jobs.len(), "job");
    let missing = missing_seconds.len();
    let time = rough_duration(missing_seconds.iter().sum());
    screen.say(&format!("{all}, {missing} to run; their budgets come to about {time} on one core"));
    batch.try_programs(&index)?;
    if args.slurm && missing > 0 {
        size_array(&batch, &submission(&batch, &index))?;
    }
    Ok(Exit::Done)
}

/// One line of the list. Until the folder's seed is known, a seed that depends on it is shown as an offset from it.
fn describe_job(job: &Job<'_>, is_missing: bool, is_folder_seed_known: bool) -> String {
    let state = if is_missing { "to run" } else { "done" };
    let seed = match job.seed {
        None => "-".to_owned(),
        Some(offset) if job.is_seed_drawn() && !is_folder_seed_known => format!("drawn+{offset}"),
        Some(seed) => seed.to_string(),
    };
    format!("{state}\t{}\tseed {seed}\t{}\n", one_line(job.maze_name()), one_line(&job.part.method))
}
