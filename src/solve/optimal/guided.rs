//! The relaxed search, and then attempts to refine its solution into a real one of the same length.

use super::incumbent::Incumbent;
use super::refinement::Refinement;
use super::relaxed::{RelaxedSearch, RelaxedStep};
use crate::board::Way;
use crate::control::{Control, Stop};
use crate::solve::deadlock::DeadlockDetector;
use crate::solve::effort::{Step, at_width};
use crate::solve::fess::{Packing, Planner, Sink};
use crate::solve::member::{Search, is_recent};
use crate::solve::problem::Problem;

/// The attempts, each with another packing plan. After them the effort is better spent by other searches.
const ATTEMPTS: usize = 24;

/// The attempts go round these ways to plan, where `None` is no plan, and round these values of [`Refinement`]'s greed.
const SINKS: [Option<Sink>; 4] = [Some(Sink::Direct), None, Some(Sink::Shared), Some(Sink::Direct)];
const GREEDS: [u32; 3] = [1, 0, 3];

/// The effort that one plan may take, and one refinement.
const PLANNING_LIMIT: u64 = 100_000;
const REFINEMENT_LIMIT: u64 = 300_000;

enum Phase<'a, const W: usize> {
    Relaxed(Box<RelaxedSearch<'a, W>>),
    Planning(Box<Planner<'a, W>>),
    Refining(Box<Refinement<'a, W>>),
}

pub(crate) struct Guided<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    phase: Phase<'a, W>,
    relaxed: Vec<RelaxedStep<W>>,
    attempts: usize,
    deadlocks: DeadlockDetector<'a, W>,
    incumbent: Incumbent,
    /// The bound that the relaxed search ended with.
    proved: u32,
    /// The effort of the phases that are over.
    past_effort: u64,
}

impl<'a, const W: usize> Guided<'a, W> {
    pub fn new(problem: &'a Problem<'a, W>, max_effort: u64, control: &Control) -> Result<Self, Stop> {
        Ok(Self {
            problem,
            phase: Phase::Relaxed(Box::new(RelaxedSearch::new(problem, control)?)),
            relaxed: Vec::new(),
            attempts: 0,
            deadlocks: DeadlockDetector::new(problem, Way::Push),
            incumbent: Incumbent::new(max_effort),
            proved: 0,
            past_effort: 0,
        })
    }

    fn phase_effort(&self) -> u64 {
        match &self.phase {
            Phase::Relaxed(search) => search.effort(),
            Phase::Planning(planner) => planner.effort(),
            Phase::Refining(refinement) => at_width::<W>(refinement.work),
        }
    }

    fn enter(&mut self, phase: Phase<'a, W>) {
        self.past_effort += self.phase_effort();
        self.phase = phase;
    }

    fn next_attempt(&mut self) {
        let (round, sink) = (self.attempts / SINKS.len(), SINKS[self.attempts % SINKS.len()]);
        self.attempts += 1;
        let Some(sink) = sink else { return self.refine(Packing::Unplanned) };
        let planner = Planner::new(self.problem, Way::Push, &self.problem.roots(Way::Pull, round), sink, round);
        self.enter(Phase::Planning(Box::new(planner)));
    }

    fn refine(&mut self, packing: Packing<W>) {
        let refinement =
            Refinement::new(self.problem, self.relaxed.clone(), packing, GREEDS[self.attempts % GREEDS.len()]);
        self.enter(Phase::Refining(Box::new(refinement)));
    }
}

impl<const W: usize> Search for Guided<'_, W> {
    fn step(&mut self, control: &Control) -> Step {
        let effort = self.phase_effort();
        match &mut self.phase {
            Phase::Relaxed(search) => {
                if let Some(relaxed) = search.step(control)? {
                    self.proved = search.lower_bound.value;
                    self.relaxed = relaxed;
                    self.next_attempt();
                }
            }
            Phase::Planning(_) if self.attempts > ATTEMPTS => return Err(Stop::Exhausted),
            Phase::Planning(planner) if !planner.is_done() && effort < PLANNING_LIMIT => planner.step(control)?,
            Phase::Planning(planner) => {
                let packing = planner.packing();
                self.refine(packing);
            }
            Phase::Refining(refinement) => match refinement.step(&mut self.deadlocks) {
                Ok(Some(path)) => {
                    self.next_attempt();
                    let effort = self.effort();
                    return self.incumbent.offer(&self.problem.instance, &path, effort, control);
                }
                Ok(None) if effort < REFINEMENT_LIMIT => {}
                _ => self.next_attempt(),
            },
        }
        Ok(None)
    }

    fn effort(&self) -> u64 {
        self.past_effort + self.phase_effort() + at_width::<W>(self.deadlocks.effort()) + self.incumbent.effort
    }

    fn bytes(&self) -> usize {
        let phase = match &self.phase {
            Phase::Relaxed(search) => search.bytes(),
            Phase::Planning(planner) => planner.bytes(),
            Phase::Refining(refinement) => refinement.bytes(),
        };
        phase + self.deadlocks.bytes() + 2 * size_of_val(self.relaxed.as_slice())
    }

    fn is_complete(&self) -> bool {
        false
    }

    fn is_progressing(&self) -> bool {
        match &self.phase {
            Phase::Relaxed(search) => is_recent(search.lower_bound.effort, search.effort()),
            _ => true,
        }
    }

    fn lower_bound(&self) -> u32 {
        match &self.phase {
            Phase::Relaxed(search) => search.lower_bound.value,
            _ => self.proved,
        }
    }

    fn learn_lower_bound(&mut self, pushes: u32) {
        self.incumbent.lower_bound = pushes.max(self.proved);
    }

    fn is_anytime(&self) -> bool {
        true
    }
}
