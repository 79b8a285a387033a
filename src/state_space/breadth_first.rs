//! Breadth-first search over single pushes or pulls.

use std::ops::Deref;

use super::tree::SearchTree;
use crate::board::{BoxStep, CellSet, Floor, MacroPush, Position, Way};

/// A restart makes room for as many states as the last search found, up to this many.
const MAX_EXPECTED_STATES: usize = 1 << 12;

/// A breadth-first search, with all the states that it has found.
///
/// The caller drives it: while there is a [`next`](Self::next) state, one of the `expand` methods expands it. States
/// are numbered as they are found, so those that wait for their turn are the last ones.
#[derive(Default)]
pub(crate) struct BreadthFirst<const W: usize> {
    tree: SearchTree<W>,
    expanded: usize,
    /// The number of the first state of each depth from 1 on.
    layer_starts: Vec<usize>,
    successors: Vec<Successor<W>>,
}

/// Where one step from an expanded state has led.
#[derive(Clone, Copy)]
pub(crate) struct Successor<const W: usize> {
    boxes: CellSet<W>,
    key: u32,
    parent: u32,
    pub step: BoxStep,
    /// The number of the state, which may have been known before.
    pub number: u32,
}

/// Takes the steps from one state.
pub(crate) struct Steps<'a, const W: usize> {
    tree: &'a SearchTree<W>,
    successors: &'a mut Vec<Successor<W>>,
    parent: usize,
    pub position: &'a Position<W>,
}

impl<const W: usize> Steps<'_, W> {
    /// The successor is looked up later, when its part of the index has arrived in the cache.
    #[inline(always)]
    pub fn take(&mut self, step: BoxStep) {
        let boxes = self.position.boxes.without(step.from).with(step.to);
        let key = boxes.digest();
        self.tree.prefetch(key);
        self.successors.push(Successor { boxes, key, parent: self.parent as u32, step, number: 0 });
    }
}

impl<const W: usize> BreadthFirst<W> {
    /// A search from `roots`, with room for `capacity` states.
    pub fn new(roots: impl IntoIterator<Item = Position<W>>, capacity: usize) -> Self {
        Self { tree: SearchTree::new(roots, capacity), expanded: 0, layer_starts: Vec::new(), successors: Vec::new() }
    }

    /// Forgets all states, and starts a search of the next maze.
    pub fn restart(&mut self, floor: &Floor<W>) {
        *self = Self::new(floor.solved(), self.len().min(MAX_EXPECTED_STATES));
    }

    /// The next state to expand and its depth, unless none is left.
    #[inline]
    pub fn next(&self) -> Option<(Position<W>, u32)> {
        let is_before_last_layer = self.layer_starts.last().is_some_and(|&start| self.expanded < start);
        let depth = self.layer_starts.len() - usize::from(is_before_last_layer);
        (self.waiting() > 0).then(|| (*self.get(self.expanded), depth as u32))
    }

    pub fn expanded(&self) -> usize {
        self.expanded
    }

    /// The states that wait for their turn.
    pub fn waiting(&self) -> usize {
        self.len() - self.expanded
    }

    /// Expands the next state by all pushes or pulls, but only to states that `within` holds, if it is given.
    pub fn expand(&mut self, floor: &Floor<W>, way: Way, within: Option<&Self>) -> &[Successor<W>] {
        let take_steps = |steps: &mut Steps<'_, W>| {
            let position = steps.position;
            floor.for_each_step(way, position, None, |step| {
                if within.is_none_or(|within| within.number_after(position, step).is_some()) {
                    steps.take(step);
                }
            });
        };
        self.expand_by(floor, 1, take_steps, |position| position)
    }

    /// Expands up to `count` states, each by the steps that `take_steps` takes. `complete` may widen the player's region in a
    /// new state.
    #[inline(always)]
    pub fn expand_by(
        &mut self,
        floor: &Floor<W>,
        count: usize,
        mut take_steps: impl FnMut(&mut Steps<'_, W>),
        complete: impl Fn(Position<W>) -> Position<W>,
    ) -> &[Successor<W>] {
        let Self { tree, expanded, layer_starts, successors } = self;
        successors.clear();
        let end = tree.len().min(*expanded + count);
        for parent in std::mem::replace(expanded, end)..end {
            take_steps(&mut Steps { tree, successors, parent, position: tree.get(parent) });
        }
        for Successor { boxes, key, parent, step, number } in successors.iter_mut() {
            let parent = *parent as usize;
            *number = match tree.find(*key, boxes, step.player) {
                Ok(known) => known,
                Err(vacancy) => {
                    if layer_starts.last().is_none_or(|&start| parent >= start) {
                        layer_starts.push(tree.len());
                    }
                    let position = floor.after(tree.get(parent), step.from, step.to, step.player);
                    tree.insert(vacancy, complete(position), parent)
                }
            } as u32;
        }
        successors
    }

    /// The number of the state that a `step` from `position` leads to, if it has been found.
    #[inline]
    pub fn number_after(&self, position: &Position<W>, step: BoxStep) -> Option<usize> {
        let boxes = position.boxes.without(step.from).with(step.to);
        self.find(boxes.digest(), &boxes, step.player).ok()
    }

    /// The steps from a root to the state with this `number`.
    pub fn depth(&self, number: usize) -> u32 {
        self.layer_starts.partition_point(|&start| start <= number) as u32
    }

    /// The pushes between a root and a state: from the root if the search pushes, and else towards it.
    pub fn pushes(&self, way: Way, number: usize) -> Vec<MacroPush> {
        let push_between = |(child, parent)| {
            let (before, after) = if way == Way::Push { (parent, child) } else { (child, parent) };
            let (from, to) = self.get(before).box_moved_in(self.get(after));
            MacroPush { from, to, player: from }
        };
        let mut pushes: Vec<MacroPush> = self.way_to_root(number).map(push_between).collect();
        if way == Way::Push {
            pushes.reverse();
        }
        pushes
    }
}

impl<const W: usize> Deref for BreadthFirst<W> {
    type Target = SearchTree<W>;

    #[inline(always)]
    fn deref(&self) -> &SearchTree<W> {
        &self.tree
    }
}
