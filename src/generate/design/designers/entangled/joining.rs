//! Opening the seam between two halves.

use rand::Rng;
use rustc_hash::FxHashSet;

use super::draft::{Draft, pulls};
use super::evaluator::Evaluator;
use super::frame::{Frame, Set};
use super::search::{Ending, Query};
use super::vicinity::Vicinity;
use crate::control::Stop;
use crate::generate::random::{FastRng, random_cell};

/// The sets of one or two doors that are drawn.
const TRIES: usize = 200;

/// The most states of the search for the shortcuts that the doors open.
const MAX_STATES: usize = 100_000;

/// The best way to join the halves by doors that is found in `effort` expansions, or else the first after that.
pub(super) fn join(
    halves: [&Draft; 2],
    evaluator: &mut Evaluator<'_>,
    effort: u64,
    rng: &mut FastRng,
) -> Result<Option<Draft>, Stop> {
    let frame = evaluator.frame;
    let [first, second] = halves;
    let mut tried = FxHashSet::default();
    let mut drafts = Vec::new();
    let apart = first.floor.cells | second.floor.cells;
    for _ in 0..TRIES {
        let cells = (0..rng.random_range(1..=2)).fold(apart, |cells, _| cells | random_door(frame, halves, rng));
        let floor = frame.whole.tidied(frame.whole.floor(cells, first.floor.goals | second.floor.goals));
        if let Some(floor) = floor.filter(|floor| tried.insert(floor.cells)) {
            let path = evaluator.interleaved(&floor, pulls(&first.path).chain(pulls(&second.path)))?;
            drafts.push(evaluator.rated(&floor, path));
        }
    }
    drafts.sort_by(|one, other| other.fitness.total_cmp(&one.fitness));

    let mut best: Option<Draft> = None;
    for draft in drafts {
        if best.as_ref().is_some_and(|best| best.fitness >= draft.fitness || evaluator.expanded() > effort) {
            break;
        }
        let shortened = shorten(draft, evaluator)?;
        best = shortened.into_iter().chain(best).max_by(|one, other| one.fitness.total_cmp(&other.fitness));
    }
    Ok(best)
}

/// A straight corridor through a random cell of the seam, as far as it takes to touch each half.
fn random_door(frame: &Frame, halves: [&Draft; 2], rng: &mut FastRng) -> Set {
    let middle = Set::single(random_cell(frame.seam, rng).expect("the seam has cells"));
    let mut door = middle;
    for (half, direction) in halves.into_iter().zip([frame.across.opposite(), frame.across]) {
        let mut end = middle;
        while !end.is_empty() && !frame.whole.widened(end).intersects(&half.floor.cells) {
            end = frame.whole.open.shift(&end, direction) & frame.whole.cells;
            door |= end;
        }
    }
    door
}

/// The draft without the detours that can be cut with one box out of place, unless it has too many states for that.
fn shorten(mut draft: Draft, evaluator: &mut Evaluator<'_>) -> Result<Option<Draft>, Stop> {
    loop {
        let Draft { floor, path, .. } = &draft;
        let vicinity = Vicinity::new(path, floor.cells, &|_| 1, 2);
        let query = Query { floor, vicinity: Some(&vicinity), max_states: MAX_STATES, path, slack: path.len() };
        let explored = evaluator.explore(&query)?;
        let start = explored.find(draft.start()).filter(|_| explored.ending == Ending::Exhausted);
        let Some(shortest) = start.map(|start| explored.path(start)) else { return Ok(None) };
        if shortest.len() == path.len() {
            return Ok(Some(draft));
        }
        draft = evaluator.draft(floor, shortest)?;
    }
}
