//! Ever shorter solutions, in the hope that one meets the lower bound that other searches prove.
//!
//! Feature-space searches are limited to solutions of some length, and each solution is shortened by vicinity search.

use super::incumbent::Incumbent;
use crate::control::{Control, Stop};
use crate::solve::effort::Step;
use crate::solve::fess::{Programme, PushLimit, Restarts};
use crate::solve::member::{Search, is_recent};
use crate::solve::pdb_heuristic::PdbHeuristic;
use crate::solve::problem::Problem;

pub(crate) struct Descent<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    restarts: Restarts<'a, W>,
    heuristic: PdbHeuristic,
    incumbent: Incumbent,
    /// The limit of the current search, and that search's number.
    limit: u32,
    number: usize,
}

impl<'a, const W: usize> Descent<'a, W> {
    pub fn new(
        problem: &'a Problem<'a, W>,
        programme: &'static Programme,
        max_effort: u64,
        control: &Control,
    ) -> Result<Self, Stop> {
        Ok(Self {
            problem,
            restarts: Restarts::new(problem, programme),
            heuristic: PdbHeuristic::new(problem, control)?,
            incumbent: Incumbent::new(max_effort),
            limit: u32::MAX,
            number: 0,
        })
    }

    /// The limits go round a few slacks above the lower bound.
    fn choose_limit(&mut self) {
        const SLACKS: [u32; 4] = [0, 0, 4, 16];
        self.number = self.restarts.number();
        self.limit = match self.incumbent.pushes {
            None => u32::MAX,
            Some(_) => self.incumbent.lower_bound + SLACKS[self.number % SLACKS.len()],
        };
    }
}

impl<const W: usize> Search for Descent<'_, W> {
    fn step(&mut self, control: &Control) -> Step {
        if self.heuristic.wants_larger_patterns(self.restarts.effort()) {
            self.heuristic.build_larger_patterns(self.problem.maze, self.bytes(), control)?;
        }
        self.restarts.restart_if_due();
        if self.restarts.number() != self.number {
            self.choose_limit();
        }
        let limit =
            (self.limit != u32::MAX).then_some(PushLimit { pushes: self.limit, heuristic: &mut self.heuristic });
        match self.restarts.step_within(limit, control) {
            Ok(Some(path)) => {
                self.restarts.restart();
                let effort = self.effort();
                self.incumbent.offer(&self.problem.instance, &path, effort, control)
            }
            Err(Stop::Exhausted) if self.limit != u32::MAX => {
                self.restarts.restart();
                Ok(None)
            }
            step => step,
        }
    }

    fn effort(&self) -> u64 {
        self.restarts.effort() + self.incumbent.effort
    }

    fn bytes(&self) -> usize {
        self.restarts.bytes() + self.heuristic.bytes()
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn is_progressing(&self) -> bool {
        is_recent(self.incumbent.improved_at, self.effort())
    }

    fn is_anytime(&self) -> bool {
        true
    }

    fn learn_lower_bound(&mut self, pushes: u32) {
        self.incumbent.lower_bound = pushes;
    }
}
