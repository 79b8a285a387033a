//! Running jobs, and making each durable as it ends.

use std::fs::File;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::checkpoints::{JobCheckpoints, has_checkpoint};
use super::journal::Journal;
use super::maze_group::{MazeGroup, phases};
use super::{Folder, Job, Plan, RECORDS, Shard};
use crate::base::{Error, Result};
use crate::board::{Board, Fingerprint};
use crate::control::{Control, Stopwatch};
use crate::formats::journal::{Entry, State};
use crate::formats::{Format, RecordWriter};
use crate::generate::LevelSet;
use crate::pipeline::{Claim, MazeJobs, Watchers, run_jobs, thread_pool};
use crate::record::{Record, Status, seconds};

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
        lock(&self.journal).begin(plan, self.shard, self.threads)
    }

    /// Runs `jobs`, which come maze by maze, and leaves out the levels that are `known`. `on_end` hears of each job once
    /// it is durable, with its warnings. With `appends_records`, finished records are also added to `records.jsonl` as
    /// they come.
    ///
    /// Only a journal that cannot be written is an error, and it ends all work.
    pub fn run(
        &self,
        jobs: &[&Job<'_>],
        known: &LevelSet,
        appends_records: bool,
        control: &Control,
        add_listener: impl Fn(Control) -> Control,
        on_end: impl Fn(&Job<'_>, &Entry, &[String]) + Sync,
    ) -> Result<()> {
        let live_records = if appends_records { self.open_records() } else { None };
        let groups = MazeGroup::all(jobs, control.memory());
        let builders = thread_pool(self.threads)?;
        let work = |&(group, job): &(&MazeGroup<'_>, &Job<'_>), claim: &mut Claim<'_>| {
            let checkpoints = Arc::new(JobCheckpoints::new(&self.folder.path, &job.key));
            let begun = Stopwatch::start();
            let results = run_job_safely(|| run_job(group, job, known, &builders, &checkpoints, claim));
            let (mut entry, mut warnings) = entry_of(group, job, results, known, control);
            if entry.state == State::Cut && !has_checkpoint(&self.folder.path, &job.key) {
                entry.seconds_lost = Some(seconds(begun.elapsed()));
            }
            warnings.extend(checkpoints.warning());
            lock(&self.journal).append(&entry).inspect_err(|_| control.cancel())?;
            if entry.state == State::Finished && job.part.shape.is_some() {
                checkpoints.remove();
            }
            if let Some(writer) = &live_records
                && entry.state == State::Finished
            {
                // The file is written afresh at the end, which is when a failure to write it counts.
                let mut writer = lock(writer);
                let _ = entry.records.iter().try_for_each(|record| writer.write(record));
            }
            on_end(job, &entry, &warnings);
            Ok(())
        };

        let mut first_failure = None;
        for phase in phases(&groups, self.threads, control.memory()) {
            let queue: Vec<_> =
                phase.groups.iter().flat_map(|group| group.jobs.iter().map(move |&job| (group, job))).collect();
            let watchers = Watchers { add_listener: Some(&add_listener), drafts: None };
            run_jobs(&queue, &control.less_memory(phase.pdb_bytes), watchers, &work, &mut |_, written: Result<()>| {
                first_failure = first_failure.take().or(written.err());
                ControlFlow::Continue(())
            })?;
            if control.check().is_err() {
                break;
            }
        }
        first_failure.map_or(Ok(()), Err)
    }

    fn open_records(&self) -> Option<Mutex<RecordWriter<File>>> {
        let file = File::options().append(true).open(self.folder.path.join(RECORDS)).ok()?;
        Some(Mutex::new(RecordWriter::new(file, Format::Json)))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The job's records, and the errors that kept it from more. A panic fails this job and no other.
fn run_job_safely(run: impl FnOnce() -> Result<Vec<Result<Record>>>) -> Vec<Result<Record>> {
    match catch_unwind(AssertUnwindSafe(run)) {
        Ok(Ok(results)) => results,
        Ok(Err(error)) => vec![Err(error)],
        Err(_) => vec![Err(Error::input("the job met a fault in sokobeta itself"))],
    }
}

fn run_job(
    group: &MazeGroup<'_>,
    job: &Job<'_>,
    known: &LevelSet,
    builders: &rayon::ThreadPool,
    checkpoints: &Arc<JobCheckpoints>,
    claim: &mut Claim<'_>,
) -> Result<Vec<Result<Record>>> {
    let mut request = job.part.request.clone();
    request.settings.seed = job.seed.unwrap_or(0);
    claim.set_cap(group.limit);

    if let Some(shape) = &job.part.shape {
        let control = claim.reserve(group.search_bytes).with_checkpoints(checkpoints.clone());
        request.settings.skip = request.settings.skip.union(known);
        return Ok(request.on_new_mazes(shape, &control)?.collect());
    }

    if let Some(level) = job.level.filter(|_| request.settings.vary.is_some()) {
        return MazeJobs::new(level.as_ref().map_err(Clone::clone)?).generate(&request, group.limit, &|_| true, claim);
    }

    let (maze, mut build_time) = group.shared_maze(builders, claim.control())?;
    let mut results = if job.part.is_human {
        vec![maze.assess_original(&request, claim)]
    } else {
        maze.generate(&request, group.limit, &|board| known_fingerprint(board, known).is_none(), claim)?
    };
    // The time goes to one record only, so that the sum over a batch is right.
    for record in results.iter_mut().flatten() {
        record.table_seconds = Some(seconds(std::mem::take(&mut build_time)));
    }
    Ok(results)
}

/// The board's fingerprint, if the level is among `known`.
fn known_fingerprint(board: &Board, known: &LevelSet) -> Option<Fingerprint> {
    if known.is_empty() {
        return None;
    }
    let fingerprint = Fingerprint::of(board);
    known.has(&fingerprint).then_some(fingerprint)
}

/// The journal's entry for a job that has ended, and what the user should be warned of.
fn entry_of(
    group: &MazeGroup<'_>,
    job: &Job<'_>,
    results: Vec<Result<Record>>,
    known: &LevelSet,
    control: &Control,
) -> (Entry, Vec<String>) {
    let SortedResults { records, repeated, mut warnings, error } = SortedResults::of(job, results, known);
    let mut entry = Entry {
        job: job.key.clone(),
        state: State::Finished,
        records,
        error: None,
        repeated: Vec::new(),
        limiting_memory: None,
        seconds_lost: None,
    };
    // A job that ends after a signal or the deadline may have been cut short, so it does not count as finished.
    if control.check().is_err() {
        entry.state = State::Cut;
        warnings.clear();
    } else if let Some(error) = error {
        entry.state = State::Failed;
        entry.error = Some(job.locate(error).to_string());
    } else if entry.records.is_empty() {
        // Only such a job runs again when other levels are skipped. Finished records stay as they are.
        entry.state = State::Repeat;
        entry.repeated = repeated;
    } else if entry.records.iter().any(|record| group.was_limited_by_memory(job, record)) {
        entry.limiting_memory = Some(group.limit as u64);
        warnings.push("the memory limit changed its result; with over twice the --memory it runs again".to_owned());
    }
    (entry, warnings)
}

/// A job's results by their kind.
#[derive(Default)]
struct SortedResults {
    records: Vec<Record>,
    /// The levels that were left out because they are known.
    repeated: Vec<Fingerprint>,
    warnings: Vec<String>,
    /// The last thing that went wrong.
    error: Option<Error>,
}

impl SortedResults {
    fn of(job: &Job<'_>, results: Vec<Result<Record>>, known: &LevelSet) -> Self {
        let mut sorted = Self::default();
        for result in results {
            match result {
                Ok(record) => sorted.add(record, job, known),
                Err(error) => sorted.error = Some(error),
            }
        }
        sorted.warnings.dedup();
        sorted
    }

    fn add(&mut self, mut record: Record, job: &Job<'_>, known: &LevelSet) {
        if !job.part.is_human
            && !known.is_empty()
            && let Some(fingerprint) = record.board.parse().ok().and_then(|board| known_fingerprint(&board, known))
        {
            self.repeated.push(fingerprint);
            return;
        }
        let warnings = std::mem::take(&mut record.warnings);
        match record.solver_status {
            Some(Status::Failed) => self.error = Some(Error::input(warnings.join("; "))),
            _ => self.warnings.extend(warnings),
        }
        job.label(&mut record);
        self.records.push(record);
    }
}
