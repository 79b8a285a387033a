//! A state with its way back to the goals.

use crate::board::{Cell, Landing, Position, State, Transfer};

/// One macro pull, as the pushes that undo it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Leg {
    pub transfer: Transfer,
    /// This leg and those before it solve the level in no more pushes than these.
    pub pushes: u32,
}

/// A state, and the pulls that lead to it from a solved one.
#[derive(Clone, Debug)]
pub(super) struct Trail {
    pub state: State,
    pub legs: Vec<Leg>,
}

impl Trail {
    /// The trail whose state is solved by `transfers`, which take `pushes` in all.
    pub fn new(state: State, transfers: Vec<Transfer>, pushes: u32) -> Self {
        let mut legs: Vec<Leg> = Vec::new();
        for transfer in transfers.into_iter().rev() {
            match legs.last_mut().filter(|leg| leg.transfer.from == transfer.to) {
                Some(leg) => leg.transfer.from = transfer.from,
                None => legs.push(Leg { transfer, pushes }),
            }
        }
        Self { state, legs }
    }

    /// Pulls the box on `from` to `landing`. `position` is that of the state, before and after.
    #[inline]
    pub fn extend<const W: usize>(&mut self, position: &mut Position<W>, from: Cell, landing: &Landing<W>) {
        let transfer = Transfer { from: landing.cell, to: from, player: position.player() };
        self.legs.push(Leg { transfer, pushes: self.pushes() + landing.steps });
        *position = landing.position;
        self.state.boxes.iter_mut().filter(|cell| **cell == from).for_each(|cell| *cell = landing.cell);
        self.state.player = position.player();
    }

    /// Makes the pulls that `transfers` undo, which take `pushes` in all and leave the player on `player`.
    pub fn append(&mut self, transfers: &[Transfer], pushes: u32, player: Cell) {
        let pushes = self.pushes() + pushes;
        for &transfer in transfers.iter().rev() {
            self.state.boxes.iter_mut().filter(|cell| **cell == transfer.to).for_each(|cell| *cell = transfer.from);
            self.legs.push(Leg { transfer, pushes });
        }
        self.state.player = player;
    }

    /// Takes back the last `count` pulls.
    pub fn back_up(&mut self, count: usize) {
        for Leg { transfer, .. } in self.legs.drain(self.legs.len().saturating_sub(count)..).rev() {
            let slot = self.state.boxes.iter().position(|&cell| cell == transfer.from);
            (self.state.boxes[slot.expect("a leg ends where its box is")], self.state.player) =
                (transfer.to, transfer.player);
        }
    }

    /// The pushes that solve the state.
    pub fn transfers(&self) -> Vec<Transfer> {
        self.legs.iter().rev().map(|leg| leg.transfer).collect()
    }

    pub fn pushes(&self) -> u32 {
        self.legs.last().map_or(0, |leg| leg.pushes)
    }
}
