//! `auto`: the portfolio finds some solution, whose detours are then cut out.

use crate::board::{MacroPush, Way, shorten, with_width};
use crate::control::Stop;
use crate::solve::built_in::{BuiltIn, Proves, Task};
use crate::solve::decomposition::Decomposition;
use crate::solve::exhaustive::exhaustive_search;
use crate::solve::fess::{Bidirectional, Programme, Restarts};
use crate::solve::optimal::AStar;
use crate::solve::portfolio::{Member, Share};
use crate::solve::problem::Problem;
use crate::solve::symbolic::{Symbolic, Variant};

pub(in crate::solve) const AUTO: &dyn BuiltIn = &Auto;

/// The states that shortening may visit, times the width of a cell set, since a state's cost grows with that width.
const SHORTENING_WORK: usize = 200_000;

/// With fewer boxes away from the goals, a search that keeps to the goals' area is much like any other.
const LEAST_BOXES_OUTSIDE: usize = 3;

/// On a larger floor, symbolic search is not worth finding an order of the cells.
const MAX_CELLS_FOR_SYMBOLIC: usize = 400;

struct Auto;

impl BuiltIn for Auto {
    fn name(&self) -> &'static str {
        "auto"
    }

    fn summary(&self) -> Option<&'static str> {
        Some("any solution, fast")
    }

    fn proves(&self) -> Proves {
        Proves::Nothing
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
        with_width!(task.maze, W => search::<W>(task, members))
    }
}

/// Runs a portfolio, and cuts the detours out of its solution.
pub(super) fn search<const W: usize>(
    task: &mut Task<'_>,
    members: for<'a> fn(&'a Problem<'a, W>) -> Vec<Member<'a>>,
) -> Result<Vec<MacroPush>, Stop> {
    let problem = &Problem::<W>::new(task.maze, task.start);
    let path = task.run_portfolio(&problem.instance, members(problem)).0?;
    if task.is_trial || problem.is_large() {
        return Ok(path);
    }
    Ok(shorten(&problem.floor, &problem.start, &path, SHORTENING_WORK / W, task.meter.control()))
}

/// `docs/solvers.md` says which levels each member is for.
pub(super) fn members<'a, const W: usize>(problem: &'a Problem<'a, W>) -> Vec<Member<'a>> {
    let instance = &problem.instance;
    let decomposition =
        |name, share, way| Member::new(name, share, move |_| Ok(Box::new(Decomposition::new(instance, way))));
    let mut members = vec![
        restarts(problem, "packing", Share::new(16, 24, 0), &Programme::PACKING),
        restarts(problem, "waypoints", Share::new(12, 20, 2_000), &Programme::WAYPOINTS),
        Member::new("breadth-first", Share::new(1, 20, 2_000), |_| exhaustive_search(instance, false)),
        decomposition("decomposition", Share::new(2, 20, 5_000), Way::Pull),
        Member::new("bidirectional", Share::new(3, 10, 2_000), move |_| Ok(Box::new(Bidirectional::new(problem)))),
        restarts(problem, "unpacking", Share::new(2, 8, 20_000), &Programme::UNPACKING),
        decomposition("forward-decomposition", Share::new(1, 4, 5_000), Way::Push),
    ];
    if problem.is_large() {
        return members;
    }
    if (problem.start.boxes - problem.floor.within(2, problem.floor.goals)).len() >= LEAST_BOXES_OUTSIDE {
        members.push(goal_area(problem));
    }
    members.push(Member::new("A*", Share::new(1, 4, 200_000), |control| Ok(Box::new(AStar::new(problem, control)?))));
    if problem.maze.cells().len() <= MAX_CELLS_FOR_SYMBOLIC {
        for (is_reversed, share) in [(false, Share::new(48, 56, 100_000)), (true, Share::new(24, 28, 4_000_000))] {
            let variant = Variant { is_reversed, may_give_up: true };
            members.push(Member::new("symbolic", share, move |_| Ok(Box::new(Symbolic::new(instance, variant)?))));
        }
    }
    members
}

pub(super) fn goal_area<'a, const W: usize>(problem: &'a Problem<'a, W>) -> Member<'a> {
    restarts(problem, "goal-area", Share::new(8, 12, 20_000), &Programme::GOAL_AREA)
}

fn restarts<'a, const W: usize>(
    problem: &'a Problem<'a, W>,
    name: &'static str,
    share: Share,
    programme: &'static Programme,
) -> Member<'a> {
    Member::new(name, share, move |_| Ok(Box::new(Restarts::new(problem, programme))))
}
