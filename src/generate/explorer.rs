//! What all backward searches share: generating states by pulls, scoring them, and remembering the best.

use super::novelty::Novelty;
use super::order::{Key, Order};
use crate::board::{Cell, CellSet, Change, Direction, Floor, Maze, NodeId, Opened, Position, State, Store};
use crate::heuristic::{Bounds, Sampler};

/// The best state so far that is not already solved.
#[derive(Clone, Copy)]
pub(super) struct Best {
    pub id: NodeId,
    pub score: Key,
    pub bounds: Bounds,
}

/// A pull from the current state, and the cell on which it leaves the player.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    change: Change,
    player: Cell,
}

/// A cursor over the states that pulls reach from the goal states.
pub(super) struct Explorer<'a, const W: usize> {
    pub floor: Floor<W>,
    pub store: Store,
    pub best: Option<Best>,
    sampler: Sampler<'a>,
    order: Order,
    score: Order,
    novelty: Option<(Novelty<W>, usize)>,
    state: State,
    position: Position<W>,
    /// The state that the sampler is at. It follows only when a successor turns out to be new.
    sampled: State,
    is_sampled: bool,
    moved: Vec<usize>,
}

impl<'a, const W: usize> Explorer<'a, W> {
    /// With `is_ranked`, the keys of new states follow `order`; without, all are equal.
    pub fn new(maze: &Maze, sampler: Sampler<'a>, order: &Order, is_ranked: bool) -> Self {
        let state = State { boxes: maze.goals().to_vec(), player: Cell::default() };
        Self {
            floor: Floor::new(maze),
            store: Store::new(maze.goals().len()),
            best: None,
            sampler,
            order: if is_ranked { order.explicit() } else { Order::none() },
            score: order.score(),
            novelty: (is_ranked && order.has_novelty()).then(|| (Novelty::new(maze), order.highest())),
            sampled: state.clone(),
            state,
            position: Position { boxes: CellSet::EMPTY, reach: CellSet::EMPTY },
            is_sampled: false,
            moved: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes() + self.sampler.bytes() + self.novelty.as_ref().map_or(0, |(novelty, _)| novelty.bytes())
    }

    /// The best score so far, in words.
    pub fn describe_best(&self) -> String {
        self.best.map_or_else(String::new, |best| self.score.describe(&best.bounds))
    }

    /// Stores the goal states, and returns each with its key.
    pub fn start(&mut self) -> Vec<(Key, NodeId)> {
        let solved: Vec<Position<W>> = self.floor.solved().collect();
        let add = |position: &Position<W>| {
            let id = self.store.insert_root(position).ok()?;
            self.store.read(id, &mut self.state);
            self.sampled.clone_from(&self.state);
            self.sampler.reset(&self.state);
            Some((self.note(id, position, self.sampler.bounds()), id))
        };
        solved.iter().filter_map(add).collect()
    }

    /// Makes a stored state the current one, and lists its pulls by slot and then by direction.
    #[inline(always)]
    pub fn visit(&mut self, id: NodeId, pulls: &mut Vec<Pull>) {
        self.store.read(id, &mut self.state);
        self.position = self.floor.position_of(&self.state);
        self.is_sampled = false;
        let pullable = Direction::ALL.map(|direction| self.floor.pullable(&self.position, direction));
        pulls.clear();
        for (slot, &from) in self.state.boxes.iter().enumerate() {
            let mut open = (0..4).fold(0u32, |open, at| open | u32::from(pullable[at].contains(from)) << at);
            while open != 0 {
                let direction = Direction::ALL[open.trailing_zeros() as usize & 3];
                let to = self.floor.step(from, direction);
                pulls.push(Pull { change: Change { slot, from, to }, player: self.floor.step(to, direction) });
                open &= open - 1;
            }
        }
    }

    /// Lets the current state, `id`, have successors.
    #[inline(always)]
    pub fn open(&mut self, id: NodeId) -> Opened {
        self.store.open(id, &self.state)
    }

    /// Makes `pulls` from the current state, and passes on each successor with its key, or with none if it is known.
    #[inline(always)]
    pub fn pull(&mut self, parent: Opened, pulls: &[Pull], mut each: impl FnMut(NodeId, Option<Key>)) {
        pulls.iter().for_each(|pull| self.store.prefetch(parent, pull.change));
        for &Pull { change, player } in pulls {
            let position = self.floor.after(&self.position, change.from, change.to, player);
            match self.store.insert(parent, change, &position) {
                Ok(id) => {
                    self.follow_with_sampler();
                    let bounds = self.sampler.bounds_after(change.slot, change.to, player);
                    self.state.boxes[change.slot] = change.to;
                    each(id, Some(self.note(id, &position, bounds)));
                    self.state.boxes[change.slot] = change.from;
                }
                Err(known) => each(known, None),
            }
        }
    }

    /// Scores a new state, whose boxes are those of `self.state`, and returns its key.
    #[inline(always)]
    fn note(&mut self, id: NodeId, position: &Position<W>, bounds: Bounds) -> Key {
        let score = self.score.key(&bounds, 0);
        if self.best.is_none_or(|best| score > best.score) && position.boxes != self.floor.goals {
            self.best = Some(Best { id, score, bounds });
        }
        let novelty = match &mut self.novelty {
            Some((seen, order)) => {
                seen.note(bounds.h(*order).unwrap_or(0), &self.state.boxes, &position.boxes, position.player())
            }
            None => 0,
        };
        self.order.key(&bounds, novelty)
    }

    #[inline(always)]
    fn follow_with_sampler(&mut self) {
        if std::mem::replace(&mut self.is_sampled, true) {
            return;
        }
        let (state, sampled) = (&self.state, &mut self.sampled);
        self.moved.clear();
        self.moved.extend((0..state.boxes.len()).filter(|&slot| state.boxes[slot] != sampled.boxes[slot]));
        let is_on_same_side = || {
            self.position.reach.contains(sampled.player) || {
                let lifted: CellSet<W> = self.moved.iter().map(|&slot| state.boxes[slot]).collect();
                let free = self.floor.cells - self.position.boxes | lifted;
                self.floor.flood(&free, self.position.reach).contains(sampled.player)
            }
        };
        if self.sampler.prefers_update(self.moved.len()) && is_on_same_side() {
            self.sampler.update(state, &self.moved);
        } else {
            self.sampler.reset(state);
        }
        sampled.boxes.copy_from_slice(&state.boxes);
        sampled.player = state.player;
    }
}
