//! Where parallel work runs. It is never on rayon's global pool, whose threads would be missing in a forked process.

use std::num::NonZeroUsize;
use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

#[derive(Clone)]
pub(super) enum Threads {
    /// On the rayon pool that the call is made from, or else on threads that are started for the call: at most this
    /// many, or one for each core.
    Own(Option<usize>),
    Pool(Arc<ThreadPool>),
}

impl Threads {
    pub fn count(&self) -> usize {
        match self {
            Self::Pool(pool) => pool.current_num_threads(),
            Self::Own(_) if is_in_pool() => rayon::current_num_threads(),
            Self::Own(limit) => limit.unwrap_or_else(default_count),
        }
    }

    pub fn has_pool(&self) -> bool {
        matches!(self, Self::Pool(_)) || is_in_pool()
    }

    /// Runs `work` on a pool. If one has to be started, it has at most `useful` threads.
    pub fn run<T: Send>(&self, useful: usize, work: impl FnOnce() -> T + Send) -> T {
        let mut work = Some(work);
        let mut result = None;
        self.run_once(useful, &mut || result = work.take().map(|work| work()));
        result.expect("the work has run")
    }

    /// This is not generic, so that rayon's code is compiled once and not for each caller.
    fn run_once(&self, useful: usize, work: &mut (dyn FnMut() + Send)) {
        match self {
            Self::Pool(pool) => pool.install(work),
            Self::Own(_) if is_in_pool() => work(),
            Self::Own(_) => {
                let count = if useful > 1 { self.count().min(useful) } else { 1 };
                // As with rayon's own pool, a system that refuses threads is fatal.
                let pool = ThreadPoolBuilder::new().num_threads(count).build().expect("the threads can be started");
                pool.install(work);
            }
        }
    }
}

fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}

/// As many threads as rayon's global pool would have.
fn default_count() -> usize {
    let from_environment = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let count = from_environment.or_else(|| std::thread::available_parallelism().ok());
    count.map_or(1, NonZeroUsize::get)
}
