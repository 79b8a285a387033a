//! The single pulls from one state, and the states that they lead to. None of this depends on what has been stored.

use std::ops::Range;

use crate::board::{Cell, CellSet, Direction, Floor, Lanes, Maze, NARROW, Position, Pull, State};
use crate::state_space::Change;
use crate::system::vectorized_if;

/// A state as bitboards, with the Zobrist key of its boxes.
#[derive(Clone, Copy, Default)]
pub(super) struct Unpacked<const W: usize> {
    pub position: Position<W>,
    pub key: u32,
}

/// What a pull changes, and the Zobrist key of the boxes after it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub change: Change,
    pub key: u32,
}

pub(super) struct Puller<const W: usize> {
    pub floor: Floor<W>,
    /// The current state, as a list and as bitboards.
    pub state: State,
    pub current: Unpacked<W>,
    pulls: Vec<Pull>,
    steps: Vec<Step>,
    lanes: Lanes<W>,
}

impl<const W: usize> Puller<W> {
    pub fn new(maze: &Maze) -> Self {
        Self {
            floor: Floor::new(maze),
            state: State { boxes: maze.goals().to_vec(), player: Cell::default() },
            current: Unpacked::default(),
            pulls: vec![Pull { slot: 0, from: Cell::default(), direction: Direction::Up }; 4 * maze.goals().len()],
            steps: Vec::new(),
            lanes: Lanes::default(),
        }
    }

    /// Takes up `state`, whose bitboards may be `known`, and returns a step for each of its pulls, by slot and then by
    /// direction.
    #[inline(never)]
    pub fn find_pulls(&mut self, known: Option<&Unpacked<W>>) -> &[Step] {
        // Wide bitboards gain nothing from being compiled for each instruction set.
        vectorized_if(
            W <= NARROW,
            #[inline(always)]
            || {
                self.current = match known {
                    Some(&known) => known,
                    None => self.unpack(),
                };
                let count = self.list_pulls();
                self.steps.clear();
                for &Pull { slot, from, direction } in &self.pulls[..count] {
                    let change = Change { slot: slot.into(), from, to: self.floor.step(from, direction) };
                    self.steps.push(Step { change, key: change.apply_to(self.current.key) });
                }
            },
        );
        &self.steps
    }

    #[inline(always)]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Finds the [`positions`](Self::positions) after the pulls with these numbers.
    #[inline(never)]
    pub fn make_pulls(&mut self, numbers: Range<usize>) {
        vectorized_if(
            W <= NARROW,
            #[inline(always)]
            || self.lanes.make(&self.floor, &self.current.position, &self.pulls[numbers]),
        );
    }

    /// The positions after the pulls that were made last. Others may follow them.
    #[inline(always)]
    pub fn positions(&self) -> &[Position<W>] {
        self.lanes.positions()
    }

    #[inline(always)]
    fn unpack(&self) -> Unpacked<W> {
        let (mut boxes, mut key) = (CellSet::EMPTY, 0);
        for &cell in &self.state.boxes {
            boxes.insert(cell);
            key ^= cell.key();
        }
        let reach = self.floor.flood_inline(&(self.floor.cells - boxes), CellSet::single(self.state.player));
        Unpacked { position: Position { boxes, reach }, key }
    }

    #[inline(always)]
    fn list_pulls(&mut self) -> usize {
        let (floor, position) = (&self.floor, &self.current.position);
        let pullable = [
            floor.pullable(position, Direction::ALL[0]),
            floor.pullable(position, Direction::ALL[1]),
            floor.pullable(position, Direction::ALL[2]),
            floor.pullable(position, Direction::ALL[3]),
        ];
        let any = pullable[0] | pullable[1] | pullable[2] | pullable[3];
        let pulls = self.pulls.as_mut_slice();
        let mut count = 0;
        for (cells, first_slot) in self.state.boxes.chunks(64).zip((0..).step_by(64)) {
            let mut slots = cells.iter().rev().fold(0u64, |slots, &cell| slots << 1 | u64::from(any.contains(cell)));
            while slots != 0 {
                let (slot, from) = (first_slot + slots.trailing_zeros() as u16, cells[slots.trailing_zeros() as usize]);
                slots &= slots - 1;
                // Which pulls there are cannot be predicted. So each is written, and the next overwrites it unless it counts.
                for (boxes, direction) in pullable.iter().zip(Direction::ALL) {
                    pulls[count] = Pull { slot, from, direction };
                    count += usize::from(boxes.contains(from));
                }
            }
        }
        count
    }
}
