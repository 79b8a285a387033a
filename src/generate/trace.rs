//! The course of a search's best score.

/// The expansions, and the score from then on. Of the rises between two powers of two, only the last is kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace(Vec<(u64, u32)>);

impl Trace {
    pub(super) fn note(&mut self, expanded: u64, value: u32) {
        if self.0.last().is_none_or(|&(_, last)| value > last) {
            self.0.pop_if(|&mut (at, _)| at.next_power_of_two() == expanded.next_power_of_two());
            self.0.push((expanded, value));
        }
    }

    pub fn points(&self) -> &[(u64, u32)] {
        &self.0
    }
}
