//! Solving by pulls, from the goals to the start. An edge takes one box to where the conditions let it be left.
//!
//! A *home* is a cell on which the level's start has a box.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::best_first::{Strategy, best_first_search};
use super::conditions::{Conditions, Leave, Take};
use super::graph::{MANY_CELLS, StateGraph, Successors, boxes_of, macro_pushes, player_of};
use crate::board::{Cell, CellSet, MacroPush, Maze, Position, Router, State, Way, with_width};
use crate::control::{Control, Stop};
use crate::solve::built_in::{BuiltIn, Proves, Task};
use crate::solve::endings::all_endings;
use crate::solve::problem::Problem;

// A state's priority has three parts, each of which outweighs those after it: the farthest from home that X4 has had to
// leave a box, the number of boxes that are not home, and the sum of their distances from home.
const LEFT_AWAY_WEIGHT: u64 = 1 << 44;
const NOT_HOME_WEIGHT: u64 = 1 << 28;

impl BuiltIn for Conditions {
    fn name(&self) -> &'static str {
        "reverse"
    }

    fn proves(&self) -> Proves {
        Proves::Nothing
    }

    fn is_complete(&self) -> bool {
        *self == Self::COMPLETE
    }

    fn refusal(&self, maze: &Maze, start: &State) -> Option<&'static str> {
        let cause =
            "it has more goals than boxes, and too many ways to leave some empty for reverse to begin with each";
        all_endings(maze, start).is_none().then_some(cause)
    }

    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
        let mut path = with_width!(task.maze, W => {
            let problem = Problem::<W>::new(task.maze, task.start);
            let mut graph = PullGraph::new(&problem, *self, task.meter.control().clone());
            best_first_search(&mut graph, Strategy::FirstPath, &mut task.meter)?
        });
        path.reverse();
        Ok(macro_pushes(&path))
    }
}

/// A state lists its boxes in the order of their turns if they take turns, and otherwise in reading order.
struct PullGraph<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    conditions: Conditions,
    /// The pulls that take a lone box from each cell to the nearest home.
    home_distances: Vec<u16>,
    router: Router<W>,
    control: Control,
}

impl<'a, const W: usize> PullGraph<'a, W> {
    fn new(problem: &'a Problem<'a, W>, conditions: Conditions, control: Control) -> Self {
        let home_distances = problem.instance.distances.nearest(problem.maze, Way::Push, &problem.instance.start.boxes);
        Self { problem, conditions, home_distances, router: Router::new(), control }
    }

    /// A box at home on a goal may not have moved yet, and may have to, so it never counts as placed.
    fn is_placed(&self, cell: Cell) -> bool {
        self.problem.start.boxes.contains(cell) && !self.problem.floor.goals.contains(cell)
    }

    /// Adds the successors in which the box in `slot` is pulled, and returns whether there are any.
    fn pull_box(
        &mut self,
        state: &[Cell],
        position: &Position<W>,
        slot: usize,
        successors: &mut Successors,
    ) -> Result<bool, Stop> {
        let Conditions { leave, take } = self.conditions;
        let from = state[slot];
        let max_pulls = match leave {
            Leave::AfterOne => 1,
            Leave::After(pulls) => pulls,
            _ => u32::MAX,
        };
        let Problem { floor, live, .. } = self.problem;
        self.router.explore(floor, Way::Pull, position, from, live, |landing| landing.steps > max_pulls);
        let landings =
            self.router.landings().iter().filter(|landing| landing.cell != from && landing.steps <= max_pulls);
        let Some(farthest) = landings.clone().next_back() else { return Ok(false) };
        let random_pulls = 1 + (pseudo_random(state, slot, Draw::Pulls) % u64::from(farthest.steps)) as u32;

        let mut has_successors = false;
        for landing in landings {
            let distance = u32::from(self.home_distances[landing.cell.index()]);
            let is_home = distance == 0;
            let may_leave = match leave {
                Leave::AfterOne | Leave::After(_) => is_home || landing.steps == max_pulls,
                Leave::AtHome => is_home,
                Leave::NearHome(limit) => limit.is_none_or(|limit| distance <= limit),
                Leave::AtRandom => is_home || landing.steps == random_pulls,
            };
            if !may_leave {
                continue;
            }
            if state.len() > MANY_CELLS {
                self.control.check()?;
                // The successors are about to be copied into the search's table.
                if 2 * successors.bytes() > self.control.memory() {
                    return Err(Stop::Memory);
                }
            }
            let cost = if matches!(leave, Leave::NearHome(_)) { LEFT_AWAY_WEIGHT * u64::from(distance) } else { 0 };
            let boxes = successors.add(state, landing.position.player(), cost);
            boxes[slot] = landing.cell;
            match take {
                Take::InTurn | Take::InTurnByDistance => boxes.rotate_left(slot + 1),
                _ => boxes.sort_unstable(),
            }
            has_successors = true;
        }
        Ok(has_successors)
    }
}

impl<const W: usize> StateGraph for PullGraph<'_, W> {
    fn starts(&self) -> Vec<Vec<Cell>> {
        let Problem { maze, floor, instance, .. } = self.problem;
        let mut starts = Vec::new();
        for ending in all_endings(maze, instance.start).expect("a level with too many has been refused") {
            let boxes = first_turns(maze, ending, &instance.start.boxes, self.conditions.take);
            let solved = floor.positions_with(CellSet::of(&boxes));
            starts.extend(solved.map(|solved| [&boxes[..], &[solved.player()]].concat()));
        }
        starts
    }

    fn is_end(&self, state: &[Cell]) -> bool {
        let start = &self.problem.start;
        start.reach.contains(player_of(state)) && boxes_of(state).iter().all(|&cell| start.boxes.contains(cell))
    }

    fn heuristic(&mut self, state: &[Cell]) -> Option<u64> {
        let distances = boxes_of(state).iter().map(|cell| u64::from(self.home_distances[cell.index()]));
        Some(distances.map(|distance| distance + NOT_HOME_WEIGHT * u64::from(distance > 0)).sum())
    }

    fn expand(&mut self, state: &[Cell], successors: &mut Successors) -> Result<(), Stop> {
        let take = self.conditions.take;
        let boxes = boxes_of(state);
        let position = self.problem.floor.position(CellSet::of(boxes), player_of(state));
        let may_take = |&slot: &usize| take == Take::Any || !self.is_placed(boxes[slot]);
        let mut slots: Vec<usize> = (0..boxes.len()).filter(may_take).collect();
        sort_by_preference(&mut slots, state, take, &self.home_distances);
        let takes_one_box = !matches!(take, Take::Any | Take::Unplaced);
        for slot in slots {
            let has_successors = self.pull_box(state, &position, slot, successors)?;
            if has_successors && takes_one_box {
                break;
            }
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.router.bytes()
    }
}

/// The `boxes` on their goals, in the order in which they take turns.
fn first_turns(maze: &Maze, mut boxes: Vec<Cell>, homes: &[Cell], take: Take) -> Vec<Cell> {
    if take == Take::InTurnByDistance {
        let offsets = |cell: Cell| homes.iter().map(move |&home| maze.offset(cell, home));
        boxes.sort_by_cached_key(|&cell| offsets(cell).map(|(dx, dy)| dx + dy).sum::<usize>());
    }
    boxes
}

/// Sorts the slots of boxes so that the box that `take` prefers comes first.
fn sort_by_preference(slots: &mut [usize], state: &[Cell], take: Take, home_distances: &[u16]) {
    match take {
        Take::Nearest => slots.sort_by_key(|&slot| home_distances[state[slot].index()]),
        Take::Random => slots.sort_by_key(|&slot| pseudo_random(state, slot, Draw::NextBox)),
        _ => {}
    }
}

/// What a random number is for. Each purpose gets numbers of its own.
#[derive(Clone, Copy)]
enum Draw {
    NextBox,
    Pulls,
}

/// A hash that stands in for a random number. It depends only on the state, so that a result can be repeated.
#[inline]
fn pseudo_random(state: &[Cell], slot: usize, draw: Draw) -> u64 {
    FxBuildHasher.hash_one((state, state[slot], draw as u32)) >> 8
}
