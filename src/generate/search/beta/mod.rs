//! Beta's greedy best-first search and its two baselines. They move by single pulls, and store every state that they
//! generate.

mod evaluator;
mod expander;
mod lookahead;
mod open_list;
mod puller;

use std::convert::Infallible;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::task::SearchTask;
use crate::board::{NARROW, Way};
use crate::control::{Meter, Stop};
use crate::generate::candidate::{Candidate, PullPath, SearchResult, Shortlist, Trace};
use crate::generate::objective::{Constraints, Key, PushBounds};
use crate::generate::runs::{Run, RunProgress};
use crate::generate::settings::Search;
use crate::state_space::{NodeId, Opened, StateStore};
use crate::system::{resident, vectorized_if};
use evaluator::{Evaluator, Scored};
use expander::Expander;
use lookahead::{Helpers, Lookahead};
use open_list::OpenList;

/// About what a search takes to remember its recent work.
const CACHE_BYTES: usize = 1 << 20;

/// A search with a smaller budget in expansions is too short to gain from other threads.
const LEAST_FOR_HELPERS: u64 = 10_000;

/// More threads would only wait for the one that stores the states.
const MOST_THREADS: usize = 4;

pub(super) fn search<const W: usize>(search: Search, task: &SearchTask<'_>) -> SearchResult {
    let Run { budget, control, .. } = task.run;
    let is_long = search != Search::Walk && budget.expansions.is_none_or(|expansions| expansions >= LEAST_FOR_HELPERS);
    let helpers = (is_long && control.thread_count() > 1)
        .then(|| Helpers::<W>::new(task.maze, task.heuristic(), control.memory() / 32))
        .flatten();
    let control = control.less_memory(helpers.as_ref().map_or(0, Helpers::bytes));
    let meter = Meter::new(budget, &control, task.maze.check_interval());
    let mut evaluator = Evaluator::new(task.maze, task.order, search == Search::Gbfs);
    // With no constraints the best state is the answer, and no others need to be looked at.
    evaluator.threshold = if task.constraints == Constraints::NONE { Key::MAX } else { 0 };
    let cache_bytes = CACHE_BYTES.min(control.memory() / 32);
    let mut beta = Beta {
        expander: Expander::<W>::new(task.maze, task.heuristic(), evaluator, cache_bytes),
        answers: Answers {
            task,
            has_shortest_paths: search == Search::Bfs,
            shortlist: Shortlist::new(&task.constraints),
            trace: Trace::default(),
            traced_score: None,
        },
        meter,
    };
    let Err(stop) = match &helpers {
        Some(helpers) => control.in_pool(MOST_THREADS, || {
            beta.expander.states.store.grow_in_parallel();
            rayon::in_place_scope(|scope| beta.best_first(Some(Lookahead::new(scope, helpers))))
        }),
        None if search == Search::Walk => beta.random_walk(),
        None => beta.best_first(None),
    };
    beta.update_answers();
    beta.answers.into_result(&beta.expander.states.store, beta.expander.evaluator.best, beta.meter.expanded(), stop)
}

struct Beta<'a, const W: usize> {
    expander: Expander<'a, W>,
    answers: Answers<'a>,
    meter: Meter,
}

impl<const W: usize> Beta<'_, W> {
    /// Expands the open state with the largest key. When all keys are equal, that is breadth-first search.
    fn best_first(&mut self, mut lookahead: Option<Lookahead<'_, '_, '_, W>>) -> Result<Infallible, Stop> {
        let mut open = OpenList::default();
        for (key, id) in self.expander.add_goal_states() {
            open.push(key, id);
        }
        // Wide bitboards gain nothing from being compiled for each instruction set.
        vectorized_if(
            W <= NARROW,
            #[inline(always)]
            || {
                while let Some((queue, id)) = open.pop() {
                    self.spend(|| open.bytes())?;
                    let expander = &mut self.expander;
                    let next = open.peek().inspect(|&next| expander.states.store.prefetch_node(next));
                    let ready = lookahead.as_mut().map(|ahead| ahead.take(queue, id, &open, &expander.states.store));
                    if let Some((Some(successors), coming)) = ready {
                        expander.prefetch(coming);
                        expander.expand_ready(id, successors);
                    } else {
                        let pulls = expander.visit(id);
                        if pulls == 0 {
                            continue;
                        }
                        let parent = expander.open(id);
                        expander.expand(parent, 0..pulls, next);
                    }
                    expander.evaluate(
                        #[inline(always)]
                        |key, successor| open.push(key, successor),
                    );
                }
                Err(Stop::Exhausted)
            },
        )
    }

    /// Makes random pulls, and starts again from a goal state when there is none. Each step counts as an expansion.
    /// A state that is met again keeps the path by which it was first reached.
    fn random_walk(&mut self) -> Result<Infallible, Stop> {
        let mut rng = self.answers.task.run.rng();
        let roots = self.expander.add_goal_states();
        let mut opened: Vec<Option<Opened>> = Vec::new();
        let mut current = None;
        loop {
            self.spend(|| resident(&opened))?;
            let id = match current.take() {
                Some(id) => id,
                None => roots.choose(&mut rng).map(|&(_, root)| root).ok_or(Stop::Exhausted)?,
            };
            let pulls = self.expander.visit(id);
            if pulls > 0 {
                let pull = rng.random_range(..pulls);
                opened.resize(self.expander.states.store.len(), None);
                let parent = *opened[id.index()].get_or_insert_with(|| self.expander.open(id));
                current = self.expander.expand(parent, pull..pull + 1, None);
                self.expander.evaluate(|_, successor| current = Some(successor));
            }
        }
    }

    /// Pays for an expansion. `other_bytes` gives the memory that the caller holds.
    #[inline(always)]
    fn spend(&mut self, other_bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        // No limit ends a search before it has an unsolved state to return, which takes a few expansions at most.
        let Some(best) = self.expander.evaluator.best else {
            self.meter.overspend();
            return Ok(());
        };
        if self.answers.traced_score != Some(best.score) || !self.expander.evaluator.contenders.is_empty() {
            self.update_answers();
        }
        if let Some(done) = self.meter.report_due() {
            self.report(done, best);
        }
        self.meter.spend(|| self.expander.bytes() + other_bytes())
    }

    #[cold]
    fn report(&self, done: f64, scored: Scored) {
        let Self { expander, answers, meter } = self;
        let (best_score, best) = (scored.score, expander.evaluator.score.describe(scored.score));
        let candidate =
            &|| Some(answers.candidate(&expander.states.store, answers.shortlist.items().next().unwrap_or(&scored)));
        (answers.task.run.report)(RunProgress { expanded: meter.expanded(), done, best_score, best, candidate });
    }

    /// Brings the trace and the shortlist up to date.
    #[cold]
    fn update_answers(&mut self) {
        let Expander { states, evaluator, .. } = &mut self.expander;
        if let Some(best) = evaluator.best {
            self.answers.traced_score = Some(best.score);
            self.answers.trace.note(self.meter.expanded(), evaluator.score.first_value(best.score));
        }
        for contender in evaluator.contenders.drain(..) {
            self.answers.offer(&states.store, contender);
            evaluator.threshold = self.answers.shortlist.threshold().map_or(0, |score| score + 1);
        }
    }
}

/// The best feasible states so far.
struct Answers<'a> {
    task: &'a SearchTask<'a>,
    /// Whether each state was first reached by the fewest pulls, as in a breadth-first search.
    has_shortest_paths: bool,
    shortlist: Shortlist<Scored>,
    trace: Trace,
    /// The best score when the trace was last brought up to date.
    traced_score: Option<Key>,
}

impl Answers<'_> {
    fn offer(&mut self, store: &StateStore, scored: Scored) {
        let state = store.state(scored.id);
        if self.task.constraints.violation(self.task.maze, &state, self.push_bounds(store, &scored)) == 0 {
            self.shortlist.offer(scored.score, self.task.maze, &state, || scored);
        }
    }

    fn push_bounds(&self, store: &StateStore, scored: &Scored) -> PushBounds {
        if self.has_shortest_paths {
            return PushBounds::exactly(depth(store, scored.id, u32::MAX));
        }
        // A greedy search's paths are long, so one is measured only if that can decide whether the state is feasible.
        let band = self.task.constraints.pushes;
        let can_decide = band.has_upper_end() && scored.bounds.highest().is_some_and(|lower| band.contains(lower));
        let pulls = if can_decide { depth(store, scored.id, band.most) } else { u32::MAX };
        self.task.push_bounds(&scored.bounds, pulls)
    }

    /// If no state is feasible, the `best` of all takes their place.
    fn into_result(mut self, store: &StateStore, best: Option<Scored>, expanded: u64, stop: Stop) -> SearchResult {
        let shortlist = std::mem::replace(&mut self.shortlist, Shortlist::new(&Constraints::NONE));
        let candidates = shortlist.into_items_or(best).iter().map(|scored| self.candidate(store, scored)).collect();
        let generated = store.len() as u64;
        SearchResult::new(candidates, expanded, generated, stop, self.trace)
    }

    fn candidate(&self, store: &StateStore, scored: &Scored) -> Candidate {
        let solution = store.macro_pushes(scored.id, Way::Pull);
        let pushes = solution.len() as u32;
        let path = PullPath::from_solution(store.state(scored.id), solution, pushes);
        self.task.candidate(path, scored.score, self.push_bounds(store, scored))
    }
}

/// The pulls on the path to a node, or `u32::MAX` if they are more than `limit`.
fn depth(store: &StateStore, mut id: NodeId, limit: u32) -> u32 {
    let mut pulls = 0;
    while let Some(parent) = store.parent(id) {
        if pulls == limit {
            return u32::MAX;
        }
        pulls += 1;
        id = parent;
    }
    pulls
}
