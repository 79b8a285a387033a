//! The whole state space of a small puzzle, by breadth-first search.

use super::tree::{Reached, SearchTree};
use crate::board::{Cell, CellSet, Direction, Floor, MacroPush, Position, Router, State, Way};
use crate::system::resident;

/// A restart makes room for as many states as the last search found, up to this many.
const MAX_EXPECTED_STATES: usize = 1 << 12;

/// A breadth-first search over pulls, macro pulls or pushes.
///
/// The caller drives it: while there is a [`next`](Self::next) state, one of the `expand` methods expands that state.
/// States are numbered as they are found, and a state's number is called its *place*.
#[derive(Default)]
pub(crate) struct StateSpace<const W: usize> {
    /// The states by place. Those from `expanded` on are the queue.
    tree: SearchTree<W>,
    nodes: Vec<Node>,
    expanded: usize,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The expansions on the path from a root, and the single pushes or pulls that they are made of.
    depth: u32,
    pushes: u32,
    /// Where the box that moved stands in the parent, and where it stands here.
    from: Cell,
    to: Cell,
}

impl<const W: usize> StateSpace<W> {
    /// Forgets all states, and starts a search from `roots`.
    pub fn restart(&mut self, roots: impl IntoIterator<Item = Position<W>>) {
        self.tree = SearchTree::new(roots, self.nodes.len().min(MAX_EXPECTED_STATES));
        self.nodes.clear();
        self.nodes.resize(self.tree.len(), Node::default());
        self.expanded = 0;
    }

    /// The next state to expand and its depth, unless none is left.
    #[inline]
    pub fn next(&self) -> Option<(Position<W>, u32)> {
        self.nodes.get(self.expanded).map(|node| (*self.tree.get(self.expanded), node.depth))
    }

    /// Expands the next state by single pulls.
    #[inline]
    pub fn expand(&mut self, floor: &Floor<W>) {
        self.expand_within(floor, Way::Pull, None, |_, _| {});
    }

    /// Expands the next state by single pulls or pushes, and only to states that `within` holds, if it is given.
    /// `each` is called for every successor, new or not, with its place and with the box's old and new cell.
    #[inline]
    pub fn expand_within(
        &mut self,
        floor: &Floor<W>,
        way: Way,
        within: Option<&Self>,
        mut each: impl FnMut(usize, (Cell, Cell)),
    ) {
        let position = *self.tree.get(self.expanded);
        for direction in Direction::ALL {
            let movable = match way {
                Way::Push => floor.pushable(&position, direction, &floor.cells),
                Way::Pull => floor.pullable(&position, direction),
            };
            for from in movable.iter() {
                let to = floor.step(from, direction);
                let player = if way == Way::Push { from } else { floor.step(to, direction) };
                let is_in = |space: &Self| {
                    let boxes = position.boxes.without(from).with(to);
                    space.tree.find(boxes.digest(), &boxes, player).is_ok()
                };
                if within.is_none_or(is_in) {
                    let reached = self.tree.step(floor, self.expanded, (from, to), player);
                    if let Reached::New(_) = reached {
                        self.add_node(from, to, 1);
                    }
                    let (Reached::New(place) | Reached::Known(place)) = reached;
                    each(place, (from, to));
                }
            }
        }
        self.expanded += 1;
    }

    /// Expands the next state by macro pulls, each of which takes a box any distance within `open`. Boxes outside
    /// `open` stay put.
    #[inline]
    pub fn expand_macro_pulls(&mut self, floor: &Floor<W>, router: &mut Router<W>, open: &CellSet<W>) {
        let position = *self.tree.get(self.expanded);
        for from in (floor.all_pullable(&position) & *open).iter() {
            router.explore(floor, Way::Pull, &position, from, open, |_| false);
            // The first landing is where the box already stands.
            for landing in &router.landings()[1..] {
                let Position { boxes, .. } = landing.position;
                if let Err(vacancy) = self.tree.find(boxes.digest(), &boxes, landing.position.player()) {
                    self.tree.insert(vacancy, landing.position, self.expanded);
                    self.add_node(from, landing.cell, landing.steps);
                }
            }
        }
        self.expanded += 1;
    }

    /// Describes a new successor of the state that is being expanded.
    #[inline(always)]
    fn add_node(&mut self, from: Cell, to: Cell, pushes: u32) {
        let parent = self.nodes[self.expanded];
        self.nodes.push(Node { depth: parent.depth + 1, pushes: parent.pushes + pushes, from, to });
    }

    /// The place of `position`, if it has been found.
    #[inline]
    pub fn place(&self, position: &Position<W>) -> Option<usize> {
        self.tree.number_of(position)
    }

    /// The expansions on the path from a root to the state at `place`.
    pub fn depth(&self, place: usize) -> u32 {
        self.nodes[place].depth
    }

    /// The states by place, each with its depth. The depths are in ascending order.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = (&Position<W>, u32)> + ExactSizeIterator {
        self.nodes.iter().enumerate().map(|(place, node)| (self.tree.get(place), node.depth))
    }

    /// After a search of pulls: the state at `place`, the macro pushes that lead from it to a root, and their pushes.
    pub fn solution(&self, place: usize) -> (State, Vec<MacroPush>, u32) {
        let undoing = |(child, parent): (usize, usize)| {
            let Node { from, to, .. } = self.nodes[child];
            MacroPush { from: to, to: from, player: self.tree.get(parent).player() }
        };
        let start = self.tree.get(place);
        let state = State { boxes: start.boxes.iter().collect(), player: start.player() };
        (state, self.tree.way_to_root(place).map(undoing).collect(), self.nodes[place].pushes)
    }

    pub fn bytes(&self) -> usize {
        self.tree.bytes() + resident(&self.nodes)
    }
}
