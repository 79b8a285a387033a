//! What a search is after: the features that rank states, and the constraints that a level must meet.

mod band;
mod baseline;
mod constraints;
mod feature;
mod features;
mod novelty;
mod order;
mod score;

pub use band::Band;
pub(super) use baseline::Baseline;
pub(super) use constraints::{Constraints, PushBounds};
pub(super) use feature::StateView;
pub(super) use novelty::NoveltyTable;
pub use order::Order;
pub(crate) use order::feature_names;
pub(super) use score::{Key, Score};
