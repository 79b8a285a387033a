//! Levels on new mazes.

mod exact;
mod layout;
mod room;
mod shape;
mod suite;

use std::time::{Duration, Instant};

use rand::Rng;
use rand::seq::IndexedRandom;

use shape::FEW_BOXES;
pub use shape::Shape;
pub(super) use suite::Suite;

use super::breed::Arena;
use super::contest;
use super::method::{Method, Scale};
use super::run::{Watcher, rng_of};
use super::runs::best_of;
use super::{Generated, Order, Search, Settings};
use crate::control::{Budget, Control};
use crate::error::{Error, Result};

/// The most states that a maze may be expected to have for all of them to be searched.
const FEW_STATES: u64 = 250_000;

/// Designs a maze, and a hard start state for it. Under a budget in expansions, and with no outside solver, the same
/// settings give the same level for each `number`. Other numbers give other levels, which on a very small size may be equal.
///
/// With no search, order or solver in `settings`, small mazes are chosen by the exact pushes of their farthest state,
/// and larger ones are made of rooms that are chosen so, or else as [`Generator`](super::Generator) would choose states.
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
    design_with(shape, settings, number, false, control)
}

/// With `is_hasty`, the search ends at the first level that will do.
pub(crate) fn design_with(
    shape: &Shape,
    settings: &Settings,
    number: u64,
    is_hasty: bool,
    control: &Control,
) -> Result<Generated> {
    let (mut method, begun) = (method_of(shape, settings), Instant::now());
    method.check()?;
    let is_for_people = method.order.is_for_people();
    if is_for_people && (shape.boxes > FEW_BOXES || shape.words() > exact::WIDEST) {
        let most = format!("at most {FEW_BOXES} boxes and about 16x16");
        return Err(Error::input(format!("{} needs all the states of each maze, so it takes {most}", method.order)));
    }
    let mut rng = rng_of(settings.seed, number);
    method.seed = rng.random();
    // The default budget is a limit for a range that is hard to reach, and not an amount to spend.
    method.is_hasty = is_hasty || settings.pushes.is_some() && settings.budget == Budget::default() && !is_for_people;
    let run = |run: u64, control: &Control, watcher: Watcher<'_>| match Way::of(shape, settings) {
        Way::Exact => exact::search(shape, &method, run, control, watcher),
        Way::Rooms => contest::search(Arena::Rooms(shape), &method, run, control, watcher),
        Way::Free => contest::search(Arena::Designed(shape), &method, run, control, watcher),
    };
    let mut found = best_of(&method, method.needed_bytes(), &run, control);
    // Among many boxes, few on goals is an aim and not a demand.
    if shape.boxes > FEW_BOXES && !settings.off_goals {
        method.demands.most_placed = usize::MAX;
        found
            .picks
            .iter_mut()
            .for_each(|pick| pick.shortfall = method.demands.shortfall(&pick.maze, &pick.trail.state, pick.proved));
    }
    // A state has its player in the first cell of the region, which would show in every level of a set.
    for pick in &mut found.picks {
        let state = &mut pick.trail.state;
        let region = pick.maze.region(state);
        let open: Vec<_> = region.into_iter().filter(|&cell| !pick.maze.is_goal(cell)).collect();
        state.player = open.choose(&mut rng).copied().unwrap_or(state.player);
    }
    let level = Generated::all(&method, &found, [Duration::ZERO, begun.elapsed()], control)?.swap_remove(0);
    Ok(Generated { seed: settings.seed, ..level })
}

/// How mazes are designed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// By a search of all the states of each.
    Exact,
    /// The same for each of their rooms.
    Rooms,
    /// By a search for a good state of each.
    Free,
}

impl Way {
    fn of(shape: &Shape, settings: &Settings) -> Self {
        let is_open = settings.search.is_none_or(|search| search == Search::Bfs) && settings.order.is_none();
        let is_small = shape.states() <= FEW_STATES && shape.boxes <= FEW_BOXES && shape.words() <= exact::WIDEST;
        match is_open {
            _ if settings.is_for_people() => Self::Exact,
            true if is_small && settings.against.is_none() => Self::Exact,
            true if settings.pushes.is_none() && shape.rooms().is_some() => Self::Rooms,
            _ => Self::Free,
        }
    }
}

pub(crate) fn method_of(shape: &Shape, settings: &Settings) -> Method {
    let way = Way::of(shape, settings);
    let scale = Scale { boxes: shape.boxes, words: shape.words(), is_new: way != Way::Exact };
    // Every maze needs tables of its own, so they must be small.
    let mut method = Method::new(settings, 1, scale, || if shape.inside() <= 400 { 2 } else { 1 });
    let is_for_people = method.order.is_for_people();
    if way != Way::Free && !is_for_people {
        (method.search, method.order) = (Search::Bfs, Order::none());
        method.against = method.against.filter(|_| way == Way::Rooms);
    }
    if way != Way::Free && method.against.is_none() {
        method.budget = settings.budget.or(Budget::expansions(match (way, settings.pushes) {
            (Way::Rooms, _) => 400_000,
            _ if is_for_people => shape.states().saturating_mul(3000).clamp(3_000_000, 20_000_000),
            (_, Some(_)) => (1000 * shape.states()).clamp(1_000_000, 20_000_000),
            (_, None) => (20 * shape.states()).clamp(20_000, 2_000_000),
        }));
    }
    method.demands.most_placed = method.demands.most_placed.min(shape.most_placed());
    method
}
