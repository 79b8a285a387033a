//! Taking the turns of a schedule, on one thread or on several.

use std::sync::{Mutex, PoisonError};

use rayon::Scope;

use super::schedule::{Found, Schedule};
use super::turn::Member;
use crate::control::{Control, Meter, Stop};

/// The effort that is spent on the calling thread before others are asked to help. It takes a few milliseconds, and
/// most levels need no more.
const EFFORT_ALONE: u64 = 30_000;

/// How a portfolio ended.
pub(crate) struct Ending {
    pub answer: Result<Found, Stop>,
    /// The pushes that any solution is proved to need.
    pub lower_bound: u32,
    pub effort: u64,
    /// Whether more memory might have given another answer.
    pub was_short_of_memory: bool,
}

/// Lets `members` search until one has an answer, or the budget or `max_effort` is spent.
pub(crate) fn run(members: Vec<Member<'_>>, meter: &mut Meter, max_effort: u64, slack: u32) -> Ending {
    // Turns that are still running when the answer is known are cancelled through this.
    let control = meter.control().clone().part();
    let mut schedule = Schedule::new(members, meter, max_effort, slack, control.memory());
    let mut is_alone = false;
    while let Some((number, turn, mut member)) = schedule.start_turn() {
        let report = member.take(turn, &control);
        schedule.finish_turn(number, member, report);
        if !is_alone && schedule.granted > EFFORT_ALONE && schedule.answer.is_none() {
            is_alone = control.thread_count() == 1;
            if !is_alone {
                run_on_threads(&mut schedule, &control);
            }
        }
    }
    let answer = schedule.answer.expect("there is always a next turn, or an answer");
    let Schedule { lower_bound, effort, was_short_of_memory, .. } = schedule;
    Ending { answer, lower_bound, effort, was_short_of_memory }
}

struct Shared<'s, 'a, 'm> {
    schedule: &'s mut Schedule<'a, 'm>,
    idle_threads: usize,
}

fn run_on_threads(schedule: &mut Schedule<'_, '_>, control: &Control) {
    let threads = control.thread_count().min(schedule.members_left());
    let shared = Mutex::new(Shared { schedule, idle_threads: threads });
    control.in_pool(threads, || rayon::scope(|scope| start_turns(scope, &shared, control)));
}

/// Starts as many turns as there are idle threads. Each does the same when it ends, so no thread ever waits for another,
/// and a pool that has other work too cannot deadlock.
fn start_turns<'t>(scope: &Scope<'t>, shared: &'t Mutex<Shared<'_, '_, '_>>, control: &'t Control) {
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let mut state = lock();
    if state.schedule.answer.is_some() {
        control.cancel();
    }
    while state.idle_threads > 0
        && let Some((number, turn, mut member)) = state.schedule.start_turn()
    {
        state.idle_threads -= 1;
        scope.spawn(move |scope| {
            let report = member.take(turn, control);
            let mut state = lock();
            state.schedule.finish_turn(number, member, report);
            state.idle_threads += 1;
            drop(state);
            start_turns(scope, shared, control);
        });
    }
}
