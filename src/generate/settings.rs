//! What a caller asks for.

use super::{Band, Order, Search};
use crate::control::Budget;
use crate::solve::Solver;

/// How to generate a level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The backward search. Without one, an `order` implies [`Search::Gbfs`], or [`Search::Bfs`] if it has a measure
    /// for people, and with neither the library chooses.
    pub search: Option<Search>,
    /// The features to maximise. Without any, the library chooses some whose tables suit the maze.
    pub order: Option<Order>,
    /// The solver whose effort picks among the search's states and their mutations. With no search and no order
    /// either, the library chooses, and that is usually [`Solver::Auto`].
    pub against: Option<Solver>,
    /// Only levels whose optimal pushes are proved to lie in this range.
    pub pushes: Option<Band>,
    /// Only levels with no box and no player on a goal.
    pub off_goals: bool,
    /// The source of all randomness.
    pub seed: u64,
    /// Independent runs, of which the best is kept.
    pub runs: u32,
    /// The budget of each run. Its time covers the tables too. If it names no limit, a number of expansions is taken
    /// that needs some seconds.
    pub budget: Budget,
}

impl Settings {
    /// Whether levels are chosen by measures for people.
    pub(crate) fn is_for_people(&self) -> bool {
        self.order.as_ref().is_some_and(Order::is_for_people)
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
