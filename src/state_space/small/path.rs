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
            let targets = self.layer(depth).fold(B::NONE, |targets, (boxes, _)| targets | boxes);
            for parent in beam {
                self.add_pushes(&steps[parent], parent, depth, targets, &mut next);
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

    /// Offers `best`, which is sorted by moves, each push after `step` that leads to a state of this `depth`. Those states have
    /// their boxes within `targets`.
    fn add_pushes(&self, step: &Step<B>, parent: usize, depth: u32, targets: B, best: &mut Vec<Step<B>>) {
        let grid = &self.grid;
        let free_targets = targets & !step.boxes;
        let behind = |back: usize| grid.step(grid.step(free_targets, back) & step.boxes, back);
        // The squares from which a box can be pushed onto a target, and that the walk has yet to come to.
        let mut stands = (behind(0) | behind(1) | behind(2) | behind(3)) & !step.boxes;
        let mut walked = step.player;
        let mut unseen = !(step.boxes | walked);
        let mut moves = step.moves + 1;
        while walked != B::NONE && stands != B::NONE && best.get(BEAM_WIDTH - 1).is_none_or(|worst| moves < worst.moves)
        {
            if walked & stands != B::NONE {
                stands = stands & !walked;
                for direction in 0..4 {
                    for pushed in
                        (grid.step(grid.step(walked, direction) & step.boxes, direction) & free_targets).squares()
                    {
                        let player = grid.step(pushed, direction ^ 2);
                        let boxes = step.boxes ^ player ^ pushed;
                        if self.has_depth(boxes, player, depth) {
                            offer(best, Step { moves, boxes, player, pushed, parent });
                        }
                    }
                }
            }
            walked = grid.around(walked) & unseen;
            unseen = unseen & !walked;
            moves += 1;
        }
    }
}

/// Puts a step into the beam, unless that has a step to the same state with no more moves.
fn offer<B: Bits>(best: &mut Vec<Step<B>>, step: Step<B>) {
    let is_same = |other: &Step<B>| (other.boxes, other.player) == (step.boxes, step.player);
    let place = best.iter().filter(|other| other.moves <= step.moves).count();
    if !best[..place].iter().any(is_same) {
        best.retain(|other| !is_same(other));
        best.insert(place, step);
        best.truncate(BEAM_WIDTH);
    }
}
