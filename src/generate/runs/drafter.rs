//! Passing on the best candidate of the runs so far, now and then, so that a killed process does not lose it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::control::Stopwatch;
use crate::generate::candidate::Candidate;

/// The least time between two drafts.
const PAUSE: Duration = Duration::from_secs(1);

/// The pause is at least so many times as long as the last draft took.
const PAUSE_PER_COST: u32 = 50;

/// Hears of a candidate, and of the expansions that its run had made by then.
pub(in crate::generate) type OnCandidate<'a> = &'a (dyn Fn(Candidate, u64) + Sync);

pub(super) struct Drafter<'a> {
    listener: OnCandidate<'a>,
    state: Mutex<State>,
}

struct State {
    best: Option<Best>,
    last_draft: Stopwatch,
    pause: Duration,
}

struct Best {
    candidate: Candidate,
    run: u64,
    expanded: u64,
    is_new: bool,
}

impl<'a> Drafter<'a> {
    pub fn new(listener: OnCandidate<'a>) -> Self {
        Self { listener, state: Mutex::new(State { best: None, last_draft: Stopwatch::start(), pause: PAUSE }) }
    }

    /// Hears what the run with this `number` has found by now.
    pub fn offer(&self, candidate: Option<Candidate>, number: u64, expanded: u64) {
        let mut state = self.lock();
        // A run's latest choice counts even if its score is lower, since a retrial corrects the earlier ones.
        let replaces = |new: &Candidate, old: &Best| match old.run == number {
            true => new.path.state != old.candidate.path.state || new.maze.cells() != old.candidate.maze.cells(),
            false => new.rank() > old.candidate.rank(),
        };
        if let Some(candidate) = candidate.filter(Candidate::is_feasible)
            && state.best.as_ref().is_none_or(|old| replaces(&candidate, old))
        {
            state.best = Some(Best { candidate, run: number, expanded, is_new: true });
        }
        let is_due = state.last_draft.elapsed() >= state.pause;
        let Some(best) = state.best.as_mut().filter(|best| best.is_new && is_due) else { return };
        best.is_new = false;
        let (candidate, expanded) = (best.candidate.clone(), best.expanded);
        // The listener may wait for other threads, so it must not hold the lock. No other draft is due meanwhile.
        state.pause = Duration::MAX;
        drop(state);
        let begun = Stopwatch::start();
        (self.listener)(candidate, expanded);
        let mut state = self.lock();
        (state.last_draft, state.pause) = (Stopwatch::start(), PAUSE.max(PAUSE_PER_COST * begun.elapsed()));
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
