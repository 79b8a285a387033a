//! Searches one after another.
//!
//! A feature-space search either succeeds soon or is misled for long. So each has a limit on its effort, and the next
//! has another recipe and a higher limit. The deadlocks that they learn are kept.

use super::features::FeatureSpace;
use super::planned::PlannedSearch;
use super::planner::Planner;
use super::recipes::{Aim, Programme};
use super::search::{Context, Fess, PushLimit};
use crate::board::Way;
use crate::control::{Control, Stop};
use crate::solve::deadlock::DeadlockDetector;
use crate::solve::effort::Step;
use crate::solve::member::{Least, Search, is_recent};
use crate::solve::problem::Problem;

/// Planning may take one part in this many of a search's limit.
const PLANNING_DIVISOR: u64 = 3;

/// This many searches use the planner's plain plans. Later ones get plans that are varied at random.
const PLAIN_PLANS: usize = 3;

pub(crate) struct Restarts<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    programme: &'static Programme,
    current: PlannedSearch<'a, W>,
    /// The search before the current one, if it came from the other end. Meeting it solves the level.
    opposite: Option<Fess<'a, W>>,
    /// The effort that the current search may take.
    limit: u64,
    /// How many searches have been given up, and their effort.
    abandoned: usize,
    abandoned_effort: u64,
    /// The tests for pushes and for pulls.
    deadlocks: [DeadlockDetector<'a, W>; 2],
    fewest_unpacked: [Least; 2],
}

impl<'a, const W: usize> Restarts<'a, W> {
    pub fn new(problem: &'a Problem<'a, W>, programme: &'static Programme) -> Self {
        let limit = programme.first_limit * problem.limit_factor();
        Self {
            problem,
            programme,
            current: nth_search(problem, programme, 0, limit, None),
            opposite: None,
            limit,
            abandoned: 0,
            abandoned_effort: 0,
            deadlocks: [Way::Push, Way::Pull].map(|way| DeadlockDetector::new(problem, way)),
            fewest_unpacked: [Least::NONE; 2],
        }
    }

    /// How many searches have come before the current one.
    pub fn number(&self) -> usize {
        self.abandoned
    }

    /// Lets the current search make one expansion. Only a forward search heeds the pattern databases of `limit`.
    pub fn step_within(&mut self, limit: Option<PushLimit<'_>>, control: &Control) -> Step {
        let way = self.programme.recipe(self.abandoned).way;
        let has_guessed_roots = way == Way::Pull && self.problem.instance.has_spare_goals();
        let way = way as usize;
        let opposite = self.opposite.as_ref().map(|search| &search.store);
        let step = self.current.step(Context { control, deadlocks: &mut self.deadlocks[way], opposite, limit });
        let effort = self.effort();
        self.fewest_unpacked[way].note(self.current.fewest_unpacked(), effort);
        if has_guessed_roots && matches!(step, Err(Stop::Exhausted)) {
            self.restart();
            return Ok(None);
        }
        step
    }

    pub fn restart_if_due(&mut self) {
        if self.current.effort() > self.limit {
            self.restart();
        }
    }

    pub fn restart(&mut self) {
        self.abandoned += 1;
        self.abandoned_effort += self.current.effort();
        self.limit += self.limit.min(self.current.effort()) / self.programme.growth_divisor;
        let way = self.programme.recipe(self.abandoned).way;
        self.opposite = self.current.take_search().filter(|search| search.way() != way);
        let opposite = self.opposite.as_ref();
        self.current = nth_search(self.problem, self.programme, self.abandoned, self.limit, opposite);
    }
}

impl<const W: usize> Search for Restarts<'_, W> {
    fn step(&mut self, control: &Control) -> Step {
        self.restart_if_due();
        self.step_within(None, control)
    }

    fn effort(&self) -> u64 {
        self.abandoned_effort + self.current.effort()
    }

    fn bytes(&self) -> usize {
        let deadlocks: usize = self.deadlocks.iter().map(DeadlockDetector::bytes).sum();
        self.current.bytes() + self.opposite.as_ref().map_or(0, Fess::bytes) + deadlocks
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn is_progressing(&self) -> bool {
        let [forward, backward] = self.fewest_unpacked;
        is_recent(forward.effort.max(backward.effort), self.effort())
    }
}

/// The search that follows `number` others.
fn nth_search<'a, const W: usize>(
    problem: &'a Problem<'a, W>,
    programme: &Programme,
    number: usize,
    limit: u64,
    opposite: Option<&Fess<'a, W>>,
) -> PlannedSearch<'a, W> {
    let recipe = programme.recipe(number);
    let waypoint = opposite.filter(|_| recipe.aim == Aim::Waypoint).map(Fess::best_position);
    let ends = waypoint.map_or_else(|| problem.roots(recipe.way.reversed(), number), |waypoint| vec![waypoint]);
    // Only a plan has to know which of the goals will stay empty.
    let takes_any_target = waypoint.is_none() && recipe.sink.is_none();
    let targets = if takes_any_target { problem.targets(recipe.way) } else { ends[0].boxes };
    let space = FeatureSpace::new(problem, recipe.way, targets);
    let seed = (number + 1).saturating_sub(PLAIN_PLANS);
    let planner = recipe.sink.map(|sink| Planner::new(problem, recipe.way, &ends, sink, seed));
    PlannedSearch::new(space, problem.roots(recipe.way, number), planner, limit / PLANNING_DIVISOR, recipe.config)
}
