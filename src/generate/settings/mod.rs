//! What a caller asks for. Whatever is left open here is chosen in `config/defaults.rs`.

mod level_set;
mod search;
mod shape;
mod split;
mod vary;

pub use level_set::LevelSet;
pub use search::Search;
pub(crate) use shape::FEW_BOXES;
pub(super) use shape::SMALL_MAZE_WORDS;
pub use shape::Shape;
pub use split::Split;
pub use vary::{Area, Keep, Vary};

use serde::{Deserialize, Serialize};

use super::objective::{Band, Order};
use crate::base::{Error, Result};
use crate::control::Budget;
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
    /// Only levels whose fewest moves are proved to lie in this range. It implies [`Search::Bfs`]. The solution then has the
    /// fewest moves, unless `pushes` is set too.
    pub moves: Option<Band>,
    /// Only levels whose mazes are in this part.
    pub split: Option<Split>,
    /// No level that this set has.
    pub skip: LevelSet,
    /// Only levels whose measure `difficulty` lies in this range. Without an `order`, that measure is the order.
    pub difficulty: Option<Band>,
    /// With this, [`Request::on_mazes`](crate::Request::on_mazes) makes variants of its levels, whose walls and goals may
    /// change too. The default order is then `difficulty`.
    pub vary: Option<Vary>,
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
        if self.difficulty.is_some_and(|band| band.least >= 100) {
            return Err(Error::input("the difficulty is from 0 to 100"));
        }
        if self.vary.is_some() && self.names_search_other_than_bfs() {
            return Err(Error::input("variants have a search of their own, so name none"));
        }
        let has_other_method = self.against.is_some() || self.names_search_other_than_bfs();
        if self.vary.is_none() && (has_other_method || self.order.is_some() && measure.is_none()) {
            let ranges = [(self.moves, "moves"), (self.difficulty, "difficulty")];
            if let Some((_, name)) = ranges.into_iter().find(|(range, _)| range.is_some()) {
                return Err(Error::input(format!(
                    "only a breadth-first search proves a range of {name}, so it goes with no other search, no solver to \
                     generate against, and no order but one with a measure for people"
                )));
            }
        }
        if self.pushes.zip(self.moves).is_some_and(|(pushes, moves)| pushes.least > moves.most) {
            return Err(Error::input("every push is a move, so the range of moves ends too low for that of pushes"));
        }
        Ok(())
    }

    /// Whether a range of lengths is asked for.
    pub(crate) fn has_range(&self) -> bool {
        self.pushes.is_some() || self.moves.is_some()
    }

    /// Whether levels are chosen by measures for people.
    pub(crate) fn has_measures(&self) -> bool {
        self.difficulty.is_some() || self.order.as_ref().is_some_and(Order::has_measures)
    }

    /// The settings with the order that a range of difficulty implies.
    pub(super) fn with_implied_order(&self) -> Self {
        Self { order: self.order.clone().or_else(|| self.difficulty.map(|_| Order::by_difficulty())), ..self.clone() }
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
            moves: None,
            split: None,
            skip: LevelSet::default(),
            difficulty: None,
            vary: None,
        }
    }
}
