//! Finding the solver of a list that needs the least effort for a level.
//!
//! All get a small limit first, and start again with higher ones. So a level that is easy for any one of them costs little,
//! however hard it is for the others.

use std::time::Duration;

use super::solver::Solver;
use super::verdict::Verdict;
use crate::control::{Budget, Control};
use crate::record::Status;

/// Beside built-in solvers, a millisecond of an outside program counts as this many expansions. `auto` is about so fast.
pub(crate) const EXPANSIONS_PER_MILLISECOND: u64 = 25;

/// The first limit is at least this, and each is this many times the one before.
const LEAST_LIMIT: u64 = 200;
const LIMIT_GROWTH: u64 = 4;

/// An outside program needs time to start, so it sits out while the limit is below this.
const LEAST_OUTSIDE_LIMIT: u64 = 500 * EXPANSIONS_PER_MILLISECOND;

/// The result of a race. Effort is in expansions, or in milliseconds if an outside program runs alone.
pub(crate) struct Race {
    /// That of the solver that needed least. If none finished, that of the last to run.
    pub verdict: Verdict,
    /// What that solver spent.
    pub effort: u64,
    /// What all spent.
    pub cost: u64,
    /// Whether every solver had a turn.
    pub has_tried_all: bool,
    /// What went wrong with an outside program, which then dropped out.
    pub failure: Option<String>,
}

/// Lets each of `solvers` spend up to `cap`. `run` runs one of them.
pub(super) fn race(solvers: &[Solver], cap: u64, control: &Control, run: &dyn Fn(&Solver, Budget) -> Verdict) -> Race {
    let millisecond = if solvers.len() == 1 { 1 } else { EXPANSIONS_PER_MILLISECOND };
    let lower = |&limit: &u64| Some(limit / LIMIT_GROWTH).filter(|&lower| solvers.len() > 1 && lower >= LEAST_LIMIT);
    let mut limits: Vec<u64> = std::iter::successors(Some(cap), lower).collect();
    let mut racing: Vec<&Solver> = solvers.iter().collect();
    let mut race =
        Race { verdict: Verdict::new(Status::Timeout), effort: 0, cost: 0, has_tried_all: false, failure: None };
    let mut is_decided = false;
    while !is_decided && let Some(mut limit) = limits.pop() {
        for solver in std::mem::take(&mut racing) {
            let budget = match solver {
                Solver::Command(_) if limit < LEAST_OUTSIDE_LIMIT && (is_decided || !limits.is_empty()) => {
                    racing.push(solver);
                    continue;
                }
                Solver::Command(_) => Budget::time(Duration::from_millis(limit.div_ceil(millisecond))),
                _ => Budget::expansions(limit),
            };
            let verdict = run(solver, budget);
            let effort = verdict.work.or(verdict.expanded).unwrap_or(verdict.time.as_millis() as u64 * millisecond);
            race.cost += effort;
            race.has_tried_all |= Some(solver) == solvers.last();
            race.failure = race.failure.or_else(|| verdict.failure.clone());
            let has_answer = matches!(verdict.status, Status::Solved | Status::Unsolvable);
            let is_still_racing = verdict.status == Status::Timeout;
            // One that drops out says nothing of the level, as long as another is left.
            let counts = if is_decided {
                has_answer && effort < race.effort
            } else {
                has_answer || is_still_racing || racing.is_empty()
            };
            if counts {
                (race.verdict, race.effort) = (verdict, effort);
            }
            if has_answer {
                // The others only have to show whether they need even less.
                (is_decided, limit) = (true, race.effort);
            } else if is_still_racing {
                racing.push(solver);
            }
            if control.check().is_err() {
                return race;
            }
        }
    }
    race
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A race in which `auto`, `optimal` and an outside program need these expansions and milliseconds. One with 0 fails.
    fn race_of(needs: [u64; 3], cap: u64) -> Race {
        let list: Solver = "auto,optimal,cmd:peer {level}".parse().unwrap();
        let run = |solver: &Solver, budget: Budget| {
            let need = needs[list.members().iter().position(|member| member == solver).unwrap()];
            let limit = budget.expansions.unwrap_or_else(|| budget.time.unwrap().as_millis() as u64);
            let status = if need == 0 {
                Status::Failed
            } else if need <= limit {
                Status::Solved
            } else {
                Status::Timeout
            };
            let spent = need.min(limit);
            let failure = (need == 0).then(|| "crashed".to_owned());
            Verdict {
                expanded: budget.expansions.map(|_| spent),
                time: Duration::from_millis(spent),
                failure,
                ..Verdict::new(status)
            }
        };
        race(list.members(), cap, &Control::default(), &run)
    }

    #[test]
    fn the_effort_is_that_of_the_best_solver_and_the_cost_a_few_times_that() {
        const NEVER: u64 = u64::MAX;
        for (needs, least) in [
            ([NEVER, 900, NEVER], 900),
            ([900, NEVER, NEVER], 900),
            ([40_000, 30_000, NEVER], 30_000),
            ([30_000, 40_000, NEVER], 30_000),
            ([NEVER, NEVER, 2000], 50_000),
            ([NEVER, 70_000, 0], 70_000),
        ] {
            let race = race_of(needs, 1_000_000);
            assert_eq!((race.verdict.status, race.effort), (Status::Solved, least), "{needs:?}");
            assert!((least..15 * least).contains(&race.cost), "{needs:?}: {}", race.cost);
            assert_eq!((race.has_tried_all, race.failure.is_some()), (least > 900, needs[2] == 0), "{needs:?}");
        }
        for needs in [[NEVER; 3], [NEVER, NEVER, 0]] {
            let race = race_of(needs, 100_000);
            assert_eq!((race.verdict.status, race.effort), (Status::Timeout, 100_000), "{needs:?}");
        }
    }
}
