//! Which state a feature-space search expands next: the states' weights, and the feature cells that they wait in.

use rustc_hash::FxHashSet;

use super::config::{FessConfig, Projection};
use super::feature_cells::FeatureCells;
use super::features::Features;
use crate::board::Cell;
use crate::state_space::{Change, NodeId};
use crate::system::{reserve, resident};

/// The weight of a node that is expanded or ruled out.
const CLOSED: u32 = u32::MAX;

/// The weight of a node that has not been queued yet.
const UNWEIGHED: u32 = CLOSED - 1;

/// One turn in this many goes round all feature cells. The other turns go round the Pareto front: the feature cells that
/// no other beats in both packing and connectivity.
const TURNS_PER_ROUND_ROBIN: usize = 5;

/// The memory to allow for a place in the table of seen moves, with room for the table to double.
const SEEN_MOVE_BYTES: usize = 40;

/// What the search knows of a stored state.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub weight: u32,
    /// The pushes or pulls from the root.
    pub pushes: u32,
}

/// A successor of the state that is being expanded.
pub(super) struct Child {
    pub id: NodeId,
    pub change: Change,
    pub player: Cell,
    pub features: Features,
    /// Further weight: for a move outside the focus, or in a search for short solutions for each push that was a detour.
    pub excess: u32,
    pub is_advised: bool,
}

/// The main features. Less is better, and an earlier field matters more.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct FeatureCell {
    out_of_plan: u16,
    unpacked: u16,
    /// How shut in the player is: the closed regions, and in some searches the blocked doors.
    connectivity: u16,
}

/// A node in a feature cell. A node that gets a lower weight is queued again, and its old entry is passed over.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// The weight in the high bits, and the features' score in the low bits.
    priority: u64,
    id: NodeId,
}

/// A move of a box, with the stage of progress that it led to.
#[derive(PartialEq, Eq, Hash)]
struct SeenMove {
    unpacked: u16,
    connectivity: u16,
    from: Cell,
    to: Cell,
}

pub(super) struct Frontier {
    config: FessConfig,
    /// One node for each state of the search's store.
    nodes: Vec<Node>,
    open: FeatureCells<FeatureCell, Entry>,
    turn: usize,
    seen_moves: FxHashSet<SeenMove>,
}

impl Frontier {
    /// Queues the first `roots` states of the store.
    pub fn new(config: FessConfig, roots: usize) -> Self {
        let mut open = FeatureCells::default();
        for root in 0..roots {
            open.push(FeatureCell::default(), Entry { priority: 0, id: NodeId::new(root) });
        }
        let nodes = vec![Node { weight: 0, pushes: 0 }; roots];
        Self { config, nodes, open, turn: 0, seen_moves: FxHashSet::default() }
    }

    pub fn bytes(&self) -> usize {
        resident(&self.nodes) + self.open.bytes() + SEEN_MOVE_BYTES * self.seen_moves.capacity()
    }

    /// Adds the node of the state that was stored last.
    #[inline]
    pub fn add(&mut self, pushes: u32) {
        reserve(&mut self.nodes, 1);
        self.nodes.push(Node { weight: UNWEIGHED, pushes });
    }

    /// Lets a node be queued again, even if it was closed, because a path of fewer `pushes` leads to it.
    #[inline]
    pub fn reopen(&mut self, id: NodeId, pushes: u32) {
        self.nodes[id.index()] = Node { weight: UNWEIGHED, pushes };
    }

    #[inline]
    pub fn close(&mut self, id: NodeId) {
        self.nodes[id.index()].weight = CLOSED;
    }

    #[inline]
    pub fn is_closed(&self, id: NodeId) -> bool {
        self.nodes[id.index()].weight == CLOSED
    }

    /// Whether a node is still open, and weighs more than `weight`.
    #[inline]
    pub fn is_heavier(&self, id: NodeId, weight: u32) -> bool {
        (weight + 1..CLOSED).contains(&self.nodes[id.index()].weight)
    }

    #[inline]
    pub fn pushes(&self, id: NodeId) -> u32 {
        self.nodes[id.index()].pushes
    }

    /// Closes the next node, and returns it as it was before.
    pub fn pop(&mut self) -> Option<(NodeId, Node)> {
        loop {
            self.turn += 1;
            let Entry { id, .. } = if self.turn.is_multiple_of(TURNS_PER_ROUND_ROBIN) {
                self.open.pop_in_turn()?
            } else {
                self.pop_from_pareto_front()?
            };
            if !self.is_closed(id) {
                let node = self.nodes[id.index()];
                self.close(id);
                return Some((id, node));
            }
        }
    }

    fn pop_from_pareto_front(&mut self) -> Option<Entry> {
        // The keys come best packing first, so one is unbeaten if its connectivity is better than all before it.
        let mut front = Vec::new();
        let mut best_connectivity = u16::MAX;
        for key in self.open.keys() {
            if key.connectivity < best_connectivity {
                best_connectivity = key.connectivity;
                front.push(key);
            }
        }
        if front.is_empty() {
            return None;
        }
        let turns_of_front = self.turn - self.turn / TURNS_PER_ROUND_ROBIN;
        self.open.pop_from(front[turns_of_front % front.len()])
    }

    /// Weighs the children of a state, and queues those that are new or now weigh less.
    pub fn queue(&mut self, children: &[Child], parent_features: &Features, parent_weight: u32) {
        let parent = self.feature_cell(parent_features);
        for child in children {
            let own = self.feature_cell(&child.features);
            // A move never yet seen at this stage of progress starts afresh. Without that, the many ways to combine
            // the same unrelated moves would crowd out the one that opens the way.
            let weight = if self.note_move(own, child.change) {
                0
            } else {
                let is_favoured = child.is_advised || own < parent;
                parent_weight + u32::from(!is_favoured)
            };
            let weight = weight + child.excess;
            if !self.is_heavier(child.id, weight) {
                continue;
            }
            self.nodes[child.id.index()].weight = weight;
            let feature_cell = match self.config.projection {
                Projection::Own => own,
                Projection::Parent => parent,
                Projection::Better => own.min(parent),
            };
            self.push(feature_cell, child.id, weight, &child.features);
        }
    }

    /// Queues a node again, whose expansion is not finished.
    pub fn requeue(&mut self, id: NodeId, weight: u32, features: &Features) {
        self.nodes[id.index()].weight = weight;
        self.push(self.feature_cell(features), id, weight, features);
    }

    #[inline]
    fn push(&mut self, feature_cell: FeatureCell, id: NodeId, weight: u32, features: &Features) {
        let high_bits = u64::from(weight).min(u64::MAX >> Features::SCORE_BITS) << Features::SCORE_BITS;
        self.open.push(feature_cell, Entry { priority: high_bits | features.score(), id });
    }

    #[inline]
    fn feature_cell(&self, features: &Features) -> FeatureCell {
        let doors = if self.config.counts_doors { features.doors } else { 0 };
        FeatureCell {
            out_of_plan: features.out_of_plan as u16,
            unpacked: features.unpacked as u16,
            connectivity: (features.regions + doors) as u16,
        }
    }

    /// Notes that `change` has led to the feature cell `reached`, and returns whether that is new.
    #[inline]
    fn note_move(&mut self, reached: FeatureCell, change: Change) -> bool {
        let FeatureCell { unpacked, connectivity, .. } = reached;
        self.seen_moves.insert(SeenMove { unpacked, connectivity, from: change.from, to: change.to })
    }
}
