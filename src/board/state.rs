//! The part of a level that moves, in the two forms that searches use.

use serde::{Deserialize, Serialize};

use super::{Cell, CellSet};

/// Where the boxes and the player stand. A box keeps its index in `boxes`, called its *slot*, as it moves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub boxes: Vec<Cell>,
    pub player: Cell,
}

/// A state as bitboards: the boxes, and the region that the player can reach without pushing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Position<const W: usize> {
    pub boxes: CellSet<W>,
    pub reach: CellSet<W>,
}

/// One push or one pull: the box's old and new cell, and where it leaves the player.
#[derive(Clone, Copy)]
pub(crate) struct BoxStep {
    pub from: Cell,
    pub to: Cell,
    pub player: Cell,
}

impl<const W: usize> Position<W> {
    /// The normalised place of the player: the first cell of the region. States that differ only by a walk share it.
    #[inline(always)]
    pub fn player(&self) -> Cell {
        self.reach.first().expect("the player's region holds the player")
    }

    /// The same as a state, with the boxes in reading order.
    pub fn state(&self) -> State {
        State { boxes: self.boxes.iter().collect(), player: self.player() }
    }

    /// The old and the new cell of the one box in which `next` differs.
    pub fn box_moved_in(&self, next: &Self) -> (Cell, Cell) {
        let only_in = |one: &Self, other: &Self| (one.boxes - other.boxes).first().expect("a box has moved");
        (only_in(self, next), only_in(next, self))
    }
}
