//! Turning a solution of the relaxed game into a real one.
//!
//! The relaxed solution says how to untangle the boxes at the least cost, and a packing plan says which goals to fill
//! next. So a box follows the first until it would vanish, and may then only go where the second wants it. That leaves
//! few states, among which A* chooses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::relaxed::RelaxedStep;
use crate::board::{Cell, CellSet, MacroPush, Position, Router, Way};
use crate::control::Stop;
use crate::solve::deadlock::DeadlockDetector;
use crate::solve::effort::{FESS_EXPANSION, Step};
use crate::solve::fess::Packing;
use crate::solve::problem::{Problem, position_table_bytes};

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    position: Position<W>,
    /// The step of the relaxed solution that it has come to.
    stage: usize,
    pushes: u32,
    parent: usize,
    /// A step in which boxes only vanish has no push.
    push: Option<MacroPush>,
}

/// The fields are in the order of their priority.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    estimate: u32,
    steps_left: u32,
    stage: Reverse<usize>,
    node: usize,
}

pub(super) struct Refinement<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    relaxed: Vec<RelaxedStep<W>>,
    packing: Packing<W>,
    /// How many pushes a step of progress is worth. With 0 this is plain A*.
    greed: u32,
    nodes: Vec<Node<W>>,
    fewest_pushes: FxHashMap<(CellSet<W>, Cell, u16), u32>,
    open: BinaryHeap<Reverse<Entry>>,
    router: Router<W>,
    /// The effort, as if the cell sets had the usual width.
    pub work: u64,
}

impl<'a, const W: usize> Refinement<'a, W> {
    pub fn new(problem: &'a Problem<'a, W>, relaxed: Vec<RelaxedStep<W>>, packing: Packing<W>, greed: u32) -> Self {
        Self {
            problem,
            relaxed,
            packing,
            greed,
            nodes: vec![Node { position: problem.start, stage: 0, pushes: 0, parent: 0, push: None }],
            fewest_pushes: FxHashMap::default(),
            open: BinaryHeap::from([Reverse(Entry { estimate: 0, steps_left: 0, stage: Reverse(0), node: 0 })]),
            router: Router::new(),
            work: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        let node = size_of::<Node<W>>() + size_of::<Entry>();
        2 * node * self.nodes.len() + position_table_bytes::<W>(self.fewest_pushes.capacity())
    }

    pub fn step(&mut self, deadlocks: &mut DeadlockDetector<'_, W>) -> Step {
        let Problem { floor, live, .. } = self.problem;
        let Reverse(Entry { node: parent, .. }) = self.open.pop().ok_or(Stop::Exhausted)?;
        let Node { position, stage, pushes, .. } = self.nodes[parent];
        if self.problem.is_solved(&position.boxes) {
            return Ok(Some(self.path(parent)));
        }
        self.work += FESS_EXPANSION;
        let mut children = Vec::new();
        let guided = self.relaxed[stage].boxes;
        if let Some(next) = self.relaxed.get(stage + 1) {
            let child = Node { position, stage: stage + 1, pushes, parent, push: None };
            match (guided - next.boxes).first().zip((next.boxes - guided).first()) {
                None => children.push(child),
                Some((from, to)) => {
                    let behind = Cell::new(2 * from.index() - to.index());
                    if position.reach.contains(behind) && !position.boxes.contains(to) {
                        let position = floor.after(&position, from, to, from);
                        let push = Some(MacroPush { from, to, player: from });
                        children.push(Node { position, pushes: pushes + 1, push, ..child });
                    }
                }
            }
        }

        let wanted = self.packing.wanted(&floor.goals, &position);
        let steps_left = self.steps_left(&position);
        for from in ((position.boxes - guided) & floor.around(&position.reach)).iter() {
            self.router.explore_nearest(floor, Way::Push, &position, from, live, usize::MAX);
            self.work += self.router.landings().len() as u64;
            for landing in self.router.landings().iter().filter(|landing| wanted.contains(landing.cell)) {
                // Without a plan, a box may have to take a goal that seems to wall others off.
                let is_packed = matches!(self.packing, Packing::Unplanned) && !floor.goals.contains(from);
                if is_packed || self.steps_left(&landing.position) < steps_left {
                    let push = Some(MacroPush { from, to: landing.cell, player: landing.position.player() });
                    children.push(Node {
                        position: landing.position,
                        stage,
                        pushes: pushes + landing.steps,
                        parent,
                        push,
                    });
                }
            }
        }
        for child in children {
            self.add(child, deadlocks);
        }
        Ok(None)
    }

    fn steps_left(&self, position: &Position<W>) -> u32 {
        self.packing
            .progress(self.problem, Way::Push, &self.problem.floor.goals, position, position.player())
            .steps_left
    }

    fn add(&mut self, node: Node<W>, deadlocks: &mut DeadlockDetector<'_, W>) {
        let Node { position, stage, pushes, .. } = node;
        let known = self.fewest_pushes.entry((position.boxes, position.player(), stage as u16)).or_insert(u32::MAX);
        if *known <= pushes {
            return;
        }
        *known = pushes;
        let state = position.state();
        let Some(bound) = deadlocks.matching_bound(&state, &position.boxes) else { return };
        let excess_left = self.relaxed[self.relaxed.len() - 1].length - self.relaxed[stage].length;
        let steps_left = self.steps_left(&position);
        let estimate = 4 * (pushes + bound + excess_left) + self.greed * steps_left;
        self.open.push(Reverse(Entry { estimate, steps_left, stage: Reverse(stage), node: self.nodes.len() }));
        self.nodes.push(node);
    }

    fn path(&self, end: usize) -> Vec<MacroPush> {
        let nodes = std::iter::successors(Some(end), |&node| (node > 0).then(|| self.nodes[node].parent));
        let mut path: Vec<MacroPush> = nodes.filter_map(|node| self.nodes[node].push).collect();
        path.reverse();
        path
    }
}
