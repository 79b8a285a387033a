//! The states of an area of a maze, by the fewest macro pulls that lead to them.

use super::tree::SearchTree;
use crate::board::{BoxStep, Cell, CellSet, Floor, MacroPush, Position, Way};
use crate::system::{resident, vectorized};

/// A breadth-first search in which one step is a macro pull. It makes single pulls, and goes on with the same box only from
/// states of the new layer. That is many times quicker than routing every box from every state.
pub(crate) struct MacroLayers<const W: usize> {
    tree: SearchTree<W>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    depth: u32,
    /// The box that was last followed from this state.
    followed: Cell,
}

impl<const W: usize> MacroLayers<W> {
    /// Searches from `start`, with the boxes of `area` kept within it and all others standing still. It ends early
    /// once it has `max_states`.
    pub fn search(floor: &Floor<W>, start: Position<W>, area: &CellSet<W>, max_states: usize) -> Self {
        let mut layers = Self {
            tree: SearchTree::new([start], max_states / 8),
            nodes: vec![Node { depth: 0, followed: Cell::default() }],
        };
        vectorized(
            #[inline(always)]
            || layers.run(floor, area, max_states),
        );
        layers
    }

    #[inline(always)]
    fn run(&mut self, floor: &Floor<W>, area: &CellSet<W>, max_states: usize) {
        // The states from which some boxes are still to be pulled.
        let mut pending = Vec::new();
        let mut next = 0;
        while next < self.len() && self.len() < max_states {
            let depth = self.nodes[next].depth + 1;
            pending.push((next, *area));
            while let Some((parent, movable)) = pending.pop() {
                let position = *self.tree.get(parent);
                // To the rules, the boxes that stay put are like walls, which nobody can pull.
                let loose = Position { boxes: position.boxes & movable, ..position };
                floor.for_each_step(
                    Way::Pull,
                    &loose,
                    Some(area),
                    #[inline(always)]
                    |BoxStep { from, to, player }| {
                        let boxes = position.boxes.without(from).with(to);
                        match self.tree.find(boxes.digest(), &boxes, player) {
                            Ok(known) if self.nodes[known].depth < depth || self.nodes[known].followed == to => {}
                            Ok(known) => {
                                self.nodes[known].followed = to;
                                pending.push((known, CellSet::single(to)));
                            }
                            Err(vacancy) => {
                                let new = self.tree.insert(vacancy, floor.after(&position, from, to, player), parent);
                                self.nodes.push(Node { depth, followed: to });
                                pending.push((new, CellSet::single(to)));
                            }
                        }
                    },
                );
            }
            next += 1;
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        self.tree.bytes() + resident(&self.nodes)
    }

    /// Each state's number, its position and its macro pulls.
    pub fn deepest_first(&self) -> impl Iterator<Item = (usize, &Position<W>, u32)> {
        (0..self.len()).rev().map(|number| (number, self.tree.get(number), self.nodes[number].depth))
    }

    /// Macro pushes that lead from a state back to the start, and the single pushes that they are made of.
    pub fn solution(&self, number: usize) -> (Vec<MacroPush>, u32) {
        let mut solution: Vec<MacroPush> = Vec::new();
        let mut pushes = 0;
        for (child, parent) in self.tree.way_to_root(number) {
            let after = self.tree.get(parent);
            let (from, to) = self.tree.get(child).box_moved_in(after);
            let push = MacroPush { from, to, player: after.player() };
            match solution.last_mut() {
                Some(last) if last.to == push.from => *last = MacroPush { from: last.from, ..push },
                _ => solution.push(push),
            }
            pushes += 1;
        }
        (solution, pushes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::{Maze, Router, prove};
    use crate::state_space::PositionTable;
    use crate::support::random;
    use crate::support::rules::Puzzle;

    #[test]
    fn the_depths_are_those_of_a_search_that_routes_every_box() {
        let mut deepest = 0;
        for (seed, text) in random::mazes(3..=5, 60).take(30) {
            let maze = Maze::of(&text.parse().unwrap()).unwrap();
            let floor = Floor::<2>::new(&maze);
            let area = floor.cells.iter().skip(seed as usize % 8).collect();
            let start = floor.solved().max_by_key(|solved| solved.reach.len()).unwrap();
            let (mut space, mut depths, mut router) = (PositionTable::new(), vec![0], Router::new());
            space.add(start);
            let mut next = 0;
            while next < space.len() {
                let position = *space.get(next);
                for from in (position.boxes & area).iter() {
                    router.explore(&floor, Way::Pull, &position, from, &area, |_| false);
                    router.landings().iter().for_each(|landing| _ = space.add(landing.position));
                }
                depths.resize(space.len(), depths[next] + 1);
                next += 1;
            }

            let layers = MacroLayers::search(&floor, start, &area, 200_000);
            assert_eq!(layers.len(), depths.len(), "seed {seed}");
            for (_, position, depth) in layers.deepest_first() {
                assert_eq!(depths[space.number_of(position).unwrap()], depth, "seed {seed}");
            }
            let (number, position, depth) = layers.deepest_first().next().unwrap();
            let state = position.state();
            let solution = prove::<2>(&maze, &state, &layers.solution(number).0);
            assert!(Puzzle::new(&maze.draw(&state).to_string()).is_solved_by(solution.as_str()), "seed {seed}");
            deepest = deepest.max(depth);
        }
        assert!(deepest > 8, "{deepest}");
    }
}
