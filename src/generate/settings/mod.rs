//! What a caller asks for. Whatever is left open here is chosen in `config/defaults.rs`.

mod search;
mod shape;

pub use search::Search;
pub(crate) use shape::FEW_BOXES;
pub(super) use shape::SMALL_MAZE_WORDS;
pub use shape::Shape;

use serde::{Deserialize, Serialize};

use super::objective::{Band, Order};
use crate::control::Budget;
use crate::error::{Error, Result};
use crate::solve::Solver;

/// How to generate a level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The backward search. Without one, an `order` implies [`Search::Gbfs`], or [`Search::Bfs`] if it has a measure
    /// for people, and with neither the library chooses.
    pub search: Option<Search>,
    /// The features to maximise. Without any, the library chooses some whose pattern databases suit the maze.
    pub order: Option<Order>,
    /// The solver whose effort is the fitness by which levels are evolved. With no search and no order either, the
    /// library chooses, and that is usually [`Solver::Auto`].
    pub against: Option<Solver>,
    /// Only levels whose optimal pushes are proved to lie in this range.
    pub pushes: Option<Band>,
    /// Only levels with no box and no player on a goal.
    pub off_goals: bool,
    /// The source of all randomness.
    pub seed: u64,
    /// Independent runs, of which the best is kept.
    pub runs: u32,
    /// The budget of each run. Its time covers building the pattern databases too. If it names no limit, a number of
    /// expansions is taken that needs some seconds.
    pub budget: Budget,
}

impl Settings {
    /// Fails if the settings contradict each other, whatever the maze.
    pub(crate) fn check(&self) -> Result<()> {
        if self.runs == 0 {
            return Err(Error::input("the number of runs must be at least 1"));
        }
        let measure = self.order.as_ref().and_then(|order| order.measures().next());
        if let Some(measure) = measure
            && (self.against.is_some() || self.names_search_other_than_bfs())
        {
            return Err(Error::input(format!(
                "{} needs all the states of a maze, so it goes with no search but bfs, and no solver to generate against",
                measure.name()
            )));
        }
        Ok(())
    }

    /// Whether levels are chosen by measures for people.
    pub(crate) fn has_measures(&self) -> bool {
        self.order.as_ref().is_some_and(Order::has_measures)
    }

    /// Whether the states of a new maze may be ranked by their distance from the goal, as a breadth-first search does.
    pub(super) fn allows_breadth_first(&self) -> bool {
        self.order.is_none() && !self.names_search_other_than_bfs()
    }

    fn names_search_other_than_bfs(&self) -> bool {
        self.search.is_some_and(|search| search != Search::Bfs)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            search: None,
            order: None,
            against: None,
            pushes: None,
            off_goals: false,
            seed: 0,
            runs: 1,
            budget: Budget::default(),
        }
    }
}
