//! Independent runs on one maze, of which the best is kept.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::order::Key;
use super::search::{Found, Run};
use crate::board::Maze;
use crate::control::{Budget, Control, Progress, Stop};

/// The memory below which a run is not worth starting.
pub(crate) const LEAST_MEMORY: usize = 4 << 20;

/// About the most memory that a run needs to spend its budget of expansions.
pub(super) fn expected_bytes(maze: &Maze, budget: Budget) -> usize {
    let per_expansion = 100 + 12 * maze.goals().len() as u64;
    let bytes = budget.expansions.filter(|_| budget.time.is_none()).unwrap_or(0).saturating_mul(per_expansion);
    usize::try_from(bytes).unwrap_or(usize::MAX).max(LEAST_MEMORY)
}

/// Makes the runs numbered `0..count` in parallel. Returns the best, the earliest among equals, with the effort of all.
pub(super) fn best_of(run: Run<'_>, count: u64, control: &Control) -> Found {
    let fit = control.memory() / expected_bytes(run.maze, run.budget);
    let lanes = rayon::current_num_threads().min(count as usize).min(fit).max(1);
    let (share, next) = (control.clone().with_memory(control.memory() / lanes), AtomicU64::new(0));
    let (tally, crowded) = (Mutex::new(Tally::default()), Mutex::new(Vec::new()));
    let tally = || tally.lock().expect("a run's panic ends all runs");

    let go = |number: u64, control: &Control| {
        let found = Run { number, ..run }.go(control, &|expanded, done, score, best| {
            tally().report(control, count, (number, expanded, done), (score, best));
        });
        tally().running.retain(|&(running, ..)| running != number);
        found
    };
    (0..lanes).into_par_iter().for_each(|_| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for number in numbers.take_while(|&number| number < count) {
            match control.check() {
                Err(stop) if number > 0 => return tally().cut_short = Some(stop),
                _ => {}
            }
            let found = go(number, &share);
            if found.stop == Stop::Memory && lanes > 1 && run.budget.time.is_none() {
                crowded.lock().expect("a run's panic ends all runs").push(found);
            } else {
                tally().add(found);
            }
        }
    });
    // A run that its share of memory cut short goes again with all of it, or the result would depend on the threads.
    for first_try in crowded.into_inner().expect("a run's panic ends all runs") {
        let again = go(first_try.number, control);
        tally().cut_short = control.check().err();
        tally().add(if again.expanded >= first_try.expanded { again } else { first_try });
    }

    let Tally { best, cut_short, expanded, generated, .. } = std::mem::take(&mut *tally());
    let best = best.expect("the first run is always made");
    Found { expanded, generated, stop: cut_short.unwrap_or(best.stop), ..best }
}

#[derive(Default)]
struct Tally {
    best: Option<Found>,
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
    fn add(&mut self, found: Found) {
        self.finished += 1;
        self.expanded += found.expanded;
        self.generated += found.generated;
        if found.stop == Stop::Interrupted {
            self.cut_short = Some(found.stop);
        }
        let merit = |found: &Found| (found.score, std::cmp::Reverse(found.number));
        if self.best.as_ref().is_none_or(|best| merit(&found) > merit(best)) {
            self.best = Some(found);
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
