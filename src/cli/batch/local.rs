//! Running a batch's jobs in this process.

use std::time::Instant;

use super::context::Batch;
use crate::base::Result;
use crate::batch::{Count, Folder, Index, Job, Runner, has_checkpoint, write_outputs};
use crate::cli::exit::{Exit, cancel_on_signal};
use crate::cli::screen::Screen;
use crate::cli::words::{counted, one_line_summary};
use crate::control::Control;
use crate::formats::journal::{Entry, State};
use crate::formats::one_line;

/// Runs the missing jobs, and writes the results. A shard writes only its journal. The process began at `begun`.
pub(super) fn run_missing(batch: &Batch<'_>, folder: &Folder, begun: Instant) -> Result<Exit> {
    let limits = &batch.args.limits;
    let input_bytes = batch.plan.bytes(batch.jobs.len()) + batch.known.bytes();
    let control = limits.control(input_bytes, begun)?;
    let mut runner = Runner::new(folder, batch.shard(), limits.threads())?;

    let mut index = batch.read_index(&folder.path)?;
    // The shards of a batch would all find the same.
    if batch.args.shard.is_none() {
        batch.try_programs(&index)?;
    }
    let own_jobs = batch.own_jobs();
    let missing: Vec<&Job<'_>> = own_jobs.iter().copied().filter(|job| batch.is_missing(&index, job)).collect();
    let mut heading = format!("{}: {}, {} to run", batch.plan.name, counted(own_jobs.len(), "job"), missing.len());
    if batch.jobs.iter().any(Job::is_seed_drawn) {
        heading += &format!(", seed {}", folder.seed);
    }
    let resumed = missing.iter().filter(|job| job.level.is_none() && has_checkpoint(&folder.path, &job.key)).count();
    if resumed > 0 {
        heading += &format!("; {resumed} with a checkpoint to go on from");
    }
    batch.screen.say(&one_line(&heading));

    if !missing.is_empty() {
        run_jobs(batch, folder, &mut runner, &missing, &control)?;
        index = Index::read(&folder.path, batch.jobs)?;
    }
    let exit = if batch.args.shard.is_some() {
        batch.report_count(Count::of(own_jobs, &index))
    } else {
        batch.write_results(folder, &index)?
    };
    Ok(exit.unless_interrupted(&control))
}

fn run_jobs(
    batch: &Batch<'_>,
    folder: &Folder,
    runner: &mut Runner<'_>,
    jobs: &[&Job<'_>],
    control: &Control,
) -> Result<()> {
    let screen = batch.screen;
    runner.begin(batch.plan)?;
    // Unless this is a shard, `records.jsonl` is brought up to date now, and the runner adds to it as jobs end.
    let owns_outputs = batch.args.shard.is_none();
    if owns_outputs {
        write_outputs(folder, batch.plan, batch.jobs, &Index::read(&folder.path, batch.jobs)?)?;
    }
    cancel_on_signal(control);
    let tally = screen.job_tally(jobs.len(), jobs.iter().map(|job| job.seconds).sum());
    let on_end = |job: &Job<'_>, entry: &Entry, warnings: &[String]| {
        for warning in warnings {
            screen.warn(&format!("{}: {warning}", job.maze_name()));
        }
        report_job(screen, &tally.add(job.seconds), job, entry);
    };
    let ran = runner.run(jobs, &batch.known, owns_outputs, control, |control| screen.watch(control), on_end);
    ran.map_err(|error| error.at("the batch stops, and the same command will go on from here"))
}

/// Prints one line about a job that has ended.
fn report_job(screen: &Screen, progress: &str, job: &Job<'_>, entry: &Entry) {
    if let Some(error) = &entry.error {
        screen.complain(error);
        return;
    }
    let maze = job.maze_name();
    let news = match (entry.state, entry.records.as_slice()) {
        (State::Finished, [record]) => one_line_summary(record),
        (State::Finished, records @ [_, _, ..]) => format!("{maze}: {} levels", records.len()),
        (State::Repeat, _) if entry.repeated.is_empty() => format!("{maze}: skipped, as its maze is in another split"),
        (State::Repeat, _) => format!("{maze}: skipped, as an earlier batch has the level"),
        _ => format!("{maze}: cut short"),
    };
    screen.say(&one_line(&format!("[{progress}] {}: {news}", job.part.method)));
}
