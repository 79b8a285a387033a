//! Levels on new mazes.

mod exact;
mod layout;
mod room;
mod suite;

use std::fmt;
use std::time::{Duration, Instant};

use rand::Rng;
use rand::seq::IndexedRandom;

pub(super) use suite::Suite;

use super::breed::Arena;
use super::contest;
use super::method::{Method, Scale};
use super::runs::best_of;
use super::search::{Watcher, rng_of};
use super::{Generated, Order, Search, Settings};
use crate::board::{MAX_BOXES, MAX_SIDE};
use crate::control::{Budget, Control};
use crate::error::{Error, Result};

/// Up to this many boxes, none may start on a goal, so every box has to move.
const FEW_BOXES: usize = 8;

/// The most states that a maze may be expected to have for all of them to be searched.
const FEW_STATES: u64 = 250_000;

/// The size of a new maze, with its outer wall, and the number of its boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    width: usize,
    height: usize,
    boxes: usize,
}

impl Shape {
    /// # Errors
    ///
    /// If no level can have this size and so many boxes, or they are over the limits of a board.
    pub fn new(width: usize, height: usize, boxes: usize) -> Result<Self> {
        let shape = Self { width, height, boxes };
        // Each box needs a cell and a goal, and the player needs room.
        let most = (shape.inside().saturating_sub(1) * 2 / 5).clamp(1, MAX_BOXES);
        Err(Error::input(match boxes {
            _ if width.max(height) > MAX_SIDE => format!("the size is over the limit of {MAX_SIDE}x{MAX_SIDE}"),
            _ if width.min(height) < 3 || width.max(height) < 5 => {
                format!(
                    "{width}x{height} has no room for a push; the size includes the outer wall, and the least is 5x3"
                )
            }
            0 => "a level needs at least one box".to_owned(),
            _ if boxes > most => format!("{width}x{height} has no room for {boxes} boxes; the most is {most}"),
            _ => return Ok(shape),
        }))
    }

    /// Its columns, walls included.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its rows, walls included.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Its boxes.
    pub fn boxes(&self) -> usize {
        self.boxes
    }

    /// The most boxes that should start on goals, and so might never have to move.
    pub(crate) fn most_placed(&self) -> usize {
        if self.boxes <= FEW_BOXES { 0 } else { self.boxes / 4 }
    }

    /// The squares within the outer wall.
    fn inside(&self) -> usize {
        self.width.saturating_sub(2).saturating_mul(self.height.saturating_sub(2))
    }

    /// The words of a set of cells, as [`Maze::words`](crate::board::Maze::words) will count them.
    fn words(&self) -> usize {
        ((self.width - 1) * self.height + 1).div_ceil(64).max(if self.width <= 64 { 1 } else { 13 })
    }

    /// About the solvable states of such a maze.
    fn states(&self) -> u64 {
        let floor = 0.55 * self.inside() as f64;
        (0..self.boxes).fold(0.125, |ways, taken| ways * (floor - taken as f64).max(1.0) / (taken + 1) as f64) as u64
    }
}

/// As in `10x10-4`.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}-{}", self.width, self.height, self.boxes)
    }
}

/// Designs a maze, and a hard start state for it. The same settings give the same level for each `number`, and other
/// numbers give other levels, which on a very small size may be equal.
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
/// [`ErrorKind::Budget`](crate::ErrorKind) if no level was found that is as `settings` ask.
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
    let mut rng = rng_of(settings.seed, number);
    method.seed = rng.random();
    // The default budget is a limit for a range that is hard to reach, and not an amount to spend.
    method.is_hasty = is_hasty || settings.pushes.is_some() && settings.budget == Budget::default();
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
    if way != Way::Free {
        (method.search, method.order) = (Search::Bfs, Order::none());
        method.against = method.against.filter(|_| way == Way::Rooms);
    }
    if way != Way::Free && method.against.is_none() {
        method.budget = settings.budget.or(Budget::expansions(match (way, settings.pushes) {
            (Way::Rooms, _) => 400_000,
            (_, Some(_)) => (1000 * shape.states()).clamp(1_000_000, 20_000_000),
            (_, None) => (20 * shape.states()).clamp(20_000, 2_000_000),
        }));
    }
    method.demands.most_placed = method.demands.most_placed.min(shape.most_placed());
    method
}
