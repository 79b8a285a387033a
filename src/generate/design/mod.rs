//! Levels on new mazes.

mod catalogue;
mod designers;
mod layout;

use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::candidate::{Candidate, SearchResult};
use super::config::{Algorithm, Config};
use super::generated::{Generated, OnDraft, Timings, draft, finish};
use super::random::run_rng;
use super::runs::{RunPlan, best_of};
use super::settings::{Settings, Shape, Split};
use super::trial::check_adversary;
use crate::control::{Control, Stopwatch};
use crate::error::{Error, ErrorKind, Result};
pub(crate) use catalogue::{Catalogue, Listing};
use designers::DESIGNERS;
pub(crate) use designers::shapes_for_hardness;

/// How often [`design`] tries to find a level that is not to be skipped.
const MAX_SKIPPED: u64 = 100;

/// Designs a maze, and a hard start state for it. Under a budget in expansions, and with no outside solver, the same
/// settings give the same level for each `number`. Other numbers give other levels, which on a very small size may be
/// equal. [`Request::on_new_mazes`](crate::Request::on_new_mazes) streams levels that are all distinct.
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

/// A configuration for each number of boxes that `shape` allows.
pub(crate) fn configs_for_new_mazes(settings: &Settings, shape: &Shape) -> Result<Vec<Config>> {
    shape.each().map(|shape| Config::for_new_maze(settings, &shape, DESIGNERS)).collect()
}

/// One of the many new mazes that a configuration can give.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    pub number: u64,
    /// Whether the first feasible level will do, whatever the configuration says.
    pub is_quick: bool,
}

/// The attempts take the `configs` in turn.
pub(crate) fn design_by(
    configs: &[Config],
    attempt: Attempt,
    on_draft: OnDraft<'_>,
    control: &Control,
) -> Result<Generated> {
    let config = &configs[(attempt.number % configs.len() as u64) as usize];
    let Algorithm::Design { designer, shape, .. } = config.algorithm() else {
        unreachable!("the configuration is for new mazes");
    };
    check_adversary(config.against())?;
    let begun = Stopwatch::start();
    let mut rng = run_rng(config.seed(), attempt.number);
    let pass_on = |mut candidate, expanded| {
        apply_requirements(&mut candidate, config, &mut run_rng(config.seed(), attempt.number));
        let timings = Timings { pdbs: Duration::ZERO, search: begun.elapsed() };
        if let Some((hear, level)) = on_draft.zip(draft(config, candidate, expanded, timings, control)) {
            hear(level);
        }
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

    for candidate in &mut result.candidates {
        apply_requirements(candidate, config, &mut rng);
    }
    let timings = Timings { pdbs: Duration::ZERO, search: result.earlier_time + begun.elapsed() };
    Ok(finish(config, &result, timings, control)?.swap_remove(0))
}

/// Judges a candidate by all that was asked for, and places its player. That has been done already for small mazes.
fn apply_requirements(candidate: &mut Candidate, config: &Config, rng: &mut impl Rng) {
    if candidate.moves.is_none() && !candidate.is_finished {
        candidate.violation = config.requirements().violation(&candidate.maze, &candidate.path.state, candidate.pushes);
        scatter_player(candidate, rng);
    }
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
