//! Symbolic search as a member of a portfolio: the solved states are closed under pulls until they hold the start.

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};

use super::effort::Step;
use super::member::{Rising, Search, is_recent};
use super::problem::Instance;
use crate::board::{MacroPush, Maze, State, Way};
use crate::control::{Control, Stop};
use crate::symbolic::{CellOrder, Sets, Usage};

/// The search recurses once through the floor's cells. These are generous bytes of stack for each, and for all else.
const STACK_PER_CELL: usize = 4 << 10;
const LEAST_STACK: usize = 256 << 10;

/// Up to this [cost of its order](CellOrder::cost) the search has its full share of the effort. Beyond it the share falls in
/// proportion, since of published levels fewer and fewer are then solved within seconds.
const COST_FOR_FULL_SHARE: f64 = 8000.0;

/// How a search is set up.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    /// Whether it takes the cells in the opposite order. Either order may be several times quicker than the other.
    pub is_reversed: bool,
    /// Whether it ends at once on a maze for which it would have less than a hundredth of its share.
    pub may_give_up: bool,
}

/// What the search tells when it pauses.
#[derive(Clone, Copy)]
struct Status {
    usage: Usage,
    /// The percentage of its share that suits the maze.
    promise: u64,
}

/// The search is one deep recursion, so it runs on a stack of its own. It is resumed with its memory limit or a reason to stop.
type Resumption = Result<usize, Stop>;
type Answer = Result<Option<Vec<MacroPush>>, Stop>;

pub(super) struct Symbolic {
    coroutine: Coroutine<Resumption, Status, Answer>,
    status: Status,
    phases: Rising,
    has_given_up: bool,
}

// SAFETY: the coroutine's stack holds only `search`, whose data are plain numbers and vectors. None belongs to a thread.
unsafe impl Send for Symbolic {}

impl Symbolic {
    pub fn new(instance: &Instance<'_>, variant: Variant) -> Result<Self, Stop> {
        let (maze, start, is_live) = (instance.maze.clone(), instance.start.clone(), instance.is_live.clone());
        let stack = DefaultStack::new(LEAST_STACK + STACK_PER_CELL * maze.cells().len()).map_err(|_| Stop::Memory)?;
        let run = move |yielder: &Yielder<_, _>, _| search(&maze, &start, &is_live, variant, yielder);
        let status = Status { usage: Usage::default(), promise: 100 };
        Ok(Self {
            coroutine: Coroutine::with_stack(stack, run),
            status,
            phases: Rising::default(),
            has_given_up: false,
        })
    }
}

/// The solution, or none if the search gives up.
fn search(
    maze: &Maze,
    start: &State,
    is_live: &[bool],
    variant: Variant,
    yielder: &Yielder<Resumption, Status>,
) -> Answer {
    if start.boxes.iter().any(|cell| !is_live[cell.index()]) {
        return Err(Stop::Exhausted);
    }
    let mut status = Status { usage: Usage::default(), promise: 100 };
    let mut order = CellOrder::narrow(maze, is_live, &mut |work| {
        status.usage.work += work;
        yielder.suspend(status).map(drop)
    })?;
    if variant.is_reversed {
        order = order.reversed(maze);
    }
    let promise = (100.0 * COST_FOR_FULL_SHARE / order.cost).min(100.0) as u64;
    if promise == 0 && variant.may_give_up {
        return Ok(None);
    }
    let mut pause = |usage: Usage| {
        let usage = Usage { work: status.usage.work + usage.work, ..usage };
        yielder.suspend(Status { usage, promise: promise.max(1) })
    };
    let mut sets = Sets::new(maze, &order, is_live, Way::Pull, &mut pause);
    let solved = sets.with_boxes_on(maze.goals(), start.boxes.len())?;
    let pushes = sets.way_back(start, solved)?;
    Ok(Some(pushes.into_iter().map(|(from, to)| MacroPush { from, to, player: from }).collect()))
}

impl Search for Symbolic {
    fn step(&mut self, control: &Control) -> Step {
        match self.coroutine.resume(Ok(control.memory())) {
            CoroutineResult::Yield(status) => {
                self.status = status;
                self.phases.note(status.usage.phases, status.usage.work);
                Ok(None)
            }
            CoroutineResult::Return(Ok(None)) => {
                self.has_given_up = true;
                Err(Stop::Exhausted)
            }
            CoroutineResult::Return(answer) => answer,
        }
    }

    fn effort(&self) -> u64 {
        self.status.usage.work
    }

    fn bytes(&self) -> usize {
        self.status.usage.bytes
    }

    fn is_complete(&self) -> bool {
        !self.has_given_up
    }

    fn is_progressing(&self) -> bool {
        is_recent(self.phases.effort, self.effort())
    }

    fn promise(&self) -> u64 {
        self.status.promise
    }

    fn was_short_of_memory(&self) -> bool {
        self.status.usage.was_short_of_memory
    }
}

/// The search is told to stop, since a coroutine that is dropped halfway unwinds, and a program may be built not to.
impl Drop for Symbolic {
    fn drop(&mut self) {
        while !self.coroutine.done() {
            self.coroutine.resume(Err(Stop::Interrupted));
        }
    }
}
