//! Independent runs on one maze, of which the best is kept.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::method::Method;
use super::order::Key;
use super::pick::Pick;
use super::run::{Found, Watcher};
use super::shortlist::Shortlist;
use crate::control::{Control, Progress, Stop};

/// The memory below which a run is not worth starting.
pub(crate) const LEAST_MEMORY: usize = 4 << 20;

/// Makes one run, by its number.
pub(super) type Go<'a> = &'a (dyn Fn(u64, &Control, Watcher<'_>) -> Found + Sync);

/// Makes the method's runs in parallel, each of which needs about `bytes`. Returns the best picks of all, the earliest
/// among equals, with the effort of all.
pub(super) fn best_of(method: &Method, bytes: usize, run: Go<'_>, control: &Control) -> Found {
    let (count, fit) = (u64::from(method.runs), control.memory() / bytes.max(LEAST_MEMORY));
    let lanes = rayon::current_num_threads().min(count as usize).min(fit).max(1);
    let (share, next) = (control.clone().with_memory(control.memory() / lanes), AtomicU64::new(0));
    let (tally, crowded) = (Mutex::new(Tally::default()), Mutex::new(Vec::new()));
    let tally = || tally.lock().expect("a run's panic ends all runs");

    let go = |number: u64, control: &Control| {
        let found = run(number, control, &|expanded, done, score, best| {
            tally().report(control, count, (number, expanded, done), (score, best));
        });
        tally().running.retain(|&(running, ..)| running != number);
        found
    };
    let lane = |_| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for number in numbers.take_while(|&number| number < count) {
            match control.check() {
                Err(stop) if number > 0 => return tally().cut_short = Some(stop),
                _ => {}
            }
            let found = go(number, &share);
            if found.stop == Stop::Memory && lanes > 1 && method.budget.time.is_none() {
                crowded.lock().expect("a run's panic ends all runs").push((number, found));
            } else {
                tally().add(number, found, method);
            }
        }
    };
    if lanes == 1 {
        lane(0)
    } else {
        (0..lanes).into_par_iter().for_each(lane)
    }
    // A run that its share of memory cut short goes again with all of it, or the result would depend on the threads.
    for (number, first_try) in crowded.into_inner().expect("a run's panic ends all runs") {
        let again = go(number, control);
        tally().cut_short = control.check().err();
        tally().add(number, if again.expanded >= first_try.expanded { again } else { first_try }, method);
    }

    let Tally { best, picks, cut_short, expanded, generated, .. } = std::mem::take(&mut *tally());
    let (_, best) = best.expect("the first run is always made");
    let mut picks: Vec<Pick> = picks.into_iter().map(|(_, pick)| pick).collect();
    if count > 1 && picks.first().is_some_and(|first| first.shortfall == 0) {
        let mut shortlist = Shortlist::new(method.demands.count, method.demands.is_lenient);
        for pick in picks.iter().filter(|pick| pick.shortfall == 0) {
            shortlist.offer(pick.score, &pick.maze, &pick.trail.state, || pick.clone());
        }
        picks = shortlist.into_items();
    }
    Found { picks, expanded, generated, stop: cut_short.unwrap_or(best.stop), ..best }
}

/// The shortfall, the score and the run of a pick.
type Rank = (u32, Reverse<Key>, u64);

#[derive(Default)]
struct Tally {
    /// The run with the best pick, and the best picks of all runs. A lower rank is better.
    best: Option<(Rank, Found)>,
    picks: Vec<(Rank, Pick)>,
    /// Why some runs were not made in full, if that is so.
    cut_short: Option<Stop>,
    finished: u64,
    expanded: u64,
    generated: u64,
    /// The number, the expansions and the share of the budget spent, for each run under way.
    running: Vec<(u64, u64, f64)>,
    shown: (Key, String),
}

impl Tally {
    fn add(&mut self, number: u64, mut found: Found, method: &Method) {
        self.finished += 1;
        self.expanded += found.expanded;
        self.generated += found.generated;
        if found.stop == Stop::Interrupted {
            self.cut_short = Some(found.stop);
        }
        let rank = |pick: &Pick| (pick.shortfall, Reverse(pick.score), number);
        let own = found.picks.first().map_or((u32::MAX, Reverse(0), number), rank);
        self.picks.extend(found.picks.drain(..).map(|pick| (rank(&pick), pick)));
        if method.runs > 1 {
            self.picks.sort_by_key(|&(rank, _)| rank);
            // Runs may find the same states, so more are kept than are wanted.
            self.picks.truncate(method.demands.count.saturating_mul(32));
        }
        if self.best.as_ref().is_none_or(|(best, _)| own < *best) {
            self.best = Some((own, found));
        }
    }

    fn report(&mut self, control: &Control, count: u64, run: (u64, u64, f64), best: (Key, String)) {
        self.running.retain(|running| running.0 != run.0);
        self.running.push(run);
        self.shown = best.max(std::mem::take(&mut self.shown));
        let expanded = self.expanded + self.running.iter().map(|run| run.1).sum::<u64>();
        let done = (self.finished as f64 + self.running.iter().map(|run| run.2).sum::<f64>()) / count as f64;
        control.report(Progress::Search { expanded, done, best: &self.shown.1 });
    }
}
