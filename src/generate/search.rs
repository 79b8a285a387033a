//! One run of a backward search.

use std::fmt;
use std::str::FromStr;

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::explorer::Explorer;
use super::open::OpenList;
use super::order::{Key, Order};
use super::scorer::Scorer;
use crate::board::{Maze, NARROW, Opened, State, Transfer, Way, with_width};
use crate::control::{Budget, Control, Meter, Stop};
use crate::error::{Error, Result};
use crate::heuristic::{Sampler, Tables};
use crate::machine::{resident, vectorized};

/// A way to explore backwards from the goal states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// Beta: greedy best-first search by the features of an [`Order`].
    Gbfs,
    /// Breadth-first search, a baseline.
    Bfs,
    /// A random walk that starts again from a goal state when it is stuck, a baseline.
    Walk,
}

const NAMES: [(&str, Search); 3] = [("gbfs", Search::Gbfs), ("bfs", Search::Bfs), ("walk", Search::Walk)];

impl FromStr for Search {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim())).map(|&(_, search)| search);
        found.ok_or_else(|| Error::input(format!("unknown search {text:?}; the searches are gbfs, bfs and walk")))
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(_, search)| search == self).map_or("", |(name, _)| name))
    }
}

/// Everything that decides a run's result.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub maze: &'a Maze,
    pub tables: &'a Tables,
    pub search: Search,
    pub order: &'a Order,
    pub seed: u64,
    pub number: u64,
    pub budget: Budget,
}

/// What a run found.
pub(super) struct Found {
    pub number: u64,
    pub state: State,
    /// The pushes that solve `state`.
    pub path: Vec<Transfer>,
    pub score: Key,
    pub expanded: u64,
    pub generated: u64,
    pub stop: Stop,
    pub trace: Vec<(u64, u32)>,
}

/// Hears a run's expansions, the share of its budget spent, and its best score as a key and in words.
pub(super) type Watcher<'a> = &'a dyn Fn(u64, f64, Key, String);

impl Run<'_> {
    /// Searches a maze in which some box can be pulled.
    pub fn go(&self, control: &Control, watcher: Watcher<'_>) -> Found {
        with_width!(self.maze, W => self.go_in::<W>(control, watcher))
    }

    fn go_in<const W: usize>(&self, control: &Control, watcher: Watcher<'_>) -> Found {
        let meter = Meter::new(self.budget, control, self.maze.check_interval());
        let sampler =
            Sampler::new(self.tables, self.maze.goals().len(), self.order.heuristics(), self.seed, self.number);
        let explorer =
            Explorer::<W>::new(self.maze, sampler, Scorer::new(self.maze, self.order, self.search == Search::Gbfs));
        let mut searcher = Searcher { explorer, meter, watcher, trace: Vec::new(), traced: None };
        let Err(stop) = match self.search {
            Search::Gbfs | Search::Bfs if W <= NARROW => vectorized(
                #[inline(always)]
                || searcher.best_first(),
            ),
            Search::Gbfs | Search::Bfs => searcher.best_first(),
            Search::Walk => {
                let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
                rng.set_stream(self.number << 8);
                searcher.walk(rng)
            }
        };
        searcher.extend_trace();
        let (store, best) =
            (&searcher.explorer.store, searcher.explorer.scorer.best.expect("a search goes on until it has a level"));
        Found {
            number: self.number,
            state: store.state(best.id),
            path: store.transfers(best.id, Way::Pull),
            score: best.score,
            expanded: searcher.meter.expanded(),
            generated: store.len() as u64,
            stop,
            trace: searcher.trace,
        }
    }
}

struct Searcher<'a, const W: usize> {
    explorer: Explorer<'a, W>,
    meter: Meter,
    watcher: Watcher<'a>,
    trace: Vec<(u64, u32)>,
    /// The best score when the trace was last brought up to date.
    traced: Option<Key>,
}

type Ended = Result<std::convert::Infallible, Stop>;

impl<const W: usize> Searcher<'_, W> {
    /// Pays for an expansion. No limit ends a search before it has a level to show, which takes a few at most.
    #[inline(always)]
    fn spend(&mut self, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        let Some(best) = self.explorer.scorer.best else {
            self.meter.overspend();
            return Ok(());
        };
        if self.traced != Some(best.score) {
            self.traced = Some(best.score);
            self.extend_trace();
        }
        if let Some(done) = self.meter.report_due() {
            (self.watcher)(self.meter.expanded(), done, best.score, self.explorer.scorer.describe_best());
        }
        self.meter.spend(|| self.explorer.bytes() + bytes())
    }

    /// Of the rises between two powers of two, only the last is kept.
    #[cold]
    fn extend_trace(&mut self) {
        let (expanded, Some(value)) = (self.meter.expanded(), self.explorer.scorer.best_value()) else { return };
        if self.trace.last().is_none_or(|&(_, last)| value > last) {
            self.trace.pop_if(|&mut (at, _)| at.next_power_of_two() == expanded.next_power_of_two());
            self.trace.push((expanded, value));
        }
    }

    /// Expands the open state with the largest key. When all keys are equal, that is breadth-first search.
    #[inline(always)]
    fn best_first(&mut self) -> Ended {
        let (mut open, mut pulls) = (OpenList::default(), Vec::new());
        self.explorer.start().into_iter().for_each(|(key, id)| open.push(key, id));
        while let Some(id) = open.pop() {
            self.spend(|| open.bytes())?;
            let next = open.peek();
            next.into_iter().for_each(|id| self.explorer.store.prefetch_node(id));
            self.explorer.visit(id, &mut pulls);
            if !pulls.is_empty() {
                let parent = self.explorer.open(id);
                self.explorer.pull(parent, &pulls, next, |id, key| key.into_iter().for_each(|key| open.push(key, id)));
            }
        }
        Err(Stop::Exhausted)
    }

    /// Each step counts as an expansion. A state that is met again keeps the path by which it was first reached.
    fn walk(&mut self, mut rng: ChaCha8Rng) -> Ended {
        let roots = self.explorer.start();
        let (mut opened, mut pulls, mut at) = (Vec::<Option<Opened>>::new(), Vec::new(), None);
        loop {
            self.spend(|| resident(&opened))?;
            let id = at.take().or_else(|| Some(roots.choose(&mut rng)?.1)).ok_or(Stop::Exhausted)?;
            self.explorer.visit(id, &mut pulls);
            if let Some(&pull) = pulls.choose(&mut rng) {
                opened.resize(self.explorer.store.len(), None);
                let parent = *opened[id.index()].get_or_insert_with(|| self.explorer.open(id));
                self.explorer.pull(parent, &[pull], None, |id, _| at = Some(id));
            }
        }
    }
}
