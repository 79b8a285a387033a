//! Jamming the boxes of a small area, so that putting them back takes as many macro pushes as the area allows.
//!
//! Random pulls seldom make such a jam, as all the states on the way look alike. But the area is small enough to search all
//! its states while the other boxes stand still. A jam does most harm among the goals. There it looks like progress and has
//! to be undone, and meanwhile every box outside multiplies the states that a solver has to try.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::board::{Cell, CellSet, Landing, Maze, NARROW, Position, Way, with_width};
use crate::generate::candidate::PullPath;
use crate::generate::cost_model;
use crate::generate::evolve::path_editor::{PathEditor, take_back};
use crate::generate::evolve::variation::{Mutant, Scope, Variation};
use crate::generate::random::{FastRng, low_index, random_cell};
use crate::generate::search::Walker;
use crate::state_space::MacroLayers;

pub(super) const VARIATION: Variation = Variation { is_chosen, apply };

/// The cells of an area on which boxes can stand.
const AREA_CELLS: RangeInclusive<usize> = 16..=32;

/// The most states of an area that are searched.
const MAX_STATES: usize = 40_000;

/// The boxes that a new path leaves for the jam.
const LEAST_JAMMED: usize = 5;
const MAX_JAMMED: usize = 13;

/// Each of the other boxes takes the best of so many random places, and all that is tried so many times.
const PLACES: usize = 5;
const PLACEMENTS: usize = 3;

/// The macro pulls that the jam of a new path has to take, unless there are fewer boxes.
const LEAST_DEPTH: usize = 11;

/// The deepest states among which the jam is chosen.
const DEEP_STATES: usize = 2000;

fn is_chosen(maze: &Maze, scope: Scope, rng: &mut FastRng) -> bool {
    // On a large maze, the search of an area would take seconds.
    maze.words() <= NARROW && (scope == Scope::Global || rng.random_ratio(3, 5))
}

fn apply(maze: &Maze, parent: &PullPath, scope: Scope, rng: &mut FastRng) -> Mutant {
    with_width!(maze, W => {
        // This also keeps the code from being compiled for wide bitboards.
        if W > NARROW {
            unreachable!("a jam is not chosen on a large maze");
        }
        let mut editor = PathEditor::<W>::new(maze);
        let child = match scope {
            Scope::Global => begin_afresh(&mut editor, rng),
            Scope::Local => insert_jam(&mut editor, parent, rng),
        };
        editor.finish(child)
    })
}

/// Begins a new path: some boxes are pulled away from the goals, and the others are jammed there. The level tends to be
/// harder the more boxes are outside, the farther they are, and the deeper the jam is.
fn begin_afresh<const W: usize>(editor: &mut PathEditor<W>, rng: &mut FastRng) -> Option<PullPath> {
    let goals = editor.walker.floor.goals;
    let area = draw_area(&editor.walker, random_cell(goals, rng)?, rng);
    let root = editor.walker.roots().choose(rng)?.clone();
    let most = goals.len().saturating_sub(LEAST_JAMMED);
    let count = most - low_index(rng, most.min(MAX_JAMMED - LEAST_JAMMED) + 1);
    let paths = (0..PLACEMENTS).map(|_| pull_outside(editor, root.clone(), count, &area, rng));
    let mut path = paths.max_by_key(PullPath::pushes)?;
    // A shallow jam is not worth the solver's time.
    let least_depth = goals.len().min(LEAST_DEPTH) as u32;
    append_jam(editor, &mut path, &area, 0, least_depth, rng).then_some(path)
}

/// Pulls up to `count` boxes from their goals to cells outside `area`.
fn pull_outside<const W: usize>(
    editor: &mut PathEditor<W>,
    mut path: PullPath,
    count: usize,
    area: &CellSet<W>,
    rng: &mut FastRng,
) -> PullPath {
    let PathEditor { walker: Walker { floor, .. }, router, cost, .. } = editor;
    let mut position = floor.position_of(&path.state);
    let step_weight = rng.random_range(0..=4);
    for _ in 0..4 * count {
        let from = random_cell(floor.all_pullable(&position) & floor.goals, rng);
        let Some(from) = from.filter(|_| path.pulls.len() < count) else { break };
        *cost += 1;
        router.explore(floor, Way::Pull, &position, from, &floor.cells, |_| false);
        let places: Vec<_> =
            router.landings().iter().filter(|landing| !(*area | floor.goals).contains(landing.cell)).collect();
        // A place that leaves the player room does not shut in the boxes that are still to come.
        let value = |landing: &&&Landing<W>| 4 * landing.position.reach.len() + step_weight * landing.steps as usize;
        if let Some(landing) = (0..PLACES).filter_map(|_| places.choose(rng)).max_by_key(value) {
            path.pull(&mut position, from, landing);
        }
    }
    path
}

/// Makes a jam at a random point of the path, and then the later pulls of the boxes that are not in it.
fn insert_jam<const W: usize>(editor: &mut PathEditor<W>, parent: &PullPath, rng: &mut FastRng) -> Option<PullPath> {
    let length = parent.pulls.len();
    // A jam near the end of the path deepens the one before, and gains most for its cost.
    let count = if rng.random_ratio(1, 6) { rng.random_range(0..=length) } else { low_index(rng, 7) };
    let mut path = parent.clone();
    let mut planned = take_back(&mut path, count);
    let floor = &editor.walker.floor;
    let start = floor.position_of(&path.state);
    let area = draw_area(&editor.walker, random_cell(floor.all_pullable(&start), rng)?, rng);
    // If pulls are still to come, the player may need room for them.
    let least_room = if count > 0 && rng.random() { start.reach.len() / 2 } else { 0 };

    let boxes_before = path.state.boxes.clone();
    if !append_jam(editor, &mut path, &area, least_room, 1, rng) {
        return None;
    }
    planned.retain(|pull| path.state.boxes[pull.slot] == boxes_before[pull.slot]);
    Some(editor.redo(path, planned))
}

/// Adds the pulls to a deep state of `area` in which the player can reach `least_room` cells. Returns whether there is
/// one that takes `least_depth` macro pulls.
fn append_jam<const W: usize>(
    editor: &mut PathEditor<W>,
    path: &mut PullPath,
    area: &CellSet<W>,
    least_room: usize,
    least_depth: u32,
    rng: &mut FastRng,
) -> bool {
    let floor = &editor.walker.floor;
    let start = floor.position_of(&path.state);
    let layers = MacroLayers::search(floor, start, area, MAX_STATES);
    editor.cost += cost_model::jam_search(layers.len(), W);

    // The value is in quarters of a macro push. A box that has moved takes one in any case, so most of that is discounted.
    let discount = rng.random_range(2..=4);
    let salt = rng.random::<u32>() | 1;
    let value = |position: &Position<W>, depth: u32| {
        let noise = position.boxes.digest().wrapping_mul(salt) >> 29;
        i64::from(4 * depth + noise) - discount * (position.boxes - start.boxes).len() as i64
    };
    let deep = layers.deepest_first().take_while(|&(_, _, depth)| depth >= least_depth);
    let suitable = deep.filter(|(_, position, _)| position.reach.len() >= least_room).take(DEEP_STATES);
    let Some((number, position, _)) = suitable.max_by_key(|&(_, position, depth)| value(position, depth)) else {
        return false;
    };
    let (solution, pushes) = layers.solution(number);
    path.append(&solution, pushes, position.player());
    true
}

/// Some cells that lie close together around `seed`, and on which boxes can stand.
fn draw_area<const W: usize>(walker: &Walker<W>, seed: Cell, rng: &mut FastRng) -> CellSet<W> {
    let floor = &walker.floor;
    let size = rng.random_range(AREA_CELLS);
    let mut area = CellSet::single(seed);
    let mut frontier = vec![seed];
    while (area & walker.live).len() < size && !frontier.is_empty() {
        // The older cells of the frontier are more likely, which keeps the area compact.
        let cell = frontier.remove(low_index(rng, frontier.len()));
        let added = floor.around(&CellSet::single(cell)) & (floor.cells - area);
        area |= added;
        frontier.extend(added.iter());
    }
    area & walker.live
}
