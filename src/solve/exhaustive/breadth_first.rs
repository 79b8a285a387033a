//! Breadth-first search over single pushes or pulls, on a whole maze or on a window of one.

use crate::board::{Cell, CellSet, Direction, Floor, MacroPush, Position, Way};
use crate::solve::effort::STATES_PER_EXPANSION;
use crate::state_space::SearchTree;

/// Where boxes and the player may go.
pub(crate) struct Rules<const W: usize> {
    pub floor: Floor<W>,
    /// The cells that boxes may be moved to.
    pub allowed: CellSet<W>,
    /// Groups of cells between which the player can walk, over floor that is outside the window.
    pub portals: Vec<CellSet<W>>,
    pub targets: CellSet<W>,
    /// How many boxes may end off target.
    pub surplus: usize,
}

impl<const W: usize> Rules<W> {
    /// The position with the player's region extended through the portals.
    #[inline(always)]
    pub fn through_portals(&self, mut position: Position<W>) -> Position<W> {
        let is_entered = |portal: &CellSet<W>, reach: &CellSet<W>| portal.intersects(reach) && !portal.is_subset(reach);
        while let Some(&portal) = self.portals.iter().find(|portal| is_entered(portal, &position.reach)) {
            position.reach = self.floor.flood(&(self.floor.cells - position.boxes), position.reach | portal);
        }
        position
    }

    /// Calls `each` with the box's old and new cell and the player's new cell, for every push or pull.
    #[inline(always)]
    fn for_each_step(&self, way: Way, position: &Position<W>, mut each: impl FnMut(Cell, Cell, Cell)) {
        let floor = &self.floor;
        for direction in Direction::ALL {
            let movable = match way {
                Way::Push => floor.pushable(position, direction, &self.allowed),
                Way::Pull => floor.pullable(position, direction) & floor.shift(&self.allowed, direction.opposite()),
            };
            for from in movable.iter() {
                let to = floor.step(from, direction);
                each(from, to, if way == Way::Push { from } else { floor.step(to, direction) });
            }
        }
    }

    #[inline(always)]
    fn is_freeze_deadlock(&self, way: Way, boxes: &CellSet<W>) -> bool {
        let off_target = self.floor.frozen(way, boxes, &self.allowed) - self.targets;
        !off_target.is_empty() && off_target.len() > self.surplus
    }
}

/// A successor that waits for its part of the index to arrive in the cache.
#[derive(Clone, Copy)]
struct Successor<const W: usize> {
    boxes: CellSet<W>,
    key: u32,
    parent: u32,
    from: Cell,
    to: Cell,
    player: Cell,
}

/// States are numbered as they are found, so those that wait for their turn are the last ones.
pub(crate) struct BreadthFirst<const W: usize> {
    way: Way,
    pub rules: Rules<W>,
    pub tree: SearchTree<W>,
    pub expanded: usize,
    /// The successors that have been generated, new or not.
    pub generated: u64,
    successors: Vec<Successor<W>>,
}

impl<const W: usize> BreadthFirst<W> {
    pub fn new(way: Way, rules: Rules<W>, roots: &[Position<W>]) -> Self {
        let tree = SearchTree::new(roots.iter().copied(), 0);
        Self { way, rules, tree, expanded: 0, generated: 0, successors: Vec::new() }
    }

    /// The states that wait for their turn.
    pub fn waiting(&self) -> usize {
        self.tree.len() - self.expanded
    }

    pub fn bytes(&self) -> usize {
        self.tree.bytes()
    }

    /// Expands the next few states. The new ones are added at the end of the table.
    pub fn expand(&mut self) {
        let Self { way, rules, tree, successors, .. } = self;
        successors.clear();
        let end = tree.len().min(self.expanded + STATES_PER_EXPANSION);
        for parent in self.expanded..end {
            let position = tree.get(parent);
            if rules.is_freeze_deadlock(*way, &position.boxes) {
                continue;
            }
            rules.for_each_step(*way, position, |from, to, player| {
                let boxes = position.boxes.without(from).with(to);
                let key = boxes.digest();
                tree.prefetch(key);
                successors.push(Successor { boxes, key, parent: parent as u32, from, to, player });
            });
        }
        self.expanded = end;
        self.generated += successors.len() as u64;

        for &Successor { boxes, key, parent, from, to, player } in successors.iter() {
            if let Err(vacancy) = tree.find(key, &boxes, player) {
                let position = rules.floor.after(tree.get(parent as usize), from, to, player);
                tree.insert(vacancy, rules.through_portals(position), parent as usize);
            }
        }
    }

    /// Appends the numbers of the states in the table from which one step leads to the state `number`.
    pub fn append_predecessors(&self, number: usize, list: &mut Vec<usize>) {
        let position = self.tree.get(number);
        self.rules.for_each_step(self.way.reversed(), position, |from, to, player| {
            let boxes = position.boxes.without(from).with(to);
            if let Ok(predecessor) = self.tree.find(boxes.digest(), &boxes, player) {
                list.push(predecessor);
            }
        });
    }

    /// The pushes along the path between a root and a state: from the root if the search pushes, else towards it.
    pub fn path(&self, number: usize) -> Vec<MacroPush> {
        let push_between = |(child, parent)| {
            let (before, after) = if self.way == Way::Push { (parent, child) } else { (child, parent) };
            let (from, to) = self.tree.get(before).box_moved_in(self.tree.get(after));
            MacroPush { from, to, player: from }
        };
        let mut path: Vec<MacroPush> = self.tree.way_to_root(number).map(push_between).collect();
        if self.way == Way::Push {
            path.reverse();
        }
        path
    }
}
