//! A search along a packing plan: first the planning, then the search.

use super::config::FessConfig;
use super::features::FeatureSpace;
use super::packing::Packing;
use super::planner::Planner;
use super::search::{Context, Fess};
use crate::board::Position;
use crate::solve::effort::Step;

pub(crate) struct PlannedSearch<'a, const W: usize> {
    space: FeatureSpace<'a, W>,
    roots: Vec<Position<W>>,
    /// Without a planner, the search has no plan.
    planner: Option<Planner<'a, W>>,
    /// The planner's effort after which the search starts with an unfinished plan.
    planning_limit: u64,
    config: FessConfig,
    search: Option<Fess<'a, W>>,
    effort_before_restarts: u64,
}

impl<'a, const W: usize> PlannedSearch<'a, W> {
    pub fn new(
        space: FeatureSpace<'a, W>,
        roots: Vec<Position<W>>,
        planner: Option<Planner<'a, W>>,
        planning_limit: u64,
        config: FessConfig,
    ) -> Self {
        let effort_before_restarts = space.effort();
        Self { space, roots, planner, planning_limit, config, search: None, effort_before_restarts }
    }

    pub fn effort(&self) -> u64 {
        let planning = self.planner.as_ref().map_or(0, Planner::effort);
        self.effort_before_restarts + planning + self.search.as_ref().map_or(0, Fess::effort)
    }

    /// See [`Fess::fewest_unpacked`].
    pub fn fewest_unpacked(&self) -> u32 {
        self.search.as_ref().map_or(u32::MAX, |search| search.fewest_unpacked.value)
    }

    pub fn bytes(&self) -> usize {
        self.space.bytes()
            + self.planner.as_ref().map_or(0, Planner::bytes)
            + self.search.as_ref().map_or(0, Fess::bytes)
    }

    /// Gives up the search, if it has begun. The next step begins a new one, along the same plan.
    pub fn take_search(&mut self) -> Option<Fess<'a, W>> {
        let search = self.search.take()?;
        self.effort_before_restarts += search.effort();
        Some(search)
    }

    pub fn step(&mut self, context: Context<'_, '_, W>) -> Step {
        if let Some(planner) = &mut self.planner
            && !planner.is_done()
            && planner.effort() < self.planning_limit
        {
            planner.step(context.control)?;
            return Ok(None);
        }
        let start = || {
            let packing = self.planner.as_ref().map_or(Packing::Unplanned, Planner::packing);
            Fess::new(self.space.clone(), &self.roots, packing, self.config)
        };
        self.search.get_or_insert_with(start).step(context)
    }
}
