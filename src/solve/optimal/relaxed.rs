//! A lower bound from a relaxed game, in which a box vanishes once it has a free way to a goal.
//!
//! Each box has a *lone cost*: its pushes to a goal if it were alone, plus that goal's surcharge. A push that does not
//! lower the lone cost by one is a detour, and a solution is as much longer than the lone costs as its *excess* over all
//! pushes. Taking a box off the board at its lone cost never makes the rest harder. So the least excess of the relaxed game
//! is a lower bound, and it sees conflicts among any number of boxes. A* finds it far sooner than in the real game, where
//! the boxes that are free can be brought home in countless orders.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::board::{Cell, CellSet, Direction, Position, Way};
use crate::control::{Control, Stop};
use crate::heuristic::DEAD;
use crate::solve::deadlock::{DeadlockDetector, boxes_to_push_for};
use crate::solve::effort::{ASTAR_EXPANSION, at_width};
use crate::solve::member::Rising;
use crate::solve::pdb_heuristic::PdbHeuristic;
use crate::solve::problem::Problem;
use crate::state_space::PositionTable;
use crate::system::{reserve, resident};

/// A state in the open list, and the length with which it was queued.
#[derive(Clone, Copy)]
struct Entry {
    number: u32,
    length: u32,
}

/// A state on the way through the relaxed game. From one to the next, one box is pushed or some vanish.
#[derive(Clone, Copy)]
pub(super) struct RelaxedStep<const W: usize> {
    pub boxes: CellSet<W>,
    /// The lone costs of the start, and the excess so far.
    pub length: u32,
}

pub(super) struct RelaxedSearch<'a, const W: usize> {
    problem: &'a Problem<'a, W>,
    heuristic: PdbHeuristic,
    deadlocks: DeadlockDetector<'a, W>,
    table: PositionTable<W>,
    /// For each state, the least length known of a solution through it, if it needed no more excess.
    lengths: Vec<u32>,
    parents: Vec<u32>,
    /// A stack for each estimate of the length, and each number of boxes.
    open: BTreeMap<(u32, usize), Vec<Entry>>,
    open_len: usize,
    pub lower_bound: Rising,
    work: u64,
}

impl<'a, const W: usize> RelaxedSearch<'a, W> {
    /// Fails with `Exhausted` if the start has no matching.
    pub fn new(problem: &'a Problem<'a, W>, control: &Control) -> Result<Self, Stop> {
        let heuristic = PdbHeuristic::new(problem, control)?;
        let length = heuristic.without_surcharges(heuristic.single_box_sum(problem.instance.start));
        let mut search = Self {
            problem,
            heuristic,
            deadlocks: DeadlockDetector::new(problem, Way::Push),
            table: PositionTable::new(),
            lengths: Vec::new(),
            parents: Vec::new(),
            open: BTreeMap::new(),
            open_len: 0,
            lower_bound: Rising::default(),
            work: 0,
        };
        search.add(problem.start, 0, length, length);
        Ok(search)
    }

    /// Queues a position, unless it is known with no greater `length`.
    fn add(&mut self, position: Position<W>, parent: usize, length: u32, estimate: u32) {
        let number = match self.table.find(position.boxes.digest(), &position.boxes, position.player()) {
            Ok(known) if self.lengths[known] <= length => return,
            Ok(known) => known,
            Err(vacancy) => {
                reserve(&mut self.lengths, 1);
                self.lengths.push(length);
                self.parents.push(0);
                self.table.insert(vacancy, position)
            }
        };
        self.lengths[number] = length;
        self.parents[number] = parent as u32;
        self.queue(number, estimate);
    }

    fn queue(&mut self, number: usize, estimate: u32) {
        let entry = Entry { number: number as u32, length: self.lengths[number] };
        self.open.entry((estimate, self.table.get(number).boxes.len())).or_default().push(entry);
        self.open_len += 1;
    }

    fn pop(&mut self) -> Option<(usize, u32)> {
        loop {
            let mut bucket = self.open.first_entry()?;
            let (estimate, _) = *bucket.key();
            let Some(Entry { number, length }) = bucket.get_mut().pop() else {
                bucket.remove();
                continue;
            };
            self.open_len -= 1;
            if self.lengths[number as usize] == length {
                return Some((number as usize, estimate));
            }
        }
    }

    /// Calls `each` with the new position, the box's new cell and the excess, for every push of the box on `from` whose
    /// excess is at most `max_excess`.
    #[inline]
    fn for_each_push(
        &self,
        position: &Position<W>,
        from: Cell,
        max_excess: u32,
        mut each: impl FnMut(Position<W>, Cell, u32),
    ) {
        let Problem { floor, live, .. } = self.problem;
        let before = self.heuristic.single_box(from, position.player());
        for direction in Direction::ALL {
            let to = floor.step(from, direction);
            let is_legal =
                position.reach.contains(floor.step(from, direction.opposite())) && !position.boxes.contains(to);
            if is_legal && live.contains(to) {
                let after = self.heuristic.single_box(to, from);
                if after != DEAD && 1 + after - before <= max_excess {
                    each(floor.after(position, from, to, from), to, 1 + after - before);
                }
            }
        }
    }

    /// Whether the box on `from` can get to a goal with no excess, while the others stand.
    fn has_free_way(&mut self, position: &Position<W>, from: Cell) -> bool {
        // Each step lowers the lone cost, so the search cannot go in circles. It only avoids making a step twice.
        let mut seen = FxHashSet::default();
        let mut pending = vec![(*position, from)];
        while let Some((position, cell)) = pending.pop() {
            self.work += 1;
            if self.heuristic.is_home(cell, position.player()) {
                return true;
            }
            self.for_each_push(&position, cell, 0, |next, to, _| {
                if seen.insert((cell, to)) {
                    pending.push((next, to));
                }
            });
        }
        false
    }

    /// Takes off the boxes that have a free way, but for those that the databases need in order to show `excess_left`.
    fn without_free_boxes(&mut self, position: Position<W>, excess_left: u32) -> Position<W> {
        let rest = self.take_off(position, 0);
        let has_lost = excess_left > 0 && rest.boxes != position.boxes && self.excess_left(&rest) < Some(excess_left);
        if has_lost { self.take_off(position, excess_left) } else { rest }
    }

    fn take_off(&mut self, mut position: Position<W>, excess_to_keep: u32) -> Position<W> {
        let floor = &self.problem.floor;
        loop {
            let before = position.boxes;
            for from in (before & floor.around(&position.reach)).iter() {
                if self.has_free_way(&position, from) {
                    let rest = floor.lifted(&position, CellSet::single(from));
                    if excess_to_keep == 0 || self.excess_left(&rest) >= Some(excess_to_keep) {
                        position = rest;
                    }
                }
            }
            if position.boxes == before {
                return position;
            }
        }
    }

    /// The excess that the pattern databases show, or `None` if they show a deadlock.
    fn excess_left(&mut self, position: &Position<W>) -> Option<u32> {
        self.heuristic.excess(&position.state())
    }

    fn visit(&mut self, number: usize, estimate: u32) {
        let problem = self.problem;
        let position = *self.table.get(number);
        let length = self.lengths[number];
        if self.deadlocks.has_dead_pattern(&position.boxes, position.player()) {
            return;
        }
        let Some(excess_left) = self.excess_left(&position) else { return };
        if length + excess_left > estimate {
            self.queue(number, length + excess_left);
            return;
        }
        let rest = self.without_free_boxes(position, excess_left);
        if rest.boxes != position.boxes {
            self.add(rest, number, length, length);
            return;
        }
        if self.deadlocks.proves_dead(&position) {
            return;
        }
        let to_move = boxes_to_push_for(problem, &position, &CellSet::EMPTY);
        let mut successors = Vec::new();
        for from in to_move.iter() {
            self.for_each_push(&position, from, u32::MAX, |next, _, excess| successors.push((next, excess)));
        }
        self.work += 2 * successors.len() as u64;
        for (next, excess) in successors {
            if !problem.is_freeze_deadlock(Way::Push, &next.boxes) {
                // The parent's estimate holds for a child with the same boxes too.
                self.add(next, number, length + excess, estimate.max(length + excess));
            }
        }
    }

    fn solution(&self, end: usize) -> Vec<RelaxedStep<W>> {
        let numbers = std::iter::successors(Some(end), |&number| (number > 0).then(|| self.parents[number] as usize));
        let step = |number| RelaxedStep { boxes: self.table.get(number).boxes, length: self.lengths[number] };
        let mut steps: Vec<RelaxedStep<W>> = numbers.map(step).collect();
        steps.reverse();
        // The boxes that are left stand on goals, and may have to make way for others.
        steps.push(RelaxedStep { boxes: CellSet::EMPTY, length: self.lengths[end] });
        steps
    }

    /// Makes one expansion, and returns the best solution of the relaxed game once it has that.
    pub fn step(&mut self, control: &Control) -> Result<Option<Vec<RelaxedStep<W>>>, Stop> {
        let effort = self.effort();
        if self.heuristic.wants_larger_patterns(effort) {
            self.heuristic.build_larger_patterns(self.problem.maze, self.bytes(), control)?;
        }
        let (number, estimate) = self.pop().ok_or(Stop::Exhausted)?;
        self.lower_bound.note(estimate, effort);
        self.work += ASTAR_EXPANSION;
        if self.table.get(number).boxes.is_subset(&self.problem.floor.goals) {
            return Ok(Some(self.solution(number)));
        }
        self.visit(number, estimate);
        self.deadlocks.earn((self.effort() - effort) / 2);
        Ok(None)
    }

    pub fn effort(&self) -> u64 {
        at_width::<W>(self.work + self.deadlocks.effort()) + self.heuristic.effort()
    }

    pub fn bytes(&self) -> usize {
        let open = 2 * size_of::<Entry>() * self.open_len;
        self.heuristic.bytes() + self.deadlocks.bytes() + self.table.bytes() + 2 * resident(&self.lengths) + open
    }
}
