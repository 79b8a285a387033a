//! One search on many threads, with a result that does not depend on how many.
//!
//! A round's tasks are all planned from the same state of the search, worked on side by side, and merged in their
//! order. The search ends before the first task that was cut short or does not fit the budget, so its count of
//! expansions is all that is needed to repeat it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::order::Key;
use super::run::Watcher;
use crate::control::{Budget, Control, REPORT_EVERY, Stop};

pub(super) trait Rounds: Sync {
    type Task: Sync;
    type Outcome: Send;

    /// The tasks of the next round. With none, the search is exhausted.
    fn plan(&mut self) -> Vec<Self::Task>;

    /// Does a task, and returns its expansions, which are at least 1. It may give up once they pass `allowance`.
    fn work(&self, task: &Self::Task, allowance: u64, control: &Control) -> Result<(u64, Self::Outcome), Stop>;

    /// Takes in an outcome. `expanded` counts all tasks up to this one.
    fn merge(&mut self, outcome: Self::Outcome, expanded: u64);

    fn bytes(&self) -> usize;

    /// The best score so far, as a key and in words.
    fn best(&self) -> (Key, String);
}

/// Runs rounds until a limit is reached. The first task is done whatever the limits, so that there is a level.
pub(super) fn drive(search: &mut impl Rounds, budget: Budget, control: &Control, watcher: Watcher<'_>) -> (u64, Stop) {
    let (control, begun, limit) =
        (control.within(budget.time).silent(), Instant::now(), budget.expansions.unwrap_or(u64::MAX));
    let (mut expanded, mut reported) = (0, begun);
    loop {
        let tasks = search.plan();
        if tasks.is_empty() {
            return (expanded, Stop::Exhausted);
        }
        let lanes = rayon::current_num_threads().min(tasks.len());
        let (room, next) = (control.less_memory(search.bytes()), AtomicUsize::new(0));
        let (share, unlimited) =
            (room.clone().with_memory(room.memory() / lanes), Control::default().with_memory(room.memory()));
        let allowance = limit.saturating_sub(expanded);
        let work = |at: usize, control: &Control| match (expanded, at) {
            (0, 0) => search.work(&tasks[0], u64::MAX, &unlimited),
            _ if room.memory() == 0 => Err(Stop::Memory),
            _ => control.check().and_then(|()| search.work(&tasks[at], allowance, control)),
        };
        // Tasks start in their order, so that little is lost when time runs out.
        let lane = |_| {
            let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            places.take_while(|&at| at < tasks.len()).map(|at| (at, work(at, &share))).collect::<Vec<_>>()
        };
        let mut outcomes: Vec<_> =
            if lanes == 1 { lane(0) } else { (0..lanes).into_par_iter().flat_map_iter(lane).collect() };
        outcomes.sort_unstable_by_key(|&(at, _)| at);
        for (at, outcome) in
            outcomes.iter_mut().filter(|(_, outcome)| lanes > 1 && matches!(outcome, Err(Stop::Memory)))
        {
            *outcome = work(*at, &room);
        }

        for (_, outcome) in outcomes {
            match outcome {
                _ if expanded >= limit => return (expanded, Stop::Expansions),
                Ok((cost, outcome)) if expanded == 0 || cost <= limit - expanded => {
                    expanded += cost;
                    search.merge(outcome, expanded);
                }
                Ok(_) | Err(Stop::Expansions) => return (limit, Stop::Expansions),
                Err(stop) => return (expanded, stop),
            }
        }
        if expanded >= limit {
            return (expanded, Stop::Expansions);
        }
        if reported.elapsed() >= REPORT_EVERY {
            let (score, words) = search.best();
            watcher(expanded, budget.share_spent(expanded, begun), score, words);
            reported = Instant::now();
        }
    }
}
