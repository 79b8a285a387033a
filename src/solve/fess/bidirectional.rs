//! Two feature-space searches with no packing plan, one from each end. They share their effort equally, and have a
//! solution as soon as they meet.

use super::config::FessConfig;
use super::features::FeatureSpace;
use super::packing::Packing;
use super::search::{Context, Fess};
use crate::board::Way;
use crate::control::{Control, Stop};
use crate::solve::deadlock::DeadlockDetector;
use crate::solve::effort::Step;
use crate::solve::member::{Search, is_recent};
use crate::solve::problem::Problem;

pub(crate) struct Bidirectional<'a, const W: usize> {
    forward: Fess<'a, W>,
    backward: Fess<'a, W>,
    push_deadlocks: DeadlockDetector<'a, W>,
    pull_deadlocks: DeadlockDetector<'a, W>,
    /// Where goals are spare, the backward search begins with a guess. If that is wrong, the other goes on alone.
    has_spare_goals: bool,
    has_guessed_wrong: bool,
}

impl<'a, const W: usize> Bidirectional<'a, W> {
    pub fn new(problem: &'a Problem<'a, W>) -> Self {
        let search = |way| {
            let space = FeatureSpace::new(problem, way, problem.targets(way));
            Fess::new(space, &problem.roots(way, 0), Packing::Unplanned, FessConfig::DEFAULT)
        };
        Self {
            forward: search(Way::Push),
            backward: search(Way::Pull),
            push_deadlocks: DeadlockDetector::new(problem, Way::Push),
            pull_deadlocks: DeadlockDetector::new(problem, Way::Pull),
            has_spare_goals: problem.instance.has_spare_goals(),
            has_guessed_wrong: false,
        }
    }
}

impl<const W: usize> Search for Bidirectional<'_, W> {
    fn step(&mut self, control: &Control) -> Step {
        let is_forward = self.has_guessed_wrong || self.forward.effort() <= self.backward.effort();
        let (search, opposite, deadlocks) = if is_forward {
            (&mut self.forward, &self.backward, &mut self.push_deadlocks)
        } else {
            (&mut self.backward, &self.forward, &mut self.pull_deadlocks)
        };
        match search.step(Context { control, deadlocks, opposite: Some(&opposite.store), limit: None }) {
            Err(Stop::Exhausted) if !is_forward && self.has_spare_goals => {
                self.has_guessed_wrong = true;
                Ok(None)
            }
            step => step,
        }
    }

    fn effort(&self) -> u64 {
        self.forward.effort() + self.backward.effort()
    }

    fn bytes(&self) -> usize {
        self.forward.bytes() + self.backward.bytes() + self.push_deadlocks.bytes() + self.pull_deadlocks.bytes()
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn is_progressing(&self) -> bool {
        is_recent(2 * self.forward.fewest_unpacked.effort.max(self.backward.fewest_unpacked.effort), self.effort())
    }
}
