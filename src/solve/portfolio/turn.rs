//! A member of a portfolio, and one turn of its work.

use crate::board::MacroPush;
use crate::control::{Control, Stop};
use crate::solve::member::Search;
use crate::system::return_freed_blocks;

/// The most effort between two looks at the clock and the memory. It takes about a millisecond.
const EFFORT_PER_CHECK: u64 = 4000;

/// The most expansions between two such looks, in case a search counts too little effort.
const EXPANSIONS_PER_CHECK: u64 = 16;

type Started<'a> = Result<Box<dyn Search + 'a>, Stop>;

enum Life<'a> {
    /// A search is set up at its first turn, so an easy level does not pay for those that it never needs.
    Unborn(Box<dyn Fn(&Control) -> Started<'a> + Send + 'a>),
    Searching(Box<dyn Search + 'a>),
    Ended,
}

/// A member's part of the effort, relative to the other members.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub stalled: u64,
    /// This is also its part of the memory.
    pub progressing: u64,
    /// The effort that the portfolio has spent when the member gets its first turn.
    pub joins_at: u64,
}

impl Share {
    pub fn new(stalled: u64, progressing: u64, joins_at: u64) -> Self {
        Self { stalled, progressing, joins_at }
    }

    /// This `percent` of it.
    pub(super) fn scaled(self, percent: u64) -> Self {
        let scale = |part: u64| (part * percent).div_ceil(100);
        Self { stalled: scale(self.stalled), progressing: scale(self.progressing), ..self }
    }
}

pub(crate) struct Member<'a> {
    /// The name that a record shows if this member finds the solution.
    pub name: &'static str,
    pub share: Share,
    life: Life<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// The turn lasts until the member's whole effort reaches this. So one that overran its last turn waits.
    pub until_effort: u64,
    pub max_expansions: u64,
    pub memory: usize,
    /// What the rounds before the last have proved.
    pub lower_bound: u32,
}

pub(super) enum Outcome {
    Paused,
    Solved(Vec<MacroPush>),
    /// An anytime search has a shorter solution than before.
    Improved(Vec<MacroPush>),
    Unsolvable,
    /// An incomplete search has nothing left to try.
    GaveUp,
    OutOfMemory,
    /// The time is up, or the work was cancelled.
    Stopped(Stop),
}

pub(super) struct Report {
    pub outcome: Outcome,
    pub expansions: u64,
    pub effort: u64,
    pub is_progressing: bool,
    pub promise: u64,
    pub was_short_of_memory: bool,
    pub lower_bound: u32,
}

impl<'a> Member<'a> {
    /// `start` may fail with `Exhausted` if the search does not suit the level.
    pub fn new(name: &'static str, share: Share, start: impl Fn(&Control) -> Started<'a> + Send + 'a) -> Self {
        Self { name, share, life: Life::Unborn(Box::new(start)) }
    }

    pub(super) fn take(&mut self, turn: Turn, control: &Control) -> Report {
        let control = &control.clone().with_memory(turn.memory);
        let mut report = Report {
            outcome: Outcome::Paused,
            expansions: 0,
            effort: 0,
            is_progressing: false,
            promise: 100,
            was_short_of_memory: false,
            lower_bound: 0,
        };
        if let Life::Unborn(start) = &self.life {
            match start(control) {
                Ok(search) => self.life = Life::Searching(search),
                Err(stop) => report.outcome = outcome_of(stop, false),
            }
        }
        if let Life::Searching(search) = &mut self.life {
            let effort_before = search.effort();
            let result = run(search.as_mut(), turn, control, &mut report.expansions);
            report.outcome = result.unwrap_or_else(|stop| outcome_of(stop, search.is_complete()));
            report.effort = search.effort().saturating_sub(effort_before);
            report.is_progressing = search.is_progressing();
            report.promise = search.promise();
            report.was_short_of_memory = search.was_short_of_memory();
            report.lower_bound = search.lower_bound();
        }
        if !matches!(report.outcome, Outcome::Paused | Outcome::Improved(_)) {
            self.life = Life::Ended;
        }
        if matches!(report.outcome, Outcome::OutOfMemory) {
            // The other members get its share.
            return_freed_blocks();
        }
        report
    }
}

fn run(search: &mut dyn Search, turn: Turn, control: &Control, expansions: &mut u64) -> Result<Outcome, Stop> {
    search.learn_lower_bound(turn.lower_bound);
    let mut next_check = 0;
    loop {
        let effort = search.effort();
        if effort >= turn.until_effort || *expansions >= turn.max_expansions {
            return Ok(Outcome::Paused);
        }
        if effort >= next_check || expansions.is_multiple_of(EXPANSIONS_PER_CHECK) {
            next_check = effort + EFFORT_PER_CHECK;
            control.check()?;
            if search.bytes() > turn.memory {
                return Err(Stop::Memory);
            }
        }
        *expansions += 1;
        if let Some(path) = search.step(control)? {
            return Ok(if search.is_anytime() { Outcome::Improved(path) } else { Outcome::Solved(path) });
        }
    }
}

fn outcome_of(stop: Stop, is_complete: bool) -> Outcome {
    match stop {
        Stop::Exhausted if is_complete => Outcome::Unsolvable,
        Stop::Exhausted => Outcome::GaveUp,
        Stop::Memory => Outcome::OutOfMemory,
        Stop::Expansions | Stop::Time | Stop::Interrupted => Outcome::Stopped(stop),
    }
}
