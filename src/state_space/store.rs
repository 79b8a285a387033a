//! The transposition table of a large search: the states that it has generated, with the path to each.

use super::index::{Index, Vacancy};
use crate::board::{Cell, CellSet, MacroPush, Position, State, Way};
use crate::system::{prefetch_at, reserve, resident};

/// A stored state. States are numbered from 0 in the order in which they were generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A state whose boxes are written out in the store, so that its successors can refer to them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opened {
    row: u32,
    /// The Zobrist key of the boxes.
    key: u32,
}

impl Opened {
    /// States are also numbered in the order in which they are opened.
    #[inline(always)]
    pub fn number(self) -> usize {
        self.row as usize
    }

    /// The Zobrist key of the boxes after `change`. It is the same in every store.
    #[inline(always)]
    pub fn key_after(self, change: Change) -> u32 {
        change.apply_to(self.key)
    }
}

/// How a successor differs from an opened state: the box in `slot` has gone from `from` to `to`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub slot: usize,
    pub from: Cell,
    pub to: Cell,
}

impl Change {
    /// The Zobrist key of some boxes after this change, from their `key` before it.
    #[inline(always)]
    pub fn apply_to(self, key: u32) -> u32 {
        key ^ self.from.key() ^ self.to.key()
    }
}

/// A state, as the boxes of its parent's `row` with the one in `slot` moved to `to`.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Node {
    row: u32,
    slot: u16,
    to: Cell,
    player: Cell,
}

/// The owner of a row that holds a root's boxes.
const NOBODY: NodeId = NodeId(u32::MAX);

/// A closed set and a search tree in one.
///
/// Most states are generated and never expanded, so a state is ten bytes: its parent's row, the box that moved, and
/// the player's region. Only an expanded state gets a row of all its boxes.
pub(crate) struct StateStore {
    boxes: usize,
    nodes: Vec<Node>,
    /// The boxes of the opened states, one row after the other.
    rows: Vec<Cell>,
    /// For each row, the node whose boxes it holds.
    owners: Vec<NodeId>,
    index: Index,
}

impl StateStore {
    pub fn new(boxes: usize) -> Self {
        Self { boxes, nodes: Vec::new(), rows: Vec::new(), owners: Vec::new(), index: Index::new() }
    }

    /// Lets the store use the threads of the rayon pool that it is used in.
    pub fn grow_in_parallel(&mut self) {
        self.index.grows_in_parallel = true;
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The memory held, and that which the index will need if it has to grow soon.
    pub fn bytes(&self) -> usize {
        // A generous guess at the states there will be when the caller next looks at the memory.
        let soon = self.len() + (self.len() / 64).min(1 << 18) + 256 * self.boxes;
        resident(&self.nodes) + resident(&self.rows) + resident(&self.owners) + self.index.bytes(soon)
    }

    /// Adds a state that has no parent. Fails, like [`insert`](Self::insert), if it is known.
    pub fn insert_root<const W: usize>(&mut self, position: &Position<W>) -> Result<NodeId, NodeId> {
        let boxes: Vec<Cell> = position.boxes.iter().collect();
        let opened = self.add_row(NOBODY, &boxes, Cell::key_of(boxes.iter().copied()));
        let no_change = Change { slot: 0, from: boxes[0], to: boxes[0] };
        self.insert(opened, no_change, &position.boxes, position.player())
    }

    /// Starts fetching the part of the index that a search for boxes with this [key](Opened::key_after) will look at.
    #[inline(always)]
    pub fn prefetch_index(&self, key: u32) {
        self.index.prefetch(key);
    }

    /// Starts fetching the node that such a search is likely to find.
    #[inline(always)]
    pub fn prefetch_likely_node(&self, key: u32) {
        prefetch_at(&self.nodes, self.index.guess(key));
    }

    /// Starts fetching that node's row. The node should be in the cache by now.
    #[inline(always)]
    pub fn prefetch_likely_row(&self, key: u32) {
        self.prefetch_row(NodeId::new(self.index.guess(key)));
    }

    /// Starts fetching a node, which is the first of the two loads that reading its state takes.
    #[inline(always)]
    pub fn prefetch_node(&self, id: NodeId) {
        prefetch_at(&self.nodes, id.index());
    }

    /// Starts fetching a node's row of boxes. The node itself should be in the cache by now.
    #[inline(always)]
    pub fn prefetch_row(&self, id: NodeId) {
        let first = self.nodes[id.index()].row as usize * self.boxes;
        prefetch_at(&self.rows, first);
        prefetch_at(&self.rows, first + self.boxes - 1);
    }

    /// Adds a successor of `parent`, or fails with the node that already holds it.
    /// `player` is the cell that [stands for](Position::player) the player's region.
    #[inline(always)]
    pub fn insert<const W: usize>(
        &mut self,
        parent: Opened,
        change: Change,
        boxes: &CellSet<W>,
        player: Cell,
    ) -> Result<NodeId, NodeId> {
        self.insert_unless(parent.key_after(change), parent, change, player, |store, id| store.holds(id, boxes, player))
    }

    /// Like [`insert`](Self::insert), for a caller that has the successor's `key`, and tells whether a node `is_it`.
    #[inline(always)]
    pub fn insert_unless(
        &mut self,
        key: u32,
        parent: Opened,
        change: Change,
        player: Cell,
        is_it: impl Fn(&Self, NodeId) -> bool,
    ) -> Result<NodeId, NodeId> {
        let vacant = match self.probe(key, is_it) {
            Ok(known) => return Err(known),
            Err(vacant) => vacant,
        };
        reserve(&mut self.nodes, 1);
        self.nodes.push(Node { row: parent.row, slot: change.slot as u16, to: change.to, player });
        self.index.insert(vacant, self.len() - 1);
        Ok(NodeId::new(self.len() - 1))
    }

    /// The node that holds a state, whose boxes have the [key](Opened::key_after) `key`.
    #[inline]
    pub fn find<const W: usize>(&self, key: u32, boxes: &CellSet<W>, player: Cell) -> Option<NodeId> {
        self.probe(key, |store, id| store.holds(id, boxes, player)).ok()
    }

    /// Makes a known node the successor of another parent, by which it is reached sooner.
    pub fn adopt(&mut self, id: NodeId, parent: Opened, change: Change) {
        let node = &mut self.nodes[id.index()];
        *node = Node { row: parent.row, slot: change.slot as u16, to: change.to, player: node.player };
    }

    /// The node that holds a state, or else the vacant entry of the index where it belongs.
    #[inline(always)]
    fn probe(&self, key: u32, is_it: impl Fn(&Self, NodeId) -> bool) -> Result<NodeId, Vacancy> {
        self.index
            .find(
                key,
                #[inline(always)]
                |number| is_it(self, NodeId::new(number)),
            )
            .map(NodeId::new)
    }

    /// Whether a node is the state of `boxes` and `player`.
    #[inline(always)]
    pub fn holds<const W: usize>(&self, id: NodeId, boxes: &CellSet<W>, player: Cell) -> bool {
        let node = self.nodes[id.index()];
        if node.player != player || !boxes.contains(node.to) {
            return false;
        }
        // Of the parent's boxes, only the one that moved may be missing. Counting needs no branch for each box.
        let row = self.row(node.row);
        let missing = row.iter().filter(|&&cell| !boxes.contains(cell)).count();
        missing == usize::from(!boxes.contains(row[usize::from(node.slot)]))
    }

    #[inline(always)]
    fn row(&self, row: u32) -> &[Cell] {
        &self.rows[row as usize * self.boxes..][..self.boxes]
    }

    #[inline(always)]
    fn add_row(&mut self, owner: NodeId, boxes: &[Cell], key: u32) -> Opened {
        reserve(&mut self.rows, boxes.len());
        self.rows.extend_from_slice(boxes);
        self.owners.push(owner);
        Opened { row: self.owners.len() as u32 - 1, key }
    }

    /// Writes a node's state into `state`.
    #[inline]
    pub fn read(&self, id: NodeId, state: &mut State) {
        state.boxes.clear();
        state.player = self.append_boxes(id, &mut state.boxes);
    }

    /// Appends the cells of a node's boxes, and returns that of its player.
    #[inline]
    pub fn append_boxes(&self, id: NodeId, cells: &mut Vec<Cell>) -> Cell {
        let node = self.nodes[id.index()];
        let first = cells.len();
        cells.extend_from_slice(self.row(node.row));
        cells[first + usize::from(node.slot)] = node.to;
        node.player
    }

    pub fn state(&self, id: NodeId) -> State {
        let mut state = State { boxes: Vec::new(), player: Cell::default() };
        self.read(id, &mut state);
        state
    }

    /// Makes a node, whose `state` was just [read](Self::read), ready to have successors.
    #[inline]
    pub fn open(&mut self, id: NodeId, state: &State) -> Opened {
        self.open_with_key(id, state, Cell::key_of(state.boxes.iter().copied()))
    }

    /// Like [`open`](Self::open), for a caller that knows the Zobrist key of the boxes.
    #[inline(always)]
    pub fn open_with_key(&mut self, id: NodeId, state: &State, key: u32) -> Opened {
        self.add_row(id, &state.boxes, key)
    }

    /// The slot of the box whose move led to a node.
    pub fn moved(&self, id: NodeId) -> usize {
        self.nodes[id.index()].slot.into()
    }

    /// The [number](Opened::number) of a node's parent. For a root it is one that no opened state has.
    #[inline(always)]
    pub fn parent_number(&self, id: NodeId) -> usize {
        self.nodes[id.index()].row as usize
    }

    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        let owner = self.owners[self.nodes[id.index()].row as usize];
        (owner != NOBODY).then_some(owner)
    }

    /// The pushes along the path between a root and `id`: from the root if the search pushed, else towards it.
    pub fn macro_pushes(&self, id: NodeId, way: Way) -> Vec<MacroPush> {
        let mut macro_pushes = Vec::new();
        let mut child = id;
        while let Some(parent) = self.parent(child) {
            let node = self.nodes[child.index()];
            let earlier = self.row(node.row)[usize::from(node.slot)];
            macro_pushes.push(match way {
                Way::Push => MacroPush { from: earlier, to: node.to, player: node.player },
                Way::Pull => MacroPush { from: node.to, to: earlier, player: self.nodes[parent.index()].player },
            });
            child = parent;
        }
        if way == Way::Push {
            macro_pushes.reverse();
        }
        macro_pushes
    }
}
