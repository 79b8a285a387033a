//! Levels for training: any one of an endless, numbered series, made by itself.
//!
//! Unlike the levels of a request, these are not compared with each other. So they take no memory, and a size that has few
//! never runs out.

use std::collections::HashSet;
use std::sync::Arc;

use pyo3::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::inputs::{Input, Keywords, Options, level_set};
use super::limit::{Limit, MAX_BOXES_BY_MOVES};
use super::signals::interruptibly;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Direction, Game, replay};
use crate::control::Control;
use crate::generate::{
    Attempt, Band, Catalogue, Config, Generated, Listing, Settings, Shape, configs_for_new_mazes, design_by,
    without_failing,
};

/// The attempts at one level that may find none, and that may find one to skip.
const MAX_MISSES: usize = 8;
const MAX_SKIPPED: usize = 1000;

/// The levels that are drawn for one that fits the limit on steps, before a shorter one is made.
const DRAWS_BEFORE_SHORTENING: usize = 4;

/// The levels that are drawn for it where the user has said what levels to make, and the most expansions for them all.
const MAX_DRAWS: usize = 200;
const MAX_DRAWING_EXPANSIONS: u64 = 1_000_000;

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(super) struct Source(pub Arc<Series>);

pub(super) struct Series {
    pub shape: Shape,
    /// Its threads are those that may make levels ahead, and each of those has its memory.
    pub control: Control,
    settings: Settings,
    configs: Vec<Config>,
    /// The levels of a tiny size, which are drawn with equal chances.
    catalogue: Option<Catalogue>,
    limit: Limit,
    fitting: Fitting,
}

/// What is done about a level that is too long for the limit.
enum Fitting {
    /// Nothing, since the user asked for such levels.
    Keep,
    /// Others are drawn, and if none fits the shortest is taken.
    Redraw,
    /// The length is ours to choose. A small size has configurations for a range of moves within the limit.
    Shorten(Option<Vec<Config>>),
}

#[pymethods]
impl Source {
    #[new]
    fn new(python: Python<'_>, keywords: Keywords, skip: Vec<Input>, limit: Limit) -> PyResult<Self> {
        let Options { control, reading, flags } = Options::parse(&keywords)?;
        let shape =
            flags.shape()?.ok_or_else(|| Error::input("name a size and boxes for new levels, or your own levels"))?;
        let make = || {
            Series::new(flags.request(0, level_set(&skip, reading, &control)?)?.settings, shape, limit, control.clone())
        };
        Ok(Self(Arc::new(interruptibly(python, &control, make)??)))
    }

    /// The board and the solution of the first level for `seed`.
    fn level(&self, python: Python<'_>, seed: u64) -> PyResult<(String, String)> {
        let control = self.0.control.clone().part();
        let level = interruptibly(python, &control, || self.0.level(seed, 0, &control))??;
        Ok((level.board.to_string(), level.solution.to_string()))
    }
}

impl Series {
    fn new(mut settings: Settings, shape: Shape, limit: Limit, control: Control) -> Result<Self> {
        let is_length_open = !settings.has_range()
            && !settings.has_measures()
            && settings.order.is_none()
            && settings.against.is_none()
            && settings.budget.is_open();
        let fitting = if is_length_open {
            Fitting::Shorten(configs_by_moves(&settings, &shape, limit.steps))
        } else if limit.is_named && !limit.cuts_off(moves_asked(&settings)) {
            Fitting::Redraw
        } else {
            Fitting::Keep
        };
        let mut configs = configs_for_new_mazes(&settings, &shape)?;
        let mut catalogue = None;
        if configs.iter().all(|config| Listing::of(config) == Listing::Quick) {
            let interrupted = |_| Error::new(ErrorKind::Interrupted, "interrupted");
            catalogue = Catalogue::of(&configs, &HashSet::new(), &control).map_err(interrupted)?;
            if catalogue.as_ref().is_some_and(|catalogue| catalogue.len() == 0) {
                return Err(Error::new(ErrorKind::Budget, "this size has no level that is as asked"));
            }
        } else if is_length_open {
            // The hardest level that seconds can find, which `gen` would make, is too slow and too long for an episode.
            settings.pushes = Some(format!("{}..", 2 * shape.boxes() + 2).parse()?);
            configs = configs_for_new_mazes(&settings, &shape)?;
        }
        if catalogue.is_none() {
            configs = without_failing(configs, &control);
        }
        Ok(Self { shape, control, settings, configs, catalogue, limit, fitting })
    }

    /// Whether the ranges ask for levels that the limit cuts off.
    pub fn outruns_limit(&self) -> bool {
        matches!(self.fitting, Fitting::Keep) && self.limit.cuts_off(moves_asked(&self.settings))
    }

    pub fn level(&self, seed: u64, number: u64, control: &Control) -> Result<Generated> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(number);
        let mut misses = 0;
        for _ in 0..MAX_SKIPPED {
            match self.fitting_level(&mut rng, control) {
                Ok(level) if self.settings.skip.contains(&level.board) => {}
                Err(error) if error.kind() == ErrorKind::Budget && misses < MAX_MISSES => misses += 1,
                made => return made,
            }
        }
        Err(Error::new(ErrorKind::Budget, format!("{MAX_SKIPPED} levels in a row were among those to skip")))
    }

    fn fitting_level(&self, rng: &mut impl Rng, control: &Control) -> Result<Generated> {
        let draws = match self.fitting {
            Fitting::Keep => 1,
            Fitting::Redraw => MAX_DRAWS,
            Fitting::Shorten(_) => DRAWS_BEFORE_SHORTENING,
        };
        let mut shortest = self.draw(rng, control)?;
        let mut expanded = shortest.expanded;
        for _ in 1..draws {
            if self.limit.admits(&shortest.solution) || expanded > MAX_DRAWING_EXPANSIONS {
                break;
            }
            let Some(other) = unless_none_found(self.draw(rng, control))? else { break };
            expanded += other.expanded;
            shortest = std::cmp::min_by_key(shortest, other, |level| level.solution.moves());
        }
        let Fitting::Shorten(by_moves) = &self.fitting else { return Ok(shortest) };
        if self.limit.admits(&shortest.solution) {
            return Ok(shortest);
        }
        if let Some(configs) = by_moves
            && let Some(level) = unless_none_found(design_any(configs, rng, control))?
        {
            return Ok(level);
        }
        if self.settings.off_goals { Ok(shortest) } else { with_last_moves(shortest, self.limit.steps as usize) }
    }

    fn draw(&self, rng: &mut impl Rng, control: &Control) -> Result<Generated> {
        match &self.catalogue {
            Some(catalogue) => {
                catalogue.level(rng.random_range(0..catalogue.len() as u64) as usize, &self.configs, control)
            }
            None => design_any(&self.configs, rng, control),
        }
    }
}

/// The configurations for levels of nearly so many `moves`, if such levels are quickly found.
fn configs_by_moves(settings: &Settings, shape: &Shape, moves: u64) -> Option<Vec<Config>> {
    // Each box takes a push, and a step to get there.
    if shape.each().any(|shape| shape.boxes() > MAX_BOXES_BY_MOVES || moves < 2 * shape.boxes() as u64) {
        return None;
    }
    let mut settings = settings.clone();
    settings.moves = Some(format!("{}..{moves}", moves - moves.div_ceil(3)).parse().ok()?);
    configs_for_new_mazes(&settings, shape).ok()
}

fn design_any(configs: &[Config], rng: &mut impl Rng, control: &Control) -> Result<Generated> {
    design_by(configs, Attempt { number: rng.random(), is_quick: false }, None, control)
}

fn unless_none_found(made: Result<Generated>) -> Result<Option<Generated>> {
    match made {
        Err(error) if error.kind() == ErrorKind::Budget => Ok(None),
        made => made.map(Some),
    }
}

/// The most moves that the ranges surely ask for: the highest end of that of moves, or the fewest pushes.
fn moves_asked(settings: &Settings) -> u64 {
    let moves = settings.moves.map(Band::ends).map(|(least, most)| if most < u32::MAX { most } else { least });
    moves.max(settings.pushes.map(|pushes| pushes.ends().0)).map_or(0, u64::from)
}

/// The level begun so late along its solution that only `moves` are left. Some boxes are then on their goals already.
fn with_last_moves(mut level: Generated, moves: usize) -> Result<Generated> {
    let (done, left) = level.solution.as_str().split_at(level.solution.moves() - moves);
    let mut game = Game::new(&level.board)?;
    for direction in done.chars().filter_map(Direction::from_letter) {
        game.step(direction);
    }
    let board = game.board();
    level.solution = replay(&board, left)?;
    level.board = board;
    Ok(level)
}
