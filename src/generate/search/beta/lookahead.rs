//! Evaluating the successors of open states on other threads, before the search gets to them.
//!
//! Much of a greedy search works through long queues of states with equal keys, so it is known what comes next. The search
//! never waits for this work, and does itself whatever is not ready. So no result depends on it.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::Scope;

use super::open_list::{OpenList, QueueId};
use super::puller::{Puller, Step};
use crate::board::{Cell, Maze, Position};
use crate::heuristic::{Bounds, IncrementalHeuristic, Origin, Pulled, SampledHeuristic};
use crate::state_space::{NodeId, StateStore};
use crate::system::prefetch_all;

/// The states in one job.
const JOB_STATES: usize = 32;

/// The jobs that are planned for one queue, as far as memory allows. Many let the helpers work on while the search is busy
/// with other queues.
const JOBS_PER_QUEUE: RangeInclusive<usize> = 8..=64;

/// The most queues that have jobs.
const QUEUES: usize = 4;

/// A job is called off if it has not begun when the search is this many jobs from it.
const LEAD: usize = 1;

/// The states after the current one whose loads are started.
pub(super) const AHEAD: usize = 4;

/// The successors of one state, as parallel lists.
#[derive(Clone, Copy)]
pub(super) struct Successors<'a, const W: usize> {
    pub steps: &'a [Step],
    pub positions: &'a [Position<W>],
    pub bounds: &'a [Bounds],
}

/// The successors of all states of a job.
#[derive(Default)]
struct Evaluated<const W: usize> {
    /// Where the successors of each state begin, and then where the last ones end.
    starts: Vec<usize>,
    steps: Vec<Step>,
    positions: Vec<Position<W>>,
    bounds: Vec<Bounds>,
}

impl<const W: usize> Evaluated<W> {
    #[inline(always)]
    fn of(&self, state: usize) -> Option<Successors<'_, W>> {
        let range = self.starts[state]..*self.starts.get(state + 1)?;
        Some(Successors {
            steps: &self.steps[range.clone()],
            positions: &self.positions[range.clone()],
            bounds: &self.bounds[range],
        })
    }
}

/// Some states that follow each other in a queue.
struct Job<const W: usize> {
    /// For each state, its boxes and then its player.
    cells: Vec<Cell>,
    is_called_off: AtomicBool,
    evaluated: OnceLock<Evaluated<W>>,
}

/// The jobs for the states at the front of a queue.
struct Plan<const W: usize> {
    queue: QueueId,
    jobs: VecDeque<Arc<Job<W>>>,
    /// The states of the first job that have left the queue.
    taken: usize,
    /// The last state of the last job.
    last: NodeId,
}

/// What the search and its helpers share.
pub(super) struct Helpers<'a, const W: usize> {
    maze: &'a Maze,
    heuristic: SampledHeuristic<'a>,
    jobs_per_queue: usize,
    spare_tools: Mutex<Vec<(Puller<W>, IncrementalHeuristic<'a>)>>,
    /// The jobs that no thread has taken up.
    waiting: AtomicUsize,
}

impl<'a, const W: usize> Helpers<'a, W> {
    /// Helpers whose jobs stay within `memory`, unless that is too little to be of use.
    pub fn new(maze: &'a Maze, heuristic: SampledHeuristic<'a>, memory: usize) -> Option<Self> {
        let jobs_per_queue = (memory / QUEUES / Self::job_bytes(maze)).min(*JOBS_PER_QUEUE.end());
        let helpers =
            Self { maze, heuristic, jobs_per_queue, spare_tools: Mutex::default(), waiting: AtomicUsize::new(0) };
        JOBS_PER_QUEUE.contains(&jobs_per_queue).then_some(helpers)
    }

    /// The most memory that all jobs take.
    pub fn bytes(&self) -> usize {
        QUEUES * self.jobs_per_queue * Self::job_bytes(self.maze)
    }

    fn job_bytes(maze: &Maze) -> usize {
        // Each box can be pulled in four ways.
        JOB_STATES * 4 * maze.goals().len() * (size_of::<Step>() + size_of::<Position<W>>() + size_of::<Bounds>())
    }

    fn work_on(&self, job: &Job<W>) {
        self.waiting.fetch_sub(1, Relaxed);
        if job.is_called_off.load(Relaxed) {
            return;
        }
        let spare_tools = || self.spare_tools.lock().unwrap_or_else(PoisonError::into_inner);
        let tools = spare_tools().pop();
        let (mut puller, mut heuristic) =
            tools.unwrap_or_else(|| (Puller::new(self.maze), IncrementalHeuristic::new(self.heuristic.clone(), 0)));
        let room = JOB_STATES * self.maze.goals().len() / 2;
        let mut evaluated = Evaluated {
            starts: vec![0],
            steps: Vec::with_capacity(room),
            positions: Vec::with_capacity(room),
            bounds: Vec::with_capacity(room),
        };
        let mut pulled = Vec::new();
        for cells in job.cells.chunks(self.maze.goals().len() + 1) {
            let (&player, boxes) = cells.split_last().expect("a state has a player");
            puller.state.boxes.copy_from_slice(boxes);
            puller.state.player = player;
            heuristic.prepare(0, &puller.state, Origin::UNKNOWN);
            let count = puller.find_pulls(None).len();
            puller.make_pulls(0..count);
            pulled.clear();
            for (step, position) in puller.steps().iter().zip(puller.positions()) {
                pulled.push(Pulled { slot: step.change.slot as u16, to: step.change.to, player: position.player() });
            }
            heuristic.expand(0, player, Origin::UNKNOWN, &pulled);
            evaluated.steps.extend_from_slice(puller.steps());
            evaluated.positions.extend_from_slice(&puller.positions()[..count]);
            evaluated.bounds.extend((0..count).map(|index| heuristic.bounds(index)));
            evaluated.starts.push(evaluated.steps.len());
        }
        job.evaluated.get_or_init(|| evaluated);
        spare_tools().push((puller, heuristic));
    }
}

/// The search's side: it hands out jobs, and collects their results.
pub(super) struct Lookahead<'s, 'scope, 'a, const W: usize> {
    scope: &'s Scope<'scope>,
    helpers: &'scope Helpers<'a, W>,
    /// The plan that was used last comes last.
    plans: Vec<Plan<W>>,
}

impl<'s, 'scope, 'a, const W: usize> Lookahead<'s, 'scope, 'a, W> {
    pub fn new(scope: &'s Scope<'scope>, helpers: &'scope Helpers<'a, W>) -> Self {
        Self { scope, helpers, plans: Vec::new() }
    }

    /// Must hear of each state that leaves a queue. If they are ready, it returns that state's successors, and the steps
    /// from the next states in the queue.
    pub fn take(
        &mut self,
        queue: QueueId,
        id: NodeId,
        open: &OpenList,
        store: &StateStore,
    ) -> (Option<Successors<'_, W>>, [&[Step]; AHEAD]) {
        let Some(at) = self.plans.iter().rposition(|plan| plan.queue == queue) else {
            self.begin_plan(queue, id, open, store);
            return (None, [&[]; AHEAD]);
        };
        if at + 1 < self.plans.len() {
            self.plans[at..].rotate_left(1);
        }
        let newest = self.plans.len() - 1;
        if self.plans[newest].taken == JOB_STATES {
            let mut plan = self.plans.remove(newest);
            plan.jobs.pop_front();
            if plan.jobs.is_empty() {
                self.begin_plan(queue, id, open, store);
                return (None, [&[]; AHEAD]);
            }
            plan.taken = 0;
            // The state that has just left the queue is in the first job.
            let planned = plan.jobs.len() * JOB_STATES - 1;
            self.add_jobs(&mut plan, open.length(queue) - planned, open, store);
            self.plans.push(plan);
        }
        let plan = &mut self.plans[newest];
        plan.taken += 1;
        let successors = |state: usize| plan.jobs.get(state / JOB_STATES)?.evaluated.get()?.of(state % JOB_STATES);
        if let Some(next) = successors(plan.taken) {
            prefetch_all(next.positions);
            prefetch_all(next.bounds);
        }
        let steps = |ahead: usize| successors(plan.taken + ahead).map_or(&[][..], |successors| successors.steps);
        (successors(plan.taken - 1), std::array::from_fn(steps))
    }

    /// Makes a plan for the states that follow `id`, if there are enough of them.
    fn begin_plan(&mut self, queue: QueueId, id: NodeId, open: &OpenList, store: &StateStore) {
        if open.length(queue) < (LEAD + 2) * JOB_STATES {
            return;
        }
        let mut plan = Plan { queue, jobs: VecDeque::new(), taken: 0, last: id };
        self.add_jobs(&mut plan, open.length(queue), open, store);
        if !plan.jobs.is_empty() {
            if self.plans.len() == QUEUES {
                self.plans.remove(0);
            }
            self.plans.push(plan);
        }
    }

    /// Hands out jobs for some of the `unplanned` states that follow those of a plan.
    fn add_jobs(&self, plan: &mut Plan<W>, unplanned: usize, open: &OpenList, store: &StateStore) {
        for _ in 0..(unplanned / JOB_STATES).min(self.helpers.jobs_per_queue - plan.jobs.len()) {
            // If the other threads have work of their own, jobs would only pile up.
            if self.helpers.waiting.load(Relaxed) >= 2 * self.helpers.jobs_per_queue {
                break;
            }
            let ids = [(); JOB_STATES].map(|()| {
                plan.last = open.after(plan.last);
                store.prefetch_node(plan.last);
                plan.last
            });
            ids.iter().for_each(|&id| store.prefetch_row(id));
            let mut cells = Vec::with_capacity(JOB_STATES * (self.helpers.maze.goals().len() + 1));
            for id in ids {
                let player = store.append_boxes(id, &mut cells);
                cells.push(player);
            }
            let is_called_off = AtomicBool::new(plan.jobs.len() <= LEAD);
            let job = Arc::new(Job { cells, is_called_off, evaluated: OnceLock::new() });
            plan.jobs.push_back(Arc::clone(&job));
            let helpers = self.helpers;
            helpers.waiting.fetch_add(1, Relaxed);
            self.scope.spawn(move |_| helpers.work_on(&job));
        }
        plan.jobs.iter().take(LEAD + 1).for_each(|job| job.is_called_off.store(true, Relaxed));
    }
}

impl<const W: usize> Drop for Plan<W> {
    fn drop(&mut self) {
        self.jobs.iter().for_each(|job| job.is_called_off.store(true, Relaxed));
    }
}
