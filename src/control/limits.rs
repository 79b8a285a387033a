//! The limits of a whole call.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::budget::Stop;
use super::checkpoints::Checkpoints;
use super::clock::running_time;
use super::progress::Progress;
use super::threads::Threads;

type Listener = Arc<dyn Fn(Progress<'_>) + Send + Sync>;

/// The limits that hold for a whole call, and the means to watch and cancel it.
///
/// Clones share one cancellation flag.
///
/// Parallel work runs on the pool given to [`with_thread_pool`](Self::with_thread_pool), or else on the rayon pool
/// that the call is made from. With neither, a call starts threads of its own and releases them when it returns. The
/// library never starts rayon's global pool, so it is safe to use in a process that forks.
///
/// ```
/// use sokobeta::{Budget, Control, Solver, Status};
///
/// let control = Control::default().with_memory(500 << 20).with_progress(|news| eprintln!("{news:?}"));
/// // Another thread would do this, with a clone.
/// control.clone().cancel();
/// let level = sokobeta::read_levels("xsokoban/29")?.remove(0)?;
/// assert_eq!(sokobeta::solve(&level.board, &Solver::Auto, Budget::default(), &control)?.status, Status::GaveUp);
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone)]
pub struct Control {
    memory: usize,
    /// The caller's deadline, by the clock on the wall.
    deadline: Option<Instant>,
    /// When the budget in time is spent, in [`running_time`].
    budget_end: Option<Duration>,
    cancelled: Arc<AtomicBool>,
    /// The flags of the controls that this one is a part of.
    outer: Vec<Arc<AtomicBool>>,
    listener: Option<Listener>,
    threads: Threads,
    checkpoints: Option<Arc<dyn Checkpoints>>,
}

impl Control {
    /// Bounds the bytes that one call may use, pattern databases included. The default is 2 GiB.
    #[must_use]
    pub fn with_memory(mut self, bytes: usize) -> Self {
        self.memory = bytes;
        self
    }

    /// Ends all searches at `deadline`, as if their time had run out.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Calls `listener` several times a second, from any thread, while a pattern database is built, or a generator or a
    /// solver searches.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Runs all parallel work on `pool`.
    #[must_use]
    pub fn with_thread_pool(mut self, pool: Arc<ThreadPool>) -> Self {
        self.threads = Threads::Pool(pool);
        self
    }

    /// Limits the threads that a call starts, which are otherwise one for each core. 0 counts as 1. A call that is made
    /// from a rayon pool starts none, and uses that pool.
    #[must_use]
    pub fn with_threads(mut self, count: usize) -> Self {
        self.threads = Threads::Own(Some(count.max(1)));
        self
    }

    /// Asks every call under this control to return its best result so far.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.outer.iter().chain([&self.cancelled]).any(|flag| flag.load(Ordering::Relaxed))
    }

    /// Lets long runs save their state, and go on from what was saved before.
    pub(crate) fn with_checkpoints(self, checkpoints: Arc<dyn Checkpoints>) -> Self {
        Self { checkpoints: Some(checkpoints), ..self }
    }

    pub(crate) fn checkpoints(&self) -> Option<&dyn Checkpoints> {
        self.checkpoints.as_deref()
    }

    pub(crate) fn memory(&self) -> usize {
        self.memory
    }

    /// The threads that parallel work can have.
    pub(crate) fn thread_count(&self) -> usize {
        self.threads.count()
    }

    /// Whether parallel work goes to a pool that exists already.
    pub(crate) fn has_pool(&self) -> bool {
        self.threads.has_pool()
    }

    /// The same memory and threads for work that must finish: it has no deadline, and cannot be cancelled.
    pub(crate) fn unstoppable(&self) -> Self {
        Self { memory: self.memory, threads: self.threads.clone(), ..Self::default() }
    }

    /// The control for saving a result that has been found: it cannot be cancelled, and has `overtime` past the deadline.
    pub(crate) fn with_overtime(&self, overtime: Duration) -> Self {
        let deadline = self.deadline.and_then(|deadline| deadline.checked_add(overtime));
        Self { deadline, budget_end: self.budget_end.map(|end| end.saturating_add(overtime)), ..self.unstoppable() }
    }

    /// Runs `work` on a rayon pool. Every use of rayon must be inside this, or it would start the global pool.
    ///
    /// `useful` is the most threads that `work` can keep busy. No more are started, so small work stays cheap.
    pub(crate) fn in_pool<T: Send>(&self, useful: usize, work: impl FnOnce() -> T + Send) -> T {
        self.threads.run(useful, work)
    }

    /// The same control with `bytes` of its memory spoken for.
    pub(crate) fn less_memory(&self, bytes: usize) -> Self {
        self.clone().with_memory(self.memory.saturating_sub(bytes))
    }

    /// The control of a part of the work, which can be cancelled alone.
    pub(crate) fn part(mut self) -> Self {
        self.outer.push(std::mem::take(&mut self.cancelled));
        self
    }

    /// The same control with no listener, for work that is a small part of what the caller waits for.
    pub(crate) fn silent(self) -> Self {
        Self { listener: None, ..self }
    }

    /// The same control, ending no later than `time` from now.
    pub(crate) fn within(&self, time: Option<Duration>) -> Self {
        let end = time.and_then(|time| running_time().checked_add(time));
        Self { budget_end: self.budget_end.into_iter().chain(end).min(), ..self.clone() }
    }

    /// Fails once the work is cancelled or the deadline has passed.
    pub(crate) fn check(&self) -> Result<(), Stop> {
        if self.is_cancelled() {
            Err(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.budget_end.is_some_and(|end| running_time() >= end)
        {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    pub(crate) fn report(&self, progress: Progress<'_>) {
        if let Some(listener) = &self.listener {
            listener(progress);
        }
    }
}

impl Default for Control {
    fn default() -> Self {
        Self {
            memory: 2 << 30,
            deadline: None,
            budget_end: None,
            cancelled: Arc::default(),
            outer: Vec::new(),
            listener: None,
            threads: Threads::Own(None),
            checkpoints: None,
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("memory", &self.memory)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}
