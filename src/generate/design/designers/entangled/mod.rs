//! Dense mazes of two halves that depend on each other.
//!
//! Each half is first grown into a deep puzzle of its own, a goal at a time. A solver that takes both at once has to search
//! the product of their states. Then the wall between them, the *seam*, is opened and annealed, so that boxes cross it and
//! the solution goes back and forth.
//!
//! | Part | Job |
//! |---|---|
//! | `frame` | The rectangle, its halves and the seam. |
//! | `draft` | A maze in the making, with the path to its start state. |
//! | `vicinity` | The states near a path. |
//! | `search` | Breadth-first search over pulls, of all states or of a vicinity. |
//! | `interleaving` | Ordering a path's pulls so that it changes between the halves least often. |
//! | `fitness` | What makes one draft better than another. |
//! | `evaluator` | Finding and checking the path of a changed maze. |
//! | `annealer` | Growing a half, and entangling two. |
//! | `joining` | Opening the seam. |
//! | `finalists` | The whole levels that the solver has tried. |
//! | `tasks` | The pieces of work for one thread. |
//! | `sweeps` | Doing all that again and again, each time with more effort. |

mod annealer;
mod draft;
mod evaluator;
mod finalists;
mod fitness;
mod frame;
mod interleaving;
mod joining;
mod search;
mod sweeps;
mod tasks;
mod vicinity;

use std::ops::RangeInclusive;
use std::time::Duration;

use rand::Rng;

use super::rooms;
use crate::control::{Budget, Stop, Stopwatch};
use crate::generate::candidate::SearchResult;
use crate::generate::config::{Config, Designer, Evaluation};
use crate::generate::runs::{Run, RunProgress, Spent, continue_rounds, load_checkpoint};
use crate::generate::settings::{Settings, Shape};
use crate::solve::Solver;
use frame::WORDS;
use sweeps::Sweeps;

pub(super) const DESIGNER: Designer = Designer {
    name: "entangled",
    summary: "two halves, each grown into a deep puzzle, and then entangled",
    suits,
    evaluation: Evaluation::AllStatesOfParts,
    design,
};

/// A half with fewer boxes is too easy, and one with more cannot be searched well enough.
const BOXES: RangeInclusive<usize> = 14..=28;

/// The fewest squares within the outer wall for each box, and the shortest sides that leave room for two halves and for the
/// rooms that come first.
const SQUARES_PER_BOX: usize = 5;
const LEAST_LONG_SIDE: usize = 12;
const LEAST_SHORT_SIDE: usize = 11;

/// The expansions that go to a maze of rooms first. It is the result if the budget ends before anything better is made.
const ROOMS_EXPANSIONS: u64 = 30_000;

fn suits(shape: &Shape, settings: &Settings) -> bool {
    // An outside program alone would have its caps in milliseconds.
    let asks_for_hardness = matches!(settings, Settings { search: None, order: None, off_goals: false, .. })
        && !matches!(settings.against, Some(Solver::Command(_)));
    asks_for_hardness
        && shape.words() <= WORDS
        && BOXES.contains(&shape.boxes)
        && shape.inside() >= SQUARES_PER_BOX * shape.boxes
        && shape.width.max(shape.height) >= LEAST_LONG_SIDE
        && shape.width.min(shape.height) >= LEAST_SHORT_SIDE
        && (rooms::DESIGNER.suits)(shape, settings)
}

/// The shapes that give the hardest levels, in words, unless `shape` is one of them.
pub(crate) fn shapes_for_hardness(shape: &Shape) -> Option<String> {
    let side = (64 * WORDS).isqrt();
    let sizes = format!("{LEAST_LONG_SIDE}x{LEAST_SHORT_SIDE} to {side}x{side}");
    let boxes = format!("{} to {} boxes and {SQUARES_PER_BOX} squares inside for each", BOXES.start(), BOXES.end());
    (!suits(shape, &Settings::default())).then(|| format!("a size from {sizes}, with {boxes}"))
}

fn design(shape: &Shape, config: &Config, run: &Run<'_>) -> SearchResult {
    let begun = Stopwatch::start();
    let limit = run.budget.expansions.unwrap_or(u64::MAX);
    let budget = Budget { expansions: Some(limit.min(ROOMS_EXPANSIONS)), ..run.budget };
    let mut rooms = (rooms::DESIGNER.design)(shape, config, &Run { budget, report: &|_| {}, ..*run });
    rooms.design = Some("separate rooms, as the budget ended before any two halves were entangled");
    if rooms.stop != Stop::Expansions || rooms.expanded >= limit {
        return rooms;
    }
    let (best, candidate) = ("none yet".to_owned(), &|| rooms.candidates.first().cloned());
    (run.report)(RunProgress { expanded: rooms.expanded, done: 0.0, best_score: 0, best, candidate });
    let mut sweeps = Sweeps::new(shape, config, run.rng().random());
    let mut spent = Spent { expansions: rooms.expanded, time: begun.elapsed() };
    let mut earlier_time = Duration::ZERO;
    if let Some(checkpoint) = load_checkpoint(run) {
        (spent, sweeps.state) = checkpoint;
        earlier_time = spent.time.saturating_sub(begun.elapsed());
    }
    let (expanded, stop) = continue_rounds(&mut sweeps, run, spent);
    sweeps.into_result(SearchResult { expanded, stop, earlier_time, ..rooms })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_that_the_advice_names_is_entangled() {
        for (long, short) in (12..=16).flat_map(|long| (11..=long).map(move |short| (long, short))) {
            for boxes in 14..=28.min((long - 2) * (short - 2) / 5) {
                for shape in [Shape::new(long, short, boxes).unwrap(), Shape::new(short, long, boxes).unwrap()] {
                    assert_eq!(shapes_for_hardness(&shape), None, "{shape}");
                }
            }
        }
        let advice = shapes_for_hardness(&Shape::new(12, 10, 14).unwrap()).unwrap();
        assert_eq!(advice, "a size from 12x11 to 16x16, with 14 to 28 boxes and 5 squares inside for each");
    }
}
