//! Finding windows, by local graph clustering.
//!
//! Heat spreads from one box over the floor. It fills a room of any shape before much of it gets through the doors, so
//! the hottest cells are that room. A sweep takes the cells from the hottest down, and a window is a set on the way
//! whose *conductance* is low: the edges that leave it are few for its size.

use super::scene::{Content, Scene};
use crate::board::{Cell, Direction, Way, flood};

/// The most cells that the heat spreads over, and so the most in a window.
const MAX_CELLS: usize = 160;

/// The steps that the heat spreads for. That is enough to fill a room of about six cells by six evenly.
const SPREADING_STEPS: usize = 60;

/// The weights of an edge that only the player can cross, and of one that a box can. Boxes that cannot mix are the
/// more independent.
const WALK_WEIGHT: u32 = 1;
const BOX_WEIGHT: u32 = 3;

/// A window's penalty is how many of these its conductance is above. They are in weight for a hundred cells.
const CONDUCTANCE_STEPS: [u32; 3] = [40, 70, 110];

/// The cells beyond a room that a window takes in as its doorways.
const DOORWAY: usize = 2;

/// The most boxes that may have to leave a window.
const MAX_SURPLUS: usize = 3;

/// The most windows around one box.
const MAX_WINDOWS: usize = 3;

#[derive(Clone)]
pub(super) struct Window {
    /// The live cells, in reading order. Only they can hold a box.
    pub cells: Vec<Cell>,
    pub boxes: usize,
    pub targets: usize,
    /// How unlikely it is to be a part of the level, from 0 up.
    pub penalty: u32,
}

impl Window {
    /// Whether it looks like a level of its own: it is well cut off, and has a target for each box.
    pub fn is_a_part(&self) -> bool {
        self.penalty == 0 && self.boxes == self.targets
    }
}

/// The boxes that the player can get to, the nearest first.
pub(super) fn boxes_in_reach(scene: &Scene<'_>) -> Vec<Cell> {
    let mut is_seen = vec![false; scene.instance.maze.size()];
    let mut boxes = Vec::new();
    flood(&mut vec![scene.state.rest.player], |cell, direction| {
        let next =
            scene.neighbour(cell, direction).filter(|next| !std::mem::replace(&mut is_seen[next.index()], true))?;
        let is_box = scene.content(next) == Content::Box;
        boxes.extend(is_box.then_some(next));
        (!is_box).then_some(next)
    });
    boxes
}

/// The best windows that hold the box on `seed`, the best first.
pub(super) fn windows_around(scene: &Scene<'_>, seed: Cell) -> Vec<Window> {
    let graph = Graph::around(scene, seed);
    let order = graph.hottest_first();
    let mut cuts = sweep(scene, &graph, &order);
    cuts.retain(|cut| cut.boxes <= cut.targets + MAX_SURPLUS);
    // A window has to be tighter than the smaller ones of its kind, or it is only one of them with more to search.
    let mut windows: Vec<(u32, Cut)> = Vec::new();
    for (at, &cut) in cuts.iter().enumerate() {
        let is_neighbour_tighter = |other: &Cut| other.size.abs_diff(cut.size) <= 3 && other.weight < cut.weight;
        let is_alike = |other: &&Cut| other.imbalance() <= cut.imbalance();
        let is_beaten = cuts.iter().filter(is_alike).any(is_neighbour_tighter)
            || cuts[..at].iter().filter(is_alike).any(|smaller| smaller.conductance() <= cut.conductance());
        if !is_beaten {
            let by_shape = CONDUCTANCE_STEPS.iter().filter(|&&step| cut.conductance() > step).count() as u32;
            windows.push((by_shape + cut.imbalance().min(2) as u32 / 2, cut));
        }
    }
    windows.sort_by_key(|&(penalty, cut)| (penalty, cut.imbalance(), cut.size));
    windows.truncate(MAX_WINDOWS);

    let window = |(penalty, cut): (u32, Cut)| {
        let cells = order[..cut.size].iter().map(|&node| graph.cells[node]);
        let mut cells: Vec<Cell> = cells.filter(|cell| scene.instance.is_live[cell.index()]).collect();
        cells.sort_unstable();
        Window { cells, boxes: cut.boxes, targets: cut.targets, penalty }
    };
    windows.into_iter().map(window).collect()
}

/// The hottest `size` cells.
#[derive(Clone, Copy, Default)]
struct Cut {
    size: usize,
    /// The weight of the edges that leave them.
    weight: u32,
    boxes: usize,
    targets: usize,
}

impl Cut {
    fn conductance(&self) -> u32 {
        100 * self.weight / self.size as u32
    }

    fn imbalance(&self) -> usize {
        self.boxes.abs_diff(self.targets)
    }
}

/// For each count of boxes and targets that the sweep passes, the cut of least weight. Among equals it is the largest,
/// so a room has its doorways.
fn sweep(scene: &Scene<'_>, graph: &Graph, order: &[usize]) -> Vec<Cut> {
    let mut cuts: Vec<Cut> = Vec::new();
    let mut is_inside = vec![false; graph.cells.len() + 1];
    let mut cut = Cut::default();
    // The size at which the last of the cuts came down to its weight.
    let mut tightened_at = 0;
    for &node in order {
        is_inside[node] = true;
        for &(next, weight) in &graph.edges[node] {
            cut.weight = if is_inside[next] { cut.weight - weight } else { cut.weight + weight };
        }
        cut.size += 1;
        cut.boxes += usize::from(scene.content(graph.cells[node]) == Content::Box);
        cut.targets += usize::from(scene.is_target(graph.cells[node]));
        let last = cuts.last().copied().filter(|last| (last.boxes, last.targets) == (cut.boxes, cut.targets));
        let is_tighter = last.is_none_or(|last| cut.weight < last.weight);
        // A room that is well cut off stays a window, though it would be tighter with the empty floor around it.
        let replaces_last = last.is_some_and(|last| {
            let is_whole_room = last.conductance() <= CONDUCTANCE_STEPS[0] && cut.size > tightened_at + DOORWAY;
            cut.weight <= last.weight && !is_whole_room
        });
        if replaces_last {
            cuts.pop();
        }
        // Node 0 is the box that the window has to hold.
        if is_inside[0] && (replaces_last || is_tighter) {
            cuts.push(cut);
        }
        if is_tighter {
            tightened_at = cut.size;
        }
    }
    cuts
}

/// The floor near one cell, which is node 0. One more node than there are cells stands for all that lies beyond.
struct Graph {
    cells: Vec<Cell>,
    /// For each node, its neighbour and the edge's weight in each direction. The weight is 0 towards a wall.
    edges: Vec<[(usize, u32); 4]>,
}

impl Graph {
    fn around(scene: &Scene<'_>, seed: Cell) -> Self {
        let mut nodes = vec![None; scene.instance.maze.size()];
        nodes[seed.index()] = Some(0u8);
        let mut cells = vec![seed];
        let mut count = 1;
        flood(&mut cells, |cell, direction| {
            let next =
                scene.neighbour(cell, direction).filter(|next| nodes[next.index()].is_none() && count < MAX_CELLS)?;
            nodes[next.index()] = Some(count as u8);
            count += 1;
            Some(next)
        });
        let beyond = cells.len();
        let edge = |cell: Cell, direction: Direction| {
            let Some(next) = scene.neighbour(cell, direction) else { return (beyond, 0) };
            let has_box_step = |way| scene.box_step(way, cell, direction).is_some();
            let carries_boxes =
                scene.instance.is_live[cell.index()] && (has_box_step(Way::Push) || has_box_step(Way::Pull));
            (nodes[next.index()].map_or(beyond, usize::from), if carries_boxes { BOX_WEIGHT } else { WALK_WEIGHT })
        };
        let edges = cells.iter().map(|&cell| Direction::ALL.map(|direction| edge(cell, direction))).collect();
        Self { cells, edges }
    }

    /// The nodes by their heat, after it has spread from node 0.
    fn hottest_first(&self) -> Vec<usize> {
        // A cell passes on less heat than it has, even along four heavy edges.
        const RESISTANCE: i64 = 16;
        let mut heat = vec![0i64; self.cells.len() + 1];
        heat[0] = 1 << 56;
        let mut next = heat.clone();
        for _ in 0..SPREADING_STEPS {
            for (node, edges) in self.edges.iter().enumerate() {
                let inflow = |&(other, weight): &(usize, u32)| (heat[other] - heat[node]) * i64::from(weight);
                next[node] = heat[node] + edges.iter().map(inflow).sum::<i64>() / RESISTANCE;
            }
            std::mem::swap(&mut heat, &mut next);
        }
        let mut order: Vec<usize> = (0..self.cells.len()).collect();
        order.sort_unstable_by_key(|&node| (-heat[node], node));
        order
    }
}
