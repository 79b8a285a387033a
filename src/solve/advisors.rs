//! Advisors: each favours the move that does most for one feature.

use super::features::Features;

/// The features that have an advisor. Those before them in [`Features`] need none: any move that improves one is
/// favoured.
pub(super) const ADVISORS: [fn(&Features) -> u32; 3] = [|of| of.doors, |of| of.hotspots, |of| of.hidden_sides];

/// The advisor's feature after a move, if the move improves it and makes the position better as a whole.
#[inline]
pub(super) fn rank(advisor: fn(&Features) -> u32, before: &Features, after: &Features) -> Option<u32> {
    let does_no_harm = after.unpacked <= before.unpacked && after.regions <= before.regions;
    (advisor(after) < advisor(before) && does_no_harm && after.score() < before.score()).then(|| advisor(after))
}
