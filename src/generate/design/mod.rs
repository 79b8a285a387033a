//! Levels on new mazes.

mod catalogue;
mod designers;
mod unpacking;

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::candidate::{Candidate, SearchResult};
use super::config::{Algorithm, Config, Evaluation, obstacle};
use super::generated::{Generated, OnDraft, Timings, finish, pass_on_draft};
use super::random::{FastRng, run_rng};
use super::runs::{RunPlan, best_of};
use super::settings::{Settings, Shape, Split};
use super::trial::check_adversary;
use crate::base::{Error, ErrorKind, Result};
use crate::control::{Control, Stop, Stopwatch};
pub(crate) use catalogue::{Catalogue, Listing};
use designers::DESIGNERS;
pub(crate) use designers::shapes_for_hardness;

/// How often [`design`] tries to find a level that is not to be skipped.
const MAX_SKIPPED: u64 = 100;

/// Designs a maze, and a hard start state for it. Under a budget in expansions, and with no outside solver, the same
/// settings give the same level for each `number`. Other numbers give other levels, which on a very small size may be
/// equal. So do other shapes, ranges and methods. [`Request::on_new_mazes`](crate::Request::on_new_mazes) streams levels that are all distinct.
///
/// With no search, order or solver in `settings`, small mazes are chosen by the exact pushes of their farthest state,
/// and larger ones are made of two entangled halves or of rooms, or else are chosen as [`Generator`](crate::Generator)
/// would choose states.
///
/// ```
/// use sokobeta::{Settings, Shape};
///
/// let mut settings = Settings::default();
/// settings.pushes = Some("20..25".parse()?);
/// let level = sokobeta::design(&Shape::new(9, 8, 3)?, &settings, 0, &Default::default())?;
/// assert_eq!((level.board.width(), level.board.height(), level.board.boxes()), (9, 8, 3));
/// assert!((20..=25).contains(&level.solution.pushes()));
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::Budget`](crate::ErrorKind) if no level was found that is as `settings` ask. Other kinds say that the
/// settings do not go together, that the solver to generate against never worked, or that the call was cancelled.
pub fn design(shape: &Shape, settings: &Settings, number: u64, control: &Control) -> Result<Generated> {
    let configs = configs_for_new_mazes(settings, shape)?;
    // A level to skip is replaced from numbers that no caller counts up to.
    for number in (0..MAX_SKIPPED).map(|round| number.wrapping_add(round << 40)) {
        let level = design_by(&configs, Attempt { number, is_quick: false }, None, control)?;
        if !settings.skip.contains(&level.board) {
            return Ok(level);
        }
    }
    Err(Error::new(ErrorKind::Budget, format!("{MAX_SKIPPED} levels in a row were among those to skip")))
}

/// The attempts in a row that may find no level with some number of boxes, before any has, until that number is given up.
pub(crate) const MAX_FIRST_MISSES: usize = 4;

/// A configuration for each number of boxes that `shape` allows, but for those that provably cannot be as `settings` ask.
pub(crate) fn configs_for_new_mazes(settings: &Settings, shape: &Shape) -> Result<Vec<Config>> {
    settings.check()?;
    let possible = shape.each().filter(|one| obstacle(settings, one).is_none());
    let configs: Vec<Config> =
        possible.map(|one| Config::for_new_maze(settings, &one, shape, DESIGNERS)).collect::<Result<_>>()?;
    match first_obstacle(settings, shape) {
        Some(obstacle) if configs.is_empty() => Err(Error::input(format!("no level can be as asked: {obstacle}"))),
        _ => Ok(configs),
    }
}

/// Why the lowest number of boxes that has no configuration is left out.
pub(crate) fn first_obstacle(settings: &Settings, shape: &Shape) -> Option<String> {
    shape.each().find_map(|one| obstacle(settings, &one))
}

/// Leaves out the numbers of boxes whose first attempts find no level, unless that is all of them. This is for a caller who
/// makes each level by itself, and so cannot learn from earlier attempts.
#[cfg(feature = "python")]
pub(crate) fn without_failing(configs: Vec<Config>, control: &Control) -> Vec<Config> {
    let gives_level = |config: &&Config| {
        let mut attempts = (0..MAX_FIRST_MISSES as u64).map(|number| Attempt { number, is_quick: true });
        configs.len() == 1
            || attempts.any(|attempt| design_by(std::slice::from_ref(config), attempt, None, control).is_ok())
    };
    let fruitful: Vec<Config> = configs.iter().filter(gives_level).cloned().collect();
    if fruitful.is_empty() { configs } else { fruitful }
}

/// The index of the configuration that makes the attempt with this number. They take turns, in an order that jumps about the
/// range of boxes, so that a few attempts spread over it too.
pub(crate) fn turn_of(configs: &[Config], number: u64) -> usize {
    let mut order: Vec<usize> = (0..configs.len()).collect();
    order.sort_by_key(|index| index.reverse_bits());
    let count = configs.len() as u64;
    order[((number % count + configs[0].maze_seed() % count) % count) as usize]
}

/// One of the many new mazes that a configuration can give.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    pub number: u64,
    /// Whether the first feasible level will do, whatever the configuration says.
    pub is_quick: bool,
}

/// The attempts take the `configs` [in turn](turn_of).
pub(crate) fn design_by(
    configs: &[Config],
    attempt: Attempt,
    on_draft: OnDraft<'_>,
    control: &Control,
) -> Result<Generated> {
    let config = &configs[turn_of(configs, attempt.number)];
    let Algorithm::Design { designer, shape, .. } = config.algorithm() else {
        unreachable!("the configuration is for new mazes");
    };
    check_adversary(config.against())?;
    let begun = Stopwatch::start();
    let mut rng = run_rng(config.maze_seed(), attempt.number);
    let pass_on = |mut candidate, expanded| {
        apply_requirements(&mut candidate, config, &mut run_rng(config.maze_seed(), attempt.number));
        let timings = Timings { pdbs: Duration::ZERO, search: begun.elapsed() };
        pass_on_draft(on_draft, config, candidate, expanded, timings, control);
    };
    let mut result = loop {
        let plan = config.run_plan();
        let plan =
            RunPlan { seed: rng.random(), ends_when_feasible: plan.ends_when_feasible || attempt.is_quick, ..plan };
        let result =
            best_of(&plan, control, on_draft.and(Some(&pass_on)), &|run| (designer.design)(shape, config, run));
        // A designer that builds a maze from parts cannot aim at a split, so it starts again until it hits it.
        if result.candidates.iter().all(|candidate| Split::allows(config.split(), &candidate.maze)) {
            break result;
        }
        if let Err(stop) = control.check() {
            break SearchResult { candidates: Vec::new(), stop, ..result };
        }
    };
    result.design.get_or_insert(designer.summary);

    if needs_unpacking(config, &result) && control.check().is_ok() {
        let unpacked = unpacking::best_level(shape, config, &mut FastRng::seed_from_u64(rng.random()));
        let to_beat = result.candidates.first().map_or(u32::MAX, |best| best.violation);
        if let Some(unpacked) = unpacked.filter(|unpacked| unpacked.violation < to_beat) {
            (result.candidates, result.design) = (vec![unpacked], Some(unpacking::SUMMARY));
        }
    }
    for candidate in &mut result.candidates {
        apply_requirements(candidate, config, &mut rng);
    }
    let timings = Timings { pdbs: Duration::ZERO, search: result.earlier_time + begun.elapsed() };
    Ok(finish(config, &result, timings, control)?.swap_remove(0))
}

/// Judges a candidate by all that was asked for, and places its player. One with known moves has had both done.
fn apply_requirements(candidate: &mut Candidate, config: &Config, rng: &mut impl Rng) {
    if candidate.moves.is_none() {
        candidate.violation = config.requirements().violation(&candidate.maze, &candidate.path.state, candidate.pushes);
        if !candidate.is_finished {
            scatter_player(candidate, rng);
        }
    }
}

/// Whether a level that is merely [unpacked](unpacking) could serve better than what the designer has found.
fn needs_unpacking(config: &Config, result: &SearchResult) -> bool {
    let Algorithm::Design { designer, .. } = config.algorithm() else { return false };
    let best = result.candidates.first();
    let constraints = config.constraints();
    let falls_short = match designer.evaluation {
        Evaluation::Search => best.is_none_or(|best| !best.is_feasible()),
        // In a range, its levels have the fewest pushes or moves.
        Evaluation::AllStates => {
            constraints.pushes.is_any() && constraints.moves.is_any() && best.is_none_or(|best| !best.is_feasible())
        }
        // Deep rooms are worth some boxes on goals.
        Evaluation::AllStatesOfParts => best.is_none(),
    };
    falls_short && config.has_quick_order() && result.stop != Stop::Memory
}

/// A search leaves the player in the first cell of its region, which would show in every level of a set. This moves
/// the player to a random cell of the region that is no goal.
fn scatter_player(candidate: &mut Candidate, rng: &mut impl Rng) {
    let mut cells = candidate.maze.region(&candidate.path.state);
    cells.retain(|&cell| !candidate.maze.is_goal(cell));
    if let Some(&cell) = cells.choose(rng) {
        candidate.path.state.player = cell;
    }
}
