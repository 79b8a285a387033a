//! What makes one draft better than another.
//!
//! The fitness is on a scale of logarithms, so 0.01 stands for about one percent. Its weights follow what `auto` needed on
//! a sample of halves: the effort rose with about the third power of the length, and fell with the floor.

use super::draft::pulls;
use super::frame::{Frame, WORDS};
use crate::board::{Floor, Position};

/// The weights of the logarithms of the pushes, of the macro pushes, and of how evenly those are spread over the boxes.
const PUSHES: f64 = 0.4;
const MACRO_PUSHES: f64 = 0.5;
const SPREAD: f64 = 0.2;

/// The price of a cell of floor, in one half and in both.
const HALF_FLOOR: f64 = 0.01;
const WHOLE_FLOOR: f64 = 0.004;

/// The price of each box that starts on a goal, beyond a quarter of them.
const BOX_ON_GOAL: f64 = 0.03;

/// The gain from a phase, the pulls from which one counts in full, and the most phases that count.
pub(super) const PHASE: f64 = 0.04;
const FULL_PHASE: f64 = 12.0;
const MAX_PHASES: f64 = 10.0;

/// The gain from a pull that takes a box from one side to the other, and the most that count.
const CROSSING: f64 = 0.01;
const MAX_CROSSINGS: usize = 8;

/// How deep a puzzle is for its size.
pub(super) fn depth_fitness(floor: &Floor<WORDS>, path: &[Position<WORDS>], is_whole: bool) -> f64 {
    // The macro pulls of the box that is on each cell.
    let mut macro_pulls = [0u16; 64 * WORDS];
    let mut last = None;
    for pull in pulls(path) {
        let before = std::mem::take(&mut macro_pulls[pull.from.index()]);
        macro_pulls[pull.to.index()] = before + u16::from(last != Some(pull.from));
        last = Some(pull.to);
    }
    let start = path[path.len() - 1].boxes;
    let counts = || start.iter().map(|cell| f64::from(macro_pulls[cell.index()]));
    let spread = libm::log(counts().map(|count| count + 1.0).product());
    let too_many_on_goals = (start & floor.goals).len().saturating_sub(start.len() / 4);
    PUSHES * libm::log(path.len() as f64)
        + MACRO_PUSHES * libm::log(counts().sum::<f64>() + 0.1)
        + SPREAD * libm::log(spread + 0.1)
        - BOX_ON_GOAL * too_many_on_goals as f64
        - if is_whole { WHOLE_FLOOR } else { HALF_FLOOR } * floor.cells.len() as f64
}

/// How much the halves depend on each other, for a path that has the fewest phases.
pub(super) fn entanglement(frame: &Frame, path: &[Position<WORDS>]) -> f64 {
    let side = |cell| frame.first_side.contains(cell);
    let sides: Vec<bool> = pulls(path).map(|pull| side(pull.from)).collect();
    let phases: f64 = sides.chunk_by(bool::eq).map(|phase| (phase.len() as f64 / FULL_PHASE).min(1.0).sqrt()).sum();
    let crossings = pulls(path).filter(|pull| side(pull.from) != side(pull.to)).count();
    PHASE * phases.min(MAX_PHASES) + CROSSING * crossings.min(MAX_CROSSINGS) as f64
}
