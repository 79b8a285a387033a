//! Making and joining sets, counting the work, and freeing the nodes that are no longer needed.

use std::ops::Range;

use super::cache::Cache;
use super::events::{Events, Half};
use super::nodes::{BOX, Children, EMPTY, END, Marks, NOTHING, Nodes, PLAYER, Set};
use super::order::CellOrder;
use super::tracing::Firing;
use crate::board::{Cell, Maze, State, Way};
use crate::control::Stop;
use crate::system::{HUGE_PAGE, resident};

/// The work between two pauses.
const WORK_PER_PAUSE: u64 = 256;

/// The cache grows so that it has an entry for so many units of work. Saturation takes exponential time if it forgets too much.
const WORK_PER_ENTRY: u64 = 2;

/// Nodes are first freed when there are so many, and again when those that were left have multiplied by the second number.
const FIRST_COLLECTION: usize = 1 << 23;
const GROWTH_TO_COLLECTION: usize = 3;

/// The kinds of operation in the cache. Firing has the number of its event. It and closing are [marked](Sets::kind) with a half.
const UNION: u32 = u32::MAX;
pub(super) const CLOSURE: u32 = u32::MAX / 2 - 1;

/// The nodes or the entries of the cache that a pass over all of them visits in one unit of work.
const VISITS_PER_WORK: usize = 16;

/// What a computation has taken so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    /// One unit is an operation on one node whose result was not known. It is the same on every machine.
    pub work: u64,
    /// The memory that is held, or is about to be.
    pub bytes: usize,
    /// The closures under one half of the events that have been finished.
    pub phases: u32,
    /// Whether the memory limit has made it forget results, so that it has done more work than it would have.
    pub was_short_of_memory: bool,
}

/// Is called after each short stretch of work. It returns the memory limit, or the reason to stop.
type Pause<'a> = &'a mut dyn FnMut(Usage) -> Result<usize, Stop>;

/// The sets of states of one maze.
pub(crate) struct Sets<'a> {
    pub(super) order: &'a CellOrder,
    pub(super) events: Events,
    pub(super) nodes: Nodes,
    pub(super) cache: Cache,
    /// The children of the node that is being made at each level. These sets and those below are never freed.
    pub(super) unfinished: Vec<Children>,
    pub(super) firings: Vec<Firing>,
    pub(super) kept: Vec<Set>,
    pub(super) usage: Usage,
    pause: Pause<'a>,
    next_pause: u64,
    memory_limit: usize,
    /// Once this is set, every operation returns at once, and its result means nothing.
    pub(super) stop: Option<Stop>,
    /// The half whose events are being fired, and its levels.
    half: Half,
    pub(super) open_levels: Range<usize>,
    /// The nodes that were still needed when some were last freed, and the number at which that is done again.
    survivors: usize,
    next_collection: usize,
}

impl<'a> Sets<'a> {
    /// Its closures move boxes in this `way`, and only between cells that are live.
    pub fn new(maze: &Maze, order: &'a CellOrder, is_live: &[bool], way: Way, pause: Pause<'a>) -> Self {
        Self {
            order,
            events: Events::new(maze, order, is_live, way),
            nodes: Nodes::new(),
            cache: Cache::new(),
            unfinished: vec![[NOTHING; 3]; maze.cells().len()],
            firings: Vec::new(),
            kept: Vec::new(),
            usage: Usage::default(),
            pause,
            next_pause: 0,
            memory_limit: usize::MAX,
            stop: None,
            half: Half::Lower,
            open_levels: 0..0,
            survivors: 0,
            next_collection: FIRST_COLLECTION,
        }
    }

    /// The states that have so many `boxes`, all on `cells`, and the player anywhere else.
    pub fn with_boxes_on(&mut self, cells: &[Cell], boxes: usize) -> Result<Set, Stop> {
        // For each number of boxes, the ways to fill the levels so far: without the player, and with.
        let mut below = vec![[NOTHING; 2]; boxes + 1];
        below[0][0] = END;
        // Only the numbers that the cells above can make up to `boxes` are needed.
        let mut cells_above = cells.len();
        for cell in self.order.cells().iter().rev() {
            let may_have_box = cells.contains(cell);
            cells_above -= usize::from(may_have_box);
            for count in (boxes.saturating_sub(cells_above)..=boxes).rev() {
                let with_box = if may_have_box && count > 0 { below[count - 1] } else { [NOTHING; 2] };
                let [without_player, with_player] = below[count];
                below[count] = [
                    self.nodes.make([without_player, with_box[0], NOTHING], false),
                    self.nodes.make([with_player, with_box[1], without_player], true),
                ];
            }
            self.usage.work += 1 + (cells_above / VISITS_PER_WORK) as u64;
            self.report()?;
        }
        self.kept.push(below[boxes][1]);
        Ok(below[boxes][1])
    }

    /// From now on, sets are closed under the events of `half`.
    pub(super) fn choose(&mut self, half: Half) {
        (self.half, self.open_levels) = (half, self.events.levels_of(half));
    }

    /// The kind of an `operation` in the cache, for one whose result depends on the half.
    #[inline(always)]
    pub(super) fn kind(&self, operation: u32) -> u32 {
        2 * operation + self.half as u32
    }

    /// Makes it free nodes as soon as it can, so that tests on small mazes meet that too.
    #[cfg(test)]
    pub(super) fn collect_early(&mut self) {
        self.next_collection = 0;
    }

    /// The value of each level in `state`.
    pub(super) fn values(&self, state: &State) -> Vec<u8> {
        let mut values = vec![EMPTY as u8; self.order.cells().len()];
        state.boxes.iter().for_each(|&cell| values[self.order.level(cell)] = BOX as u8);
        values[self.order.level(state.player)] = PLAYER as u8;
        values
    }

    /// The union of two sets of one level whose members have no player.
    #[inline(always)]
    pub(super) fn union(&mut self, one: Set, other: Set) -> Set {
        let (low, high) = (one.min(other), one.max(other));
        if low == NOTHING || low == high { high } else { self.union_of_nodes(low, high) }
    }

    fn union_of_nodes(&mut self, low: Set, high: Set) -> Set {
        self.nodes.prefetch(low);
        self.nodes.prefetch(high);
        if let Some(known) = self.cache.get([low, high, UNION]) {
            return known;
        }
        self.usage.work += 1;
        // Nothing keeps the parts of an unfinished union, so no node may be freed here.
        if self.usage.work >= self.next_pause && !self.rest(false) {
            return high;
        }
        let (one, other) = (self.nodes.get(low).children, self.nodes.get(high).children);
        if one[BOX] != other[BOX] {
            self.cache.prefetch([one[BOX].min(other[BOX]), one[BOX].max(other[BOX]), UNION]);
            self.nodes.prefetch(one[BOX]);
            self.nodes.prefetch(other[BOX]);
        }
        let children = [self.union(one[EMPTY], other[EMPTY]), self.union(one[BOX], other[BOX]), NOTHING];
        let union = match children {
            _ if children == one => low,
            _ if children == other => high,
            _ => self.nodes.make(children, false),
        };
        self.cache.put([low, high, UNION], union);
        union
    }

    /// Counts one unit of work, and returns whether to go on. Nodes may be freed here, so every set that is in use has to be
    /// reachable from `unfinished`, `firings` or `kept`.
    #[inline(always)]
    #[must_use]
    pub(super) fn spend(&mut self) -> bool {
        self.usage.work += 1;
        self.usage.work < self.next_pause || self.rest(true)
    }

    /// Sees to the memory, and pauses. Returns whether to go on.
    #[cold]
    fn rest(&mut self, may_free: bool) -> bool {
        if self.stop.is_some() {
            return false;
        }
        let in_use = self.nodes.in_use();
        if may_free && in_use > self.next_collection {
            self.collect_garbage(true);
        } else if may_free
            && self.bytes() > self.memory_limit / 8 * 7
            && self.nodes.is_nearly_full()
            && in_use > self.survivors / 4 * 5
        {
            self.usage.was_short_of_memory = true;
            self.collect_garbage(false);
        }
        if self.usage.work > WORK_PER_ENTRY * self.cache.len() as u64 {
            // The nodes have to be able to grow too.
            if self.bytes() + 2 * self.cache.bytes() <= self.memory_limit {
                self.cache.grow();
            } else {
                self.usage.was_short_of_memory = true;
            }
        }
        self.stop = self.report().err();
        self.stop.is_none()
    }

    /// The large arrays, and a generous allowance for the marks, the stack and all else.
    fn bytes(&self) -> usize {
        let large = self.nodes.bytes() + self.cache.bytes() + resident(&self.firings);
        large + self.nodes.end() / 8 + (large / 4).min(HUGE_PAGE)
    }

    /// Pauses once for each stretch of work since the last time.
    fn report(&mut self) -> Result<(), Stop> {
        while self.next_pause <= self.usage.work {
            let usage = Usage { work: self.next_pause, bytes: self.bytes(), ..self.usage };
            self.memory_limit = (self.pause)(usage)?;
            self.next_pause += WORK_PER_PAUSE;
        }
        Ok(())
    }

    /// Frees the nodes that no set in use has. If it `keeps_results`, the cached results of those sets count as in use too.
    fn collect_garbage(&mut self, keeps_results: bool) {
        let mut marks = Marks::new(&self.nodes);
        let of_firings = self.firings.iter().flat_map(|firing| [firing.source, firing.target]);
        for set in self.unfinished.iter().flatten().chain(&self.kept).copied().chain(of_firings) {
            self.nodes.mark(set, &mut marks);
        }
        self.cache.retain(|one, other, result| {
            let has_operands = marks.contains(one) && marks.contains(other);
            if has_operands && keeps_results {
                self.nodes.mark(result, &mut marks);
            }
            has_operands && marks.contains(result)
        });
        self.nodes.keep(&marks);
        self.survivors = self.nodes.in_use();
        self.next_collection = self.next_collection.max(GROWTH_TO_COLLECTION * self.survivors);
        self.usage.work += ((self.nodes.end() + self.cache.len()) / VISITS_PER_WORK + self.survivors) as u64;
    }
}
