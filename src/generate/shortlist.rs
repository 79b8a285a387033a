//! Which states may be an answer, and the best of them that differ.

use std::cmp::Reverse;
use std::sync::Arc;

use super::Band;
use super::design::Suite;
use super::order::Key;
use super::trail::Trail;
use crate::board::{Cell, Fingerprint, Maze, State};

/// What is asked of the levels besides a high score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Demands {
    pub count: usize,
    /// Whether levels that are merely distinct may make up the count.
    pub is_lenient: bool,
    pub band: Band,
    /// The most boxes that may start on goals.
    pub most_placed: usize,
    pub is_player_off_goal: bool,
}

/// The least and the most that a level's optimal pushes are proved to be.
pub(super) type Proved = (u32, u32);

impl Demands {
    pub const NONE: Self =
        Self { count: 1, is_lenient: false, band: Band::ANY, most_placed: usize::MAX, is_player_off_goal: false };

    /// How far a state is from being wanted, which is 0 if it is. A box on a goal counts for many pushes.
    pub fn shortfall(&self, maze: &Maze, state: &State, (least, most): Proved) -> u32 {
        let placed = if self.most_placed < state.boxes.len() { maze.placed(state) } else { 0 };
        let pushes = self.band.least.saturating_sub(least.max(1)).saturating_add(most.saturating_sub(self.band.most));
        match pushes.saturating_add(1000 * placed.saturating_sub(self.most_placed) as u32) {
            0 if self.is_player_off_goal => u32::from(maze.region(state).into_iter().all(|cell| maze.is_goal(cell))),
            shortfall => shortfall,
        }
    }
}

/// A state that a search puts forward.
#[derive(Clone)]
pub(super) struct Pick {
    pub maze: Arc<Maze>,
    pub trail: Trail,
    pub score: Key,
    pub proved: Proved,
    pub shortfall: u32,
    /// The run whose partitions it was scored by.
    pub number: u64,
    /// What the solver that it was picked against spent on it.
    pub effort: Option<u64>,
    /// The rooms that it is made of.
    pub suite: Option<Arc<Suite>>,
}

impl Pick {
    /// More is better.
    pub fn merit(&self) -> (Reverse<u32>, Key) {
        (Reverse(self.shortfall), self.score)
    }
}

/// The best of the items offered, no two of which have states that are alike.
pub(super) struct Shortlist<T> {
    count: usize,
    /// Those that really differ, and, if wanted, those that are only not the same. The best come first.
    varied: Vec<Entry<T>>,
    distinct: Option<Vec<Entry<T>>>,
}

#[derive(Clone)]
struct Entry<T> {
    score: Key,
    /// In rising order.
    boxes: Vec<Cell>,
    print: Option<Fingerprint>,
    item: T,
}

impl<T: Clone> Shortlist<T> {
    pub fn new(count: usize, is_lenient: bool) -> Self {
        Self { count, varied: Vec::new(), distinct: (is_lenient && count > 1).then(Vec::new) }
    }

    /// The score that an item must beat, once the list is full.
    #[inline]
    pub fn bar(&self) -> Option<Key> {
        self.varied.get(self.count - 1).map(|entry| entry.score)
    }

    /// Two levels really differ if a third of their boxes do, and at least two.
    pub fn offer(&mut self, score: Key, maze: &Maze, state: &State, item: impl FnOnce() -> T) {
        if self.bar() >= Some(score) {
            return;
        }
        let mut boxes = state.boxes.clone();
        boxes.sort_unstable();
        let needed = boxes.len().div_ceil(3).max(2).min(boxes.len());
        let is_near = |other: &Entry<T>| {
            other.boxes.iter().filter(|cell| boxes.binary_search(cell).is_err()).take(needed).count() < needed
        };
        let is_outdone = self.varied.iter().take_while(|other| other.score >= score).any(is_near);
        let has_room = |list: &Vec<Entry<T>>| list.get(self.count - 1).is_none_or(|last| score > last.score);
        if is_outdone && !self.distinct.as_ref().is_some_and(has_room) {
            return;
        }
        // In a maze that has a symmetry, two states far apart can be one level.
        let print = (self.count > 1).then(|| Fingerprint::of(&maze.draw(state)));
        let (entry, count) = (Entry { score, boxes: boxes.clone(), print, item: item() }, self.count);
        let insert = |list: &mut Vec<Entry<T>>, clashes: &dyn Fn(&Entry<T>) -> bool| {
            let place = list.partition_point(|other| other.score >= score);
            if !list[..place].iter().any(clashes) {
                list.retain(|other| other.score >= score || !clashes(other));
                list.insert(place, entry.clone());
                list.truncate(count);
            }
        };
        self.distinct.iter_mut().for_each(|list| insert(list, &|other| other.print == print));
        insert(&mut self.varied, &|other| other.print == print || is_near(other));
    }

    /// The items that really differ, the best first.
    pub fn items(&self) -> impl ExactSizeIterator<Item = &T> {
        self.varied.iter().map(|entry| &entry.item)
    }

    /// The same, and after them others, as far as they are needed and allowed.
    pub fn into_items(self) -> Vec<T> {
        let prints: std::collections::HashSet<_> = self.varied.iter().map(|entry| entry.print).collect();
        let others = self.distinct.into_iter().flatten().filter(|entry| !prints.contains(&entry.print));
        self.varied.into_iter().chain(others).take(self.count).map(|entry| entry.item).collect()
    }
}
