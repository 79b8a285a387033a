//! Two feature-space searches with no packing plan, one from each end. They share their effort equally, and have a
//! solution as soon as they meet.

use super::config::FessConfig;
use super::features::FeatureSpace;
use super::packing::Packing;
use super::search::{Context, Fess};
use crate::board::Way;
use crate::control::Control;
use crate::solve::deadlock::DeadlockDetector;
use crate::solve::effort::Step;
use crate::solve::member::{Search, is_recent};
use crate::solve::problem::Problem;

pub(crate) struct Bidirectional<'a, const W: usize> {
    forward: Fess<'a, W>,
    backward: Fess<'a, W>,
    push_deadlocks: DeadlockDetector<'a, W>,
    pull_deadlocks: DeadlockDetector<'a, W>,
}

impl<'a, const W: usize> Bidirectional<'a, W> {
    pub fn new(problem: &'a Problem<'a, W>) -> Self {
        let config = FessConfig::DEFAULT;
        let search = |way| Fess::new(FeatureSpace::new(problem, way, problem.targets(way)), Packing::Unplanned, config);
        Self {
            forward: search(Way::Push),
            backward: search(Way::Pull),
            push_deadlocks: DeadlockDetector::new(problem, Way::Push),
            pull_deadlocks: DeadlockDetector::new(problem, Way::Pull),
        }
    }
}

impl<const W: usize> Search for Bidirectional<'_, W> {
    fn step(&mut self, control: &Control) -> Step {
        let (search, opposite, deadlocks) = if self.forward.effort() <= self.backward.effort() {
            (&mut self.forward, &self.backward, &mut self.push_deadlocks)
        } else {
            (&mut self.backward, &self.forward, &mut self.pull_deadlocks)
        };
        search.step(Context { control, deadlocks, opposite: Some(&opposite.store), limit: None })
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
