//! How hard the generated levels turned out, and what would give harder ones.

use crate::control::Budget;
use crate::generate::{FEW_BOXES, Shape, shapes_for_hardness};
use crate::pipeline::Request;
use crate::record::{Record, Status};
use crate::solve::Solver;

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
    /// The levels that it did not solve, but had too little time for to call them hard.
    unclear: usize,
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
            Some(Status::Timeout | Status::Memory) if record.solver_seconds < Some(EASY_SECONDS) => self.unclear += 1,
            Some(Status::Timeout | Status::Memory) => self.hard += 1,
            _ => return,
        }
        solver_name(record.solver.as_deref().unwrap_or_default()).clone_into(&mut self.solver);
    }

    /// The verdict in a sentence, and advice if most levels are easy. `shape` is that of new mazes.
    pub fn describe(&self, request: &Request, shape: Option<&Shape>) -> Option<String> {
        let Self { solver, easy, moderate, hard, unclear, .. } = self;
        let all = easy + moderate + hard + unclear;
        let verdict = match (easy, moderate, hard, unclear) {
            (0, 0, 0, 0) => return None,
            (1, 0, 0, 0) => format!("This level is easy for {solver}, which solved it within a second."),
            (0, 1, 0, 0) => format!("This level is of middling hardness: {solver} solved it, but not within a second."),
            (0, 0, 1, 0) => format!("This level is hard for {solver}, which did not solve it within its limits."),
            (0, 0, 0, 1) => {
                format!("It is not known how hard this level is, as {solver} had less than a second for it.")
            }
            _ => {
                let counts = [
                    (easy, "within a second"),
                    (moderate, "in more than a second"),
                    (hard, "not within its limits"),
                    (unclear, "not in the less than a second that it had"),
                ];
                let counts =
                    counts.iter().filter(|(count, _)| **count > 0).map(|(count, how)| format!("{count} {how}"));
                format!("Of {all} levels, {solver} solved {}.", counts.collect::<Vec<_>>().join(", "))
            }
        };
        let is_tried = |adversary: &&Solver| {
            adversary.members().iter().chain([*adversary]).any(|one| Some(one) == request.solver.as_ref())
        };
        let advice = match request.settings.against.as_ref().filter(|adversary| !is_tried(adversary)) {
            _ if 2 * unclear > all => {
                "A larger budget for the solver, such as --solver-time 10s, would tell.".to_owned()
            }
            Some(_) => {
                "The search was against another solver; name that as --solver too, to see how it fares.".to_owned()
            }
            _ if 2 * easy > all => format!("For levels that solvers find harder, {}.", self.advice(request, shape)),
            _ => return Some(verdict),
        };
        Some(format!("{verdict}\n{advice}"))
    }

    fn advice(&self, request: &Request, shape: Option<&Shape>) -> String {
        let settings = &request.settings;
        if self.most_boxes <= FEW_BOXES {
            let how =
                if shape.is_some() { "take more boxes" } else { "take a maze with more goals, or have one designed" };
            return format!("{how}, as in {HARD_REQUEST}");
        }
        let hindrances = [
            (settings.pushes.is_some(), "--pushes"),
            (settings.moves.is_some(), "--moves"),
            (settings.off_goals, "--off-goals"),
            (settings.order.is_some(), "--order"),
            (settings.search.is_some(), "--search"),
            (shape.is_some() && matches!(settings.against, Some(Solver::Command(_))), "--against"),
        ];
        let flags: Vec<&str> = hindrances.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).collect();
        if !flags.is_empty() {
            let budget = match settings.budget {
                Budget { expansions: Some(_), .. } => ", and give it --time 60s or more in place of --expansions",
                Budget { time: Some(time), .. } if time.as_secs() >= 60 => "",
                _ => " and give it --time 60s or more",
            };
            return format!("leave out {}{budget}", flags.join(" and "));
        }
        let limit = match settings.budget {
            Budget { expansions: Some(_), time: Some(_) } => "--expansions and --time",
            Budget { expansions: Some(_), .. } => "--expansions",
            _ => "--time",
        };
        match shape.map(shapes_for_hardness) {
            Some(Some(shapes)) => format!("take {shapes}, as in {HARD_REQUEST}"),
            Some(None) => format!("give it more {limit}"),
            None => format!("give it more {limit}, or have a maze designed, as in {HARD_REQUEST}"),
        }
    }
}
