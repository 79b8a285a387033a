//! The whole state space of a small puzzle, by breadth-first search.

use rustc_hash::FxHashMap;

use crate::board::{Cell, CellSet, Direction, Floor, MacroPush, Position, Router, State, Way};
use crate::system::resident;

/// A restart keeps room for four times the states of the last search, taken to be at least this many.
const MIN_KEPT_STATES: usize = 1024;

/// What identifies a state: the boxes, and the normalised place of the player.
type Key<const W: usize> = (CellSet<W>, Cell);

#[inline(always)]
fn key<const W: usize>(position: &Position<W>) -> Key<W> {
    (position.boxes, position.player())
}

/// A breadth-first search over pulls, macro pulls or pushes, with its memory kept between puzzles.
///
/// The caller drives it: while there is a [`next`](Self::next) state, one of the `expand` methods expands that state.
/// States are numbered as they are found, and a state's number is called its *place*.
#[derive(Default)]
pub(crate) struct StateSpace<const W: usize> {
    /// The states by place. Those from `expanded` on are the queue.
    nodes: Vec<Node<W>>,
    places: FxHashMap<Key<W>, u32>,
    expanded: usize,
}

#[derive(Clone, Copy)]
struct Node<const W: usize> {
    position: Position<W>,
    parent: u32,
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
        // Clearing takes time by the capacity, which one large puzzle would raise for all that follow.
        self.places.clear();
        self.places.shrink_to(4 * self.nodes.len().max(MIN_KEPT_STATES));
        self.nodes.clear();
        self.nodes.extend(roots.into_iter().map(|position| Node {
            position,
            parent: 0,
            depth: 0,
            pushes: 0,
            from: Cell::default(),
            to: Cell::default(),
        }));
        self.places.extend(self.nodes.iter().map(|node| key(&node.position)).zip(0..));
        self.expanded = 0;
    }

    /// The next state to expand and its depth, unless none is left.
    #[inline]
    pub fn next(&self) -> Option<(Position<W>, u32)> {
        self.nodes.get(self.expanded).map(|node| (node.position, node.depth))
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
        let position = self.nodes[self.expanded].position;
        for direction in Direction::ALL {
            let movable = match way {
                Way::Push => floor.pushable(&position, direction, &floor.cells),
                Way::Pull => floor.pullable(&position, direction),
            };
            for from in movable.iter() {
                let to = floor.step(from, direction);
                let player = if way == Way::Push { from } else { floor.step(to, direction) };
                let successor = floor.after(&position, from, to, player);
                if within.is_none_or(|within| within.place(&successor).is_some()) {
                    let place = self.add(successor, from, to, 1);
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
        let position = self.nodes[self.expanded].position;
        for from in (floor.all_pullable(&position) & *open).iter() {
            router.explore(floor, Way::Pull, &position, from, open, |_| false);
            // The first landing is where the box already stands.
            for landing in &router.landings()[1..] {
                self.add(landing.position, from, landing.cell, landing.steps);
            }
        }
        self.expanded += 1;
    }

    /// Adds a successor of the state that is being expanded, unless it is known. Returns its place.
    #[inline(always)]
    fn add(&mut self, position: Position<W>, from: Cell, to: Cell, pushes: u32) -> usize {
        let fresh = self.nodes.len() as u32;
        let place = *self.places.entry(key(&position)).or_insert(fresh);
        if place == fresh {
            let parent = &self.nodes[self.expanded];
            let depth = parent.depth + 1;
            let pushes = parent.pushes + pushes;
            self.nodes.push(Node { position, parent: self.expanded as u32, depth, pushes, from, to });
        }
        place as usize
    }

    /// The place of `position`, if it has been found.
    #[inline]
    pub fn place(&self, position: &Position<W>) -> Option<usize> {
        self.places.get(&key(position)).map(|&place| place as usize)
    }

    /// The expansions on the path from a root to the state at `place`.
    pub fn depth(&self, place: usize) -> u32 {
        self.nodes[place].depth
    }

    /// The states by place, each with its depth. The depths are in ascending order.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = (&Position<W>, u32)> + ExactSizeIterator {
        self.nodes.iter().map(|node| (&node.position, node.depth))
    }

    /// After a search of pulls: the state at `place`, the macro pushes that lead from it to a root, and their pushes.
    pub fn solution(&self, place: usize) -> (State, Vec<MacroPush>, u32) {
        let start = &self.nodes[place];
        let mut macro_pushes = Vec::new();
        let mut node = start;
        while node.depth > 0 {
            let parent = &self.nodes[node.parent as usize];
            macro_pushes.push(MacroPush { from: node.to, to: node.from, player: parent.position.player() });
            node = parent;
        }
        let state = State { boxes: start.position.boxes.iter().collect(), player: start.position.player() };
        (state, macro_pushes, start.pushes)
    }

    /// The memory held, with room for the hash table to double while its old buckets are still there.
    pub fn bytes(&self) -> usize {
        resident(&self.nodes) + 4 * self.places.capacity() * (size_of::<Key<W>>() + 1)
    }
}
