//! `moves`: the least cost, if a step costs 1 and a push 1 plus the box's weight.
//!
//! It is an A* whose edges are a shortest walk and one push, so after the start the player always stands behind a box.

use crate::board::{Cell, CellSet, Direction, MacroPush, Position, Way, with_width};
use crate::control::{Control, Stop};
use crate::solve::built_in::{BuiltIn, Proves, Task};
use crate::solve::classic::{StateGraph, Strategy, Successors, best_first_search, boxes_of, macro_pushes, player_of};
use crate::solve::deadlock::{DeadlockDetector, MatchingBound};
use crate::solve::problem::Problem;

pub(in crate::solve) const MOVES: &dyn BuiltIn = &Moves;

struct Moves;

impl BuiltIn for Moves {
    fn name(&self) -> &'static str {
        "moves"
    }

    fn summary(&self) -> Option<&'static str> {
        Some("least cost")
    }

    fn proves(&self) -> Proves {
        Proves::FewestMoves
    }

    fn is_complete(&self) -> bool {
        true
    }

    fn search(&self, task: &mut Task<'_>) -> Result<Vec<MacroPush>, Stop> {
        let boxes = WeightedBoxes::new(task);
        let path = with_width!(task.maze, W => {
            let problem = Problem::<W>::new(task.maze, task.start);
            let mut graph = PushGraph::new(&problem, &boxes, task.meter.control().clone());
            best_first_search(&mut graph, Strategy::CheapestPath, &mut task.meter)?
        });
        Ok(macro_pushes(&path))
    }
}

/// The boxes in the order in which a state lists them: lightest first. Boxes of equal weight can stand for each other,
/// so they are kept in reading order, which makes equivalent states equal.
struct WeightedBoxes {
    start_cells: Vec<Cell>,
    push_costs: Vec<u64>,
}

impl WeightedBoxes {
    fn new(task: &Task<'_>) -> Self {
        let weights = task.board.weights_by_square();
        let push_cost = |cell: Cell| 1 + u64::from(weights[task.maze.square(cell)]);
        let mut boxes: Vec<(u64, Cell)> = task.start.boxes.iter().map(|&cell| (push_cost(cell), cell)).collect();
        boxes.sort_unstable();
        let (push_costs, start_cells) = boxes.into_iter().unzip();
        Self { start_cells, push_costs }
    }

    /// Adds the successor of `state` in which the player has walked `walk` steps and pushed the box on `from` to `to`.
    #[inline]
    fn add_push(&self, state: &[Cell], walk: u64, from: Cell, to: Cell, successors: &mut Successors) {
        let slot = boxes_of(state).iter().position(|&cell| cell == from).expect("a box has a slot");
        let push_cost = self.push_costs[slot];
        let first_equal = self.push_costs.partition_point(|&cost| cost < push_cost);
        let first_heavier = self.push_costs.partition_point(|&cost| cost <= push_cost);
        let boxes = successors.add(state, from, walk + push_cost);
        boxes[slot] = to;
        boxes[first_equal..first_heavier].sort_unstable();
    }
}

struct PushGraph<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    boxes: &'a WeightedBoxes,
    matching: MatchingBound<'a, W>,
    deadlocks: DeadlockDetector<'a, W>,
    control: Control,
}

impl<'a, const W: usize> PushGraph<'a, W> {
    fn new(problem: &'a Problem<'a, W>, boxes: &'a WeightedBoxes, control: Control) -> Self {
        let matching = MatchingBound::new(problem.maze, Way::Push, problem.maze.goals());
        Self { problem, boxes, matching, deadlocks: DeadlockDetector::new(problem, Way::Push), control }
    }
}

impl<const W: usize> StateGraph for PushGraph<'_, W> {
    fn starts(&self) -> Vec<Vec<Cell>> {
        vec![[&self.boxes.start_cells[..], &[self.problem.instance.start.player]].concat()]
    }

    fn is_end(&self, state: &[Cell]) -> bool {
        boxes_of(state).iter().all(|&cell| self.problem.floor.goals.contains(cell))
    }

    fn heuristic(&mut self, state: &[Cell]) -> Option<u64> {
        let bound = self.matching.least_cost(boxes_of(state), player_of(state), &self.boxes.push_costs, &self.control);
        // If the time is up, 0 is a safe estimate, and the search stops at its next look at the clock.
        bound.unwrap_or(Some(0))
    }

    fn expand(&mut self, state: &[Cell], successors: &mut Successors) -> Result<(), Stop> {
        let problem = self.problem;
        let floor = &problem.floor;
        let player = player_of(state);
        let position = floor.position(CellSet::of(boxes_of(state)), player);

        // The state does not say which box was pushed last, but that box is next to the player.
        let adjacent = floor.around(&CellSet::single(player)) & position.boxes;
        if adjacent.iter().any(|moved| self.deadlocks.has_dead_corral(&position, moved)) {
            return Ok(());
        }

        // This is a breadth-first search of the player's region. `layer` holds the cells that are `walk` steps away.
        let mut layer = CellSet::single(player);
        let mut unseen = position.reach.without(player);
        let mut walk = 0;
        while !layer.is_empty() {
            for direction in Direction::ALL {
                for from in floor.pushable(&Position { reach: layer, ..position }, direction, &problem.live).iter() {
                    let to = floor.step(from, direction);
                    if !problem.push_freezes(&position.boxes, from, to) {
                        self.boxes.add_push(state, walk, from, to, successors);
                    }
                }
            }
            layer = floor.around(&layer) & unseen;
            unseen = unseen - layer;
            walk += 1;
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.matching.bytes() + self.deadlocks.bytes()
    }
}
