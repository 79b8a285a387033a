//! The search within one window, for the states in which it can usefully be left.
//!
//! There are two kinds. The window may be solved, with all its targets filled. Or it may be on the way to that, at a
//! point where the player gets through to other parts or a spare box stands ready to leave. States that look the same
//! from outside are equally useful, so only the first of them is kept.

use rustc_hash::FxHashSet;

use super::scene::{Content, PartlySolved, Scene};
use super::windows::Window;
use crate::board::{Cell, CellSet, Direction, Floor, MacroPush, Position, Regions, State};
use crate::solve::effort::{BREADTH_FIRST_STATES_PER_UNIT, STATES_PER_EXPANSION};
use crate::solve::exhaustive::{Crop, PrunedSearch, Rules, with_crop_width};

/// The most states of each kind that one search puts forward.
const MAX_OUTCOMES: usize = 24;

/// A state in which the window can be left.
#[derive(Clone)]
pub(super) struct Outcome {
    /// The window's boxes.
    boxes: Vec<Cell>,
    player: Cell,
    pub kind: OutcomeKind,
    /// The pushes between the search's start and this state, in the order of play.
    pub path: Vec<MacroPush>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OutcomeKind {
    Solved,
    /// The window can still be solved from here.
    OnTheWay,
    /// No way to solve the window is known. It may need a box from outside, or the player to come in by another door.
    Unproved,
}

impl Outcome {
    pub fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(self.boxes.as_slice()) + size_of_val(self.path.as_slice())
    }

    /// The whole state. In a solved window, the boxes on targets are fixed.
    pub fn applied_to(&self, scene: &Scene<'_>, window: &Window) -> PartlySolved {
        let mut fixed = scene.state.fixed.clone();
        let mut boxes = scene.state.rest.boxes.clone();
        boxes.retain(|cell| window.cells.binary_search(cell).is_err());
        for &cell in &self.boxes {
            let is_fixed = self.kind == OutcomeKind::Solved && scene.is_target(cell);
            if is_fixed { fixed.push(cell) } else { boxes.push(cell) }
        }
        fixed.sort_unstable();
        boxes.sort_unstable();
        PartlySolved { fixed, rest: State { boxes, player: self.player } }
    }
}

/// A search of one window, of any width.
pub(super) trait WindowSearch: Send {
    /// Does a little work, and adds what it finds to `outcomes`. Returns whether there is more to do.
    fn step(&mut self, outcomes: &mut Vec<Outcome>) -> bool;

    /// Puts forward the states that open a way, among those found so far. It is for a search that is cut short.
    fn give_up(&mut self, outcomes: &mut Vec<Outcome>);

    fn effort(&self) -> u64;

    fn bytes(&self) -> usize;

    /// All that the search's outcomes depend on.
    fn key(&self) -> Vec<usize>;
}

/// The search of `window`, unless its cells are too far apart.
pub(super) fn window_search(scene: &Scene<'_>, window: &Window) -> Option<Box<dyn WindowSearch>> {
    let surroundings = Surroundings::new(scene, window);
    let cells = [window.cells.as_slice(), &surroundings.rim].concat();
    let crop = Crop::around(scene.instance.maze, &cells)?;
    Some(with_crop_width!(crop, W => Box::new(Cropped::<W>::new(scene, window, &surroundings, crop))))
}

/// The free floor outside a window.
struct Surroundings {
    regions: Regions,
    /// The cells that are next to the window.
    rim: Vec<Cell>,
    /// For each region, whether the player has business there: a box to move, or the cell to end on.
    matters: Vec<bool>,
}

impl Surroundings {
    fn new(scene: &Scene<'_>, window: &Window) -> Self {
        let maze = scene.instance.maze;
        let mut is_inside = vec![false; maze.size()];
        for cell in &window.cells {
            is_inside[cell.index()] = true;
        }
        let regions = Regions::new(maze, &|cell| is_inside[cell.index()] || scene.content(cell) != Content::Empty);
        let neighbours = |&cell: &Cell| Direction::ALL.map(|direction| cell.step(direction, maze.stride()));
        let mut rim: Vec<Cell> = window.cells.iter().flat_map(neighbours).collect();
        rim.retain(|&cell| regions.of(cell).is_some());
        rim.sort_unstable();
        rim.dedup();

        let mut matters = vec![false; regions.firsts().len()];
        let other_boxes = scene.state.rest.boxes.iter().filter(|cell| !is_inside[cell.index()]);
        for cell in other_boxes.flat_map(neighbours).chain(scene.last_player_cell()) {
            if let Some(region) = regions.of(cell) {
                matters[region] = true;
            }
        }
        Self { regions, rim, matters }
    }
}

/// How a state looks from outside: where the player can go, and where the spare boxes are.
#[derive(PartialEq, Eq, Hash)]
struct Outlook<const W: usize> {
    reach: CellSet<W>,
    spare_boxes: CellSet<W>,
}

struct Cropped<const W: usize> {
    crop: Crop,
    search: PrunedSearch<W>,
    /// The cells that lead the player to business outside the window.
    gateways: CellSet<W>,
    /// The cells from which a spare box can leave the window.
    exits: CellSet<W>,
    /// The states that have been looked at to see if they are solved.
    examined: usize,
    solved_outlooks: FxHashSet<Outlook<W>>,
    open_outlooks: FxHashSet<Outlook<W>>,
    unproved_outlooks: FxHashSet<Outlook<W>>,
    /// The states from which the window can be solved, nearest first. They are listed once the search is exhausted.
    solvable: Vec<usize>,
    is_solvable: Vec<bool>,
    solvable_expanded: usize,
}

impl<const W: usize> Cropped<W> {
    fn new(scene: &Scene<'_>, window: &Window, surroundings: &Surroundings, crop: Crop) -> Self {
        let Surroundings { regions, rim, matters } = surroundings;
        let inside: CellSet<W> = crop.set(&window.cells, &|_| true);
        let boxes = crop.set(&window.cells, &|cell| scene.content(cell) == Content::Box);
        let targets = crop.set(&window.cells, &|cell| scene.is_target(cell));
        let floor = Floor::of(inside | crop.set(rim, &|_| true), targets, crop.stride);

        let mut portals: Vec<CellSet<W>> = Vec::new();
        for &cell in rim {
            if !portals.iter().any(|portal| portal.contains(crop.cell(cell))) {
                portals.push(crop.set(rim, &|other| regions.of(other) == regions.of(cell)));
            }
        }
        portals.retain(|portal| portal.len() > 1);

        let is_outside = |cell: &Cell| window.cells.binary_search(cell).is_err();
        let touches_other_box = |cell: Cell| {
            let neighbours = Direction::ALL.into_iter().filter_map(|direction| scene.neighbour(cell, direction));
            neighbours.filter(is_outside).any(|next| scene.content(next) == Content::Box)
        };
        let gateways = crop.set(rim, &|cell| regions.of(cell).is_some_and(|region| matters[region]))
            | crop.set(&window.cells, &|cell| touches_other_box(cell) || scene.last_player_cell() == Some(cell));
        let surplus = window.boxes.saturating_sub(window.targets);
        let is_exit = |cell: Cell| {
            let mut steps = Direction::ALL.into_iter().filter_map(|to| scene.box_step(scene.way, cell, to));
            surplus > 0 && steps.any(|to| is_outside(&to))
        };
        let exits = crop.set(&window.cells, &is_exit);
        let allowed = floor.feeders(scene.way, targets | exits, &floor.cells, &inside) & inside;

        let player = scene.state.rest.player;
        let is_with_player =
            |cell: Cell| cell == player || regions.of(cell).is_some() && regions.of(cell) == regions.of(player);
        let seeds = crop.set(&window.cells, &is_with_player) | crop.set(rim, &is_with_player);
        let root = Position { boxes, reach: floor.flood(&(floor.cells - boxes), seeds) };
        let rules = Rules { floor, allowed, portals, targets, surplus };
        let roots = if seeds.is_empty() { Vec::new() } else { vec![rules.through_portals(root)] };
        Self {
            crop,
            search: PrunedSearch::new(scene.way, rules, &roots),
            gateways,
            exits,
            examined: 0,
            solved_outlooks: FxHashSet::default(),
            open_outlooks: FxHashSet::default(),
            unproved_outlooks: FxHashSet::default(),
            solvable: Vec::new(),
            is_solvable: Vec::new(),
            solvable_expanded: 0,
        }
    }

    fn outcome(&self, number: usize, kind: OutcomeKind) -> Outcome {
        let position = self.search.states.get(number);
        Outcome {
            boxes: position.boxes.iter().map(|cell| self.crop.maze_cell(cell)).collect(),
            player: self.crop.maze_cell(position.player()),
            kind,
            path: self.crop.maze_pushes(self.search.path(number)),
        }
    }

    /// Puts forward the new states that have all targets filled, and any spare boxes where they can get out.
    fn examine_new_states(&mut self, outcomes: &mut Vec<Outcome>) {
        let Rules { floor, targets, .. } = &self.search.rules;
        for number in self.examined..self.search.states.len() {
            let Position { boxes, reach } = *self.search.states.get(number);
            if !targets.is_subset(&boxes) {
                continue;
            }
            let spare_boxes = boxes - *targets;
            let is_way_out_clear = |cell: Cell| self.exits.contains(cell) || floor.around(&self.exits).contains(cell);
            if !spare_boxes.iter().all(is_way_out_clear) {
                continue;
            }
            self.solvable.push(number);
            let outlook = Outlook { reach: reach & (self.gateways | floor.around(&spare_boxes)), spare_boxes };
            if self.solved_outlooks.len() < MAX_OUTCOMES && self.solved_outlooks.insert(outlook) {
                outcomes.push(self.outcome(number, OutcomeKind::Solved));
            }
        }
        self.examined = self.search.states.len();
    }

    /// Puts a state forward if it gives the rest of the level something that the start does not.
    fn offer_if_open(&mut self, number: usize, kind: OutcomeKind, outcomes: &mut Vec<Outcome>) {
        let outlook = |number| {
            let position = self.search.states.get(number);
            Outlook { reach: position.reach & self.gateways, spare_boxes: position.boxes & self.exits }
        };
        let (start, here) = (outlook(0), outlook(number));
        let is_more_open = !here.reach.is_subset(&start.reach) || !here.spare_boxes.is_subset(&start.spare_boxes);
        if !is_more_open || self.open_outlooks.contains(&here) {
            return;
        }
        let known = if kind == OutcomeKind::Unproved { &mut self.unproved_outlooks } else { &mut self.open_outlooks };
        if known.len() < MAX_OUTCOMES && known.insert(here) {
            outcomes.push(self.outcome(number, kind));
        }
    }

    /// Goes on with a backward search from the solved states, among those that the exhausted search has found.
    fn list_solvable_states(&mut self, outcomes: &mut Vec<Outcome>) {
        if self.is_solvable.is_empty() {
            self.is_solvable = vec![false; self.search.states.len()];
            for &number in &self.solvable {
                self.is_solvable[number] = true;
            }
        }
        let mut predecessors = Vec::new();
        let end = self.solvable.len().min(self.solvable_expanded + STATES_PER_EXPANSION);
        for &number in &self.solvable[self.solvable_expanded..end] {
            self.search.append_predecessors(number, &mut predecessors);
        }
        self.solvable_expanded = end;
        for number in predecessors {
            if !std::mem::replace(&mut self.is_solvable[number], true) {
                self.solvable.push(number);
                self.offer_if_open(number, OutcomeKind::OnTheWay, outcomes);
            }
        }
    }
}

impl<const W: usize> WindowSearch for Cropped<W> {
    fn step(&mut self, outcomes: &mut Vec<Outcome>) -> bool {
        if self.search.states.waiting() > 0 {
            self.search.expand();
            self.examine_new_states(outcomes);
        } else if self.solvable_expanded < self.solvable.len() {
            self.list_solvable_states(outcomes);
        } else {
            self.give_up(outcomes);
            return false;
        }
        true
    }

    fn give_up(&mut self, outcomes: &mut Vec<Outcome>) {
        for number in 0..self.search.states.len() {
            self.offer_if_open(number, OutcomeKind::Unproved, outcomes);
        }
    }

    fn effort(&self) -> u64 {
        let states = self.search.work() + 4 * self.solvable_expanded as u64;
        states * (W as u64 + 2) / (6 * BREADTH_FIRST_STATES_PER_UNIT)
    }

    fn bytes(&self) -> usize {
        self.search.states.bytes() + self.is_solvable.len() + size_of::<usize>() * self.solvable.capacity()
    }

    fn key(&self) -> Vec<usize> {
        let Rules { floor, allowed, portals, targets, surplus } = &self.search.rules;
        let mut sets = vec![floor.cells, *allowed, *targets, self.gateways, self.exits];
        sets.extend(portals);
        if self.search.states.len() > 0 {
            let root = self.search.states.get(0);
            sets.extend([root.boxes, root.reach]);
        }
        let corner = self.crop.maze_cell(Cell::new(0)).index();
        let mut key = vec![corner, self.crop.stride, portals.len(), *surplus];
        for set in sets {
            key.push(set.len());
            key.extend(set.iter().map(Cell::index));
        }
        key
    }
}
