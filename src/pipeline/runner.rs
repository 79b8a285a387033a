//! Running jobs side by side, within one limit on threads and memory.
//!
//! A job may wait for memory that another holds. A rayon thread that waits within one job takes up other tasks, so it must
//! never take up a second job, or that could wait for the first for ever.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::claim::{Claim, LEAST_SHARE, Ledger};
use super::drafts::{DraftSlot, Drafts};
use crate::base::{Error, ErrorKind, Result};
use crate::control::Control;

/// The finished jobs for each worker that may wait to be taken before the workers pause.
const RESULTS_PER_WORKER: usize = 64;

/// How long results gather before they are taken. Waking a thread for each would cost a tenth of a small maze's time.
const GATHERING: Duration = Duration::from_millis(1);

/// How long the first worker on the caller's pool waits for the others.
const ENROLMENT: Duration = Duration::from_millis(5);

/// What the program learns of jobs while they run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watchers<'a> {
    /// Gives each worker's control its listener for progress.
    pub add_listener: Option<&'a dyn Fn(Control) -> Control>,
    /// Holds what each job has so far, until its result has been taken.
    pub drafts: Option<&'a dyn Drafts>,
}

/// Runs `work` on each job, and hands the results to `take` in the jobs' order, on the calling thread.
///
/// No job starts once `control` is cancelled or past its deadline. If `take` breaks, the jobs under way are cancelled. On the
/// caller's own rayon pool, the results are taken only when all jobs have ended.
pub(crate) fn run_jobs<J: Sync, R: Send>(
    jobs: &[J],
    control: &Control,
    Watchers { add_listener, drafts }: Watchers<'_>,
    work: &(dyn Fn(&J, &mut Claim<'_>) -> R + Sync),
    take: &mut dyn FnMut(&J, R) -> ControlFlow<()>,
) -> Result<()> {
    let control = control.clone().part();
    let threads = control.thread_count();
    let workers = threads.min(jobs.len()).min(control.memory() / LEAST_SHARE).max(1);
    let is_on_callers_pool = control.has_pool();
    let (ledger, next) = (Ledger::default(), AtomicUsize::new(0));
    let slot_of = |job: usize| drafts.map(|drafts| DraftSlot { drafts, job });
    let (sender, results) =
        mpsc::sync_channel(if is_on_callers_pool { jobs.len() } else { RESULTS_PER_WORKER * workers });

    let new_worker = |_| {
        let control = add_listener.map_or_else(|| control.clone(), |add| add(control.clone()));
        let (ledger, next, sender) = (&ledger, &next, sender.clone());
        Box::new(move || {
            while control.check().is_ok() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(index) else { break };
                let result =
                    work(job, &mut Claim::new(ledger, control.clone(), control.memory() / workers, slot_of(index)));
                if sender.send((index, result)).is_err() {
                    break;
                }
            }
        }) as Worker<'_>
    };
    let workers: Vec<Worker<'_>> = (0..workers).map(new_worker).collect();
    drop(sender);

    let take_all = move |control: &Control| {
        let take_one = |index: usize, result| {
            take(&jobs[index], result)?;
            slot_of(index).inspect(|slot| slot.save(&[]));
            ControlFlow::Continue(())
        };
        if take_in_order(results, jobs.len(), take_one).is_break() {
            control.cancel();
        }
    };
    if is_on_callers_pool {
        run_on_callers_pool(workers, &control);
        take_all(&control);
        return Ok(());
    }
    run_on_own_pools(workers, threads, Box::new(|| take_all(&control)))
}

/// Works through jobs until none is left.
type Worker<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Gives each worker a pool with its share of the `threads`, and does `meanwhile` on the calling thread.
fn run_on_own_pools(workers: Vec<Worker<'_>>, threads: usize, meanwhile: Box<dyn FnOnce() + '_>) -> Result<()> {
    let count = workers.len();
    let pools: Vec<_> = (0..count).map(|worker| thread_pool((threads + worker) / count)).collect::<Result<_>>()?;
    std::thread::scope(|scope| {
        for (pool, worker) in pools.iter().zip(workers) {
            scope.spawn(|| pool.install(worker));
        }
        meanwhile();
    });
    Ok(())
}

/// Only those workers take part that have a thread before the first job begins. So none of them is within another's job.
fn run_on_callers_pool(workers: Vec<Worker<'_>>, control: &Control) {
    let count = workers.len();
    let (missing, all_there) = (Mutex::new(count), Condvar::new());
    let enrol = &|| {
        let mut missing = missing.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(others) = missing.checked_sub(1) else { return false };
        *missing = others;
        let waited = all_there.wait_timeout_while(missing, ENROLMENT, |missing| *missing > 0);
        *waited.unwrap_or_else(PoisonError::into_inner).0 = 0;
        all_there.notify_all();
        true
    };
    control.in_pool(count, || {
        rayon::scope(|scope| {
            for worker in workers {
                scope.spawn(move |_| enrol().then(worker).unwrap_or_default());
            }
        });
    });
}

/// Hands on up to `count` numbered results, which arrive in any order, in the order of their numbers.
fn take_in_order<R>(
    results: Receiver<(usize, R)>,
    count: usize,
    mut take: impl FnMut(usize, R) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut early = BTreeMap::new();
    let mut due = 0;
    while let Ok(first) = results.recv() {
        for (index, result) in std::iter::once(first).chain(results.try_iter()) {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(due, result)?;
                due += 1;
            }
        }
        if due < count {
            std::thread::sleep(GATHERING);
        }
    }
    ControlFlow::Continue(())
}

/// Threads for the parallel parts of one piece of work.
pub(crate) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let built = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    built.map_err(|error| Error::new(ErrorKind::Io, format!("cannot start {threads} threads: {error}")))
}
