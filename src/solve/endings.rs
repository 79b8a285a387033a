//! The goals on which the boxes of a level end.
//!
//! An *ending* is a set of goals with one for each box. An ordinary level has only one. A level with more goals than
//! boxes has many, and a search that begins at the end, or that plans its way there, has to choose.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::board::{Cell, Maze, State, Way};
use crate::heuristic::{Distances, FAR, Matching};

/// Endings are listed only if their number, times the boxes and the words of a cell set together, is at most this.
const MAX_LISTING_WORK: usize = 200_000;

/// A varied choice makes each goal seem up to this many pushes farther away.
const MAX_VARIATION: u64 = 16;

/// Every ending, each in reading order, or `None` if there are too many.
pub(super) fn all_endings(maze: &Maze, start: &State) -> Option<Vec<Vec<Cell>>> {
    let goals = maze.goals();
    let boxes = start.boxes.len();
    let most = MAX_LISTING_WORK / (boxes + maze.words());
    let mut chosen: Vec<usize> = (0..boxes).collect();
    let mut endings = Vec::new();
    while endings.len() < most {
        endings.push(chosen.iter().map(|&goal| goals[goal]).collect());
        // The last box that can move on to a later goal does so, and those after it follow directly behind.
        let Some(slot) = (0..boxes).rfind(|&slot| chosen[slot] + boxes - slot < goals.len()) else {
            return Some(endings);
        };
        let first = chosen[slot] + 1;
        chosen.splice(slot.., first..first + boxes - slot);
    }
    None
}

/// An ending in which each box, were it alone, could reach a goal of its own. It is in reading order.
///
/// Attempt 0 takes the goals that need the fewest pushes. Attempt 1 prefers those far from the boxes, since a room of
/// goals is filled from the back. Later attempts vary at random.
pub(super) fn likely_ending(maze: &Maze, start: &State, distances: &Distances, attempt: usize) -> Vec<Cell> {
    let goals = maze.goals();
    if goals.len() == start.boxes.len() {
        return goals.to_vec();
    }
    let from_boxes = distances.nearest(maze, Way::Push, &start.boxes);
    let farthest = from_boxes.iter().copied().filter(|&pushes| pushes != FAR).max().unwrap_or(0);
    let handicap = |goal: Cell| match attempt {
        0 => 0,
        1 => farthest.saturating_sub(from_boxes[goal.index()]).saturating_mul(2),
        _ => ((FxBuildHasher.hash_one((attempt, goal)) >> 8) % MAX_VARIATION) as u16,
    };
    let mut matching = Matching::new(goals.len());
    for (slot, &cell) in start.boxes.iter().enumerate() {
        let pushes = distances.nearest(maze, Way::Push, &[cell]);
        // A goal that the box cannot reach is only very dear, so that there is an ending even for an unsolvable level.
        let cost = |&goal: &Cell| pushes[goal.index()].saturating_add(handicap(goal)).min(FAR - 1);
        let costs: Vec<u16> = goals.iter().map(cost).collect();
        matching.set(slot, 0, || &costs);
    }
    matching.solve().expect("no pair is barred");
    let mut ending: Vec<Cell> = (0..start.boxes.len()).map(|slot| goals[matching.target(slot)]).collect();
    ending.sort_unstable();
    ending
}
