//! Breadth-first search with as little work for each state as possible. It needs no heuristic, so none can mislead it.

mod bidirectional;
mod crop;
mod pruned;

pub(super) use bidirectional::exhaustive_search;
pub(super) use crop::{Crop, with_crop_width};
pub(super) use pruned::{PrunedSearch, Rules};
