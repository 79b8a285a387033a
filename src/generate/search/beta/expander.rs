//! Storing the successors of a state, and evaluating the new ones.

use std::ops::Range;

use super::evaluator::Evaluator;
use super::lookahead::{AHEAD, Successors};
use super::puller::{Puller, Step, Unpacked};
use crate::board::{Cell, Maze, Position};
use crate::generate::objective::Key;
use crate::heuristic::{Bounds, IncrementalHeuristic, Origin, Pulled, SampledHeuristic};
use crate::state_space::{NodeId, Opened, StateStore};
use crate::system::prefetch_all;

/// All states generated so far.
pub(super) struct States<const W: usize> {
    pub store: StateStore,
    /// The last ones again, in a ring by their numbers. Most that are expanded or generated once more are among them.
    recent: Vec<Unpacked<W>>,
}

impl<const W: usize> States<W> {
    #[inline(always)]
    fn place(&self, id: NodeId) -> usize {
        id.index() & (self.recent.len() - 1)
    }

    #[inline(always)]
    fn recent<'a>(store: &StateStore, recent: &'a [Unpacked<W>], id: NodeId) -> Option<&'a Unpacked<W>> {
        (store.len() - id.index() <= recent.len()).then(|| &recent[id.index() & (recent.len() - 1)])
    }

    /// Adds a successor of `parent`, or fails with the node that already holds it.
    #[inline(always)]
    fn insert(&mut self, parent: Opened, step: Step, position: &Position<W>) -> Result<Pulled, NodeId> {
        let Step { change, key } = step;
        let player = position.player();
        let id = self.store.insert_unless(
            key,
            parent,
            change,
            player,
            #[inline(always)]
            |store, id| match Self::recent(store, &self.recent, id) {
                Some(recent) => recent.position == *position,
                None => store.holds(id, &position.boxes, player),
            },
        )?;
        let place = self.place(id);
        self.recent[place] = Unpacked { position: *position, key };
        Ok(Pulled { slot: change.slot as u16, to: change.to, player })
    }
}

/// Holds all states generated so far, one of which is the current one.
pub(super) struct Expander<'a, const W: usize> {
    pub states: States<W>,
    pub evaluator: Evaluator<'a, W>,
    heuristic: IncrementalHeuristic<'a>,
    puller: Puller<W>,
    origin: Origin,
    /// The successors of the current state that were not known, and their bounds.
    new_states: Vec<Pulled>,
    new_bounds: Vec<Bounds>,
}

impl<'a, const W: usize> Expander<'a, W> {
    /// It takes about `cache_bytes` to remember recent work, which changes only its speed.
    pub fn new(maze: &Maze, heuristic: SampledHeuristic<'a>, evaluator: Evaluator<'a, W>, cache_bytes: usize) -> Self {
        let boxes = maze.goals().len();
        // The ring has to hold the successors of one expansion.
        let recent = (cache_bytes / 4 / size_of::<Unpacked<W>>()).max(4 * boxes).next_power_of_two();
        Self {
            states: States { store: StateStore::new(boxes), recent: vec![Unpacked::default(); recent] },
            evaluator,
            heuristic: IncrementalHeuristic::new(heuristic, cache_bytes),
            puller: Puller::new(maze),
            origin: Origin::UNKNOWN,
            new_states: Vec::new(),
            new_bounds: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        // The puller's positions are no more than the ring's.
        let unpacked = 2 * size_of_val(&self.states.recent[..]);
        self.states.store.bytes() + unpacked + self.heuristic.bytes() + self.evaluator.bytes()
    }

    /// Stores the goal states, and returns each with its key.
    pub fn add_goal_states(&mut self) -> Vec<(Key, NodeId)> {
        let mut roots = Vec::new();
        for position in self.puller.floor.solved() {
            let Ok(id) = self.states.store.insert_root(&position) else { continue };
            let state = self.states.store.state(id);
            let place = self.states.place(id);
            self.states.recent[place] = Unpacked { position, key: Cell::key_of(position.boxes.iter()) };
            let bounds = self.heuristic.sampled.bounds(&state);
            roots.push((self.evaluator.evaluate(id, &state.boxes, &position.boxes, state.player, bounds), id));
        }
        roots
    }

    /// Makes a stored state the current one, and returns how many pulls it has.
    #[inline(always)]
    pub fn visit(&mut self, id: NodeId) -> usize {
        let States { store, recent } = &self.states;
        store.read(id, &mut self.puller.state);
        self.origin = Origin { parent: store.parent_number(id), slot: store.moved(id) };
        self.puller.find_pulls(States::recent(store, recent, id)).len()
    }

    /// Lets the current state, `id`, have successors.
    #[inline(always)]
    pub fn open(&mut self, id: NodeId) -> Opened {
        self.states.store.open_with_key(id, &self.puller.state, self.puller.current.key)
    }

    /// Makes the pulls with these numbers from the current state, and stores the successors. Returns the last one that was
    /// known already. [`evaluate`](Self::evaluate) has to follow. `likely_next` is a node that may be visited next.
    ///
    /// Much of the time here would go into waiting for memory. So loads are started early, with other work in between.
    #[inline(always)]
    pub fn expand(&mut self, parent: Opened, pulls: Range<usize>, likely_next: Option<NodeId>) -> Option<NodeId> {
        let store = &self.states.store;
        self.puller.steps()[pulls.clone()].iter().for_each(|step| store.prefetch_index(step.key));
        self.puller.make_pulls(pulls.clone());
        let steps = &self.puller.steps()[pulls];
        steps.iter().for_each(|step| store.prefetch_likely_node(step.key));
        self.heuristic.prepare(parent.number(), &self.puller.state, self.origin);
        if let Some(next) = likely_next {
            store.prefetch_row(next);
        }

        let mut known = None;
        self.new_states.clear();
        self.new_bounds.clear();
        for (&step, position) in steps.iter().zip(self.puller.positions()) {
            match self.states.insert(parent, step, position) {
                Ok(pulled) => self.new_states.push(pulled),
                Err(id) => known = Some(id),
            }
        }
        if !self.new_states.is_empty() {
            self.heuristic.expand(parent.number(), self.puller.state.player, self.origin, &self.new_states);
            for index in 0..self.new_states.len() {
                self.new_bounds.push(self.heuristic.bounds(index));
            }
        }
        known
    }

    /// Starts the loads for the ready successors of the next states. Each load needs the one that began a state earlier.
    #[inline(always)]
    pub fn prefetch(&self, [first, second, third, fourth]: [&[Step]; AHEAD]) {
        let store = &self.states.store;
        prefetch_all(fourth);
        third.iter().for_each(|step| store.prefetch_index(step.key));
        second.iter().for_each(|step| store.prefetch_likely_node(step.key));
        first.iter().for_each(|step| store.prefetch_likely_row(step.key));
    }

    /// Visits, opens and expands a state whose successors are ready.
    #[inline(always)]
    pub fn expand_ready(&mut self, id: NodeId, successors: Successors<'_, W>) {
        let store = &mut self.states.store;
        self.new_states.clear();
        self.new_bounds.clear();
        let Some(first) = successors.steps.first() else { return };
        store.read(id, &mut self.puller.state);
        // A change applied twice leaves a key as it was.
        let parent = store.open_with_key(id, &self.puller.state, first.change.apply_to(first.key));
        for ((&step, position), &bounds) in successors.steps.iter().zip(successors.positions).zip(successors.bounds) {
            if let Ok(pulled) = self.states.insert(parent, step, position) {
                self.new_states.push(pulled);
                self.new_bounds.push(bounds);
            }
        }
    }

    /// Passes on each new state of the last expansion, with its key.
    #[inline(always)]
    pub fn evaluate(&mut self, mut each: impl FnMut(Key, NodeId)) {
        let boxes = &mut self.puller.state.boxes;
        let first = self.states.store.len() - self.new_states.len();
        for ((pulled, &bounds), number) in self.new_states.iter().zip(&self.new_bounds).zip(first..) {
            let (id, slot) = (NodeId::new(number), usize::from(pulled.slot));
            let box_set = &self.states.recent[self.states.place(id)].position.boxes;
            let from = std::mem::replace(&mut boxes[slot], pulled.to);
            each(self.evaluator.evaluate(id, boxes, box_set, pulled.player, bounds), id);
            boxes[slot] = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::board::{Way, prove};
    use crate::control::Control;
    use crate::generate::objective::{Order, Score, StateView};
    use crate::heuristic::PatternDatabases;
    use crate::support::random;
    use crate::support::rules::Puzzle;

    #[test]
    fn every_generated_state_replays_and_has_the_values_of_a_fresh_evaluation() {
        let order: Order = "h1,h2,h3,h4".parse().unwrap();
        for (seed, text) in random::mazes(2..=7, 50).take(20) {
            let maze = Maze::of(&text.parse().unwrap()).unwrap();
            let mut pdbs = PatternDatabases::new(&maze);
            pdbs.extend(&maze, 4, &Control::default()).unwrap();
            let heuristic = || SampledHeuristic::new(&pdbs, maze.goals().len(), 1..=4, seed, 0);
            let cache_bytes = [0, 1 << 12, 1 << 20][seed as usize % 3];
            let mut expander = Expander::<2>::new(&maze, heuristic(), Evaluator::new(&maze, &order, true), cache_bytes);
            let mut pending = expander.add_goal_states();
            while expander.states.store.len() < 1500
                && let Some((key, id)) = pending.pop()
            {
                let state = expander.states.store.state(id);
                let bounds = &heuristic().bounds(&state);
                let view = StateView { maze: &maze, boxes: &state.boxes, player: state.player, bounds };
                assert_eq!(key, Score::new(&order).of(&view), "seed {seed}");
                let solution = prove::<2>(&maze, &state, &expander.states.store.macro_pushes(id, Way::Pull));
                assert!(Puzzle::new(&maze.draw(&state).to_string()).is_solved_by(solution.as_str()));

                let pulls = expander.visit(id);
                let parent = expander.open(id);
                expander.expand(parent, 0..pulls, None);
                expander.evaluate(|key, id| pending.push((key, id)));
            }
        }
    }
}
