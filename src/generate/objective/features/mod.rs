//! The features that `--order` can name, apart from novelty and the measures for people.

mod conflicts;
mod lower_bound;

use super::feature::Feature;

/// Each file gives one feature, or a family of them that differ in a number.
pub(super) const FEATURES: &[&[Feature]] = &[lower_bound::FEATURES, conflicts::FEATURES];

/// `hk` for the pattern size k.
pub(super) fn lower_bound(pattern_size: usize) -> &'static Feature {
    &lower_bound::FEATURES[pattern_size - 1]
}

/// `kC` for the pattern size k, which is at least 2.
pub(super) fn conflicts(pattern_size: usize) -> &'static Feature {
    &conflicts::FEATURES[pattern_size - 2]
}

pub(super) fn is_conflicts(feature: &Feature) -> bool {
    conflicts::FEATURES.contains(feature)
}
