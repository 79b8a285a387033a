//! From [`Settings`] to a [`Config`]. Every default of generation is chosen here.

use std::time::Duration;

use super::{Algorithm, Config, Designer, Evaluation};
use crate::board::Maze;
use crate::control::Budget;
use crate::error::{Error, Result};
use crate::generate::cost_model::{Mix, Workload};
use crate::generate::objective::{Band, Constraints, Order};
use crate::generate::runs::LEAST_MEMORY;
use crate::generate::settings::{FEW_BOXES, Search, Settings, Shape};
use crate::heuristic::PatternDatabases;
use crate::solve::Solver;

/// The most work for a pattern database that the caller did not ask for. It takes a few seconds.
const MAX_PDB_WORK: usize = 40_000_000;

/// The most squares of a new maze whose default order uses pairs of boxes. Every maze that is tried needs pattern
/// databases of its own, so they must be small.
const MAX_SQUARES_FOR_PAIRS: usize = 400;

/// The most ways to place the boxes at which a range of pushes is proved by breadth-first search.
const MAX_PLACEMENTS_FOR_BFS: usize = 2_000_000;

/// The largest maze that is evolved against a solver by default, in boxes and in words of its bitboard, which is about
/// 27×27. On a larger one the solver would take the whole budget for one candidate.
const MAX_BOXES_FOR_SOLVER: usize = 64;
const MAX_WORDS_FOR_SOLVER: usize = 12;

/// About the seconds that a run with the default budget takes, if no cap on its expansions ends it sooner.
const SECONDS: f64 = 25.0 / 3.0;

/// The default budget of an exhaustive search, which expands each state again for each measure.
const EXHAUSTIVE_EXPANSIONS: u64 = 20_000_000;

/// The default budget for a maze that is made of parts and that no solver tries.
const PARTS_EXPANSIONS: u64 = 400_000;

/// The default budget against an outside solver, whose speed is not known.
const OUTSIDE_SOLVER_TIME: Duration = Duration::from_secs(60);

impl Config {
    /// The configuration for `count` levels on a given maze. It does not depend on which of `pdbs` are built yet.
    /// `memory` limits the size of the patterns that a default order uses.
    pub(in crate::generate) fn for_maze(
        settings: &Settings,
        count: usize,
        maze: &Maze,
        pdbs: &PatternDatabases,
        memory: usize,
    ) -> Result<Self> {
        settings.check()?;
        let settings = &settings.with_implied_order();
        if count == 0 {
            return Err(Error::input("the number of levels must be at least 1"));
        }
        let boxes = maze.goals().len();
        let has_few_states = boxes <= FEW_BOXES && pdbs.placements() <= MAX_PLACEMENTS_FOR_BFS;
        let against = choose_solver(settings, boxes, maze.words());
        // Breadth-first search knows each state's optimal pushes, so it can meet any range.
        let named_search = match settings {
            Settings { search: None, order: None, against: None, pushes: Some(_), .. } if has_few_states => {
                Some(Search::Bfs)
            }
            _ => settings.search,
        };
        let search = named_search.unwrap_or_else(|| default_search(settings));
        let is_by_moves = settings.moves.is_some() && !settings.has_measures();
        let order = match is_by_moves {
            true => Order::empty(),
            false => choose_order(settings, search, against.is_some(), || cheap_pattern_size(maze, pdbs, memory)),
        };

        let mix = if against.is_some() { Mix::Evolution } else { Mix::Search };
        let workload = Workload { boxes, words: maze.words(), search, mix };
        let default_budget = if order.has_measures() {
            Budget::expansions(EXHAUSTIVE_EXPANSIONS)
        } else {
            budget_for(&workload, against.as_ref())
        };
        let algorithm = match against {
            Some(against) => Algorithm::Evolve { search, against },
            None if order.has_measures() => Algorithm::Exhaustive,
            None if is_by_moves => Algorithm::Moves,
            None => Algorithm::Search(search),
        };
        let requirements = constraints_of(settings, count);
        // The search has to find so many that enough are left without the levels to skip.
        let constraints = Constraints { count: count.saturating_add(settings.skip.count_on(maze)), ..requirements };
        Ok(Self {
            algorithm,
            order,
            constraints,
            requirements,
            split: settings.split,
            skip: settings.skip.clone(),
            seed: settings.seed,
            runs: settings.runs,
            budget: settings.budget.or(default_budget),
            ends_when_feasible: false,
            workload,
        })
    }

    /// The configuration for one new maze, which the first of `designers` that suits the request makes.
    pub(in crate::generate) fn for_new_maze(
        settings: &Settings,
        shape: &Shape,
        designers: &'static [Designer],
    ) -> Result<Self> {
        settings.check()?;
        if settings.vary.is_some() {
            return Err(Error::input("only a given level can be varied, and not a new maze"));
        }
        let aims_at_range = settings.difficulty.is_some() && settings.order.is_none();
        let settings = &settings.with_implied_order();
        if let Some(order) = &settings.order
            && order.has_measures()
            && !shape.is_small()
        {
            let most = format!("at most {FEW_BOXES} boxes and about 16x16");
            return Err(Error::input(format!("{order} needs all the states of each maze, so it takes {most}")));
        }
        if settings.moves.is_some() && !shape.is_small() {
            let most = format!("at most {FEW_BOXES} boxes and about 16x16");
            return Err(Error::input(format!(
                "a range of moves needs all the states of each maze, so it takes {most}"
            )));
        }
        let designer = designers.iter().find(|designer| (designer.suits)(shape, settings));
        let designer = designer.expect("the last designer suits every request");

        let (against, mix) = match designer.evaluation {
            Evaluation::AllStates => (None, Mix::Search),
            Evaluation::AllStatesOfParts | Evaluation::Search => {
                let against = choose_solver(settings, shape.boxes, shape.words());
                let has_solver = against.is_some();
                (against, Mix::NewMazes { has_solver })
            }
        };
        let (search, order) = match designer.evaluation {
            Evaluation::AllStates | Evaluation::AllStatesOfParts => {
                (Search::Bfs, settings.order.clone().unwrap_or_else(Order::empty))
            }
            Evaluation::Search => {
                let search = settings.search.unwrap_or_else(|| default_search(settings));
                let pattern_size = if shape.inside() <= MAX_SQUARES_FOR_PAIRS { 2 } else { 1 };
                (search, choose_order(settings, search, against.is_some(), || pattern_size))
            }
        };
        let workload = Workload { boxes: shape.boxes, words: shape.words(), search, mix };
        let default_budget = match designer.evaluation {
            Evaluation::AllStates => budget_for_small_maze(settings, shape),
            Evaluation::AllStatesOfParts if against.is_none() => Budget::expansions(PARTS_EXPANSIONS),
            Evaluation::AllStatesOfParts | Evaluation::Search => budget_for(&workload, against.as_ref()),
        };

        let asked = constraints_of(settings, 1);
        let constraints = Constraints { max_on_goals: asked.max_on_goals.min(shape.max_on_goals()), ..asked };
        Ok(Self {
            algorithm: Algorithm::Design { designer, shape: *shape, search, against },
            order,
            constraints,
            // With many boxes it is hard to keep them off the goals, so that is an aim unless the caller requires it.
            requirements: if shape.boxes > FEW_BOXES { asked } else { constraints },
            split: settings.split,
            skip: settings.skip.clone(),
            seed: settings.seed,
            runs: settings.runs,
            budget: settings.budget.or(default_budget),
            // With a range of pushes, the default budget is a limit for a hard case and not an amount to spend.
            ends_when_feasible: settings.budget.is_open()
                && (aims_at_range || settings.has_range() && !settings.has_measures()),
            workload,
        })
    }
}

fn default_search(settings: &Settings) -> Search {
    match &settings.order {
        _ if settings.moves.is_some() => Search::Bfs,
        None => Search::Archive,
        Some(order) if order.has_measures() => Search::Bfs,
        Some(_) => Search::Gbfs,
    }
}

/// The solver to evolve against. A request that says nothing of how to search or what to find gets `auto`.
fn choose_solver(settings: &Settings, boxes: usize, words: usize) -> Option<Solver> {
    let suits_solver = boxes <= MAX_BOXES_FOR_SOLVER && words <= MAX_WORDS_FOR_SOLVER;
    match settings {
        Settings { against: None, search: None, order: None, pushes: None, moves: None, .. } if suits_solver => {
            Some(Solver::Auto)
        }
        _ => settings.against.clone(),
    }
}

/// `cheap_size` gives the largest pattern size whose database is cheap enough to build unasked.
fn choose_order(settings: &Settings, search: Search, has_solver: bool, cheap_size: impl FnOnce() -> usize) -> Order {
    match &settings.order {
        Some(order) => order.clone(),
        None if search == Search::Gbfs => Order::beta(cheap_size()),
        // The solver does the choosing, so the search only has to be quick. A range needs the best bound to prove it.
        None if has_solver && settings.pushes.is_none() => Order::lower_bound(cheap_size().min(2)),
        None => Order::lower_bound(cheap_size()),
    }
}

/// The largest pattern size whose databases take a few seconds and half of `memory` at most, and leave room for a run.
fn cheap_pattern_size(maze: &Maze, pdbs: &PatternDatabases, memory: usize) -> usize {
    let room = (memory / 2).min(memory.saturating_sub(LEAST_MEMORY));
    let fits = |&size: &usize| pdbs.estimate(maze, size).is_some_and(|bytes| bytes <= room);
    (1..=pdbs.largest_within(maze, MAX_PDB_WORK)).take_while(fits).last().unwrap_or(1)
}

pub(in crate::generate) fn constraints_of(settings: &Settings, count: usize) -> Constraints {
    Constraints {
        count,
        // A caller who names the quality-diversity search wants levels that differ, even if they are fewer.
        allows_similar: count > 1 && settings.search != Some(Search::Archive),
        pushes: settings.pushes.unwrap_or(Band::ANY),
        moves: settings.moves.map_or(Band::ANY, Band::distinct_from_any),
        difficulty: settings.difficulty.map_or(Band::ANY, Band::distinct_from_any),
        max_on_goals: if settings.off_goals { 0 } else { usize::MAX },
        keeps_player_off_goals: settings.off_goals,
    }
}

/// The expansions of some seconds. They are capped, so that a small maze, which gains little from more, takes less.
fn budget_for(workload: &Workload, against: Option<&Solver>) -> Budget {
    if against.is_some_and(Solver::runs_program) {
        return Budget::time(OUTSIDE_SOLVER_TIME);
    }
    let boxes = workload.boxes.min(20) as u64;
    let cap = match workload.mix {
        Mix::Search => 2_000_000,
        Mix::Evolution => 25_000 * boxes,
        Mix::NewMazes { .. } => 12_500 * boxes,
    };
    Budget::expansions(((SECONDS * workload.expansions_per_second()) as u64).clamp(300, cap))
}

/// The expansions that search a number of whole state spaces. Measures take several passes over each.
fn budget_for_small_maze(settings: &Settings, shape: &Shape) -> Budget {
    let (mazes, least, most) = if settings.has_measures() {
        (3000, 3_000_000, 20_000_000)
    } else if settings.has_range() {
        (1000, 1_000_000, 20_000_000)
    } else {
        (20, 20_000, 2_000_000)
    };
    Budget::expansions(shape.expected_states().saturating_mul(mazes).clamp(least, most))
}
