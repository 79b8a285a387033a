//! A state with the pulls that lead to it from a goal state.

use crate::board::{Cell, Landing, MacroPush, Position, State};

/// One box pulled any distance while the others stay put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::generate) struct MacroPull {
    /// The pushes that take it back.
    pub undo: MacroPush,
    /// The state after this pull can be solved in at most this many pushes.
    pub total_pushes: u32,
}

impl MacroPull {
    /// The cell that the box was pulled to.
    pub fn destination(&self) -> Cell {
        self.undo.from
    }
}

/// A state, and the pulls that lead to it from a goal state. Undone from last to first, they solve it.
#[derive(Clone, Debug)]
pub(in crate::generate) struct PullPath {
    pub state: State,
    pub pulls: Vec<MacroPull>,
}

impl PullPath {
    /// The path with no pull yet.
    pub fn at_goal(state: State) -> Self {
        Self { state, pulls: Vec::new() }
    }

    /// The path to a state that `solution` solves in `total_pushes`. Pushes of one box in a row become one pull.
    pub fn from_solution(state: State, solution: Vec<MacroPush>, total_pushes: u32) -> Self {
        let mut pulls: Vec<MacroPull> = Vec::new();
        for undo in solution.into_iter().rev() {
            match pulls.last_mut() {
                Some(last) if last.destination() == undo.to => last.undo.from = undo.from,
                _ => pulls.push(MacroPull { undo, total_pushes }),
            }
        }
        Self { state, pulls }
    }

    /// The path of a solution whose single pushes have to stay apart, because their order and their routes matter.
    pub fn of_single_pushes(state: State, pushes: Vec<MacroPush>) -> Self {
        let pulls = pushes.into_iter().rev().zip(1..).map(|(undo, total_pushes)| MacroPull { undo, total_pushes });
        Self { state, pulls: pulls.collect() }
    }

    /// Pulls the box on `from` to `landing`. `position` is the state as bitboards, and is kept up to date.
    #[inline]
    pub fn pull<const W: usize>(&mut self, position: &mut Position<W>, from: Cell, landing: &Landing<W>) {
        let undo = MacroPush { from: landing.cell, to: from, player: position.player() };
        self.pulls.push(MacroPull { undo, total_pushes: self.pushes() + landing.steps });
        *position = landing.position;
        self.move_box(from, landing.cell);
        self.state.player = position.player();
    }

    /// Makes the pulls that `solution` takes back in `pushes`, and leaves the player on `player`.
    pub fn append(&mut self, solution: &[MacroPush], pushes: u32, player: Cell) {
        let total_pushes = self.pushes() + pushes;
        for &undo in solution.iter().rev() {
            self.move_box(undo.to, undo.from);
            self.pulls.push(MacroPull { undo, total_pushes });
        }
        self.state.player = player;
    }

    /// Takes back the last `count` pulls, or all if there are fewer.
    pub fn take_back(&mut self, count: usize) {
        for _ in 0..count {
            let Some(MacroPull { undo, .. }) = self.pulls.pop() else { return };
            self.move_box(undo.from, undo.to);
            self.state.player = undo.player;
        }
    }

    /// The place in the state's list of the box on `cell`. A box keeps its slot as it moves.
    #[inline]
    pub fn slot_of(&self, cell: Cell) -> usize {
        self.state.boxes.iter().position(|&other| other == cell).expect("a box is on the cell")
    }

    #[inline]
    fn move_box(&mut self, from: Cell, to: Cell) {
        let slot = self.slot_of(from);
        self.state.boxes[slot] = to;
    }

    /// The pushes that solve the state.
    pub fn solution(&self) -> Vec<MacroPush> {
        self.pulls.iter().rev().map(|pull| pull.undo).collect()
    }

    /// The solution takes no more pushes than these.
    pub fn pushes(&self) -> u32 {
        self.pulls.last().map_or(0, |pull| pull.total_pushes)
    }
}
