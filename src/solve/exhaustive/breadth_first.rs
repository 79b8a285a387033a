//! Breadth-first search over single pushes or pulls, on a whole maze or on a window of one.

use crate::board::{Cell, CellSet, Direction, Floor, MacroPush, Position, Way};
use crate::solve::effort::STATES_PER_EXPANSION;
use crate::state_space::PositionTable;
use crate::system::{reserve, resident};

/// The parent of a root.
const NO_PARENT: u32 = u32::MAX;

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
    pub table: PositionTable<W>,
    parents: Vec<u32>,
    pub expanded: usize,
    /// The successors that have been generated, new or not.
    pub generated: u64,
    successors: Vec<Successor<W>>,
}

impl<const W: usize> BreadthFirst<W> {
    pub fn new(way: Way, rules: Rules<W>, roots: &[Position<W>]) -> Self {
        let mut table = PositionTable::new();
        for &root in roots {
            table.add(root);
        }
        let parents = vec![NO_PARENT; table.len()];
        Self { way, rules, table, parents, expanded: 0, generated: 0, successors: Vec::new() }
    }

    /// The states that wait for their turn.
    pub fn waiting(&self) -> usize {
        self.table.len() - self.expanded
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes() + resident(&self.parents)
    }

    /// Expands the next few states. The new ones are added at the end of the table.
    pub fn expand(&mut self) {
        let Self { way, rules, table, successors, .. } = self;
        successors.clear();
        let end = table.len().min(self.expanded + STATES_PER_EXPANSION);
        for parent in self.expanded..end {
            let position = table.get(parent);
            if rules.is_freeze_deadlock(*way, &position.boxes) {
                continue;
            }
            rules.for_each_step(*way, position, |from, to, player| {
                let boxes = position.boxes.without(from).with(to);
                let key = boxes.digest();
                table.prefetch(key);
                successors.push(Successor { boxes, key, parent: parent as u32, from, to, player });
            });
        }
        self.expanded = end;
        self.generated += successors.len() as u64;

        reserve(&mut self.parents, successors.len());
        for &Successor { boxes, key, parent, from, to, player } in successors.iter() {
            if let Err(vacancy) = table.find(key, &boxes, player) {
                let position = rules.floor.after(table.get(parent as usize), from, to, player);
                table.insert(vacancy, rules.through_portals(position));
                self.parents.push(parent);
            }
        }
    }

    /// Appends the numbers of the states in the table from which one step leads to the state `number`.
    pub fn append_predecessors(&self, number: usize, list: &mut Vec<usize>) {
        let position = self.table.get(number);
        self.rules.for_each_step(self.way.reversed(), position, |from, to, player| {
            let boxes = position.boxes.without(from).with(to);
            if let Ok(predecessor) = self.table.find(boxes.digest(), &boxes, player) {
                list.push(predecessor);
            }
        });
    }

    /// The pushes along the path between a root and a state: from the root if the search pushes, else towards it.
    pub fn path(&self, mut number: usize) -> Vec<MacroPush> {
        let mut path = Vec::new();
        while self.parents[number] != NO_PARENT {
            let child = self.table.get(number);
            number = self.parents[number] as usize;
            let parent = self.table.get(number);
            let (before, after) = if self.way == Way::Push { (parent, child) } else { (child, parent) };
            let from = (before.boxes - after.boxes).first().expect("a box has left a cell");
            let to = (after.boxes - before.boxes).first().expect("a box has come to a cell");
            path.push(MacroPush { from, to, player: from });
        }
        if self.way == Way::Push {
            path.reverse();
        }
        path
    }
}
