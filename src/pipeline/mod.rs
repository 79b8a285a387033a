//! From a level to its record: the steps of each command, and many such jobs at once within one memory limit.

mod claim;
mod collector;
mod convert;
mod drafts;
mod given_maze;
mod judge;
mod measuring;
mod new_mazes;
mod pack;
mod quality;
mod recording;
mod request;
mod runner;
mod skip;
mod stream;
mod variants;

pub(crate) use claim::Claim;
pub(crate) use convert::{convert, trimmed};
pub(crate) use drafts::{Drafts, WORTH_SAVING};
pub(crate) use given_maze::MazeJobs;
pub(crate) use judge::{Judge, solve, solve_and_improve};
pub(crate) use measuring::{HumanRating, rate};
pub(crate) use pack::Pack;
pub use request::Request;
pub(crate) use runner::{Watchers, run_jobs, thread_pool};
pub(crate) use skip::earlier_levels;
pub use stream::Stream;
