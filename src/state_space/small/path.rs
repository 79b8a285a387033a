//! A solution with the fewest pushes, and with few moves.

use super::grid::Bits;
use super::search::SmallSpace;
use crate::board::MacroPush;

/// The partial solutions that are kept after each push.
const BEAM_WIDTH: usize = 4;

/// A partial solution. Its last push took the box on `player` to `pushed`.
#[derive(Clone, Copy)]
struct Step<B> {
    moves: u32,
    boxes: B,
    player: B,
    pushed: B,
    parent: usize,
}

impl<B: Bits> SmallSpace<B> {
    /// The single pushes that solve a state of this `depth`. A beam search among the pushes that lead nearer to the end keeps
    /// the walks short.
    pub fn solution(&self, boxes: B, player: B, depth: u32) -> Vec<MacroPush> {
        let mut steps = Vec::with_capacity(BEAM_WIDTH * depth as usize + 1);
        steps.push(Step { moves: 0, boxes, player, pushed: B::NONE, parent: 0 });
        let mut beam = 0..1;
        let mut next = Vec::with_capacity(BEAM_WIDTH + 1);
        for depth in (0..depth).rev() {
            for parent in beam {
                self.add_pushes(&steps[parent], parent, depth, &mut next);
            }
            beam = steps.len()..steps.len() + next.len();
            steps.append(&mut next);
        }
        let backwards = std::iter::successors(Some(beam.start), |&step| Some(steps[step].parent));
        let push_of = |step: usize| {
            let from = self.grid.cell(steps[step].player);
            MacroPush { from, to: self.grid.cell(steps[step].pushed), player: from }
        };
        let mut pushes: Vec<MacroPush> = backwards.take(depth as usize).map(push_of).collect();
        pushes.reverse();
        pushes
    }

    /// Offers `best`, which is sorted by moves, each push after `step` that leads to a state of this `depth`.
    fn add_pushes(&self, step: &Step<B>, parent: usize, depth: u32, best: &mut Vec<Step<B>>) {
        let grid = &self.grid;
        let mut walked = step.player;
        let mut unseen = !(step.boxes | walked);
        let mut moves = step.moves + 1;
        while walked != B::NONE && best.get(BEAM_WIDTH - 1).is_none_or(|worst| moves < worst.moves) {
            for direction in 0..4 {
                for pushed in (grid.step(grid.step(walked, direction) & step.boxes, direction) & !step.boxes).squares()
                {
                    let player = grid.step(pushed, direction ^ 2);
                    let boxes = step.boxes ^ player ^ pushed;
                    if !self.has_depth(boxes, player, depth) {
                        continue;
                    }
                    let is_same = |other: &Step<B>| (other.boxes, other.player) == (boxes, player);
                    let place = best.iter().filter(|other| other.moves <= moves).count();
                    if !best[..place].iter().any(is_same) {
                        best.retain(|other| !is_same(other));
                        best.insert(place, Step { moves, boxes, player, pushed, parent });
                        best.truncate(BEAM_WIDTH);
                    }
                }
            }
            walked = grid.around(walked) & unseen;
            unseen = unseen & !walked;
            moves += 1;
        }
    }
}
