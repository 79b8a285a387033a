//! The game in single steps, for breadth-first search, iterative deepening and A*.

use std::fmt;
use std::str::FromStr;

use super::best_first::{Strategy, best_first_search};
use super::deepening::iterative_deepening;
use super::graph::{Path, StateGraph, Successors, boxes_of, macro_pushes, player_of};
use crate::base::{Error, Result, serde_as_text};
use crate::board::{Cell, CellSet, Direction, MacroPush, Maze, Position, with_width};
use crate::control::{Meter, Stop};
use crate::solve::built_in::{BuiltIn, Proves, Task};
use crate::solve::problem::Problem;

/// What a step costs. It is large so that a Euclidean distance loses little when it is rounded down to a whole number.
const STEP: u64 = 1 << 10;

/// A search over single steps, which finds the fewest moves: `bfs`, `iddfs` or `astar`.
///
/// Options follow the name, each after a colon. `astar` takes `manhattan`, which is its default, `euclidean` or `none`.
/// All three take `no-deadlocks`, which turns the tests for dead cells and frozen boxes off. Serde stores a
/// solver as that text.
///
/// ```
/// let board = "6#|#@ $.#|6#".parse()?;
/// let solver = "astar:euclidean:no-deadlocks".parse()?;
/// let verdict = sokobeta::solve(&board, &solver, Default::default(), &Default::default())?;
/// assert!(verdict.optimal && verdict.solution.is_some_and(|solution| solution.moves() == 2));
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Textbook {
    search: Search,
    tests_deadlocks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Search {
    Bfs,
    Iddfs,
    /// The heuristic adds up the distance from each box to its nearest goal. With no metric it is 0.
    AStar(Option<Metric>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Metric {
    Manhattan,
    Euclidean,
}

impl Metric {
    fn distance(self, maze: &Maze, from: Cell, to: Cell) -> u64 {
        let (dx, dy) = maze.offset(from, to);
        match self {
            Self::Manhattan => STEP * (dx + dy) as u64,
            Self::Euclidean => (STEP * STEP * (dx * dx + dy * dy) as u64).isqrt(),
        }
    }
}

impl Textbook {
    pub(crate) const BFS: Self = Self { search: Search::Bfs, tests_deadlocks: true };
    pub(crate) const IDDFS: Self = Self { search: Search::Iddfs, tests_deadlocks: true };
    pub(crate) const ASTAR: Self = Self { search: Search::AStar(Some(Metric::Manhattan)), tests_deadlocks: true };

    /// For each cell, what a box on it adds to the heuristic.
    fn goal_distances(self, maze: &Maze) -> Vec<u64> {
        let mut distances = vec![0; maze.size()];
        if let Search::AStar(Some(metric)) = self.search {
            for &cell in maze.cells() {
                let to_goals = maze.goals().iter().map(|&goal| metric.distance(maze, cell, goal));
                distances[cell.index()] = to_goals.min().unwrap_or(0);
            }
        }
        distances
    }

    fn find_path(self, graph: &mut dyn StateGraph, meter: &mut Meter) -> Result<Path, Stop> {
        match self.search {
            Search::Bfs => best_first_search(graph, Strategy::FirstPath, meter),
            Search::Iddfs => iterative_deepening(graph, meter),
            Search::AStar(_) => best_first_search(graph, Strategy::CheapestPath, meter),
        }
    }
}

impl BuiltIn for Textbook {
    fn name(&self) -> &'static str {
        match self.search {
            Search::Bfs => "bfs",
            Search::Iddfs => "iddfs",
            Search::AStar(_) => "astar",
        }
    }

    fn proves(&self) -> Proves {
        Proves::FewestMoves
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
        let goal_distances = self.goal_distances(task.maze);
        let path = with_width!(task.maze, W => {
            let problem = Problem::<W>::new(task.maze, task.start);
            let mut graph = StepGraph { problem: &problem, tests_deadlocks: self.tests_deadlocks, goal_distances };
            self.find_path(&mut graph, &mut task.meter)?
        });
        Ok(macro_pushes(&path))
    }
}

/// Each edge is one step of the player. A state lists its boxes in reading order.
struct StepGraph<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    tests_deadlocks: bool,
    goal_distances: Vec<u64>,
}

impl<const W: usize> StateGraph for StepGraph<'_, W> {
    fn starts(&self) -> Vec<Vec<Cell>> {
        let start = self.problem.instance.start;
        vec![[&start.boxes[..], &[start.player]].concat()]
    }

    fn is_end(&self, state: &[Cell]) -> bool {
        boxes_of(state).iter().all(|&cell| self.problem.floor.goals.contains(cell))
    }

    fn heuristic(&mut self, state: &[Cell]) -> Option<u64> {
        Some(boxes_of(state).iter().map(|cell| self.goal_distances[cell.index()]).sum())
    }

    fn expand(&mut self, state: &[Cell], successors: &mut Successors) -> std::result::Result<(), Stop> {
        let problem = self.problem;
        let player = player_of(state);
        let position = Position { boxes: CellSet::of(boxes_of(state)), reach: CellSet::single(player) };
        let allowed = if self.tests_deadlocks { &problem.live } else { &problem.floor.cells };
        for direction in Direction::ALL {
            let Some(next) = problem.maze.neighbour(player, direction) else { continue };
            let Ok(slot) = boxes_of(state).binary_search(&next) else {
                // No box is in the way, so the player just walks.
                successors.add(state, next, STEP);
                continue;
            };
            let to = problem.floor.step(next, direction);
            let is_blocked = problem.floor.pushable(&position, direction, allowed).is_empty();
            if is_blocked || (self.tests_deadlocks && problem.push_freezes(&position.boxes, next, to)) {
                continue;
            }
            let boxes = successors.add(state, next, STEP);
            boxes[slot] = to;
            boxes.sort_unstable();
        }
        Ok(())
    }
}

impl FromStr for Textbook {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_ascii_lowercase();
        let mut words = text.split(':').map(str::trim);
        let mut solver = match words.next() {
            Some("bfs") => Self::BFS,
            Some("iddfs") => Self::IDDFS,
            Some("astar") => Self::ASTAR,
            _ => return Err(Error::input(format!("{text:?} is not bfs, iddfs or astar"))),
        };
        for option in words {
            match (option, &mut solver.search) {
                ("no-deadlocks", _) => solver.tests_deadlocks = false,
                ("manhattan", Search::AStar(metric)) => *metric = Some(Metric::Manhattan),
                ("euclidean", Search::AStar(metric)) => *metric = Some(Metric::Euclidean),
                ("none", Search::AStar(metric)) => *metric = None,
                _ => {
                    let known = "no-deadlocks, and for astar manhattan, euclidean or none";
                    return Err(Error::input(format!(
                        "unknown option {option:?} in {text:?}; the options are {known}"
                    )));
                }
            }
        }
        Ok(solver)
    }
}

impl fmt::Display for Textbook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self.search {
            Search::AStar(Some(Metric::Euclidean)) => f.write_str(":euclidean")?,
            Search::AStar(None) => f.write_str(":none")?,
            _ => {}
        }
        if !self.tests_deadlocks {
            f.write_str(":no-deadlocks")?;
        }
        Ok(())
    }
}

serde_as_text!(Textbook);
