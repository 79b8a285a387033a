//! Admissible heuristics: lower bounds on the pushes that a state needs.
//!
//! Most come from additive pattern databases. The boxes are partitioned into small patterns, and since each push moves
//! a box of just one pattern, the sum of the patterns' exact costs never exceeds the true cost.

mod blossom;
mod bounds;
mod conflicts;
mod distances;
mod incremental;
mod matching;
mod partition;
mod pdb;
mod sampled;

pub use bounds::Bounds;
pub(crate) use conflicts::{Conflict, Conflicts};
pub(crate) use distances::{Distances, FAR};
pub(crate) use incremental::{IncrementalHeuristic, Origin, Pulled};
pub(crate) use matching::Matching;
pub(crate) use partition::best_sum;
pub(crate) use pdb::{DEAD, MAX_PATTERN_SIZE, PatternDatabases};
pub(crate) use sampled::SampledHeuristic;
