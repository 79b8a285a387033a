//! One run on many threads.
//!
//! A round's tasks are all planned from the same state of the search, worked on side by side, and merged in their
//! order. The search ends before the first task that was cut short or does not fit the budget. So the result does not
//! depend on the threads, and its count of expansions is all that is needed to repeat it.

use std::time::Duration;

use super::checkpoint::{self, Spent};
use super::run::{Run, RunProgress};
use crate::control::{Control, REPORT_EVERY, Stop, Stopwatch, map_with_retry};
use crate::generate::candidate::Candidate;
use crate::generate::objective::Key;

/// The least time between two checkpoints of a run.
const SAVE_EVERY: Duration = Duration::from_secs(1);

/// What a task produced, and the expansions that it took, which are at least 1.
pub(in crate::generate) struct TaskResult<T> {
    pub cost: u64,
    pub output: T,
}

/// A search that works in rounds.
pub(in crate::generate) trait Rounds: Sync {
    type Task: Sync;
    type Output: Send;

    /// The tasks of the next round. With none, the search is exhausted.
    fn plan(&mut self) -> Vec<Self::Task>;

    /// Does a task. It may give up with [`Stop::Expansions`] once its cost passes `allowance`.
    fn work(&self, task: &Self::Task, allowance: u64, control: &Control) -> Result<TaskResult<Self::Output>, Stop>;

    /// Takes in a task's output. `expanded` counts all tasks up to and including this one.
    fn merge(&mut self, output: Self::Output, expanded: u64);

    /// The memory that the search holds between rounds.
    fn bytes(&self) -> usize;

    /// The best score so far, as a key and in words.
    fn best(&self) -> (Key, String);

    /// The best candidate so far.
    fn candidate(&self) -> Option<Candidate>;

    /// Its state between two rounds as one line of JSON, if it can go on from that.
    fn checkpoint(&self) -> Option<String> {
        None
    }
}

/// Runs rounds until a limit is reached. Returns the expansions, and what ended the search.
pub(in crate::generate) fn run_rounds(search: &mut impl Rounds, run: &Run<'_>) -> (u64, Stop) {
    continue_rounds(search, run, Spent::default())
}

/// Like [`run_rounds`], for a run that has `spent` a part of its budget before.
pub(in crate::generate) fn continue_rounds(search: &mut impl Rounds, run: &Run<'_>, spent: Spent) -> (u64, Stop) {
    let control = run.control.within(run.budget.after(spent.time).time).silent();
    let limit = run.budget.expansions.unwrap_or(u64::MAX);
    let begun = Stopwatch::start();
    let mut reported = begun;
    let mut saved = begun;
    let mut expanded = spent.expansions;
    loop {
        let tasks = search.plan();
        if tasks.is_empty() {
            return (expanded, Stop::Exhausted);
        }
        let is_first_round = expanded == 0;
        for result in work_on(search, &tasks, is_first_round, limit.saturating_sub(expanded), &control) {
            if expanded >= limit {
                break;
            }
            match result {
                Ok(TaskResult { cost, output }) if expanded == 0 || cost <= limit - expanded => {
                    expanded += cost;
                    search.merge(output, expanded);
                }
                Ok(_) | Err(Stop::Expansions) => return (limit, Stop::Expansions),
                Err(stop) => return (expanded, stop),
            }
        }
        if expanded >= limit {
            return (expanded, Stop::Expansions);
        }
        let time = || spent.time + begun.elapsed();
        if saved.elapsed() >= SAVE_EVERY {
            checkpoint::save(run, Spent { expansions: expanded, time: time() }, || search.checkpoint());
            saved = Stopwatch::start();
        }
        if reported.elapsed() >= REPORT_EVERY {
            let (best_score, best) = search.best();
            let done = run.budget.share_spent(expanded, time());
            (run.report)(RunProgress { expanded, done, best_score, best, candidate: &|| search.candidate() });
            reported = Stopwatch::start();
        }
    }
}

fn work_on<S: Rounds>(
    search: &S,
    tasks: &[S::Task],
    is_first_round: bool,
    allowance: u64,
    control: &Control,
) -> Vec<Result<TaskResult<S::Output>, Stop>> {
    let spare = control.less_memory(search.bytes());
    let work = |index: usize, control: &Control| {
        // The very first task is done whatever the limits, so that there is a level to return.
        if is_first_round && index == 0 {
            return search.work(&tasks[0], u64::MAX, &spare.unstoppable());
        }
        if spare.memory() == 0 {
            return Err(Stop::Memory);
        }
        control.check()?;
        search.work(&tasks[index], allowance, control)
    };
    map_with_retry(tasks.len(), usize::MAX, &mut &spare, &work, &|result| matches!(result, Err(Stop::Memory)))
}
