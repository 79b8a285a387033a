//! `optimal`: a portfolio of searches that prove the fewest pushes.

use crate::board::{MacroPush, with_width};
use crate::control::Stop;
use crate::solve::built_in::{BuiltIn, Proves, Task};
use crate::solve::exhaustive::exhaustive_search;
use crate::solve::fess::Programme;
use crate::solve::optimal::{AStar, Descent, Guided};
use crate::solve::portfolio::{Member, Share};
use crate::solve::problem::Problem;

pub(in crate::solve) const OPTIMAL: &dyn BuiltIn = &Optimal;

struct Optimal;

impl BuiltIn for Optimal {
    fn name(&self) -> &'static str {
        "optimal"
    }

    fn summary(&self) -> Option<&'static str> {
        Some("fewest pushes")
    }

    fn proves(&self) -> Proves {
        Proves::FewestPushes
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
        with_width!(task.maze, W => search::<W>(task))
    }
}

fn search<const W: usize>(task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
    let problem = &Problem::<W>::new(task.maze, task.start);
    let (answer, lower_bound) = task.run_portfolio(&problem.instance, members(problem, task.max_effort()));
    task.lower_bound = Some(lower_bound);
    match answer {
        // Every member has ended, and none for lack of memory. So A* found no goal for each box, and never began.
        Err(Stop::Memory) if !task.was_short_of_memory => Err(Stop::Exhausted),
        answer => answer,
    }
}

/// `max_effort` is that of the whole portfolio.
pub(super) fn members<'a, const W: usize>(problem: &'a Problem<'a, W>, max_effort: u64) -> Vec<Member<'a>> {
    let descent = |name, share, programme| {
        Member::new(name, share, move |control| Ok(Box::new(Descent::new(problem, programme, max_effort, control)?)))
    };
    let mut members = vec![
        Member::new("A*", Share::new(6, 12, 0), |control| Ok(Box::new(AStar::new(problem, control)?))),
        Member::new("breadth-first", Share::new(1, 12, 10_000), |_| exhaustive_search(&problem.instance, true)),
    ];
    if !problem.is_large() {
        members.push(Member::new("relaxed", Share::new(12, 24, 10_000), move |control| {
            Ok(Box::new(Guided::new(problem, max_effort, control)?))
        }));
        members.extend([
            descent("packing", Share::new(10, 16, 100_000), &Programme::SHORT),
            descent("waypoints", Share::new(2, 4, 100_000), &Programme::WAYPOINTS),
        ]);
    }
    members
}
