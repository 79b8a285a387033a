//! The best solution that an anytime search has had.

use crate::board::MacroPush;
use crate::control::{Budget, Control, Meter};
use crate::solve::effort::{Step, VICINITY_EXPANSION, check_interval};
use crate::solve::improve::shorten_pushes;
use crate::solve::problem::Instance;

/// The largest vicinity of a new solution is the search's effort divided by this, but within the two bounds.
const VICINITY_DIVISOR: u64 = 24;
const MIN_VICINITY: u64 = 80_000;
const MAX_VICINITY: u64 = 2_000_000;

pub(super) struct Incumbent {
    /// The pushes that the portfolio has proved any solution to need.
    pub lower_bound: u32,
    pub pushes: Option<u32>,
    /// The effort of shortening solutions.
    pub effort: u64,
    /// The search's effort when it last had a better solution.
    pub improved_at: u64,
    /// Shortening is one step that may take seconds, so it has to heed this limit of the portfolio itself.
    max_effort: u64,
}

impl Incumbent {
    pub fn new(max_effort: u64) -> Self {
        Self { lower_bound: 0, pushes: None, effort: 0, improved_at: 0, max_effort }
    }

    /// Shortens a solution by vicinity search, and returns its single pushes if it is then the best so far. `effort` is
    /// that of the whole search.
    pub fn offer(&mut self, instance: &Instance<'_>, path: &[MacroPush], effort: u64, control: &Control) -> Step {
        let size = ((effort - self.effort) / VICINITY_DIVISOR).clamp(MIN_VICINITY, MAX_VICINITY);
        let budget = Budget::expansions(self.max_effort.saturating_sub(effort) / VICINITY_EXPANSION);
        let mut meter = Meter::new(budget, &control.clone().silent(), check_interval(instance.maze));
        let path = shorten_pushes(instance, path, self.lower_bound + instance.parity_slack(), size, &mut meter);
        let spent = VICINITY_EXPANSION * meter.expanded();
        self.effort += spent;
        let path = path?;
        if self.pushes.is_some_and(|best| best <= path.len() as u32) {
            return Ok(None);
        }
        self.pushes = Some(path.len() as u32);
        self.improved_at = effort + spent;
        Ok(Some(path))
    }
}
