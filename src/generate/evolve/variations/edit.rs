//! Changing, adding or dropping a pull anywhere on the path, so that a few boxes end up elsewhere.

use rand::Rng;

use crate::board::{Maze, with_width};
use crate::generate::candidate::PullPath;
use crate::generate::evolve::path_editor::{PathEditor, take_back};
use crate::generate::evolve::variation::{Mutant, Scope, Variation};
use crate::generate::random::FastRng;
use crate::generate::search::PullPolicy;

pub(super) const VARIATION: Variation = Variation { is_chosen: |_, _, _| true, apply };

/// The most edits in one mutation. Each after the first is made with a quarter of the chance of the one before.
const MAX_EDITS: usize = 9;

/// How often an edit is tried. Most change nothing in the end, or too much.
const TRIES: usize = 12;

fn apply(maze: &Maze, parent: &PullPath, _: Scope, rng: &mut FastRng) -> Mutant {
    with_width!(maze, W => edit_several(PathEditor::<W>::new(maze), parent, rng))
}

fn edit_several<const W: usize>(mut editor: PathEditor<W>, parent: &PullPath, rng: &mut FastRng) -> Mutant {
    let mut edits = 1;
    while edits < MAX_EDITS && rng.random_ratio(1, 4) {
        edits += 1;
    }

    let mut child: Option<PullPath> = None;
    for _ in 0..edits {
        for _ in 0..TRIES {
            if editor.is_spent() {
                break;
            }
            let before = child.as_ref().unwrap_or(parent);
            let edited = edit(&mut editor, before, rng);
            if editor.is_near(&edited, before, 1) {
                child = Some(edited);
                break;
            }
        }
    }
    editor.finish(child)
}

fn edit<const W: usize>(editor: &mut PathEditor<W>, parent: &PullPath, rng: &mut FastRng) -> PullPath {
    let is_near_end = rng.random_ratio(3, 10);
    let count = if is_near_end { rng.random_range(0..4) } else { rng.random_range(0..=parent.pulls.len()) };
    let mut path = parent.clone();
    let mut planned = take_back(&mut path, count);
    let mut position = editor.walker.floor.position_of(&path.state);
    let policy = PullPolicy::draw(0.3, PullPolicy::IGNORING_ROOM, rng);

    // Either the pull that came next is changed or dropped, or a pull of any box is added.
    let (from, is_dropped) = match planned.first() {
        Some(next) if rng.random() => (path.state.boxes[next.slot], rng.random_ratio(1, 4)),
        _ => match editor.walker.choose_box(&path, &position, policy, rng) {
            Some(from) => (from, false),
            None => return parent.clone(),
        },
    };
    let slot = path.slot_of(from);
    planned.retain(|pull| pull.slot != slot);
    if !is_dropped && let Some(landing) = editor.walker.choose_landing(&position, from, policy, &mut editor.router, rng)
    {
        path.pull(&mut position, from, landing);
    }
    editor.cost += 1;
    editor.redo(path, planned)
}
