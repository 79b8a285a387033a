//! How hard the generated levels turned out, and what would give harder ones.

use crate::generate::{FEW_BOXES, Shape, shapes_for_hardness};
use crate::pipeline::Request;
use crate::record::Record;
use crate::solve::{Solver, Status};

use super::words::solver_name;

/// A level that the solver finishes in fewer seconds is called easy.
const EASY_SECONDS: f64 = 1.0;

const HARD_REQUEST: &str = "--size 14x14 --boxes 24 --time 60s";

/// What the solver made of the levels of one command.
#[derive(Default)]
pub(super) struct Hardness {
    solver: String,
    easy: usize,
    moderate: usize,
    hard: usize,
    /// The most boxes of an easy level.
    most_boxes: usize,
}

impl Hardness {
    /// A level that the solver failed on, or did not try, is not counted.
    pub fn add(&mut self, record: &Record) {
        match record.solver_status {
            Some(Status::Solved) if record.solver_seconds < Some(EASY_SECONDS) => {
                self.easy += 1;
                self.most_boxes = self.most_boxes.max(record.boxes);
            }
            Some(Status::Solved) => self.moderate += 1,
            Some(Status::Timeout | Status::Memory) => self.hard += 1,
            _ => return,
        }
        solver_name(record.solver.as_deref().unwrap_or_default()).clone_into(&mut self.solver);
    }

    /// The verdict in a sentence, and advice if most levels are easy. `shape` is that of new mazes.
    pub fn describe(&self, request: &Request, shape: Option<&Shape>) -> Option<String> {
        let Self { solver, easy, moderate, hard, .. } = self;
        let all = easy + moderate + hard;
        let verdict = match (easy, moderate, hard) {
            (0, 0, 0) => return None,
            (1, 0, 0) => format!("This level is easy for {solver}, which solved it within a second."),
            (0, 1, 0) => format!("This level is of middling hardness: {solver} solved it, but not within a second."),
            (0, 0, 1) => format!("This level is hard for {solver}, which did not solve it within its limits."),
            _ => format!(
                "Of {all} levels, {solver} solved {easy} within a second and {moderate} later, and {hard} stopped it."
            ),
        };
        if 2 * easy <= all {
            return Some(verdict);
        }
        Some(format!("{verdict}\nFor levels that solvers find harder, {}.", self.advice(request, shape)))
    }

    fn advice(&self, request: &Request, shape: Option<&Shape>) -> String {
        let settings = &request.settings;
        if self.most_boxes <= FEW_BOXES {
            return format!("take more boxes, as in {HARD_REQUEST}");
        }
        let hindrances = [
            (settings.pushes.is_some(), "--pushes"),
            (settings.off_goals, "--off-goals"),
            (settings.order.is_some(), "--order"),
            (settings.search.is_some(), "--search"),
            (shape.is_some() && matches!(settings.against, Some(Solver::Command(_))), "--against"),
        ];
        let flags: Vec<&str> = hindrances.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).collect();
        if !flags.is_empty() {
            return format!("leave out {} and give it --time 60s or more", flags.join(" and "));
        }
        match shape.map(shapes_for_hardness) {
            Some(Some(shapes)) => format!("take {shapes}, as in {HARD_REQUEST}"),
            Some(None) => "give it more --time".to_owned(),
            None => format!("give it more --time, or have a maze designed, as in {HARD_REQUEST}"),
        }
    }
}
