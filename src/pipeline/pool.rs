//! Running the program's jobs side by side, within one limit on threads and memory.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use super::claim::{Claim, LEAST_SHARE, Ledger};
use super::drafts::{DraftSlot, Drafts};
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};

/// The finished jobs for each worker that may wait to be taken before the workers pause.
const RESULTS_PER_WORKER: usize = 64;

/// How long results gather before they are taken. Waking a thread for each would cost a tenth of a small maze's time.
const GATHERING: Duration = Duration::from_millis(1);

/// Threads and memory for jobs to share.
pub(crate) struct JobPool {
    threads: usize,
    control: Control,
    drafts: Option<Arc<dyn Drafts>>,
}

impl JobPool {
    /// All jobs together stay within the memory of `control`.
    pub fn new(threads: usize, control: Control) -> Self {
        Self { threads, control: control.part(), drafts: None }
    }

    /// `drafts` holds what each job has so far, until its result has been taken.
    pub fn with_drafts(self, drafts: Option<Arc<dyn Drafts>>) -> Self {
        Self { drafts, ..self }
    }

    /// Runs `work` on each job, and hands the results to `take` in the jobs' order, on the calling thread.
    ///
    /// No job starts once the control is cancelled or past its deadline. If `take` breaks, the pool's work is cancelled.
    /// `add_listener` gives each worker's control its listener for progress.
    pub fn run<J: Sync, R: Send>(
        &self,
        jobs: &[J],
        add_listener: impl Fn(Control) -> Control,
        work: impl Fn(&J, &mut Claim<'_>) -> R + Sync,
        mut take: impl FnMut(&J, R) -> ControlFlow<()>,
    ) -> Result<()> {
        let workers = self.threads.min(jobs.len()).min(self.control.memory() / LEAST_SHARE).max(1);
        // Each worker has rayon threads of its own. If they were shared, a thread that waits within one job could take
        // up another, and then wait for memory that the first holds.
        let thread_pools: Vec<rayon::ThreadPool> =
            (0..workers).map(|worker| thread_pool((self.threads + worker) / workers)).collect::<Result<_>>()?;
        let share = self.control.memory() / workers;
        let ledger = Ledger::default();
        let next = AtomicUsize::new(0);
        let slot_of = |job: usize| self.drafts.as_deref().map(|drafts| DraftSlot { drafts, job });
        let work_through_jobs = |control: Control, results: SyncSender<(usize, R)>| {
            while control.check().is_ok() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(index) else { break };
                let mut claim = Claim::new(&ledger, control.clone(), share);
                claim.draft_slot = slot_of(index);
                let result = work(job, &mut claim);
                // Others may be waiting for its memory while it waits to hand in its result.
                drop(claim);
                if results.send((index, result)).is_err() {
                    break;
                }
            }
        };

        let (sender, results) = mpsc::sync_channel(RESULTS_PER_WORKER * workers);
        std::thread::scope(|scope| {
            for threads in &thread_pools {
                let control = add_listener(self.control.clone());
                let sender = sender.clone();
                scope.spawn(|| threads.install(|| work_through_jobs(control, sender)));
            }
            drop(sender);
            let take_one = |index: usize, result| {
                take(&jobs[index], result)?;
                slot_of(index).inspect(|slot| slot.save(&[]));
                ControlFlow::Continue(())
            };
            if take_in_order(results, take_one).is_break() {
                self.control.cancel();
            }
        });
        Ok(())
    }
}

/// Hands on numbered results, which arrive in any order, in the order of their numbers.
fn take_in_order<R>(
    results: Receiver<(usize, R)>,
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
        std::thread::sleep(GATHERING);
    }
    ControlFlow::Continue(())
}

/// Threads for the parallel parts of one piece of work.
pub(crate) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let built = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    built.map_err(|error| Error::new(ErrorKind::Io, format!("cannot start {threads} threads: {error}")))
}
