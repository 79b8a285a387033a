//! The breadth-first search over pulls.
//!
//! An *arrangement* is where the boxes stand. A *node* is an arrangement with all the regions of the player in which it first
//! turns up at one depth, which is nearly always one region.

use super::grid::{Bits, Grid};
use crate::system::{at_least, prefetch_at, vectorized};

/// The nodes that are flooded together.
const LANES: usize = 8;

/// The hash table starts with two to the power of this many entries.
const FIRST_BITS: u32 = 12;
const MOST_KEPT_BITS: u32 = 14;

#[derive(Default)]
pub(crate) struct SmallSpace<B> {
    pub grid: Grid<B>,
    /// The nodes in the order of their depths, as parallel lists.
    boxes: Vec<B>,
    reach: Vec<B>,
    slots: Vec<u32>,
    /// For each node, one more than the number of the node before it with the same arrangement, or 0.
    earlier: Vec<u32>,
    /// The first node of each depth.
    layers: Vec<u32>,
    /// Open addressing with linear probing. Only the first `1 << bits` entries are in use, and all others are empty.
    table: Vec<Entry<B>>,
    bits: u32,
    /// The boxes of nodes, each with those of them that can be pulled in one direction.
    pullable: Vec<(B, B)>,
    /// The boxes and the player after each pull of the last layer.
    pulled: Vec<(B, B)>,
    /// The slots of the next layer's nodes.
    queue: Vec<u32>,
}

/// Its alignment keeps a narrow entry within one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Entry<B> {
    /// An entry with no boxes is empty.
    boxes: B,
    /// The squares of the player in all nodes of the arrangement.
    seen: B,
    /// Further squares that pulls into the next layer have ended on.
    fresh: B,
    /// One more than the number of its last node.
    last: u32,
}

impl<B: Bits> SmallSpace<B> {
    /// Forgets all states, and begins with the solved ones of `grid`.
    pub fn restart(&mut self, grid: Grid<B>) {
        self.clear_table();
        self.grid = grid;
        // Mazes that follow each other are alike, so a table that has grown would have to grow again.
        self.bits = self.bits.clamp(FIRST_BITS, MOST_KEPT_BITS);
        self.table.resize(self.table.len().max(1 << self.bits), Entry::default());
        let slot = slot_of(&self.table[..1 << self.bits], self.bits, grid.goals);
        let free = grid.floor & !grid.goals;
        self.table[slot] = Entry { boxes: grid.goals, seen: free, fresh: B::NONE, last: 1 };
        for (list, first) in [(&mut self.boxes, grid.goals), (&mut self.reach, free)] {
            list.clear();
            list.push(first);
        }
        for (list, first) in [(&mut self.slots, slot as u32), (&mut self.earlier, 0), (&mut self.layers, 0)] {
            list.clear();
            list.push(first);
        }
    }

    fn clear_table(&mut self) {
        for &slot in &self.slots {
            self.table[slot as usize] = Entry::default();
        }
    }

    pub fn len(&self) -> usize {
        self.boxes.len()
    }

    /// The depth of the last layer, which is the next to be expanded, and the number of its nodes.
    pub fn last_layer(&self) -> (u32, usize) {
        let depth = self.layers.len() - 1;
        (depth as u32, self.len() - self.layers[depth] as usize)
    }

    /// The nodes of one depth, each as its boxes and the squares of the player.
    pub fn layer(&self, depth: u32) -> impl DoubleEndedIterator<Item = (B, B)> {
        let end = self.layers.get(depth as usize + 1).map_or(self.len(), |&end| end as usize);
        let nodes = self.layers[depth as usize] as usize..end;
        self.boxes[nodes.clone()].iter().copied().zip(self.reach[nodes].iter().copied())
    }

    /// Whether the state with the player on `square` needs `depth` pushes.
    #[inline(always)]
    pub(super) fn has_depth(&self, boxes: B, square: B, depth: u32) -> bool {
        let table = &self.table[..1 << self.bits];
        let mut next = table[slot_of(table, self.bits, boxes)].last;
        let (first, end) = (self.layers[depth as usize], self.layers[depth as usize + 1]);
        while next > end {
            next = self.earlier[next as usize - 1];
        }
        next > first && self.reach[next as usize - 1] & square != B::NONE
    }

    /// The memory that it holds, and about what the next layer adds.
    pub fn bytes(&self) -> usize {
        let entries = self.table.len().max(8 * (self.len() + 2 * self.last_layer().1));
        entries * size_of::<Entry<B>>() + 2 * self.len() * (2 * size_of::<B>() + 12)
    }

    /// The pulls that can be made in the last layer.
    #[inline(always)]
    fn count_pulls(&self) -> usize {
        let first = self.layers[self.layers.len() - 1] as usize;
        let pulls = |(&boxes, &reach)| {
            (0..4).map(|back| self.grid.pullable(boxes, reach, back ^ 2).count() as usize).sum::<usize>()
        };
        self.boxes[first..].iter().zip(&self.reach[first..]).map(pulls).sum()
    }

    /// Adds the next layer, which may be empty.
    pub fn expand_layer(&mut self) {
        vectorized(
            #[inline(always)]
            || {
                self.make_room(self.count_pulls());
                let first = self.len();
                let mut pulls = self.pull_all::<0>(0);
                pulls = self.pull_all::<1>(pulls);
                pulls = self.pull_all::<2>(pulls);
                pulls = self.pull_all::<3>(pulls);
                let queued = self.enter(pulls);
                self.layers.push(first as u32);
                self.add_nodes(queued);
                self.flood_from(first);
            },
        );
    }

    /// Keeps the table so empty that a probe seldom meets another arrangement.
    fn make_room(&mut self, pulls: usize) {
        let wanted = (self.len() + pulls + 1).max(4 * self.len());
        let nodes = self.last_layer().1;
        at_least(&mut self.queue, pulls + 1);
        at_least(&mut self.pulled, pulls);
        at_least(&mut self.pullable, nodes);
        if wanted <= 1 << self.bits {
            return;
        }
        self.clear_table();
        self.bits = wanted.next_power_of_two().ilog2();
        self.table.resize(self.table.len().max(1 << self.bits), Entry::default());
        let table = &mut self.table[..1 << self.bits];
        for (node, (&boxes, &reach)) in self.boxes.iter().zip(&self.reach).enumerate() {
            if let Some(&later) = self.boxes.get(node + 16) {
                prefetch_at(table, home_slot(self.bits, later));
            }
            let slot = slot_of(table, self.bits, boxes);
            table[slot] = Entry { boxes, seen: table[slot].seen | reach, fresh: B::NONE, last: node as u32 + 1 };
            self.slots[node] = slot as u32;
        }
    }

    /// Makes all pulls of the last layer in one direction, starts loading their entries, and returns the pulls so far. Lists
    /// are filtered by writing every item, and stepping on only past those that stay.
    #[inline(always)]
    fn pull_all<const DIRECTION: usize>(&mut self, mut pulls: usize) -> usize {
        let grid = self.grid;
        let first = self.layers[self.layers.len() - 1] as usize;
        let (pullable, pulled) = (&mut self.pullable[..], &mut self.pulled[..]);
        let (table, bits) = (&self.table[..], self.bits);
        let mut count = 0;
        for (&boxes, &reach) in self.boxes[first..].iter().zip(&self.reach[first..]) {
            let movable = grid.pullable(boxes, reach, DIRECTION);
            pullable[count] = (boxes, movable);
            count += usize::from(movable != B::NONE);
        }
        // Each pass pulls one box of each node.
        while count > 0 {
            for index in 0..std::mem::take(&mut count) {
                let (boxes, movable) = pullable[index];
                let from = movable.lowest();
                pullable[count] = (boxes, movable ^ from);
                count += usize::from(movable != from);

                let to = grid.step(from, DIRECTION);
                let after = boxes ^ from ^ to;
                prefetch_at(table, home_slot(bits, after));
                pulled[pulls] = (after, grid.step(to, DIRECTION));
                pulls += 1;
            }
        }
        pulls
    }

    /// Notes the pulls in the table, and queues the slots of those that lead to new states. Returns how many these are.
    #[inline(always)]
    fn enter(&mut self, pulls: usize) -> usize {
        let (table, bits, queue) = (&mut self.table[..1 << self.bits], self.bits, &mut self.queue[..]);
        let mut queued = 0;
        for &(boxes, player) in &self.pulled[..pulls] {
            let slot = slot_of(table, bits, boxes);
            let entry = &mut table[slot];
            let was_waiting = entry.fresh != B::NONE;
            entry.boxes = boxes;
            entry.fresh = entry.fresh | player & !entry.seen;
            queue[queued] = slot as u32;
            queued += usize::from(was_waiting != (entry.fresh != B::NONE));
        }
        queued
    }

    #[inline(always)]
    fn add_nodes(&mut self, queued: usize) {
        let first = self.len();
        let queue = &self.queue[..queued];
        let table = &mut self.table[..];
        self.slots.extend_from_slice(queue);
        self.boxes.extend(queue.iter().map(|&slot| table[slot as usize].boxes));
        self.reach.extend(queue.iter().map(|&slot| std::mem::take(&mut table[slot as usize].fresh)));
        let numbered = queue.iter().enumerate();
        self.earlier.extend(
            numbered.map(|(at, &slot)| std::mem::replace(&mut table[slot as usize].last, (first + at) as u32 + 1)),
        );
    }

    /// Spreads the players of the nodes from `first` on over their regions.
    #[inline(always)]
    fn flood_from(&mut self, first: usize) {
        let (grid, count) = (self.grid, self.len());
        let padded = first + (count - first).next_multiple_of(LANES);
        self.boxes.resize(padded, B::NONE);
        self.reach.resize(padded, B::NONE);
        let (all_boxes, _) = self.boxes[first..].as_chunks::<LANES>();
        let (all_reaches, _) = self.reach[first..].as_chunks_mut::<LANES>();
        for (boxes, reaches) in all_boxes.iter().zip(all_reaches) {
            let mut reach = *reaches;
            loop {
                let mut change = B::NONE;
                for lane in 0..LANES {
                    let grow = |reach: B| reach | grid.around(reach) & !boxes[lane];
                    let before = grow(grow(grow(reach[lane])));
                    reach[lane] = grow(before);
                    change = change | reach[lane] ^ before;
                }
                if change == B::NONE {
                    break;
                }
            }
            *reaches = reach;
        }
        self.boxes.truncate(count);
        self.reach.truncate(count);
        for (&slot, &reach) in self.slots[first..].iter().zip(&self.reach[first..]) {
            let entry = &mut self.table[slot as usize];
            entry.seen = entry.seen | reach;
        }
    }
}

/// Where the probes for `boxes` begin.
#[inline(always)]
fn home_slot<B: Bits>(bits: u32, boxes: B) -> usize {
    (boxes.hash() >> (64 - bits)) as usize
}

/// The slot that has `boxes`, or else the empty one in which they belong.
#[inline(always)]
fn slot_of<B: Bits>(table: &[Entry<B>], bits: u32, boxes: B) -> usize {
    let mut slot = home_slot(bits, boxes);
    // All arrangements have equally many boxes, so only another one has a box that these lack.
    while table[slot].boxes & !boxes != B::NONE {
        slot = (slot + 1) & (table.len() - 1);
    }
    slot
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::board::{Floor, Maze, State, Way, prove_pushes};
    use crate::state_space::BreadthFirst;
    use crate::support::random;

    /// Compares the depth of every state with that of the plain search, and solves the deepest.
    fn check<B: Bits>(text: &str, space: &mut SmallSpace<B>) {
        let maze = Maze::of(&text.parse().unwrap()).unwrap();
        let floor = Floor::<4>::new(&maze);
        let mut plain = BreadthFirst::new(floor.solved(), 0);
        while plain.next().is_some() {
            plain.expand(&floor, Way::Pull, None);
        }
        let grid = Grid::new(&maze);
        let state_of = |boxes: B, player| State {
            boxes: boxes.squares().map(|one| grid.cell(one)).collect(),
            player: grid.cell(player),
        };
        space.restart(grid);
        let mut depths = HashMap::new();
        while let (depth, 1..) = space.last_layer() {
            for (boxes, reach) in space.layer(depth) {
                for player in reach.squares() {
                    let place = plain.number_of(&floor.position_of(&state_of(boxes, player))).unwrap();
                    assert_eq!(*depths.entry(place).or_insert(depth), plain.depth(place), "\n{text}");
                }
            }
            space.expand_layer();
        }
        assert_eq!(depths.len(), plain.len(), "\n{text}");

        let depth = space.last_layer().0 - 1;
        let (boxes, reach) = space.layer(depth).next().unwrap();
        let mut pushes = space.solution(boxes, reach.lowest(), depth).into_iter().map(|push| (push.from, push.to));
        assert_eq!(prove_pushes(&maze, &state_of(boxes, reach), &mut pushes).pushes() as u32, depth);
    }

    #[test]
    fn it_finds_what_the_plain_search_finds() {
        let (mut narrow, mut wide) = (SmallSpace::<u64>::default(), SmallSpace::<u128>::default());
        let open_room = "########\n#      #\n# .$.$ #\n# $.$. #\n#  @   #\n#      #\n#      #\n########";
        check(open_room, &mut narrow);
        assert!(narrow.bits > FIRST_BITS, "the table never grew");
        for seed in 0..30 {
            check(&random::level_of_size(seed, 8, 8, 1..=3), &mut narrow);
            check(&random::level_of_size(seed, 13, 9, 1..=2), &mut wide);
        }
    }
}
