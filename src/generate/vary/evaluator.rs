//! Judging an edited board.

use std::cmp::Reverse;
use std::sync::Arc;

use super::pushes::Pushes;
use super::rules::{Rules, START};
use crate::board::{Board, Floor, Idea, Maze, Solution, State, Tile, with_width};
use crate::control::{Budget, Control, Meter, Stop};
use crate::generate::candidate::Candidate;
use crate::generate::generated::prove_level;
use crate::generate::objective::{Baseline, Constraints, Key, Order, PushBounds, Score, StateView};
use crate::generate::runs::Run;
use crate::generate::search::{SearchTask, exhaustive};
use crate::heuristic::{Bounds, PatternDatabases};
use crate::rate::human::{Difficulty, Graph, Measure, difficulty, estimate, solver_slowdown, state_cost};
use crate::solve::{Solver, polish, solve, try_solver};

/// The most solvable states of a maze for all of them to be ranked. That takes a twentieth of a second.
const MAX_STATES: u64 = 20_000;

/// On a large maze the states are slower, and so fewer: their number times the cost of one is at most this.
const MAX_STATE_COST: u64 = 500_000;

/// An edited maze may take so many expansions for each of those states, over all the passes of its ranking.
const EXPANSIONS_PER_STATE: u64 = 50;

/// A solver's expansion takes about as long as this many of a ranking.
const SOLVER_COST: u64 = 100;

/// The expansions of the solver on the original, and the fewest that it gets for a variant.
const FIRST_CAP: u64 = 20_000;
const LEAST_CAP: u64 = 1000;

/// `optimal` is not tried on a level whose states cost more. It would not solve it, and takes long to give up.
const MAX_STATE_COST_FOR_OPTIMAL: u64 = 1000;

/// The expansions of the solver on an original that has no saved solution.
const LONG_CAP: u64 = 200_000;

/// Walking a solution again and estimating its difficulty visit each cell about once for each box, and this many visits take
/// as long as an expansion of a ranking.
const VISITS_PER_EXPANSION: usize = 10;

/// A solvable board that the rules allow.
#[derive(Clone)]
pub(super) struct Judged {
    pub board: Board,
    /// First how nearly it meets the constraints, and then its score. More is better.
    pub rank: (Reverse<u32>, Key),
    proof: Proof,
}

#[derive(Clone)]
enum Proof {
    Path(Candidate),
    Solved { solution: Solution, has_fewest_pushes: bool, fewest_moves: Option<u32>, effort: Option<u64> },
}

/// A variant with its replayed solution.
pub(crate) struct Variant {
    pub board: Board,
    pub solution: Solution,
    pub fewest_pushes: Option<u32>,
    pub fewest_moves: Option<u32>,
    /// What the solver that it was made against spent on it.
    pub effort: Option<u64>,
}

pub(super) struct Evaluator<'a> {
    pub rules: &'a Rules,
    pub order: &'a Order,
    pub constraints: Constraints,
    pub method: Method<'a>,
    /// The original, if variants are simply to be harder than it.
    pub baseline: Option<Baseline>,
}

#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    /// All states of the board's maze are ranked, so the start is the best that the rules allow.
    AllStates,
    /// The board is solved as it is, and its measures are estimated from that solution.
    Solution { solver: &'a Solver, cap: u64 },
    /// The board is solved by the pushes of the original, so only its walks differ.
    SamePushes(&'a Pushes),
    /// The board is as good as the effort that it costs these solvers.
    Effort(&'a Solver),
}

/// What is found out of the original before its variants are searched.
pub(super) struct Original {
    has_few_states: bool,
    /// The solver that is quick enough on it to be run after each edit, and its cap.
    solver: Option<(&'static Solver, u64)>,
    solution: Option<Solution>,
}

impl Original {
    /// `saved` is a solution that came with the level.
    pub fn new(board: &Board, saved: Option<Solution>, rules: &Rules, order: &Order, run: &Run<'_>) -> Self {
        let can_estimate = rules.is_complete && order.is_only(Measure::can_be_estimated);
        let has_few_states = |maze: &Maze| {
            let budget = Budget::expansions(MAX_STATES.min(MAX_STATE_COST / state_cost(maze)));
            let mut meter = Meter::new(budget, run.control, maze.check_interval());
            with_width!(maze, W => Graph::new(&Floor::<W>::new(maze), None, &mut meter)).is_ok()
        };
        let maze = maze_of(board);
        if !can_estimate || maze.as_ref().is_some_and(has_few_states) {
            return Self { has_few_states: true, solver: None, solution: saved.filter(|_| can_estimate) };
        }
        let slowdown = maze.as_ref().map_or(1, solver_slowdown);
        let solve_by = |solver, cap: u64, control: &Control| {
            let race = try_solver(board, solver, cap / slowdown, control);
            race.verdict.solution.map(|solution| (solution, race.cost))
        };
        let suits_optimal = maze.is_some_and(|maze| state_cost(&maze) <= MAX_STATE_COST_FOR_OPTIMAL);
        let by_optimal = suits_optimal.then(|| solve_by(&Solver::Optimal, FIRST_CAP / 4, run.control)).flatten();
        let (solver, solution) = if let Some((solution, cost)) = by_optimal {
            (Some((&Solver::Optimal, (4 * cost).max(LEAST_CAP))), Some(solution))
        } else if let Some((solution, _)) = solve_by(&Solver::Auto, FIRST_CAP, run.control) {
            (Some((&Solver::Auto, FIRST_CAP)), Some(solution))
        } else {
            let control = run.control.within(run.budget.time);
            (None, saved.or_else(|| Some(solve_by(&Solver::Auto, LONG_CAP, &control)?.0)))
        };
        let solution = solution.filter(|solution| solution.pushes() > 0);
        Self { has_few_states: false, solver, solution: solution.map(|solution| polish(board, solution)) }
    }

    pub fn pushes(&self, board: &Board) -> Option<Pushes> {
        self.solution.as_ref().map(|solution| Pushes::of(board, solution))
    }

    /// The method for its variants, if they are not made against a solver.
    pub fn method<'a>(&self, pushes: Option<&'a Pushes>) -> Method<'a> {
        match (self.solver, pushes) {
            _ if self.has_few_states => Method::AllStates,
            (Some((solver, cap)), _) => Method::Solution { solver, cap },
            (None, Some(pushes)) => Method::SamePushes(pushes),
            // An edit may make it easier, or solvable at all.
            (None, None) => Method::Solution { solver: &Solver::Auto, cap: FIRST_CAP },
        }
    }

    /// The measures of a whole level, found in the same way as those of its variants.
    pub fn measure(&self, board: &Board, run: &Run<'_>) -> Option<Baseline> {
        if !self.has_few_states {
            let solution = self.solution.as_ref()?;
            return Some(measures_of(solution, estimate(board, solution).ok()?));
        }
        let budget = Budget::expansions(MAX_STATES * EXPANSIONS_PER_STATE / state_cost(&maze_of(board)?));
        let found = difficulty(board, Difficulty::BONUS, budget, run.control).ok()?;
        let [difficulty, moves, box_changes] =
            ["difficulty", "optimal_moves", "box_changes"].map(|name| found.measure(name));
        Some(Baseline { difficulty: difficulty?, moves: moves?, box_changes: box_changes? })
    }
}

fn measures_of(solution: &Solution, difficulty: f64) -> Baseline {
    Baseline { difficulty, moves: solution.moves() as f64, box_changes: Idea::of(solution.as_str()).stretches().into() }
}

/// The board with no box and no player.
pub(super) fn emptied(board: &Board) -> Board {
    Board::from_tiles(board.width(), &board.tiles().iter().map(|tile| tile.without(START)).collect::<Vec<_>>())
}

fn maze_of(board: &Board) -> Option<Maze> {
    Maze::of(&emptied(board)).ok()
}

impl Evaluator<'_> {
    /// Whether edits have to move the boxes and the player, as judging does not choose their places.
    pub fn moves_start(&self) -> bool {
        !matches!(self.method, Method::AllStates)
    }

    /// The variants that `board` gives, the best first.
    pub fn judge(&self, board: &Board, run: &Run<'_>, meter: &mut Meter) -> Result<Vec<Judged>, Stop> {
        let Some(maze) = maze_of(board).filter(|maze| self.is_sound(maze)) else { return Ok(Vec::new()) };
        let (solver, cap) = match self.method {
            Method::AllStates => return self.rank_states(Arc::new(maze), run, meter),
            Method::Solution { solver, cap } => (Some(solver), cap),
            Method::SamePushes(_) => (None, FIRST_CAP),
            Method::Effort(solver) => (Some(solver), 5 * FIRST_CAP),
        };
        let Ok((maze, start)) = Maze::of_level(board) else { return Ok(Vec::new()) };
        let slowdown = solver_slowdown(&maze);
        let race = solver.map(|solver| try_solver(board, solver, cap / slowdown, meter.control()));
        meter.spend_at_once(race.as_ref().map_or(0, |race| SOLVER_COST * slowdown * race.cost.max(1)), || 0)?;
        let effort = race.as_ref().filter(|_| matches!(self.method, Method::Effort(_))).map(|race| race.effort);
        let solution = match self.method {
            Method::SamePushes(pushes) => pushes.solve(board),
            _ => race.and_then(|race| race.verdict.solution),
        };
        let Some(solution) = solution.filter(|solution| solution.pushes() > 0) else { return Ok(Vec::new()) };
        let solution = polish(board, solution);
        meter.spend_many((maze.cells().len() * start.boxes.len() / VISITS_PER_EXPANSION + solution.moves()) as u64);

        let mut prove = |solver: &Solver| -> Result<Option<Solution>, Stop> {
            let verdict = solve(board, solver, Budget::expansions(cap), meter.control()).expect("it is playable");
            meter.spend_at_once(SOLVER_COST * verdict.expanded.unwrap_or(0), || 0)?;
            Ok(verdict.solution)
        };
        let constraints = &self.constraints;
        let by_pushes = match solver {
            Some(Solver::Optimal) => Some(solution.clone()),
            _ if constraints.pushes.is_any() => None,
            _ => prove(&Solver::Optimal)?,
        };
        let by_moves = if constraints.moves.is_any() { None } else { prove(&Solver::Moves)? };
        if (by_pushes.is_none() && !constraints.pushes.is_any()) || (by_moves.is_none() && !constraints.moves.is_any())
        {
            return Ok(Vec::new());
        }
        let fewest_moves = by_moves.as_ref().map(|solution| solution.moves() as u32);
        let has_fewest_pushes = by_pushes.is_some() && !constraints.has_fewest_moves();
        let solution = by_moves.filter(|_| constraints.has_fewest_moves()).or(by_pushes).unwrap_or(solution);

        let difficulty = estimate(board, &solution).expect("it is playable");
        let violation = constraints.violation(&maze, &start, PushBounds::exactly(solution.pushes() as u32))
            + u32::from(constraints.keeps_player_off_goals && maze.is_goal(start.player))
            + constraints.violation_by_measures(fewest_moves, Some(difficulty));
        let score = effort.map_or_else(|| self.score_of(&maze, &start, &solution, difficulty), Key::from);
        let proof = Proof::Solved { solution, has_fewest_pushes, fewest_moves, effort };
        Ok(vec![Judged { board: board.clone(), rank: (Reverse(violation), score), proof }])
    }

    /// Whether a maze has all its goals, and no floor that the edits have cut off.
    fn is_sound(&self, maze: &Maze) -> bool {
        let is_reached = maze.empty().connected([maze.square(maze.goals()[0])]);
        let original = &self.rules.original;
        let was_open = original.connected([maze.square(maze.goals()[0])]);
        let was_reached = |square: usize| original.tiles()[square] == Tile::WALL || was_open[square];
        let is_cut_off =
            |&square: &usize| !is_reached[square] && maze.empty().tiles()[square] != Tile::WALL && was_reached(square);
        maze.goals().len() == self.rules.boxes && !self.rules.inside.iter().any(is_cut_off)
    }

    fn score_of(&self, maze: &Maze, start: &State, solution: &Solution, difficulty: f64) -> Key {
        let view = StateView { maze, boxes: &start.boxes, player: start.player, bounds: &Bounds::default() };
        Score::new(self.order).with_measures(&view, |measure| {
            measure.in_key(match measure.name() {
                "optimal_pushes" => solution.pushes() as f64,
                "optimal_moves" => solution.moves() as f64,
                "box_changes" => Idea::of(solution.as_str()).stretches().into(),
                _ => self.baseline.map_or(difficulty, |baseline| baseline.fitness(measures_of(solution, difficulty))),
            })
        })
    }

    fn rank_states(&self, maze: Arc<Maze>, run: &Run<'_>, meter: &mut Meter) -> Result<Vec<Judged>, Stop> {
        let mut pdbs = PatternDatabases::new(&maze);
        pdbs.extend(&maze, self.order.largest_pattern_size(), meter.control())?;
        let task = SearchTask { maze: &maze, pdbs: &pdbs, order: self.order, constraints: self.constraints, run: *run };
        let mut tiles = maze.empty().tiles().to_vec();
        // A sketch has no solver to fall back on, so its mazes may take a larger part of the budget.
        let cap = MAX_STATES * EXPANSIONS_PER_STATE * if self.rules.is_complete { 1 } else { 10 };
        let cost = state_cost(&maze);
        let budget = Budget::expansions(cap.min((meter.expansions_left() / cost).saturating_add(1)));
        let mut own_meter = Meter::new(budget, meter.control(), maze.check_interval());
        let ranked = exhaustive::rank_among(
            &task,
            Some(&mut |state| self.rules.place_player(&maze, state, &mut tiles)),
            self.baseline,
            &mut own_meter,
        );
        meter.spend_at_once(cost * own_meter.expanded(), || 0)?;
        let judged = |candidate: Candidate| Judged {
            board: candidate.board(),
            rank: candidate.rank(),
            proof: Proof::Path(candidate),
        };
        match ranked {
            Ok(ranking) => Ok(ranking.candidates.into_iter().map(judged).collect()),
            Err(Stop::Expansions) => Ok(Vec::new()),
            Err(stop) => Err(stop),
        }
    }

    pub fn prove(&self, judged: Judged, run: &Run<'_>) -> Option<Variant> {
        let (solution, has_fewest_pushes, fewest_moves, effort) = match judged.proof {
            Proof::Solved { solution, has_fewest_pushes, fewest_moves, effort } => {
                (solution, has_fewest_pushes, fewest_moves, effort)
            }
            Proof::Path(candidate) => {
                let (_, solution) = prove_level(&candidate, &self.constraints, 0, run.control)?;
                (solution, !self.constraints.has_fewest_moves(), candidate.moves, None)
            }
        };
        let fewest_pushes = has_fewest_pushes.then_some(solution.pushes() as u32);
        Some(Variant { board: judged.board, solution, fewest_pushes, fewest_moves, effort })
    }
}
