//! One try along a packing plan: first the planning, then the search.

use super::Step;
use super::features::Survey;
use super::fess::{Aids, Fess, Style};
use super::planner::Planner;

pub(super) struct Attempt<'a, const W: usize> {
    planner: Planner<'a, W>,
    /// The effort after which an unfinished plan has to do.
    planning: u64,
    style: Style,
    search: Option<Fess<'a, W>>,
    /// The effort of searches that were dropped.
    dropped: u64,
}

impl<'a, const W: usize> Attempt<'a, W> {
    pub fn new(planner: Planner<'a, W>, planning: u64, style: Style) -> Self {
        Self { planner, planning, style, search: None, dropped: 0 }
    }

    pub fn effort(&self) -> u64 {
        self.dropped + self.planner.effort + self.search.as_ref().map_or(0, |search| search.effort)
    }

    pub fn left(&self) -> u32 {
        self.search.as_ref().map_or(u32::MAX, |search| search.left)
    }

    pub fn bytes(&self) -> usize {
        self.planner.bytes() + self.search.as_ref().map_or(0, Fess::bytes)
    }

    /// Makes the search begin again, along the same plan.
    pub fn restart(&mut self) {
        self.dropped += self.search.take().map_or(0, |search| search.effort);
    }

    pub fn step(&mut self, survey: &'a Survey<'a, W>, aids: Aids<'_, '_, W>) -> Step {
        if !self.planner.is_done() && self.planner.effort < self.planning {
            return self.planner.step(aids.control).map(|()| None);
        }
        self.search.get_or_insert_with(|| Fess::new(survey, self.planner.packing(), self.style)).step(aids)
    }
}
