//! The clock of the budgets, which stands still while the process is suspended.
//!
//! A process that Ctrl-Z or a scheduler stops is not told so. But a thread that wakes up regularly sees the gap. The clock
//! may run only a little past that thread's last waking, so no other thread can read the gap as time spent.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

const HEARTBEAT: Duration = Duration::from_millis(100);

/// The most that one suspension costs, in nanoseconds. It leaves room for a late heartbeat on a busy machine.
const MAX_GAP: u64 = 400_000_000;

static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
/// The nanoseconds in all the gaps so far.
static SUSPENDED: AtomicU64 = AtomicU64::new(0);
/// The nanoseconds at which the clock stops until the next heartbeat.
static CEILING: AtomicU64 = AtomicU64::new(u64::MAX);

/// The time for which the process has run, from some fixed moment on.
pub(super) fn running_time() -> Duration {
    Duration::from_nanos(running_at(wall_time()))
}

fn wall_time() -> u64 {
    ORIGIN.elapsed().as_nanos() as u64
}

fn running_at(wall_time: u64) -> u64 {
    // A heartbeat writes these in the other order, so a new ceiling never comes with an old sum.
    let ceiling = CEILING.load(Ordering::Acquire);
    wall_time.saturating_sub(SUSPENDED.load(Ordering::Acquire)).min(ceiling)
}

/// Starts the heartbeat. Only the program does, since the library leaves no thread behind. Without it, this is the clock on
/// the wall.
pub(crate) fn watch_for_suspension() {
    static STARTED: Once = Once::new();
    let beat = || {
        loop {
            let wall_time = wall_time();
            let running = running_at(wall_time);
            SUSPENDED.store(wall_time - running, Ordering::Release);
            CEILING.store(running + MAX_GAP, Ordering::Release);
            std::thread::sleep(HEARTBEAT);
        }
    };
    STARTED.call_once(|| drop(std::thread::Builder::new().stack_size(64 << 10).spawn(beat)));
}

/// Measures [`running_time`].
#[derive(Clone, Copy)]
pub(crate) struct Stopwatch(Duration);

impl Stopwatch {
    pub fn start() -> Self {
        Self(running_time())
    }

    pub fn elapsed(self) -> Duration {
        running_time().saturating_sub(self.0)
    }
}
