//! `symbolic`: symbolic search alone.

use super::auto;
use crate::board::{MacroPush, with_width};
use crate::control::Stop;
use crate::solve::built_in::{BuiltIn, Proves, Task};
use crate::solve::portfolio::{Member, Share};
use crate::solve::problem::Problem;
use crate::solve::symbolic::{Symbolic, Variant};

pub(in crate::solve) const SYMBOLIC: &dyn BuiltIn = &SymbolicAlone;

struct SymbolicAlone;

impl BuiltIn for SymbolicAlone {
    fn name(&self) -> &'static str {
        "symbolic"
    }

    fn summary(&self) -> Option<&'static str> {
        Some("any solution, by sets of states")
    }

    fn proves(&self) -> Proves {
        Proves::Nothing
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
        with_width!(task.maze, W => auto::search::<W>(task, members))
    }
}

fn members<'a, const W: usize>(problem: &'a Problem<'a, W>) -> Vec<Member<'a>> {
    let variant = Variant { is_reversed: false, may_give_up: false };
    vec![Member::new("symbolic", Share::new(1, 1, 0), move |_| {
        Ok(Box::new(Symbolic::new(&problem.instance, variant)?))
    })]
}
