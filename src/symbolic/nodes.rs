//! The nodes of all diagrams, each stored once.

use crate::state_space::Index;
use crate::system::{prefetch_at, reserve, resident};

/// The number of a node. It stands for a set of ways to fill the cells from the node's level on.
pub(crate) type Set = u32;

/// The empty set, and the set of the one way to fill no cells.
pub(super) const NOTHING: Set = 0;
pub(super) const END: Set = 1;

/// The values of a cell, as indices of a node's children.
pub(super) const EMPTY: usize = 0;
pub(super) const BOX: usize = 1;
pub(super) const PLAYER: usize = 2;

pub(super) type Children = [Set; 3];

/// A state has one player, so either all members of a node have the player, or none has.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Node {
    pub children: Children,
    /// A bit for each level from its own on at which some member has the player. In a node with no player it tells of boxes.
    /// The last bit stands for all later levels too.
    places: u32,
}

impl Node {
    /// Whether some member may have the player, or a box, so many levels further down.
    #[inline(always)]
    pub fn may_have_piece(self, distance: usize) -> bool {
        self.places >> distance.min(31) & 1 == 1
    }
}

pub(super) struct Nodes {
    nodes: Vec<Node>,
    index: Index,
    /// The numbers that can be used again, the highest first.
    free: Vec<Set>,
}

/// A hash of three numbers, whose high bits are its best.
#[inline(always)]
pub(super) fn hash([first, second, third]: [u32; 3]) -> u64 {
    let pair = (u64::from(first) | u64::from(second) << 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (pair ^ (pair >> 32) ^ u64::from(third)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}

impl Nodes {
    pub fn new() -> Self {
        Self { nodes: vec![Node::default(); 2], index: Index::new(), free: Vec::new() }
    }

    /// All numbers are below this.
    pub fn end(&self) -> usize {
        self.nodes.len()
    }

    pub fn in_use(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    /// A generous guess at the nodes that are made before the caller next looks at the memory.
    fn margin(&self) -> usize {
        (self.end() / 16).min(1 << 16)
    }

    /// Whether new nodes will soon need more memory.
    pub fn is_nearly_full(&self) -> bool {
        self.free.len() <= self.margin()
    }

    /// The memory held, and that which the index will need if it has to grow soon.
    pub fn bytes(&self) -> usize {
        let soon = self.end().max(self.in_use() + self.margin());
        resident(&self.nodes) + size_of::<Set>() * self.free.capacity() + self.index.bytes(soon)
    }

    #[inline(always)]
    pub fn get(&self, set: Set) -> Node {
        self.nodes[set as usize]
    }

    #[inline(always)]
    pub fn prefetch(&self, set: Set) {
        prefetch_at(&self.nodes, set as usize);
    }

    /// The node with these children. Its members have the player if `has_player`.
    #[inline(always)]
    pub fn make(&mut self, children: Children, has_player: bool) -> Set {
        if children == [NOTHING; 3] {
            return NOTHING;
        }
        let vacancy = match self.index.find(key_of(children), |number| self.nodes[number].children == children) {
            Ok(known) => return known as Set,
            Err(vacancy) => vacancy,
        };
        let below = self.get(children[EMPTY]).places | self.get(children[BOX]).places;
        let has_piece = children[if has_player { PLAYER } else { BOX }] != NOTHING;
        let node = Node { children, places: below << 1 | below & 1 << 31 | u32::from(has_piece) };
        let set = self.free.pop().unwrap_or_else(|| {
            reserve(&mut self.nodes, 1);
            self.nodes.push(node);
            self.nodes.len() as Set - 1
        });
        self.nodes[set as usize] = node;
        self.index.insert(vacancy, set as usize);
        set
    }

    /// Whether `set` has the member with these values.
    pub fn holds(&self, set: Set, values: &[u8]) -> bool {
        let child = |set: Set, &value: &u8| Some(self.get(set).children[value as usize]).filter(|&set| set != NOTHING);
        values.iter().try_fold(set, child) == Some(END)
    }

    /// Marks all nodes of `set`.
    pub fn mark(&self, set: Set, marks: &mut Marks) {
        if marks.insert(set) {
            let children = self.get(set).children;
            self.prefetch(children[BOX]);
            children.into_iter().for_each(|child| self.mark(child, marks));
        }
    }

    /// Frees the nodes that are not marked. The others keep their numbers.
    pub fn keep(&mut self, marks: &Marks) {
        /// The nodes whose places in the index are on their way to the cache.
        const AHEAD: usize = 16;
        self.index.clear();
        self.free.clear();
        for number in (END as usize + 1..self.nodes.len()).rev() {
            self.index.prefetch(key_of(self.nodes[number.saturating_sub(AHEAD)].children));
            if marks.contains(number as Set) {
                let vacancy = self.index.find(key_of(self.nodes[number].children), |_| false);
                self.index.insert(vacancy.expect_err("no node is wanted"), number);
            } else {
                self.free.push(number as Set);
            }
        }
    }
}

#[inline(always)]
fn key_of(children: Children) -> u32 {
    (hash(children) >> 32) as u32
}

/// A bit for each node.
pub(super) struct Marks(Vec<u64>);

impl Marks {
    /// Only [`NOTHING`] and [`END`] are marked.
    pub fn new(nodes: &Nodes) -> Self {
        let mut words = vec![0; nodes.end().div_ceil(64)];
        words[0] = 1 << NOTHING | 1 << END;
        Self(words)
    }

    #[inline(always)]
    pub fn contains(&self, set: Set) -> bool {
        self.0[set as usize / 64] >> (set % 64) & 1 == 1
    }

    /// Returns whether the mark is new.
    #[inline(always)]
    fn insert(&mut self, set: Set) -> bool {
        let is_new = !self.contains(set);
        self.0[set as usize / 64] |= 1 << (set % 64);
        is_new
    }
}
