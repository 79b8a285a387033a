//! The best states that differ.

use super::order::Key;
use crate::board::{Cell, Fingerprint, Maze, State};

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
