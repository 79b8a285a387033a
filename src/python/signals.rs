//! Answering Ctrl-C during long work.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::{PyResult, Python};

use crate::control::Control;

/// The longest time between two looks at Python's signals.
pub(super) const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Runs Python's signal handlers, from a thread that does not hold the GIL. Ctrl-C is an error.
pub(super) fn check_signals() -> PyResult<()> {
    Python::attach(|python| python.check_signals())
}

/// Does `work` without the GIL. Only the main thread can run signal handlers, so the work gets a thread of its own. If a
/// handler raises an exception, `control` is cancelled.
pub(super) fn interruptibly<T: Send>(
    python: Python<'_>,
    control: &Control,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    python.detach(|| {
        std::thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            let worker = std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || {
                let _running = running;
                work()
            })?;
            while ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                check_signals().inspect_err(|_| control.cancel())?;
            }
            Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}
