//! The deadlock tests that all searches in one direction share.

use super::corral::Corrals;
use super::targets::Targets;
use super::terrain::{LARGE, Terrain};
use crate::board::{Cell, CellSet, Position, State, Way};

pub(super) struct Deadlocks<'a, const W: usize> {
    terrain: &'a Terrain<'a, W>,
    way: Way,
    targets: Targets<'a, W>,
    corrals: Corrals<W>,
    matchings: u64,
}

impl<'a, const W: usize> Deadlocks<'a, W> {
    pub fn new(terrain: &'a Terrain<'a, W>, way: Way) -> Self {
        let targets = Targets::new(terrain.maze, way, &terrain.targets(way).iter().collect::<Vec<_>>());
        Self { terrain, way, targets, corrals: Corrals::default(), matchings: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.targets.bytes() + self.corrals.bytes()
    }

    /// The work done so far, in units of about one generated state.
    pub fn effort(&self) -> u64 {
        self.corrals.effort + self.matchings * self.terrain.maze.goals().len() as u64 / 2 + self.targets.effort
    }

    /// The least matching of boxes to targets, or `None` if there is none or a box is frozen off goal.
    #[inline]
    pub fn matching(&mut self, state: &State, boxes: &CellSet<W>) -> Option<u32> {
        let frozen = if self.way == Way::Push { self.terrain.frozen(boxes)? } else { CellSet::EMPTY };
        self.matchings += 1;
        // Each new set of frozen boxes costs a search of the maze from every goal.
        let is_affordable = self.terrain.maze.cells().len() * state.boxes.len() <= 200_000;
        self.targets.bound(state, if is_affordable { &frozen } else { &CellSet::EMPTY })
    }

    /// Whether the box that has just come to `moved` has sealed a corral for good.
    #[inline]
    pub fn is_sealed(&mut self, position: &Position<W>, moved: Cell) -> bool {
        W <= LARGE && self.way == Way::Push && self.corrals.is_dead(self.terrain, position, moved)
    }
}

#[cfg(test)]
mod tests {
    use super::super::bound::Bound;
    use super::super::corral::urgent_boxes;
    use super::*;
    use crate::board::Maze;
    use crate::control::Control;
    use crate::support::random;
    use crate::support::rules::{self, Puzzle};

    /// Puts a sample of the states that the farthest solvable one leads to through every test, beside brute force.
    #[test]
    fn no_test_rejects_a_solvable_state_and_each_rejects_some() {
        let (mut frozen, mut unmatched, mut sealed, mut by_tables, mut narrowed) = (0, 0, 0, 0, 0);
        for (seed, text) in random::mazes(3..=6, 60).take(50) {
            let puzzle = Puzzle::new(&text);
            let solvable = puzzle.solvable();
            let farthest = solvable.iter().max_by_key(|&(position, pushes)| (pushes, position)).unwrap().0;
            let read = |(boxes, player): &rules::Position| {
                Maze::of_level(&puzzle.draw(boxes, *player).parse().unwrap()).unwrap()
            };
            let (maze, start) = read(farthest);
            let terrain = Terrain::<2>::new(&maze, &start);
            let (mut deadlocks, mut bound) =
                (Deadlocks::new(&terrain, Way::Push), Bound::new(&terrain, &start, &Control::default()).unwrap());
            (0..3).for_each(|_| bound.add_table(&maze, &Control::default()).unwrap());

            let reached = puzzle.explore(vec![farthest.clone()], false);
            for here in reached.keys().step_by(reached.len() / 300 + 1) {
                let (state, pushes) = (read(here).1, solvable.get(here).map(|&pushes| pushes as u32));
                let (position, context) =
                    (terrain.floor.position_of(&state), format!("seed {seed}:\n{}", maze.draw(&state)));
                if !position.boxes.is_subset(&terrain.live) {
                    assert_eq!(pushes, None, "{context}");
                    continue;
                }
                let bounds = [deadlocks.matching(&state, &position.boxes), bound.pushes(&state, None)];
                let is_sealed = state.boxes.iter().any(|&cell| deadlocks.is_sealed(&position, cell));
                let Some(pushes) = pushes else {
                    let is_frozen = terrain.frozen(&position.boxes).is_none();
                    frozen += usize::from(is_frozen);
                    unmatched += usize::from(!is_frozen && bounds[0].is_none());
                    by_tables += usize::from(!is_frozen && bounds[1].is_none());
                    sealed += usize::from(!is_frozen && is_sealed);
                    continue;
                };
                assert!(
                    !is_sealed && bounds.iter().all(|bound| bound.is_some_and(|bound| bound <= pushes)),
                    "{context}"
                );

                let urgent = urgent_boxes(&terrain, &position);
                let is_best_and_urgent = |(boxes, player): &rules::Position| {
                    let moved = (0..boxes.len()).find(|&slot| boxes[slot] != here.0[slot]).unwrap();
                    urgent.contains(state.boxes[moved])
                        && solvable.get(&puzzle.position(boxes, *player)) == Some(&(pushes as usize - 1))
                };
                assert!(
                    pushes == 0 || puzzle.moves(&here.0, here.1, false).iter().any(is_best_and_urgent),
                    "{context}"
                );
                narrowed += usize::from(urgent != position.boxes);
            }
        }
        assert!([frozen, unmatched, sealed, by_tables, narrowed].iter().all(|&count| count > 100));
    }

    #[test]
    fn a_goal_inside_a_corral_need_not_be_reached_if_another_box_fills_it() {
        let board = "########|#*#    #|#*  @$.#|# *    #|########".parse().unwrap();
        let (maze, start) = Maze::of_level(&board).unwrap();
        let terrain = Terrain::<2>::new(&maze, &start);
        let mut deadlocks = Deadlocks::new(&terrain, Way::Push);
        assert!(start.boxes.iter().all(|&cell| !deadlocks.is_sealed(&terrain.start, cell)));
    }
}
