//! From [`Settings`] to a [`Config`]. Every default of generation is chosen here.

use std::time::Duration;

use super::{Algorithm, Config, Designer, Evaluation};
use crate::base::{Error, Result};
use crate::board::Maze;
use crate::control::Budget;
use crate::generate::cost_model::{Mix, Workload};
use crate::generate::objective::{Band, Constraints, Order};
use crate::generate::runs::LEAST_MEMORY;
use crate::generate::settings::{FEW_BOXES, Search, Settings, Shape, Vary};
use crate::heuristic::{MAX_PATTERN_SIZE, PatternDatabases};
use crate::solve::Solver;

/// The most patterns in a database of Beta's default order, on a maze of up to 512 squares. A larger maze gets fewer. Beta's
/// boards are promised never to change, so neither may this rule.
const MAX_BETA_PATTERNS: usize = 40_000_000;

/// In a maze that is a single corridor the player cannot get past a box, and so pushes one on either side at most.
const MAX_MOVED_IN_CORRIDOR: usize = 2;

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

/// The default budget for variants. It takes some seconds.
const VARIANTS_EXPANSIONS: u64 = 20_000_000;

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
            false => choose_order(settings, search, against.is_some(), |wanted| {
                let size = if search == Search::Gbfs {
                    beta_pattern_size(maze, pdbs)
                } else {
                    pdbs.largest_quick(maze, wanted)
                };
                // The databases take half of the memory at most, and leave room for a run.
                let room = (memory / 2).min(memory.saturating_sub(LEAST_MEMORY));
                let fits = |&size: &usize| pdbs.estimate(maze, size).is_some_and(|bytes| bytes <= room);
                (2..=size).take_while(fits).last().unwrap_or(1)
            }),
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
            constraints,
            has_quick_order: settings.order.is_none() && search != Search::Gbfs,
            ..Self::plain(settings, algorithm, order, requirements, default_budget, workload)
        })
    }

    /// The configuration for `count` variants of a given level, within `limits`.
    pub(crate) fn for_variants(settings: &Settings, limits: &Vary, count: usize) -> Self {
        let algorithm = Algorithm::Vary {
            limits: limits.clone(),
            against: settings.against.clone(),
            has_range: settings.has_range(),
        };
        let order = settings.order.clone().unwrap_or_else(Order::by_difficulty);
        let budget = budget_for(&Workload::VARIANTS, None);
        Self::plain(settings, algorithm, order, constraints_of(settings, count), budget, Workload::VARIANTS)
    }

    /// A configuration that aims for just what is required, and spends its whole budget.
    fn plain(
        settings: &Settings,
        algorithm: Algorithm,
        order: Order,
        requirements: Constraints,
        default_budget: Budget,
        workload: Workload,
    ) -> Self {
        Self {
            algorithm,
            order,
            constraints: requirements,
            requirements,
            split: settings.split,
            skip: settings.skip.clone(),
            seed: settings.seed,
            maze_seed: settings.seed,
            has_quick_order: settings.order.is_none(),
            runs: settings.runs,
            budget: settings.budget.or(default_budget),
            ends_when_feasible: false,
            workload,
        }
    }

    /// The configuration for one new maze, which the first of `designers` that suits the request makes. `shape` is one
    /// of those that the `requested` one has for each number of boxes.
    pub(in crate::generate) fn for_new_maze(
        settings: &Settings,
        shape: &Shape,
        requested: &Shape,
        designers: &'static [Designer],
    ) -> Result<Self> {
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
                (search, choose_order(settings, search, against.is_some(), |wanted| pattern_size.min(wanted)))
            }
        };
        let workload = Workload { boxes: shape.boxes, words: shape.words(), search, mix };
        let default_budget = match designer.evaluation {
            Evaluation::AllStates => budget_for_small_maze(settings, shape),
            Evaluation::AllStatesOfParts if against.is_none() => Budget::expansions(PARTS_EXPANSIONS),
            Evaluation::AllStatesOfParts | Evaluation::Search => budget_for(&workload, against.as_ref()),
        };

        let asked = constraints_of(settings, 1);
        let max_on_goals = asked.max_on_goals.min(shape.max_on_goals()).max(shape.boxes - most_moved(shape));
        let constraints = Constraints { max_on_goals, ..asked };
        // The budget and the runs are left out, since a record's `expanded` as a budget has to give its board again.
        let Settings { seed, pushes, moves, difficulty, off_goals, split, .. } = settings;
        let [pushes, moves, difficulty] = [pushes, moves, difficulty].map(|range| text_of(range.as_ref()));
        let (solver, split) = (text_of(against.as_ref()), text_of(split.as_ref()));
        let request =
            format!("{seed}|{requested}|{pushes}|{moves}|{difficulty}|{off_goals}|{split}|{search}|{order}|{solver}");
        let digest = hmac_sha256::Hash::hash(request.as_bytes());
        let algorithm = Algorithm::Design { designer, shape: *shape, search, against };
        let requirements = if requires_boxes_off_goals(settings, shape) { constraints } else { asked };
        Ok(Self {
            constraints,
            maze_seed: u64::from_be_bytes(*digest.first_chunk().expect("it has 32 bytes")),
            // With a range of pushes, the default budget is a limit for a hard case and not an amount to spend.
            ends_when_feasible: settings.budget.is_open()
                && (aims_at_range || settings.has_range() && !settings.has_measures()),
            ..Self::plain(settings, algorithm, order, requirements, default_budget, workload)
        })
    }
}

fn text_of(value: Option<&impl ToString>) -> String {
    value.map(ToString::to_string).unwrap_or_default()
}

/// Whether a new maze with more boxes on goals than its shape should have is no result. Otherwise that is only an aim, as a
/// crowded maze may not allow it.
fn requires_boxes_off_goals(settings: &Settings, shape: &Shape) -> bool {
    let is_particular = settings.has_range() || settings.difficulty.is_some() || settings.order.is_some();
    settings.off_goals || shape.boxes <= FEW_BOXES && is_particular
}

/// The most boxes that any solution on a maze of this shape moves.
fn most_moved(shape: &Shape) -> usize {
    if shape.width.min(shape.height) == 3 { shape.boxes.min(MAX_MOVED_IN_CORRIDOR) } else { shape.boxes }
}

/// Why no level of `shape` can be as `settings` ask. A range that most boxes could take no part in is not met by leaving
/// them on their goals.
pub(in crate::generate) fn obstacle(settings: &Settings, shape: &Shape) -> Option<String> {
    let boxes = shape.boxes;
    let off_goals = if settings.off_goals { boxes } else { boxes - shape.max_on_goals() };
    let cause = format!("with {boxes} boxes, {off_goals} have to start off their goals");
    if off_goals > most_moved(shape) && requires_boxes_off_goals(settings, shape) {
        return Some(format!("{cause}, and in a single corridor only {MAX_MOVED_IN_CORRIDOR} can be pushed"));
    }
    let least = off_goals.min(most_moved(shape));
    [(settings.pushes, "pushes"), (settings.moves, "moves")].into_iter().find_map(|(range, name)| {
        let range = range.filter(|range| (range.most as usize) < least)?;
        Some(format!("{cause}, which takes more {name} than {range}"))
    })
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

/// `cheap_size` gives the largest pattern size, up to its argument, whose database is cheap enough to build unasked.
fn choose_order(
    settings: &Settings,
    search: Search,
    has_solver: bool,
    cheap_size: impl FnOnce(usize) -> usize,
) -> Order {
    match &settings.order {
        Some(order) => order.clone(),
        None if search == Search::Gbfs => Order::beta(cheap_size(MAX_PATTERN_SIZE)),
        // The solver does the choosing, so the search only has to be quick. A range needs the best bound to prove it.
        None if has_solver && settings.pushes.is_none() => Order::lower_bound(cheap_size(2)),
        None => Order::lower_bound(cheap_size(MAX_PATTERN_SIZE)),
    }
}

fn beta_pattern_size(maze: &Maze, pdbs: &PatternDatabases) -> usize {
    let most_patterns = MAX_BETA_PATTERNS / maze.words().div_ceil(8);
    (1..=MAX_PATTERN_SIZE).take_while(|&size| pdbs.patterns(size) <= most_patterns).last().unwrap_or(1)
}

fn constraints_of(settings: &Settings, count: usize) -> Constraints {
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
        Mix::Variants => return Budget::expansions(VARIANTS_EXPANSIONS),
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
