//! The best solution within a vicinity.
//!
//! It is a breadth-first search over pushes. A state has the player's exact cell, and keeps the fewest moves among the
//! paths that reach it with the fewest pushes.

use std::collections::hash_map::Entry;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::track::{Push, Track};
use super::vicinity::{FIRST_CAPACITY, Vicinity};
use crate::board::{Cell, Direction};
use crate::control::{Meter, Stop};
use crate::solve::effort::count_expansion;
use crate::solve::problem::Instance;

/// The memory to allow for a state, with room for the list and the hash table to double.
const BYTES_PER_STATE: usize = 3 * (size_of::<Node>() + 16);

/// In the array of walking distances: a wall or a box, and a free cell that has not been reached.
const BLOCKED: u16 = u16::MAX;
const UNREACHED: u16 = u16::MAX - 1;

#[derive(Clone, Copy)]
struct Node {
    /// The key of the boxes.
    key: u64,
    parent: u32,
    moves: u32,
    /// The last push. The player stands on the cell that its box has left.
    slot: u16,
    from: Cell,
    to: Cell,
    boxes_off_goal: u16,
}

struct Search<'a> {
    instance: &'a Instance<'a>,
    vicinity: &'a Vicinity,
    nodes: Vec<Node>,
    by_state: FxHashMap<(u64, Cell), u32>,
    /// The first node that has one push more than those which are being expanded.
    next_layer: usize,
    walks: Walks,
    is_goal: Vec<bool>,
}

/// The best solution whose arrangements are all in `vicinity`. There has to be one.
pub(super) fn shortest(instance: &Instance<'_>, vicinity: &Vicinity, meter: &mut Meter) -> Result<Track, Stop> {
    let start = instance.start;
    let root = Node {
        key: Cell::long_key_of(&start.boxes),
        parent: 0,
        moves: 0,
        slot: 0,
        from: start.player,
        to: start.boxes[0],
        boxes_off_goal: (start.boxes.len() - instance.maze.placed(start)) as u16,
    };
    let mut is_goal = vec![false; instance.maze.size()];
    for goal in instance.maze.goals() {
        is_goal[goal.index()] = true;
    }
    let walks = Walks::new(instance);
    let mut search = Search {
        instance,
        vicinity,
        nodes: vec![root],
        by_state: FxHashMap::with_capacity_and_hasher(FIRST_CAPACITY, FxBuildHasher),
        next_layer: 0,
        walks,
        is_goal,
    };
    // The boxes of the nodes of one layer, row after row, and the number of that layer's first node.
    let mut rows = start.boxes.clone();
    let mut first_in_rows = 0;
    let mut next_rows = Vec::new();
    let count = start.boxes.len();
    loop {
        let layer = search.next_layer..search.nodes.len();
        let solved = layer.clone().filter(|&number| search.nodes[number].boxes_off_goal == 0);
        if let Some(best) = solved.min_by_key(|&number| search.nodes[number].moves) {
            return Ok(search.track(best));
        }
        if layer.is_empty() {
            return Err(Stop::Exhausted);
        }
        search.next_layer = layer.end;
        next_rows.clear();
        for number in layer.clone() {
            let row_bytes = size_of::<Cell>() * (rows.capacity() + 2 * next_rows.capacity());
            count_expansion(meter, || vicinity.bytes() + BYTES_PER_STATE * search.nodes.len() + row_bytes)?;
            let node = search.nodes[number];
            let row = next_rows.len();
            next_rows.extend_from_slice(&rows[(node.parent as usize - first_in_rows) * count..][..count]);
            next_rows[row + usize::from(node.slot)] = node.to;
            search.expand(number, &next_rows[row..]);
        }
        std::mem::swap(&mut rows, &mut next_rows);
        first_in_rows = layer.start;
    }
}

impl Search<'_> {
    fn expand(&mut self, parent: usize, boxes: &[Cell]) {
        let Node { key, moves, from: player, boxes_off_goal, .. } = self.nodes[parent];
        let stride = self.instance.maze.stride();
        self.walks.restart(boxes, player);
        for (slot, &from) in boxes.iter().enumerate() {
            for direction in Direction::ALL {
                let to = from.step(direction, stride);
                let behind = from.step(direction.opposite(), stride);
                if !self.instance.is_live[to.index()] || self.walks.is_blocked(to) || self.walks.is_blocked(behind) {
                    continue;
                }
                let key = key ^ from.long_key() ^ to.long_key();
                if self.vicinity.contains(key)
                    && let Some(walk) = self.walks.distance_to(behind)
                {
                    let [leaves_goal, reaches_goal] = [from, to].map(|cell| u16::from(self.is_goal[cell.index()]));
                    let boxes_off_goal = boxes_off_goal + leaves_goal - reaches_goal;
                    let moves = moves + walk + 1;
                    self.add(Node { key, parent: parent as u32, moves, slot: slot as u16, from, to, boxes_off_goal });
                }
            }
        }
        self.walks.clear(boxes);
    }

    #[inline]
    fn add(&mut self, node: Node) {
        match self.by_state.entry((node.key, node.from)) {
            Entry::Vacant(vacant) => {
                vacant.insert(self.nodes.len() as u32);
                self.nodes.push(node);
            }
            Entry::Occupied(known) => {
                let known = *known.get() as usize;
                if known >= self.next_layer && node.moves < self.nodes[known].moves {
                    self.nodes[known] = node;
                }
            }
        }
    }

    fn track(&self, end: usize) -> Track {
        let mut pushes = Vec::new();
        let mut number = end;
        while number > 0 {
            let Node { slot, from, to, parent, .. } = self.nodes[number];
            pushes.push(Push { slot: slot.into(), from, to });
            number = parent as usize;
        }
        pushes.reverse();
        Track { pushes, moves: self.nodes[end].moves }
    }
}

/// A breadth-first search of the player's walks, which goes only as far as it is asked to.
struct Walks {
    stride: usize,
    distances: Vec<u16>,
    reached: Vec<Cell>,
    expanded: usize,
}

impl Walks {
    fn new(instance: &Instance<'_>) -> Self {
        let mut distances = vec![BLOCKED; instance.maze.size()];
        for cell in instance.maze.cells() {
            distances[cell.index()] = UNREACHED;
        }
        Self { stride: instance.maze.stride(), distances, reached: Vec::new(), expanded: 0 }
    }

    fn restart(&mut self, boxes: &[Cell], player: Cell) {
        for cell in boxes {
            self.distances[cell.index()] = BLOCKED;
        }
        self.distances[player.index()] = 0;
        self.reached.push(player);
        self.expanded = 0;
    }

    fn clear(&mut self, boxes: &[Cell]) {
        for cell in self.reached.iter().chain(boxes) {
            self.distances[cell.index()] = UNREACHED;
        }
        self.reached.clear();
    }

    #[inline]
    fn is_blocked(&self, cell: Cell) -> bool {
        self.distances[cell.index()] == BLOCKED
    }

    #[inline]
    fn distance_to(&mut self, wanted: Cell) -> Option<u32> {
        while self.distances[wanted.index()] == UNREACHED {
            let &cell = self.reached.get(self.expanded)?;
            self.expanded += 1;
            for direction in Direction::ALL {
                let next = cell.step(direction, self.stride);
                if self.distances[next.index()] == UNREACHED {
                    self.distances[next.index()] = self.distances[cell.index()] + 1;
                    self.reached.push(next);
                }
            }
        }
        Some(self.distances[wanted.index()].into())
    }
}
