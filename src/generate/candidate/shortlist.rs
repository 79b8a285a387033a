//! The best few states that differ from each other.

use std::collections::HashSet;

use crate::board::{Cell, Fingerprint, Maze, State};
use crate::generate::objective::{Constraints, Key};

/// Keeps the best of the items offered to it, such that no two have similar states.
pub(in crate::generate) struct Shortlist<T> {
    count: usize,
    /// The best items of which no two are similar, the best first.
    diverse: Vec<Entry<T>>,
    /// The best items of which no two are the same level, if these may make up the count.
    distinct: Option<Vec<Entry<T>>>,
}

#[derive(Clone)]
struct Entry<T> {
    score: Key,
    /// Sorted.
    boxes: Vec<Cell>,
    /// It is left out if one item is wanted, as nothing then needs to be told apart.
    fingerprint: Option<Fingerprint>,
    item: T,
}

impl<T: Clone> Shortlist<T> {
    pub fn new(constraints: &Constraints) -> Self {
        let needs_reserve = constraints.allows_similar && constraints.count > 1;
        Self { count: constraints.count, diverse: Vec::new(), distinct: needs_reserve.then(Vec::new) }
    }

    /// The score that an item must beat, once the list is full.
    #[inline]
    pub fn threshold(&self) -> Option<Key> {
        threshold(&self.diverse, self.count)
    }

    /// Considers an item, which is made only if it may be kept.
    pub fn offer(&mut self, score: Key, maze: &Maze, state: &State, item: impl FnOnce() -> T) {
        if self.threshold() >= Some(score) {
            return;
        }
        let mut boxes = state.boxes.clone();
        boxes.sort_unstable();
        let mut better = self.diverse.iter().take_while(|other| other.score >= score);
        let has_better_twin = better.any(|other| are_similar(&boxes, &other.boxes));
        let fits_distinct = self.distinct.as_ref().is_some_and(|list| threshold(list, self.count) < Some(score));
        if has_better_twin && !fits_distinct {
            return;
        }

        // In a symmetric maze, two states that have no box in common can still be one level.
        let fingerprint = (self.count > 1).then(|| Fingerprint::of(&maze.draw(state)));
        let entry = Entry { score, boxes, fingerprint, item: item() };
        let is_same = |other: &Entry<T>| other.fingerprint == fingerprint;
        if let Some(distinct) = &mut self.distinct {
            insert(distinct, &entry, self.count, &is_same);
        }
        let is_similar = |other: &Entry<T>| is_same(other) || are_similar(&entry.boxes, &other.boxes);
        insert(&mut self.diverse, &entry, self.count, &is_similar);
    }

    pub fn remove(&mut self, is_unwanted: impl Fn(&T) -> bool) {
        for list in self.distinct.iter_mut().chain([&mut self.diverse]) {
            list.retain(|entry| !is_unwanted(&entry.item));
        }
    }

    /// The items of which no two are similar, the best first.
    pub fn items(&self) -> impl ExactSizeIterator<Item = &T> {
        self.diverse.iter().map(|entry| &entry.item)
    }

    /// The [`items`](Self::items), followed by similar ones as far as those are needed and allowed. If there are none
    /// at all, `fallback` takes their place.
    pub fn into_items_or(self, fallback: Option<T>) -> Vec<T> {
        if self.diverse.is_empty() {
            return fallback.into_iter().collect();
        }
        let taken: HashSet<_> = self.diverse.iter().map(|entry| entry.fingerprint).collect();
        let others = self.distinct.into_iter().flatten().filter(|entry| !taken.contains(&entry.fingerprint));
        self.diverse.into_iter().chain(others).take(self.count).map(|entry| entry.item).collect()
    }
}

#[inline]
fn threshold<T>(list: &[Entry<T>], count: usize) -> Option<Key> {
    list.get(count - 1).map(|entry| entry.score)
}

/// Two states are similar unless a third of their boxes, and at least two, stand elsewhere. `boxes` is sorted.
pub(in crate::generate) fn are_similar(boxes: &[Cell], others: &[Cell]) -> bool {
    let needed = boxes.len().div_ceil(3).max(2).min(boxes.len());
    let elsewhere = others.iter().filter(|cell| boxes.binary_search(cell).is_err());
    elsewhere.take(needed).count() < needed
}

/// Puts `entry` in its place unless it clashes with one that is at least as good, and drops worse ones that clash.
fn insert<T: Clone>(list: &mut Vec<Entry<T>>, entry: &Entry<T>, count: usize, clashes: &dyn Fn(&Entry<T>) -> bool) {
    let place = list.partition_point(|other| other.score >= entry.score);
    if list[..place].iter().any(clashes) {
        return;
    }
    list.retain(|other| other.score >= entry.score || !clashes(other));
    list.insert(place, entry.clone());
    list.truncate(count);
}
