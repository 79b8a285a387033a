//! All measures for one level.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::live::{Counts, search_live_states};
use super::measure::Measure;
use super::measures::Input;
use super::score::estimate;
use crate::base::{Error, Result};
use crate::board::{Board, Maze, Solution, replay, with_width};
use crate::control::{Budget, Control, Meter, Stop};

/// The states that each search may expand if the budget names no limit.
const DEFAULT_EXPANSIONS: u64 = 5_000_000;

const MAX_BONUS: f64 = 1e9;

/// Measures of a level's difficulty for people. A state is the boxes and the player's region.
///
/// A value is missing if its search was [stopped](Self::stop). An unsolvable level has only the three counts of states.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difficulty {
    /// The states that pushes reach from the start.
    pub states: Option<u64>,
    /// The states that pushes reach from the start and that can still be solved.
    pub live_states: Option<u64>,
    /// All solvable states of the maze.
    pub maze_states: Option<u64>,
    /// The fewest pushes that solve the level.
    pub optimal_pushes: Option<u64>,
    /// The fewest pushes, in any push-optimal solution, that raise the least matching of boxes to goals by Manhattan
    /// distance.
    pub counterintuitive: Option<u64>,
    /// The fewest stretches of pushes that solve the level, if each stretch moves one box.
    pub box_changes: Option<u64>,
    /// The fewest stretches of pushes that solve the level, if each keeps to one half of the boxes, for the best halves.
    pub decomposition: Option<u64>,
    /// The pushes that a model of a person is expected to make, to within 0.1%.
    pub model_steps: Option<f64>,
    /// What ended a search before it had its value.
    pub stop: Option<Stop>,
    /// The known values of the measures that have no field above, by name.
    #[serde(flatten)]
    other_measures: BTreeMap<String, f64>,
}

impl Difficulty {
    /// The bonus with which the model fitted people best.
    pub const BONUS: f64 = 25.0;

    /// The value of the measure or count of states that records call `name`, or `None` if it is missing or there is no
    /// such measure. This also reaches any measure that has no field of its own.
    ///
    /// ```
    /// use sokobeta::{Budget, Difficulty};
    ///
    /// let board = "6#|#@$ .#|6#".parse()?;
    /// let found = sokobeta::difficulty(&board, Difficulty::BONUS, Budget::default(), &Default::default())?;
    /// assert_eq!(found.measure("optimal_pushes"), Some(2.0));
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    pub fn measure(&self, name: &str) -> Option<f64> {
        let count = match name {
            "states" => self.states,
            "live_states" => self.live_states,
            "maze_states" => self.maze_states,
            "optimal_pushes" => self.optimal_pushes,
            "counterintuitive" => self.counterintuitive,
            "box_changes" => self.box_changes,
            "decomposition" => self.decomposition,
            "model_steps" => return self.model_steps,
            _ => return self.other_measures.get(name).copied(),
        };
        count.map(|count| count as f64)
    }

    /// An estimate of the measure `difficulty` from one short solution, for a level with too many states to search.
    ///
    /// ```
    /// let board = "6#|#@$ .#|6#".parse()?;
    /// assert!(sokobeta::Difficulty::estimate(&board, &sokobeta::replay(&board, "RR")?)? < 10.0);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the board is not a playable level, or `solution` does not solve it.
    pub fn estimate(board: &Board, solution: &Solution) -> Result<f64> {
        estimate(board, &replay(board, solution.as_str())?)
    }

    fn set(&mut self, measure: Measure, value: f64) {
        match measure.name() {
            "optimal_pushes" => self.optimal_pushes = Some(value as u64),
            "counterintuitive" => self.counterintuitive = Some(value as u64),
            "box_changes" => self.box_changes = Some(value as u64),
            "decomposition" => self.decomposition = Some(value as u64),
            "model_steps" => self.model_steps = Some(value),
            name => {
                self.other_measures.insert(name.to_owned(), value);
            }
        }
    }
}

/// Measures a level's difficulty for people, by searching all its states.
///
/// The model of a person gives `bonus` more weight to a push that leads nearer to the end, so with 0 it walks at
/// random. The expansions of `budget` hold for each search, and are five million if it names no limit. Its time holds
/// for all searches together.
///
/// ```
/// use sokobeta::{Budget, Difficulty};
///
/// let board = "7#|#  @  #|# $ $ #|#.   .#|7#".parse()?;
/// let found = sokobeta::difficulty(&board, Difficulty::BONUS, Budget::default(), &Default::default())?;
/// assert_eq!((found.optimal_pushes, found.box_changes), (Some(4), Some(2)));
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If the board is not a playable level, or the bonus is not from 0 to a billion.
pub fn difficulty(board: &Board, bonus: f64, budget: Budget, control: &Control) -> Result<Difficulty> {
    check_bonus(bonus)?;
    let (maze, start) = Maze::of_level(board)?;
    // The time becomes a deadline that all searches share, while each gets the expansions anew.
    let control = control.within(budget.time);
    let budget_of_each = Budget { time: None, ..budget.or(Budget::expansions(DEFAULT_EXPANSIONS)) };
    let new_meter = || Meter::new(budget_of_each, &control, maze.check_interval());

    let (Counts { states, live_states, maze_states, stop }, live) = search_live_states(&maze, &start, &new_meter);
    let mut found = Difficulty { states, live_states, maze_states, stop, ..Difficulty::default() };
    if let Some(live) = live {
        let input = Input::new(&live.graph, &maze, bonus, Some(live.start));
        for measure in Measure::ALL {
            match measure.values(&input, &mut new_meter()) {
                Ok(values) => found.set(measure, values[live.start]),
                Err(stop) => found.stop = Some(stop),
            }
        }
    }
    Ok(found)
}

/// About how many times as long a state of `maze` takes to expand as one of a small maze with few boxes. Each box has
/// successors, and the flood of a successor takes as many passes over the bitboard as that has words.
pub(crate) fn state_cost(maze: &Maze) -> u64 {
    (maze.goals().len() * with_width!(maze, W => W * W) / 128).max(1) as u64
}

/// About how many times as long a solver takes for a unit of its counted work. That is more than 1 only with dozens of boxes on a
/// huge maze.
pub(crate) fn solver_slowdown(maze: &Maze) -> u64 {
    1 + state_cost(maze) / 15_000
}

/// Returns `bonus` if the model of a person can use it.
pub(crate) fn check_bonus(bonus: f64) -> Result<f64> {
    if (0.0..=MAX_BONUS).contains(&bonus) {
        Ok(bonus)
    } else {
        Err(Error::input("the bonus must be from 0 to a billion"))
    }
}
