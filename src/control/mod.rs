//! Budgets, limits, threads, cancellation and progress: how a caller governs a long call.

mod budget;
mod checkpoints;
mod clock;
mod limits;
mod meter;
mod parallel;
mod progress;
mod threads;

pub use budget::{Budget, Stop};
pub(crate) use checkpoints::Checkpoints;
pub(crate) use clock::{Stopwatch, watch_for_suspension};
pub use limits::Control;
pub(crate) use meter::Meter;
pub(crate) use parallel::{MemorySource, map_with_retry};
pub use progress::Progress;
pub(crate) use progress::REPORT_EVERY;
