//! The pulls from the states of patterns, made many at a time.
//!
//! After a pull the player stands beside a box. So a state can be named, with no look at its shape, by its pattern and a
//! *side*: one of the four of each box. A set of sides has the bit `4 * member + direction`.

use super::databases::{ABSENT, PatternDatabases};
use super::rank::{rank, sorted};
use super::shapes::Place;
use crate::board::{Cell, Direction, Maze};

pub(super) type Sides = u16;

/// The pulls that are ranked together, and the most that one more pattern adds.
const BATCH: usize = 256;
const ROOM: usize = BATCH + Sides::BITS as usize;

/// What lies around a live cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Around {
    /// Where a shape has the cell on each side. That of a wall means nothing.
    pub places: [Place; 4],
    /// The sides to which a lone box can be pulled without leaving the live cells.
    pullable: Sides,
    /// For each such pull: the new live numbers of the box and, in the high half, of the player.
    pulls: [u32; 4],
}

impl Around {
    pub fn new(databases: &PatternDatabases, maze: &Maze, cell: Cell) -> Self {
        let mut around = Self::default();
        for (side, direction) in Direction::ALL.into_iter().enumerate() {
            let Some(to) = maze.neighbour(cell, direction) else { continue };
            around.places[side] = Place::of(databases.floor_number(to));
            if databases.live_number(to) != ABSENT
                && let Some(behind) = maze.neighbour(to, direction)
            {
                around.pullable |= 1 << side;
                around.pulls[side] = databases.live_number(to) | databases.live_number(behind) << 16;
            }
        }
        around
    }
}

/// Pulls that wait to be ranked. They are parallel lists, so that ranking is a loop of vector instructions.
pub(super) struct Successors {
    /// The members before each pull, two in each word.
    members: [[u32; ROOM]; 2],
    pulls: [u32; ROOM],
    ranks: [u32; ROOM],
    /// The number of the side that the player pulls from, and then the bit of the side that the player ends on.
    sides: [u32; ROOM],
    count: usize,
}

impl Successors {
    pub fn new() -> Self {
        Self { members: [[0; ROOM]; 2], pulls: [0; ROOM], ranks: [0; ROOM], sides: [0; ROOM], count: 0 }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count >= BATCH
    }

    /// Adds the pulls that the player makes from `sides` of the boxes on `members`.
    #[inline(always)]
    pub fn add<const K: usize>(&mut self, around: &[Around], members: &[u32; K], sides: Sides) {
        let (mut packed, mut pullable) = (0, 0);
        let mut pulls = [[0; 4]; 4];
        for (at, &member) in members.iter().enumerate() {
            packed |= u64::from(member) << (16 * at);
            pullable |= around[member as usize].pullable << (4 * at);
            pulls[at] = around[member as usize].pulls;
        }
        let mut sides = u32::from(sides & pullable);
        let mut count = self.count;
        while sides != 0 {
            let side = sides.trailing_zeros() as usize % 16;
            sides &= sides - 1;
            self.members[0][count] = packed as u32;
            self.members[1][count] = (packed >> 32) as u32;
            self.pulls[count] = pulls.as_flattened()[side];
            self.sides[count] = side as u32;
            count += 1;
        }
        self.count = count;
    }

    /// Takes the pulls away, and returns the rank and the side after each. A pull that another box blocks has no side.
    #[inline(always)]
    pub fn take<const K: usize>(&mut self) -> (&[u32], &[u32]) {
        let count = std::mem::take(&mut self.count).min(ROOM);
        for at in 0..count.next_multiple_of(8).min(ROOM) {
            let pull = self.pulls[at];
            let (to, behind) = (pull & 0xFFFF, pull >> 16);
            let (pulled, direction) = (self.sides[at] / 4, self.sides[at] % 4);
            let mut members = [0; K];
            let (mut before, mut in_the_way) = (0, 0);
            for (index, member) in members.iter_mut().enumerate() {
                let old = self.members[index / 2][at] >> (index % 2 * 16) & 0xFFFF;
                *member = if pulled == index as u32 { to } else { old };
                before += u32::from(*member < to);
                in_the_way += u32::from(*member == to) + u32::from(*member == behind);
            }
            // The pulled box itself is on `to`.
            let is_free = in_the_way == 1;
            self.ranks[at] = if is_free { rank(&sorted(members)) as u32 } else { 0 };
            self.sides[at] = u32::from(is_free).wrapping_shl(4 * before + direction);
        }
        (&self.ranks[..count], &self.sides[..count])
    }
}
