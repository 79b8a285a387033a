//! From a level to its record: the steps of each command, and many such jobs at once within one memory limit.

mod claim;
mod collector;
mod convert;
mod design_all;
mod drafts;
mod given_maze;
mod judge;
mod measuring;
mod new_mazes;
mod pack;
mod pool;
mod quality;
mod request;
mod stream;
mod variants;

pub(crate) use claim::Claim;
pub(crate) use convert::{convert, trimmed};
pub(crate) use design_all::design_all;
pub(crate) use drafts::{Drafts, WORTH_SAVING};
pub(crate) use given_maze::MazeJobs;
pub(crate) use judge::{Judge, solve, solve_and_improve};
#[cfg(feature = "python")]
pub(crate) use measuring::rate_record;
pub(crate) use measuring::{HumanRating, rate};
pub(crate) use pack::Pack;
pub(crate) use pool::{JobPool, thread_pool};
pub use request::Request;
pub use stream::Stream;
