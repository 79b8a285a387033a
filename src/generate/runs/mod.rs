//! Runs, and how they use several threads with a result that does not depend on how many.

mod best_of;
mod checkpoint;
mod drafter;
mod rounds;
mod run;

pub(crate) use best_of::LEAST_MEMORY;
pub(super) use best_of::{RunPlan, best_of};
pub(super) use checkpoint::{Spent, load as load_checkpoint};
pub(super) use rounds::{Rounds, TaskResult, continue_rounds, run_rounds};
pub(super) use run::{Run, RunProgress};
