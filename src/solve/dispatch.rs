//! The entry point: it settles trivial levels, hands the others to a solver, and checks the solution.

use std::time::Duration;

use super::built_in::{BuiltIn, Proves, Task};
use super::effort::{DEFAULT_TIME, check_interval};
use super::external;
use super::race::{Race, race};
use super::solver::{Backend, Solver};
use super::verdict::Verdict;
use crate::base::Result;
use crate::board::{Board, Maze, prove_in_time, replay, with_width};
use crate::control::{Budget, Control, Meter, Stop, Stopwatch};
use crate::record::Status;

/// How long past its deadline a solver may take to spell out a solution that it has found.
const OVERTIME: Duration = Duration::from_millis(100);

/// Solves a level. `auto` and `optimal` use the threads of `control`, and give the same answer on any number of them.
/// If `budget` names no limit, the solver has 60 seconds.
///
/// ```
/// use sokobeta::{Budget, Solver};
///
/// let board = "######|#$   #|#  @.#|######".parse()?;
/// let verdict = sokobeta::solve(&board, &Solver::Optimal, Budget::expansions(1000), &Default::default())?;
/// assert_eq!(verdict.status, sokobeta::Status::Unsolvable);
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If the board is not a playable level.
pub fn solve(board: &Board, solver: &Solver, budget: Budget, control: &Control) -> Result<Verdict> {
    if let Solver::List(list) = solver {
        let begun = Stopwatch::start();
        Maze::of_any_level(board)?;
        let control = &control.within(budget.or(Budget::time(DEFAULT_TIME)).time);
        let run = |solver: &Solver, budget| solve_alone(board, solver, budget, false, control).expect("it is playable");
        let verdict = race(list.solvers(), budget.expansions.unwrap_or(u64::MAX), control, &run).verdict;
        return Ok(Verdict { time: begun.elapsed(), ..verdict });
    }
    solve_alone(board, solver, budget, false, control)
}

/// Finds out how much effort a playable level takes, up to `cap`.
pub(crate) fn try_solver(board: &Board, solver: &Solver, cap: u64, control: &Control) -> Race {
    let run = |solver: &Solver, budget| solve_alone(board, solver, budget, true, control).expect("it is playable");
    race(solver.members(), cap, control, &run)
}

/// `solver` is no list.
fn solve_alone(board: &Board, solver: &Solver, budget: Budget, is_trial: bool, control: &Control) -> Result<Verdict> {
    let begun = Stopwatch::start();
    let (maze, start) = Maze::of_any_level(board)?;
    let budget = budget.or(Budget::time(DEFAULT_TIME));
    let verdict = match solver.backend() {
        _ if maze.has_stranded() => Verdict::new(Status::Unsolvable),
        _ if maze.is_solved(&start) => {
            Verdict { optimal: true, lower_bound: Some(0), ..Verdict::solved(replay(board, "")?) }
        }
        Backend::External(template) => {
            let mut verdict = external::solve(template, board, budget.time.unwrap_or(DEFAULT_TIME), control);
            if let Some(failure) = verdict.failure.as_mut().filter(|_| maze.spare_goals(&start) > 0) {
                failure.push_str("; the level has more goals than boxes, which many solvers cannot take");
            }
            verdict
        }
        Backend::BuiltIn(_) if least_memory(&maze) > control.memory() => Verdict::new(Status::Memory),
        Backend::BuiltIn(algorithm) => {
            if let Some(cause) = algorithm.refusal(&maze, &start) {
                return Ok(Verdict { failure: Some(cause.to_owned()), ..Verdict::new(Status::GaveUp) });
            }
            let meter = Meter::new(budget, control, check_interval(&maze));
            search(
                algorithm,
                Task {
                    board,
                    maze: &maze,
                    start: &start,
                    meter,
                    is_trial,
                    work: None,
                    lower_bound: None,
                    found_by: None,
                    was_short_of_memory: false,
                },
            )
        }
    };
    Ok(Verdict { time: begun.elapsed(), ..verdict })
}

/// The bytes that a search takes before its first expansion, mostly for the distances from every cell to every goal.
fn least_memory(maze: &Maze) -> usize {
    8 * maze.size() * (maze.goals().len() + 64)
}

/// Lets `algorithm` search, and turns its result into a verdict.
fn search(algorithm: &dyn BuiltIn, mut task: Task<'_>) -> Verdict {
    let control = task.meter.control().with_overtime(OVERTIME);
    let path = algorithm.search(&mut task);
    let spell_out =
        |path: Vec<_>| with_width!(task.maze, W => prove_in_time::<W>(task.maze, task.start, &path, &control));
    let verdict = match path.and_then(spell_out) {
        Ok(steps) => {
            // Only the board knows the weights, and so the cost.
            let solution = replay(task.board, steps.as_str()).expect("the proof was replayed");
            let optimal = algorithm.proves() != Proves::Nothing;
            let is_push_optimal = algorithm.proves() == Proves::FewestPushes;
            let lower_bound = if is_push_optimal { Some(solution.pushes() as u32) } else { task.lower_bound };
            Verdict { optimal, lower_bound, found_by: task.found_by, ..Verdict::solved(solution) }
        }
        Err(Stop::Exhausted) if algorithm.is_complete() => Verdict::new(Status::Unsolvable),
        Err(Stop::Exhausted) => Verdict::new(Status::GaveUp),
        Err(stop) => Verdict { lower_bound: task.lower_bound, ..Verdict::new(Status::after(stop)) },
    };
    let was_short_of_memory = verdict.was_short_of_memory || task.was_short_of_memory;
    Verdict { expanded: Some(task.meter.expanded()), work: task.work, was_short_of_memory, ..verdict }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::solver::PLAIN;

    #[test]
    fn every_plain_solver_solves_a_level_and_keeps_to_its_budget() {
        let board = "########|#      #|#@$ $ .#|#     .#|#      #|########".parse().unwrap();
        for (_, algorithm) in PLAIN {
            let solver = algorithm.name().parse().unwrap();
            let within = |expansions| solve(&board, &solver, Budget::expansions(expansions), &Control::default());
            assert_eq!(within(0).unwrap().status, Status::Timeout, "{solver}");

            let verdict = within(100_000).unwrap();
            let json = serde_json::to_value(&verdict).unwrap();
            assert_eq!(json["status"], "solved", "{solver}");
            assert_eq!(json["solution"], verdict.solution.unwrap().as_str());
        }
    }

    #[test]
    fn a_member_that_fills_its_memory_leaves_the_level_to_the_others() {
        let board = crate::formats::read_levels("xsokoban/14").unwrap().remove(0).unwrap().board;
        let within = |kibibytes: usize| {
            let control = Control::default().with_memory(kibibytes << 10);
            let verdict = solve(&board, &Solver::Auto, Budget::expansions(100_000), &control).unwrap();
            (verdict.status, verdict.was_short_of_memory)
        };
        assert_eq!(within(100), (Status::Memory, true));
        assert!([6000, 8000, 12_000].map(within).contains(&(Status::Solved, true)));
        assert_eq!(within(1 << 20), (Status::Solved, false));
    }
}
