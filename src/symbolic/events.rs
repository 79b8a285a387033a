//! The steps of the game, as changes of a few variables.

use std::ops::Range;

use super::nodes::{BOX, EMPTY, PLAYER};
use super::order::CellOrder;
use crate::board::{Cell, Direction, Maze, Way};

/// The halves are parted within this percentage of the levels from their middle.
const SEAM_RANGE_PERCENT: usize = 15;

/// What an event does to one cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    pub level: u16,
    pub before: u8,
    pub after: u8,
}

/// One step of the player, which may move a box.
#[derive(Clone, Copy)]
pub(super) struct Event {
    /// In the order of their levels. A step that moves no box has only two, and its last stands twice.
    pub changes: [Change; 3],
    /// The levels of the player's cell before the step, and after it.
    pub leaves: u16,
    pub arrives: u16,
    /// The same for the box.
    pub moved_box: Option<(u16, u16)>,
}

impl Event {
    #[inline(always)]
    pub fn first_level(&self) -> usize {
        self.changes[0].level as usize
    }

    #[inline(always)]
    pub fn last_level(&self) -> usize {
        self.changes[2].level as usize
    }

    /// How far below `level` the event needs the player or, once the player is above, its box.
    #[inline(always)]
    pub fn distance_to_piece(&self, level: usize) -> Option<usize> {
        (self.leaves as usize).checked_sub(level).or_else(|| (self.moved_box?.0 as usize).checked_sub(level))
    }
}

/// The events that begin at one level.
#[derive(Clone, Default)]
pub(super) struct Group {
    pub numbers: Range<usize>,
    /// For each value of the level's cell, a bit for each of the events that need it.
    pub needing: [u32; 3],
}

/// The upper half has the first levels. An event belongs to the half in which it begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Half {
    Lower,
    Upper,
}

pub(super) struct Events {
    pub all: Vec<Event>,
    pub by_level: Vec<Group>,
    /// The first level of the lower half.
    seam: usize,
}

impl Events {
    /// All walks, and all pulls or pushes between cells that are live.
    pub fn new(maze: &Maze, order: &CellOrder, is_live: &[bool], way: Way) -> Self {
        let change = |(cell, before, after): (Cell, usize, usize)| Change {
            level: order.level(cell) as u16,
            before: before as u8,
            after: after as u8,
        };
        let mut all = Vec::new();
        for (&here, direction) in maze.cells().iter().flat_map(|cell| Direction::ALL.map(|direction| (cell, direction)))
        {
            let Some(ahead) = maze.neighbour(here, direction) else { continue };
            let level = |cell| order.level(cell) as u16;
            let mut add = |changes: &[(Cell, usize, usize)], moved_box: Option<(Cell, Cell)>| {
                let mut changes: Vec<Change> = changes.iter().copied().map(change).collect();
                changes.sort_by_key(|change| change.level);
                all.push(Event {
                    changes: [changes[0], changes[1], changes[changes.len() - 1]],
                    leaves: level(here),
                    arrives: level(ahead),
                    moved_box: moved_box.map(|(from, to)| (level(from), level(to))),
                });
            };
            add(&[(here, PLAYER, EMPTY), (ahead, EMPTY, PLAYER)], None);
            let live = |cell: &Cell| is_live[cell.index()];
            match way {
                Way::Pull => {
                    if let Some(behind) =
                        maze.neighbour(here, direction.opposite()).filter(live).filter(|_| live(&here))
                    {
                        add(&[(behind, BOX, EMPTY), (here, PLAYER, BOX), (ahead, EMPTY, PLAYER)], Some((behind, here)));
                    }
                }
                Way::Push => {
                    if let Some(beyond) = maze.neighbour(ahead, direction).filter(live).filter(|_| live(&ahead)) {
                        add(
                            &[(here, PLAYER, EMPTY), (ahead, BOX, PLAYER), (beyond, EMPTY, BOX)],
                            Some((ahead, beyond)),
                        );
                    }
                }
            }
        }
        // Of a level's events the walks are fired first, and then those that reach least far.
        all.sort_by_key(|event| (event.first_level(), event.moved_box.is_some(), event.last_level()));
        let mut by_level = vec![Group::default(); maze.cells().len()];
        for (number, event) in all.iter().enumerate() {
            let group = &mut by_level[event.first_level()];
            group.needing[event.changes[0].before as usize] |= 1 << group.numbers.len();
            group.numbers = number - group.numbers.len()..number + 1;
        }
        Self { seam: seam(&all, by_level.len()), all, by_level }
    }

    /// The levels at which the events of a half begin.
    pub fn levels_of(&self, half: Half) -> Range<usize> {
        if half == Half::Upper { 0..self.seam } else { self.seam..self.by_level.len() }
    }
}

/// The level near the middle that the fewest events cross.
fn seam(events: &[Event], levels: usize) -> usize {
    let mut crossing = vec![0; levels];
    for event in events {
        crossing[event.first_level() + 1..=event.last_level()].iter_mut().for_each(|count| *count += 1);
    }
    let (middle, range) = (levels / 2, levels * SEAM_RANGE_PERCENT / 100);
    (middle - range..=middle + range).min_by_key(|&level| (crossing[level], level.abs_diff(middle))).unwrap_or(middle)
}
