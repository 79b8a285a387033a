//! A* over single pushes: the search that proves lower bounds.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::board::{Direction, MacroPush, Position, State, Way};
use crate::control::{Control, Stop};
use crate::heuristic::{Conflict, DEAD};
use crate::solve::deadlock::{DeadlockDetector, boxes_to_push};
use crate::solve::effort::{ASTAR_EXPANSION, Step, at_width};
use crate::solve::member::{Rising, Search, is_recent};
use crate::solve::pdb_heuristic::PdbHeuristic;
use crate::solve::problem::Problem;
use crate::state_space::{Change, NodeId, StateStore};
use crate::system::{reserve, resident};

#[derive(Clone, Copy)]
struct Node {
    /// One more than the fewest pushes known to reach the state. A dead state has 0, so that no path improves on it.
    pushes_plus_one: u32,
    /// The number of the state's list of conflicts, once it is expanded.
    conflict_list: u32,
}

/// The least estimated length of a whole solution (f) goes first, and among equals the most pushes so far (g).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    length: u32,
    pushes: Reverse<u32>,
}

/// A stack of nodes for each priority.
#[derive(Default)]
struct OpenList {
    buckets: BTreeMap<Priority, Vec<NodeId>>,
    len: usize,
}

impl OpenList {
    fn push(&mut self, length: u32, pushes: u32, id: NodeId) {
        self.buckets.entry(Priority { length, pushes: Reverse(pushes) }).or_default().push(id);
        self.len += 1;
    }

    /// The next node. Entries of dead nodes, and those that a shorter path has outdated, are passed over.
    fn pop(&mut self, nodes: &[Node]) -> Option<(NodeId, Priority)> {
        loop {
            let mut bucket = self.buckets.first_entry()?;
            let priority = *bucket.key();
            let Some(id) = bucket.get_mut().pop() else {
                bucket.remove();
                continue;
            };
            self.len -= 1;
            let Reverse(pushes) = priority.pushes;
            if nodes[id.index()].pushes_plus_one == pushes + 1 {
                return Some((id, priority));
            }
        }
    }
}

/// The conflicts of expanded states, which spare their successors most lookups.
struct ConflictLists {
    conflicts: Vec<Conflict>,
    /// List `n` runs from `starts[n]` to `starts[n + 1]`.
    starts: Vec<u32>,
}

impl ConflictLists {
    /// The list of a state whose conflicts are not known.
    const UNKNOWN: u32 = 0;

    #[inline]
    fn get(&self, list: u32) -> Option<&[Conflict]> {
        if list == Self::UNKNOWN {
            return None;
        }
        let list = list as usize;
        Some(&self.conflicts[self.starts[list] as usize..self.starts[list + 1] as usize])
    }

    /// Keeps the conflicts of `state`, which `heuristic` has just evaluated, and returns the number of their list.
    fn add(&mut self, heuristic: &PdbHeuristic, state: &State) -> u32 {
        let list = self.starts.len() as u32 - 1;
        heuristic.append_conflicts(state, &mut self.conflicts);
        self.starts.push(self.conflicts.len() as u32);
        list
    }

    fn clear(&mut self) {
        self.conflicts.clear();
        self.starts.truncate(2);
    }
}

/// What became of a state that was taken from the open list.
enum Outcome {
    Solved(Vec<MacroPush>),
    Requeued,
    Expanded,
    Dead,
}

/// Evaluation is lazy: states wait with a cheap heuristic, and get the full one only when their turn comes. Most never
/// get a turn.
pub(crate) struct AStar<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    heuristic: PdbHeuristic,
    deadlocks: DeadlockDetector<'a, W>,
    store: StateStore,
    nodes: Vec<Node>,
    open: OpenList,
    conflict_lists: ConflictLists,
    /// The state that is being expanded.
    state: State,
    /// The pushes that any solution is proved to need.
    lower_bound: Rising,
    /// The effort without that of the heuristic and the deadlock tests, as if the cell sets had the usual width.
    work: u64,
}

impl<'a, const W: usize> AStar<'a, W> {
    pub fn new(problem: &'a Problem<'a, W>, control: &Control) -> Result<Self, Stop> {
        let mut store = StateStore::new(problem.instance.start.boxes.len());
        let root = store.insert_root(&problem.start).expect("the store was empty");
        let mut open = OpenList::default();
        open.push(0, 0, root);
        Ok(Self {
            problem,
            heuristic: PdbHeuristic::new(problem, control)?,
            deadlocks: DeadlockDetector::new(problem, Way::Push),
            state: store.state(root),
            store,
            nodes: vec![Node { pushes_plus_one: 1, conflict_list: ConflictLists::UNKNOWN }],
            open,
            conflict_lists: ConflictLists { conflicts: Vec::new(), starts: vec![0, 0] },
            lower_bound: Rising::default(),
            work: 0,
        })
    }

    /// Call this when the heuristic has gained larger patterns, because the kept lists lack their conflicts.
    fn forget_conflicts(&mut self) {
        for node in &mut self.nodes {
            node.conflict_list = ConflictLists::UNKNOWN;
        }
        self.conflict_lists.clear();
    }

    fn visit(&mut self, id: NodeId, priority: Priority) -> Outcome {
        let Priority { length, pushes: Reverse(pushes) } = priority;
        self.store.read(id, &mut self.state);
        let position = self.problem.floor.position_of(&self.state);
        if self.problem.is_solved(&position.boxes) {
            return Outcome::Solved(self.store.macro_pushes(id, Way::Push));
        }

        if self.deadlocks.has_dead_pattern(&position.boxes, self.state.player) {
            return Outcome::Dead;
        }
        let moved_slot = self.store.moved(id);
        let parent = self.store.parent(id);
        let conflicts = parent.and_then(|parent| self.conflict_lists.get(self.nodes[parent.index()].conflict_list));
        let inherited = conflicts.map(|conflicts| (conflicts, moved_slot));
        let Some(mut pushes_left) = self.heuristic.evaluate(&self.state, inherited) else { return Outcome::Dead };
        // The matching is only worth computing if the patterns let the state keep its turn.
        if pushes + pushes_left <= length {
            let Some(cost) = self.deadlocks.matching_bound(&self.state, &position.boxes) else { return Outcome::Dead };
            pushes_left = pushes_left.max(cost);
        }
        if pushes + pushes_left > length {
            self.open.push(pushes + pushes_left, pushes, id);
            return Outcome::Requeued;
        }
        if self.deadlocks.has_dead_corral(&position, self.state.boxes[moved_slot])
            || self.deadlocks.proves_dead(&position)
        {
            return Outcome::Dead;
        }

        self.nodes[id.index()].conflict_list = self.conflict_lists.add(&self.heuristic, &self.state);
        self.expand(id, priority, &position);
        Outcome::Expanded
    }

    fn expand(&mut self, id: NodeId, priority: Priority, position: &Position<W>) {
        let heuristic = &self.heuristic;
        let Priority { length, pushes: Reverse(pushes) } = priority;
        let child_pushes = pushes + 1;
        let parent = self.store.open(id, &self.state);
        let single_box_sum = heuristic.single_box_sum(&self.state);
        let changes = self.pushes_to_try(position);
        for &change in &changes {
            self.store.prefetch_index(parent.key_after(change));
        }
        self.work += changes.len() as u64;
        for change in changes {
            let Change { from, to, .. } = change;
            let moved_box = heuristic.single_box(to, from);
            if moved_box == DEAD || self.problem.push_freezes(&position.boxes, from, to) {
                continue;
            }
            let next = self.problem.floor.after(position, from, to, from);
            let child = match self.store.insert(parent, change, &next.boxes, next.player()) {
                Ok(new) => {
                    reserve(&mut self.nodes, 1);
                    self.nodes.push(Node { pushes_plus_one: u32::MAX, conflict_list: ConflictLists::UNKNOWN });
                    new
                }
                Err(known) => known,
            };
            if child_pushes + 1 < self.nodes[child.index()].pushes_plus_one {
                self.nodes[child.index()].pushes_plus_one = child_pushes + 1;
                self.store.adopt(child, parent, change);
                let sum = single_box_sum + moved_box - heuristic.single_box(from, self.state.player);
                // The parent's bound holds for the child too (pathmax), and is often higher than the cheap heuristic.
                let child_length = length.max(child_pushes + heuristic.without_surcharges(sum));
                self.open.push(child_length, child_pushes, child);
            }
        }
    }

    /// The pushes onto live cells that PI-corral pruning leaves.
    fn pushes_to_try(&self, position: &Position<W>) -> Vec<Change> {
        let floor = &self.problem.floor;
        let to_push = boxes_to_push(self.problem, position);
        let pushable =
            Direction::ALL.map(|direction| floor.pushable(position, direction, &self.problem.live) & to_push);
        let mut changes = Vec::with_capacity(32);
        for (slot, &from) in self.state.boxes.iter().enumerate() {
            for direction in Direction::ALL {
                if pushable[direction as usize].contains(from) {
                    changes.push(Change { slot, from, to: floor.step(from, direction) });
                }
            }
        }
        changes
    }
}

impl<const W: usize> Search for AStar<'_, W> {
    /// Takes one state from the open list, and expands it unless it is dead or has to wait longer.
    fn step(&mut self, control: &Control) -> Step {
        let effort = self.effort();
        if self.heuristic.wants_larger_patterns(effort) {
            self.heuristic.build_larger_patterns(self.problem.maze, self.bytes(), control)?;
            self.forget_conflicts();
        }
        let (id, priority) = self.open.pop(&self.nodes).ok_or(Stop::Exhausted)?;
        self.lower_bound.note(priority.length, effort);
        self.work += ASTAR_EXPANSION;
        match self.visit(id, priority) {
            Outcome::Solved(path) => return Ok(Some(path)),
            Outcome::Dead => self.nodes[id.index()].pushes_plus_one = 0,
            Outcome::Requeued | Outcome::Expanded => {}
        }
        // Most of its states are alive, so it spares less for proofs of deadlocks than a greedy search does.
        self.deadlocks.earn((self.effort() - effort) / 3);
        Ok(None)
    }

    fn effort(&self) -> u64 {
        at_width::<W>(self.work + self.deadlocks.effort()) + self.heuristic.effort()
    }

    fn bytes(&self) -> usize {
        let conflicts = resident(&self.conflict_lists.conflicts) + resident(&self.conflict_lists.starts);
        // A bucket may have room for twice its nodes.
        let open = 2 * size_of::<NodeId>() * self.open.len;
        self.heuristic.bytes() + self.deadlocks.bytes() + self.store.bytes() + resident(&self.nodes) + conflicts + open
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn is_progressing(&self) -> bool {
        is_recent(self.lower_bound.effort, self.effort())
    }

    fn lower_bound(&self) -> u32 {
        self.lower_bound.value
    }
}
