//! Breadth-first search that leaves out dead cells and frozen boxes, on a whole maze or on a window of one.

use crate::board::{CellSet, Floor, MacroPush, Position, Way};
use crate::solve::effort::STATES_PER_EXPANSION;
use crate::state_space::{BreadthFirst, Steps};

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

    #[inline(always)]
    fn is_freeze_deadlock(&self, way: Way, boxes: &CellSet<W>) -> bool {
        let off_target = self.floor.frozen(way, boxes, &self.allowed) - self.targets;
        !off_target.is_empty() && off_target.len() > self.surplus
    }
}

pub(crate) struct PrunedSearch<const W: usize> {
    way: Way,
    pub rules: Rules<W>,
    pub states: BreadthFirst<W>,
    /// The successors that have been generated, new or not.
    generated: u64,
}

impl<const W: usize> PrunedSearch<W> {
    pub fn new(way: Way, rules: Rules<W>, roots: &[Position<W>]) -> Self {
        Self { way, rules, states: BreadthFirst::new(roots.iter().copied(), 0), generated: 0 }
    }

    /// The states that it has generated and expanded.
    pub fn work(&self) -> u64 {
        self.generated + self.states.expanded() as u64
    }

    /// Expands the next few states.
    pub fn expand(&mut self) {
        let Self { way, rules, states, generated } = self;
        let successors = states.expand_by(
            &rules.floor,
            STATES_PER_EXPANSION,
            #[inline(always)]
            |steps: &mut Steps<'_, W>| {
                if !rules.is_freeze_deadlock(*way, &steps.position.boxes) {
                    rules.floor.for_each_step(*way, steps.position, Some(&rules.allowed), |step| steps.take(step));
                }
            },
            |position| rules.through_portals(position),
        );
        *generated += successors.len() as u64;
    }

    /// Appends the numbers of the known states from which one step leads to the state `number`.
    pub fn append_predecessors(&self, number: usize, list: &mut Vec<usize>) {
        let position = self.states.get(number);
        let append = |step| list.extend(self.states.number_after(position, step));
        self.rules.floor.for_each_step(self.way.reversed(), position, Some(&self.rules.allowed), append);
    }

    /// The pushes between a root and a state, in the order of play.
    pub fn path(&self, number: usize) -> Vec<MacroPush> {
        self.states.pushes(self.way, number)
    }
}
