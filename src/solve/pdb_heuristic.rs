//! An admissible heuristic from additive pattern databases: it never overestimates the pushes that a state needs.

use super::deadlock::goal_surcharges;
use super::effort::{LOOKUPS_PER_UNIT, PATTERNS_PER_UNIT};
use super::problem::Problem;
use crate::board::{Cell, Maze, State};
use crate::control::{Control, Stop};
use crate::heuristic::{Conflict, Conflicts, PatternDatabases};

/// A sum over pattern databases. Searches take the larger of it and the minimum matching of boxes to goals.
///
/// Plain databases would send every pattern to the nearest goals, even if other boxes need those. So here each goal
/// costs a surcharge, taken from the prices of the start state's matching. A solution uses no goal twice, so
/// subtracting all surcharges from the sum keeps it admissible. At the start, single boxes then already add up to the
/// matching, and the conflicts between boxes come on top.
pub(crate) struct PdbHeuristic {
    databases: PatternDatabases,
    /// For each cell, its surcharge if it is a goal.
    surcharges: Vec<Option<u32>>,
    total_surcharge: u32,
    /// The largest pattern size that fits in memory and whose lookups are worth their time.
    max_pattern_size: usize,
    conflicts: Conflicts,
    building_effort: u64,
}

impl PdbHeuristic {
    /// Builds the database of single boxes on live cells. Fails with `Exhausted` if the start has no matching.
    pub fn new<const W: usize>(problem: &Problem<'_, W>, control: &Control) -> Result<Self, Stop> {
        Self::on_cells(problem.maze, problem.instance.start, problem.live.iter().collect(), control)
    }

    fn on_cells(maze: &Maze, start: &State, live: Vec<Cell>, control: &Control) -> Result<Self, Stop> {
        let surcharges = goal_surcharges(maze, start, control)?;
        let total_surcharge = surcharges.iter().sum();
        let mut by_cell = vec![None; maze.size()];
        for (goal, &surcharge) in maze.goals().iter().zip(&surcharges) {
            by_cell[goal.index()] = Some(surcharge);
        }
        let mut databases = PatternDatabases::with_surcharges(maze, live, surcharges);
        databases.extend(maze, 1, control)?;
        // A state has more groups of boxes to look up the more boxes it has, and the larger the groups are.
        let max_pattern_size = match start.boxes.len() {
            ..=20 => 4,
            21..=40 => 3,
            41..=Conflicts::MAX_BOXES => 2,
            _ => 1,
        };
        Ok(Self {
            databases,
            surcharges: by_cell,
            total_surcharge,
            max_pattern_size: max_pattern_size.min(start.boxes.len()),
            conflicts: Conflicts::default(),
            building_effort: 0,
        })
    }

    /// Whether a search that has spent `effort` should now pay for the database of the next pattern size.
    pub fn wants_larger_patterns(&self, effort: u64) -> bool {
        let size = self.databases.pattern_size() + 1;
        size <= self.max_pattern_size && effort >= self.databases.patterns(size) as u64 / PATTERNS_PER_UNIT
    }

    /// Builds the database of the next pattern size if it fits in half the memory that is free, and else gives it up.
    /// `held` is the memory of the whole search, this heuristic included.
    pub fn build_larger_patterns(&mut self, maze: &Maze, held: usize, control: &Control) -> Result<(), Stop> {
        let control = &control.less_memory(held - self.bytes());
        let built = self.databases.pattern_size();
        let wanted = self.max_pattern_size.min(built + 1);
        let size = self.databases.largest_that_fits(maze, wanted, control.memory() / 2);
        if size == built {
            self.max_pattern_size = size;
        } else {
            self.building_effort += self.databases.patterns(size) as u64 / PATTERNS_PER_UNIT;
        }
        self.databases.extend(maze, size, control)
    }

    /// The [effort](super::effort) of building the databases, and of all lookups so far.
    pub fn effort(&self) -> u64 {
        self.building_effort + self.conflicts.effort / LOOKUPS_PER_UNIT
    }

    pub fn bytes(&self) -> usize {
        self.databases.bytes()
    }

    /// The pushes that `state` needs at least, or `None` if the databases show a deadlock.
    ///
    /// `inherited` may give the parent's conflicts and the slot of the box that has moved, which saves most lookups.
    pub fn evaluate(&mut self, state: &State, inherited: Option<(&[Conflict], usize)>) -> Option<u32> {
        let sum = self.conflicts.sum(&self.databases, self.databases.pattern_size(), state, inherited)?;
        Some(self.without_surcharges(sum))
    }

    /// The pushes that the boxes of `state`, which may be any of the level's, need beyond what they need each alone.
    /// Returns `None` if the databases show a deadlock.
    pub fn excess(&mut self, state: &State) -> Option<u32> {
        let sum = self.conflicts.sum(&self.databases, self.databases.pattern_size(), state, None)?;
        Some(sum - self.single_box_sum(state))
    }

    /// Appends the conflicts of `state`, which must be the state last [evaluated](Self::evaluate).
    pub fn append_conflicts(&self, state: &State, list: &mut Vec<Conflict>) {
        list.extend(self.conflicts.of(state));
    }

    /// The pushes of a lone box on `cell`, with the surcharge of the goal that it takes.
    #[inline]
    pub fn single_box(&self, cell: Cell, player: Cell) -> u32 {
        self.databases.get(&[cell], player)
    }

    /// Whether the cheapest for a lone box on `cell` is to stay there.
    #[inline]
    pub fn is_home(&self, cell: Cell, player: Cell) -> bool {
        self.surcharges[cell.index()].is_some_and(|surcharge| surcharge == self.single_box(cell, player))
    }

    /// The sum of [`single_box`](Self::single_box) over all boxes. A move changes one term, so this gives successors a
    /// cheap heuristic.
    pub fn single_box_sum(&self, state: &State) -> u32 {
        state.boxes.iter().map(|&cell| self.single_box(cell, state.player)).sum()
    }

    /// Turns a sum of database values into a lower bound on pushes.
    #[inline]
    pub fn without_surcharges(&self, sum: u32) -> u32 {
        sum.saturating_sub(self.total_surcharge)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::Way;
    use crate::solve::deadlock::{DeadlockDetector, boxes_to_push};
    use crate::support::random;
    use crate::support::rules::{self, Puzzle};

    /// How often each test found a deadlock, and how often a PI-corral left boxes out.
    #[derive(Debug, Default)]
    struct Counts {
        frozen: usize,
        unmatched: usize,
        dead_corrals: usize,
        dead_patterns: usize,
        pruned: usize,
    }

    /// Checks this heuristic, and the deadlock tests and pruning beneath it, against brute force.
    #[test]
    fn no_test_rejects_a_solvable_state_and_each_rejects_some() {
        let mut counts = Counts::default();
        for (seed, text) in random::mazes(3..=6, 60).take(50) {
            check_maze(&Puzzle::new(&text), &format!("seed {seed}"), &mut counts);
        }
        let Counts { frozen, unmatched, dead_corrals, dead_patterns, pruned } = counts;
        assert!(
            [frozen, unmatched, dead_corrals, dead_patterns, pruned].iter().all(|&count| count > 100),
            "{counts:?}"
        );
    }

    /// Checks a sample of the states that the farthest solvable state leads to.
    fn check_maze(puzzle: &Puzzle, name: &str, counts: &mut Counts) {
        let solvable = puzzle.solvable();
        let (farthest, _) = solvable.iter().max_by_key(|&(position, pushes)| (pushes, position)).unwrap();
        let read =
            |(boxes, player): &rules::Position| Maze::of_level(&puzzle.draw(boxes, *player).parse().unwrap()).unwrap();
        let (maze, start) = read(farthest);
        let problem = Problem::<2>::new(&maze, &start);
        let mut deadlocks = DeadlockDetector::new(&problem, Way::Push);
        let control = Control::default();
        let mut heuristic = PdbHeuristic::new(&problem, &control).unwrap();
        for _ in 0..3 {
            heuristic.build_larger_patterns(&maze, heuristic.bytes(), &control).unwrap();
        }

        let reached = puzzle.explore(vec![farthest.clone()], false);
        for here in reached.keys().step_by(reached.len() / 300 + 1) {
            let (_, state) = read(here);
            let pushes = solvable.get(here).map(|&pushes| pushes as u32);
            let position = problem.floor.position_of(&state);
            let context = format!("{name}:\n{}", maze.draw(&state));
            if !position.boxes.is_subset(&problem.live) {
                assert_eq!(pushes, None, "{context}");
                continue;
            }
            let by_matching = deadlocks.matching_bound(&state, &position.boxes);
            let by_patterns = heuristic.evaluate(&state, None);
            let has_dead_corral = state.boxes.iter().any(|&cell| deadlocks.has_dead_corral(&position, cell));
            let Some(pushes) = pushes else {
                if problem.is_freeze_deadlock(Way::Push, &position.boxes) {
                    counts.frozen += 1;
                } else {
                    counts.unmatched += usize::from(by_matching.is_none());
                    counts.dead_patterns += usize::from(by_patterns.is_none());
                    counts.dead_corrals += usize::from(has_dead_corral);
                }
                continue;
            };
            assert!(!has_dead_corral, "{context}");
            assert!(by_matching.is_some_and(|bound| bound <= pushes), "{context}");
            assert!(by_patterns.is_some_and(|bound| bound <= pushes), "{context}");

            let (here_boxes, here_player) = here;
            let to_push = boxes_to_push(&problem, &position);
            let is_optimal_and_kept = |(boxes, player): &rules::Position| {
                let moved = (0..boxes.len()).find(|&slot| boxes[slot] != here_boxes[slot]).unwrap();
                to_push.contains(state.boxes[moved])
                    && solvable.get(&puzzle.position(boxes, *player)) == Some(&(pushes as usize - 1))
            };
            let successors = puzzle.moves(here_boxes, *here_player, false);
            assert!(pushes == 0 || successors.iter().any(is_optimal_and_kept), "{context}");
            counts.pruned += usize::from(to_push != position.boxes);
        }
    }
}
