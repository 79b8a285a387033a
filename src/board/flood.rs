//! The breadth-first flood over cells or squares. The searches flood whole bitboards instead, with `Floor`.

use super::Direction;

/// Extends `reached`, which holds the sources, by everything that `step` leads to, the nearest first.
///
/// `step` must mark what it returns, so that it returns nothing twice. Once it returns nothing more, the flood ends.
#[inline(always)]
pub(crate) fn flood<T: Copy>(reached: &mut Vec<T>, mut step: impl FnMut(T, Direction) -> Option<T>) {
    let mut expanded = 0;
    while let Some(&from) = reached.get(expanded) {
        expanded += 1;
        for direction in Direction::ALL {
            if let Some(next) = step(from, direction) {
                reached.push(next);
            }
        }
    }
}
