//! What only a solver knows of a state: whether it is dead, the pushes that it needs, and a best action.

use std::collections::HashMap;

use super::boards::ACTIONS;
use crate::board::{Board, CellSet, Direction, Floor, Game, Maze, State, StepOutcome, Way};
use crate::control::{Budget, Control, Meter};
use crate::record::Status;
use crate::solve::{Solver, solve};
use crate::state_space::{BreadthFirst, MoveSpace};

/// The words of the bitboards of the largest maze whose states are all searched. It is about 16×16.
const WORDS: usize = 4;

/// The budget for all states of a maze, and for the solver on one state of a maze that has more.
const TABLE_EXPANSIONS: u64 = 2_000_000;
const SOLVER_EXPANSIONS: u64 = 50_000;

/// Whether the state is proved dead, its fewest pushes, and an action. The numbers are -1 if there is none, or none is known.
pub(super) type Advice = (bool, i64, i64);

const DEAD: Advice = (true, -1, -1);
const UNKNOWN: Advice = (false, -1, -1);

/// Knows the states of one maze.
pub(super) enum Oracle {
    /// Every solvable state. Its action begins a solution with the fewest moves.
    Tables(Box<(BreadthFirst<WORDS>, MoveSpace<WORDS>)>),
    /// The states along the solutions that `optimal` has found, which have the fewest pushes.
    Solver(HashMap<Board, Advice>),
}

impl Oracle {
    pub fn new(board: &Board, control: &Control) -> Self {
        let tables = || {
            // The tables are made by pulling boxes off all goals, so a level with spare goals is left to the solver.
            let (maze, _) = Maze::of_level(board).ok().filter(|(maze, _)| maze.words() <= WORDS)?;
            let floor = Floor::<WORDS>::new(&maze);
            let mut meter = Meter::new(Budget::expansions(TABLE_EXPANSIONS), control, 1024);
            let mut pushes = BreadthFirst::new(floor.solved(), 0);
            while pushes.next().is_some() {
                meter.spend(|| pushes.bytes()).ok().filter(|()| meter.expanded() < TABLE_EXPANSIONS / 4)?;
                pushes.expand(&floor, Way::Pull, None);
            }
            let mut moves = MoveSpace::default();
            moves.search(&floor, u32::MAX, &|_| true, &mut meter).ok()?;
            Some(Self::Tables(Box::new((pushes, moves))))
        };
        tables().unwrap_or_else(|| Self::Solver(HashMap::new()))
    }

    /// Whether [`advise`](Self::advise) needs no search for `board`.
    pub fn knows(&self, board: &Board) -> bool {
        match self {
            Self::Tables(_) => true,
            Self::Solver(known) => known.contains_key(board),
        }
    }

    /// `board` is a playable state of the oracle's maze.
    pub fn advise(&mut self, board: &Board, control: &Control) -> Advice {
        match self {
            Self::Tables(tables) => {
                let (maze, state) = Maze::with_start(board).expect("the state is playable");
                look_up(&tables.0, &tables.1, &maze, &state).unwrap_or(DEAD)
            }
            Self::Solver(known) => {
                if !known.contains_key(board) {
                    add_solution(known, board, control);
                }
                known.get(board).copied().unwrap_or(UNKNOWN)
            }
        }
    }
}

fn action_of(direction: Direction) -> i64 {
    ACTIONS.iter().position(|&action| action == direction).expect("every direction is an action") as i64
}

fn look_up(pushes: &BreadthFirst<WORDS>, moves: &MoveSpace<WORDS>, maze: &Maze, state: &State) -> Option<Advice> {
    let floor = Floor::new(maze);
    let fewest_pushes = pushes.depth(pushes.number_of(&floor.position_of(state))?);
    let step = moves.best_step(&floor, &CellSet::of(&state.boxes), state.player);
    Some((false, fewest_pushes.into(), step.map_or(-1, |(direction, _)| action_of(direction))))
}

fn add_solution(known: &mut HashMap<Board, Advice>, board: &Board, control: &Control) {
    let verdict =
        solve(board, &Solver::Optimal, Budget::expansions(SOLVER_EXPANSIONS), control).expect("the state is playable");
    let Some(solution) = verdict.solution else {
        if !control.is_cancelled() {
            known.insert(board.clone(), if verdict.status == Status::Unsolvable { DEAD } else { UNKNOWN });
        }
        return;
    };
    let mut game = Game::new(board).expect("the state is playable");
    let mut pushes = solution.pushes() as i64;
    for direction in solution.as_str().chars().filter_map(Direction::from_letter) {
        // A state that is known keeps its action, so following the actions never leads in a circle.
        let advice = known.entry(game.board()).or_insert(UNKNOWN);
        if *advice == UNKNOWN {
            *advice = (false, pushes, action_of(direction));
        }
        pushes -= i64::from(game.step(direction) == StepOutcome::Pushed);
    }
    known.insert(game.board(), (false, 0, -1));
}
