//! Finding a packing plan, by pulling boxes off the goals until none is left.
//!
//! The search is relaxed: only the boxes still to be pulled are on the board, and one that can be pulled to a cell
//! where some box starts vanishes. Read backwards, it tells how to pack.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::cells::Cells;
use super::packing::{Packing, Plan, Stage};
use super::terrain::{LARGE, Terrain};
use crate::board::{Cell, CellSet, Position, Router, Way};
use crate::control::{Control, Stop};

/// What a box must reach to vanish. No rule is right for every level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    /// Half of the start cells that it could reach alone in the maze, so that it is out in the open.
    Open,
    /// A start cell that no other box has used. It takes the farthest.
    OwnCell,
}

/// A position and how it came from the one before: by a box pulled aside, or by boxes that vanished.
#[derive(Clone, Copy)]
struct Node<const W: usize> {
    position: Position<W>,
    parent: Option<usize>,
    vanished: CellSet<W>,
    feeders: CellSet<W>,
    /// The start cells that are still to be had.
    sources: CellSet<W>,
    parked: u32,
}

/// Closed regions, boxes parked, the boxes' distance from the goals, and the node's number.
type Rank = (usize, u32, Reverse<u32>, usize);

pub(super) struct Planner<'a, const W: usize> {
    terrain: &'a Terrain<'a, W>,
    exit: Exit,
    /// 0 lets all boxes vanish that can. Other numbers each pick some, and so give other plans.
    variation: usize,
    /// For each cell, how many start cells a box must reach from it.
    needed: Vec<u16>,
    from_goals: Vec<u16>,
    router: Router<W>,
    nodes: Vec<Node<W>>,
    seen: FxHashSet<(CellSet<W>, Cell)>,
    /// Nodes by the boxes left, and those of them on goals.
    open: Cells<(usize, usize), Rank>,
    best: usize,
    is_done: bool,
    pub effort: u64,
}

impl<'a, const W: usize> Planner<'a, W> {
    pub fn new(terrain: &'a Terrain<'a, W>, exit: Exit, variation: usize) -> Self {
        let (maze, floor) = (terrain.maze, &terrain.floor);
        let (mut sources, mut needed) = (terrain.start.boxes, vec![0u16; maze.size()]);
        if exit == Exit::Open && W <= LARGE {
            sources = sources - floor.goals;
            let reached = sources.iter().flat_map(|source| terrain.distances.reachable(maze, Way::Push, &[source]));
            reached.for_each(|cell| needed[cell.index()] += 1);
        }
        let mut planner = Self {
            terrain,
            exit,
            variation,
            needed: needed.iter().map(|count| count.div_ceil(2).max(1)).collect(),
            from_goals: terrain.distances.nearest(maze, Way::Pull, maze.goals()),
            router: Router::new(),
            nodes: Vec::new(),
            seen: FxHashSet::default(),
            open: Cells::default(),
            best: 0,
            is_done: W > LARGE,
            effort: 0,
        };
        floor.solved().for_each(|position| planner.add(position, None, sources));
        planner
    }

    pub fn bytes(&self) -> usize {
        self.nodes.len() * size_of::<Node<W>>()
            + 3 * self.seen.capacity() * (8 * W + 9)
            + self.open.bytes()
            + self.router.bytes()
    }

    /// Whether the plan is complete, or can get no better.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// Makes vanish what can from one position, and then tries every way to pull one box aside.
    pub fn step(&mut self, control: &Control) -> Result<(), Stop> {
        let Some((.., mut at)) = self.open.pop_in_turn() else {
            self.is_done = true;
            return Ok(());
        };
        while let Some(next) = self.peel(at, control)? {
            at = next;
        }
        let (terrain, Node { position, sources, .. }) = (self.terrain, self.nodes[at]);
        let size = |position: &Position<W>| ((position.boxes - terrain.start.boxes).len(), position.boxes.len());
        let (here, best) = (size(&position), size(&self.nodes[self.best].position));
        self.is_done = self.is_start(&position);
        if self.is_done || here.0 < best.0 && here.1 < best.1 {
            self.best = at;
        }
        for from in if self.is_done { CellSet::EMPTY } else { position.boxes }.iter() {
            self.router.explore_nearest(
                &terrain.floor,
                Way::Pull,
                (&position, from),
                &terrain.live,
                terrain.landings_per_box(),
            );
            self.effort += 2 * self.router.landings().len() as u64;
            for landing in 1..self.router.landings().len() {
                self.add(self.router.landings()[landing].position, Some(at), sources);
            }
        }
        Ok(())
    }

    /// Whether the level's start state holds `position`.
    fn is_start(&self, position: &Position<W>) -> bool {
        position.boxes.is_subset(&self.terrain.start.boxes) && position.reach.contains(self.terrain.start.player())
    }

    fn add(&mut self, position: Position<W>, parent: Option<usize>, sources: CellSet<W>) {
        if !self.seen.insert((position.boxes, position.player())) {
            return;
        }
        let (floor, parked) = (&self.terrain.floor, parent.map_or(0, |parent| self.nodes[parent].parked + 1));
        let regions = floor.regions(floor.cells - position.boxes - position.reach).count();
        let away = position.boxes.iter().map(|cell| u32::from(self.from_goals[cell.index()])).sum();
        let cell = (position.boxes.len(), (position.boxes & floor.goals).len());
        self.open.push(cell, (regions, parked, Reverse(away), self.nodes.len()));
        self.nodes.push(Node { position, parent, vanished: CellSet::EMPTY, feeders: CellSet::EMPTY, sources, parked });
    }

    /// Makes boxes vanish, each of which could with the others still there, and returns the node without them.
    fn peel(&mut self, at: usize, control: &Control) -> Result<Option<usize>, Stop> {
        let (terrain, Node { position, mut sources, parked, .. }) = (self.terrain, self.nodes[at]);
        let (floor, mut vanished, mut feeders) = (&terrain.floor, CellSet::EMPTY, CellSet::EMPTY);
        if self.is_start(&position) {
            return Ok(None);
        }
        let (salt, mut candidates) = (Cell::new((self.variation * 997 + at) % 65_536).key(), Vec::new());
        let lot = |cell: Cell| (cell.key() ^ salt).wrapping_mul(0x9E37_79B1) >> 16;
        candidates.extend((position.boxes & floor.around(&position.reach)).iter());
        // A box that stands where one starts may never have to move, so it goes only when no other can.
        candidates.sort_by_key(|&cell| (terrain.start.boxes.contains(cell), lot(cell)));
        for from in candidates {
            let may_stay = terrain.start.boxes.contains(from) && !vanished.is_subset(&terrain.start.boxes);
            if may_stay || self.variation > 0 && !vanished.is_empty() && lot(from) % 2 == 0 {
                continue;
            }
            control.check()?;
            self.router.explore(floor, Way::Pull, (&position, from), &terrain.live, |_| false);
            self.effort += self.router.landings().len() as u64;
            let cells = self.router.landings().iter().map(|landing| landing.cell);
            let reached: CellSet<W> = cells.clone().collect();
            if (reached & sources).len() >= usize::from(self.needed[from.index()]) {
                vanished.insert(from);
                feeders |= reached;
                let taken = cells.rev().find(|&cell| sources.contains(cell)).filter(|_| self.exit == Exit::OwnCell);
                taken.into_iter().for_each(|cell| sources.remove(cell));
            }
        }
        if vanished.is_empty() {
            return Ok(None);
        }
        let position = floor.lifted(&position, vanished);
        self.nodes.push(Node { position, parent: Some(at), vanished, feeders, sources, parked });
        Ok(Some(self.nodes.len() - 1))
    }

    /// The best plan so far. The boxes that are left at its end are packed first, in any order.
    pub fn packing(&self) -> Packing<W> {
        let (everywhere, rest) = (self.terrain.floor.cells, self.nodes[self.best].position.boxes);
        let first = Stage { base: CellSet::EMPTY, reach: everywhere, open: rest, feeders: everywhere };
        let path = std::iter::successors(Some(&self.nodes[self.best]), |node| Some(&self.nodes[node.parent?]));
        let stages = path.map(|node| Stage {
            base: node.position.boxes,
            reach: node.position.reach,
            open: node.vanished,
            feeders: node.feeders,
        });
        Packing::Planned(Plan::new(
            [first].into_iter().filter(|_| !rest.is_empty()).chain(stages).collect(),
            &self.terrain.live,
        ))
    }
}
