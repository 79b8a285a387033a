//! Running jobs, and making each durable as it ends.

use std::fs::File;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use super::journal::Journal;
use super::site::{Site, stretches};
use super::{Entry, Folder, Job, Known, Plan, RECORDS, Shard, State};
use crate::board::{Board, Fingerprint};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::job::{Claim, Outcome, Pool, Request, team};
use crate::record::{Format, RecordWriter, seconds};
use crate::solve::Status;

/// One process's work in a folder.
pub(crate) struct Runner<'a> {
    folder: &'a Folder,
    shard: Shard,
    threads: usize,
    journal: Mutex<Journal>,
}

impl<'a> Runner<'a> {
    /// Fails if the same shard is running already.
    pub fn new(folder: &'a Folder, shard: Shard, threads: usize) -> Result<Self> {
        Ok(Self { folder, shard, threads, journal: Mutex::new(Journal::open(folder, shard)?) })
    }

    /// Records the program, the machine and the plan.
    pub fn begin(&mut self, plan: &Plan) -> Result<()> {
        self.journal.get_mut().unwrap_or_else(PoisonError::into_inner).begin(plan, self.shard, self.threads)
    }

    /// Runs `jobs`, which come maze by maze. `ended` hears of each once it is durable, with its remarks. With
    /// `is_shown`, finished records are also added to `records.jsonl` as they come.
    ///
    /// Only a journal that cannot be written is an error, and it ends all work.
    pub fn run(
        &self,
        jobs: &[&Job<'_>],
        (known, is_shown): (&Known, bool),
        control: &Control,
        watched: impl Fn(Control) -> Control,
        ended: impl Fn(&Job<'_>, &Entry, &[String]) + Sync,
    ) -> Result<()> {
        let shown = is_shown.then(|| File::options().append(true).open(self.folder.path.join(RECORDS)).ok()).flatten();
        let shown = Mutex::new(shown.map(|file| RecordWriter::new(file, Format::Json, &[], 0)));
        let (sites, builders, mut outcome) = (Site::all(jobs, control.memory()), team(self.threads)?, Ok(()));
        let work = |&(site, job): &(&Site<'_>, &Job<'_>), claim: &mut Claim<'_>| {
            let attempt = catch_unwind(AssertUnwindSafe(|| attempt(site, job, known, &builders, claim)));
            let attempt = attempt.unwrap_or_else(|_| Err(Error::input("the job met a fault in sokobeta itself")));
            let (mut entry, mut remarks) = entry_of(job, attempt, known, control.check().is_err());
            if entry.state == State::Finished && entry.records.iter().any(|record| site.is_cramped(job, record)) {
                entry.cramped = Some(site.limit as u64);
                remarks
                    .push("the memory limit changed its result; with over twice the --memory it runs again".to_owned());
            }
            let appended = self.journal.lock().unwrap_or_else(PoisonError::into_inner).append(&entry);
            appended.inspect_err(|_| control.cancel())?;
            if let Some(shown) = shown.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
                // The file is written afresh at the end, which is when a failure to write it counts.
                let mut finished = entry.records.iter().filter(|_| entry.state == State::Finished);
                let _ = finished.try_for_each(|record| shown.write(record));
            }
            ended(job, &entry, &remarks);
            Ok(())
        };
        for (sites, reserved) in stretches(&sites, self.threads, control.memory()) {
            let queue: Vec<_> = sites.iter().flat_map(|site| site.jobs.iter().map(move |&job| (site, job))).collect();
            Pool::new(self.threads, control.less_memory(reserved)).run(&queue, &watched, work, |_, kept| {
                outcome = outcome.clone().and(kept);
                ControlFlow::Continue(())
            })?;
            if control.check().is_err() {
                break;
            }
        }
        outcome
    }
}

fn attempt(
    site: &Site<'_>,
    job: &Job<'_>,
    known: &Known,
    builders: &rayon::ThreadPool,
    claim: &mut Claim<'_>,
) -> Result<Outcome> {
    let (source, table_time) = site.source(builders, claim.control())?;
    claim.cap(site.limit);
    let mut outcome = if job.part.is_human {
        source.assess(&job.part.request, claim)?
    } else {
        let request = Request { settings: site.settings(job)?, ..job.part.request.clone() };
        source.generate(&request, &|board| repeat_of(board, known).is_none(), claim)?
    };
    (outcome.record.table_seconds, outcome.record.method) = (Some(seconds(table_time)), Some(job.part.method.clone()));
    Ok(outcome)
}

fn repeat_of(board: &Board, known: &Known) -> Option<Fingerprint> {
    (!known.is_empty()).then(|| Fingerprint::of(board)).filter(|level| known.contains(level))
}

/// A job that ends after a signal or the deadline may have been cut short, so it does not count as finished.
fn entry_of(job: &Job<'_>, attempt: Result<Outcome>, known: &Known, is_late: bool) -> (Entry, Vec<String>) {
    let entry = |state| Entry {
        job: job.key.clone(),
        state,
        records: Vec::new(),
        error: None,
        repeated: Vec::new(),
        cramped: None,
    };
    let failed = |error: Error| Entry { error: Some(job.blame(error).to_string()), ..entry(State::Failed) };
    let Outcome { record, remarks } = match attempt {
        Ok(outcome) => outcome,
        Err(error) => return (if is_late { entry(State::Cut) } else { failed(error) }, Vec::new()),
    };
    let repeat = record.board.parse().ok().filter(|_| !job.part.is_human).and_then(|board| repeat_of(&board, known));
    match repeat {
        _ if is_late => (Entry { records: vec![record], ..entry(State::Cut) }, Vec::new()),
        Some(level) => (Entry { repeated: vec![level], ..entry(State::Repeat) }, Vec::new()),
        None if record.solver_status == Some(Status::Failed) => {
            (Entry { records: vec![record], ..failed(Error::input(remarks.join("; "))) }, Vec::new())
        }
        None => (Entry { records: vec![record], ..entry(State::Finished) }, remarks),
    }
}
