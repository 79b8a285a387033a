//! From a candidate to a level with its proof.

use std::time::Duration;

use serde::Serialize;

use super::candidate::{Candidate, SearchResult, Trace};
use super::config::Config;
use super::objective::{Band, Constraints, Order};
use super::settings::{Search, Split};
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Board, Floor, Solution, State, prove, prove_pushes, shorten, with_width};
use crate::control::{Budget, Control, Stop};
use crate::heuristic::Bounds;
use crate::solve::{Solver, polish, solve};

/// The places of boxes that may be visited to shorten one level's solution, on a bitboard of one word.
const SHORTENING_EFFORT: usize = 20_000_000;

/// The expansions in which `optimal` may look for a solution as short as the pattern database proved.
const OPTIMAL_EXPANSIONS: u64 = 1_000_000;

/// A generated level, its proof, and how it was made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// The start state. It is never solved already.
    pub board: Board,
    /// The search's own path shortened and replayed.
    pub solution: Solution,
    /// The pushes that any solution is proved to need, if a range was asked for or the search finds the fewest.
    pub lower_bound: Option<u32>,
    /// The bounds over the run's random partitions, for the pattern sizes that the search needs. New mazes have none.
    pub sampled: Bounds,
    /// The search that ran.
    pub search: Search,
    /// The features that it maximised. A search of all the states of small new mazes has none.
    pub order: Option<Order>,
    /// The solver that it was evolved against.
    pub against: Option<Solver>,
    /// The least that this solver needed, or had spent in vain, on the turns and mirror images of the board that it was
    /// given: in expansions, or for an outside program in milliseconds.
    pub effort: Option<u64>,
    /// The seed.
    pub seed: u64,
    /// The runs of which this is the best.
    pub runs: u32,
    /// The states that all runs expanded. For one run, this as a budget gives the same board again.
    pub expanded: u64,
    /// The distinct states that each run stored, added up.
    pub generated: u64,
    /// Why the search ended.
    pub stop: Stop,
    /// The time to build the pattern databases that the search needed and that were not there yet.
    pub table_time: Duration,
    /// The time to search.
    pub search_time: Duration,
    /// The fewest moves, if the search has proved them.
    pub optimal_moves: Option<u32>,
    /// How the first feature of the score rose in the winning run.
    #[serde(skip)]
    pub(crate) trace: Trace,
    /// How its maze was designed, in words.
    #[serde(skip)]
    pub(crate) design: Option<&'static str>,
    /// The state with its boxes in the search's slots, and the number of its run. They decide the sampled bounds.
    #[serde(skip)]
    pub(super) state: State,
    #[serde(skip)]
    pub(super) run: u64,
}

/// The wall time of the two stages of a call.
#[derive(Clone, Copy)]
pub(super) struct Timings {
    pub pdbs: Duration,
    pub search: Duration,
}

/// Hears of the best level so far, about once a second.
pub(crate) type OnDraft<'a> = Option<&'a (dyn Fn(Generated) + Sync)>;

/// Passes on the level that a search would give if it were interrupted with `candidate` as its best, but with a longer solution.
pub(super) fn pass_on_draft(
    on_draft: OnDraft<'_>,
    config: &Config,
    candidate: Candidate,
    expanded: u64,
    timings: Timings,
    control: &Control,
) {
    let Some(hear) = on_draft.filter(|_| Split::allows(config.split(), &candidate.maze)) else { return };
    let result = SearchResult::new(vec![candidate], expanded, 0, Stop::Interrupted, Trace::default());
    let level = prove_all(config, &result, timings, 0, control).pop();
    if let Some(level) = level.filter(|level| !config.skip().contains(&level.board)) {
        hear(level);
    }
}

/// The feasible candidates of `result` as levels, or the reason that there is none.
pub(super) fn finish(
    config: &Config,
    result: &SearchResult,
    timings: Timings,
    control: &Control,
) -> Result<Vec<Generated>> {
    if let Some(failure) = &result.solver_failure {
        return Err(Error::new(ErrorKind::Solver, format!("the solver to generate against never worked: {failure}")));
    }
    let levels =
        prove_all(config, result, timings, SHORTENING_EFFORT / result.candidates.len().max(1).isqrt(), control);
    if levels.is_empty() {
        let mut error = explain_failure(config, result);
        error.needs_more_memory = result.stop == Stop::Memory;
        return Err(error);
    }
    Ok(levels)
}

/// `effort` goes to shortening each solution.
fn prove_all(
    config: &Config,
    result: &SearchResult,
    timings: Timings,
    effort: usize,
    control: &Control,
) -> Vec<Generated> {
    let mut levels = Vec::new();
    for candidate in result.candidates.iter().filter(|candidate| candidate.is_feasible()) {
        let Some((board, solution)) = prove_level(candidate, config.requirements(), effort, control) else { continue };
        let has_range = config.requirements().pushes != Band::ANY;
        let is_optimal =
            config.search() == Search::Bfs && candidate.pushes.is_exact() && !config.requirements().has_fewest_moves();
        levels.push(Generated {
            board,
            solution,
            lower_bound: (has_range || is_optimal).then_some(candidate.pushes.lower.max(1)),
            sampled: Bounds::default(),
            search: config.search(),
            order: (!config.order().is_empty()).then(|| config.order().clone()),
            against: config.against().cloned(),
            effort: candidate.effort,
            seed: config.seed(),
            runs: config.runs(),
            expanded: result.expanded,
            generated: result.generated,
            stop: result.stop,
            table_time: timings.pdbs,
            search_time: timings.search,
            optimal_moves: candidate.moves,
            trace: result.trace.clone(),
            design: result.design,
            state: candidate.path.state.clone(),
            run: candidate.run,
        });
    }
    levels
}

/// The candidate's board with a replayed solution, unless no solution in the range of pushes is found.
pub(super) fn prove_level(
    candidate: &Candidate,
    constraints: &Constraints,
    shortening_effort: usize,
    control: &Control,
) -> Option<(Board, Solution)> {
    let Candidate { maze, path, pushes, .. } = candidate;
    let mut state = path.state.clone();
    if constraints.has_fewest_moves() || candidate.is_finished {
        let solution = prove_pushes(maze, &state, &mut path.solution().into_iter().map(|push| (push.from, push.to)));
        assert!(
            candidate.moves.is_none_or(|moves| moves as usize == solution.moves()),
            "the path has the fewest moves"
        );
        return Some((maze.draw(&state), solution));
    }
    if constraints.keeps_player_off_goals && maze.is_goal(state.player) {
        state.player = maze.region(&state).into_iter().find(|&cell| !maze.is_goal(cell))?;
    }
    let board = maze.draw(&state);
    let mut solution = with_width!(maze, W => {
        let mut macro_pushes = path.solution();
        let effort = shortening_effort / (W * W);
        // Shortening begins by playing the whole path, which visits a place for each push at the least.
        if path.pushes() > pushes.lower && path.pushes() as usize <= effort {
            let floor = Floor::<W>::new(maze);
            macro_pushes = shorten(&floor, &floor.position_of(&state), &macro_pushes, effort, &control.unstoppable());
        }
        prove::<W>(maze, &state, &macro_pushes)
    });

    // A pattern of all the boxes may have proved the range, though the path is longer. With so few boxes, `optimal`
    // quickly finds the short solution.
    let range = constraints.pushes;
    if range != Band::ANY && pushes.is_exact() && solution.pushes() > pushes.upper as usize {
        let budget = Budget::expansions(OPTIMAL_EXPANSIONS);
        let verdict = solve(&board, &Solver::Optimal, budget, &control.unstoppable()).ok()?;
        solution = verdict.solution.unwrap_or(solution);
        if !range.contains(solution.pushes() as u32) {
            return None;
        }
    }
    let solution = polish(&board, solution);
    Some((board, solution))
}

/// Says what was asked for, and how near the search came.
fn explain_failure(config: &Config, result: &SearchResult) -> Error {
    let (kind, when) = match result.stop {
        Stop::Interrupted => (ErrorKind::Interrupted, "before the interrupt"),
        Stop::Exhausted => (ErrorKind::Budget, "among all the maze's states"),
        Stop::Memory => (ErrorKind::Budget, "before memory ran out"),
        Stop::Expansions | Stop::Time => (ErrorKind::Budget, "within the budget"),
    };
    let order = config.order();
    let wanted = describe(config.requirements());
    let message = match result.candidates.first() {
        Some(_) if !config.requirements().difficulty.is_any() => format!("no level{wanted} was found {when}"),
        Some(nearest @ Candidate { moves: Some(moves), .. }) => format!(
            "no level{wanted} was found {when}; the nearest had {moves} moves, and {} of its boxes on goals",
            nearest.maze.placed(&nearest.path.state)
        ),
        Some(nearest) => format!(
            "no level{wanted} was found {when}; the nearest had a lower bound of {}, and {} of its boxes on goals",
            nearest.pushes.lower,
            nearest.maze.placed(&nearest.path.state)
        ),
        None if order.has_measures() => format!(
            "the states of the maze could not all be ranked by {order} {when}; \
             that needs a smaller maze, fewer boxes or a larger budget"
        ),
        None if result.expanded == 0 && !order.is_empty() => {
            format!("the pattern tables of order {} were not built {when}", config.pattern_size())
        }
        None => format!("no level{wanted} was found {when}"),
    };
    Error::new(kind, message)
}

/// The constraints as a phrase that follows "no level", with its leading space.
fn describe(constraints: &Constraints) -> String {
    let mut parts = Vec::new();
    if constraints.pushes != Band::ANY {
        parts.push(format!("optimal pushes proved to be {}", constraints.pushes));
    }
    if constraints.moves != Band::ANY {
        parts.push(format!("fewest moves proved to be {}", constraints.moves));
    }
    if !constraints.difficulty.is_any() {
        parts.push(format!("a difficulty of {}", constraints.difficulty));
    }
    match constraints.max_on_goals {
        usize::MAX => {}
        0 if constraints.keeps_player_off_goals => parts.push("nothing on a goal".to_owned()),
        0 => parts.push("no box on a goal".to_owned()),
        most => parts.push(format!("at most {most} boxes on goals")),
    }
    if parts.is_empty() { String::new() } else { format!(" with {}", parts.join(" and ")) }
}
