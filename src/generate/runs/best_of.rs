//! Independent runs, of which the best is kept.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::drafter::{Drafter, OnCandidate};
use super::run::{Run, RunProgress};
use crate::control::{Budget, Control, Progress, Stop, map_with_retry};
use crate::generate::candidate::{Candidate, SearchResult, Shortlist};
use crate::generate::objective::{Constraints, Key};

/// The memory below which a run is not worth starting.
pub(crate) const LEAST_MEMORY: usize = 4 << 20;

/// The most runs whose results are held at once.
const BATCH: u64 = 4096;

/// Runs may find the same states, so this many candidates are kept for each level that is wanted.
const SPARE_CANDIDATES: usize = 32;

/// The runs to make. `seed`, `budget` and `ends_when_feasible` are handed to each [`Run`].
pub(in crate::generate) struct RunPlan {
    pub runs: u32,
    pub seed: u64,
    pub budget: Budget,
    pub ends_when_feasible: bool,
    pub constraints: Constraints,
    /// About the memory that one run needs.
    pub bytes: usize,
    /// Whether one run can keep several threads busy.
    pub is_parallel: bool,
}

type Algorithm<'a> = &'a (dyn Fn(&Run<'_>) -> SearchResult + Sync);

/// Makes the runs side by side. Returns the best candidates of all, the earliest among equals, and the cost of all.
/// `on_draft` hears of the best so far, about once a second.
pub(in crate::generate) fn best_of(
    plan: &RunPlan,
    control: &Control,
    on_draft: Option<OnCandidate<'_>>,
    algorithm: Algorithm<'_>,
) -> SearchResult {
    let drafter = on_draft.map(Drafter::new);
    let algorithm: Algorithm<'_> = &|run| {
        let Some(drafter) = &drafter else { return algorithm(run) };
        let report = |progress: RunProgress<'_>| {
            drafter.offer((progress.candidate)(), run.number, progress.expanded);
            (run.report)(progress);
        };
        let result = algorithm(&Run { report: &report, ..*run });
        if plan.runs > 1 {
            drafter.offer(result.candidates.first().cloned(), run.number, result.expanded);
        }
        result
    };
    let make_runs = || {
        let tracker = Mutex::new(ProgressTracker { runs: plan.runs, ..ProgressTracker::default() });
        let mut totals = Totals::default();
        for first in (0..u64::from(plan.runs)).step_by(BATCH as usize) {
            make_batch(plan, first, control, algorithm, &tracker, &mut totals);
            if totals.cut_short.is_some() {
                break;
            }
        }
        totals.into_result(plan)
    };
    match plan.runs {
        _ if plan.is_parallel => control.in_pool(usize::MAX, make_runs),
        1 => make_runs(),
        runs => control.in_pool(runs as usize, make_runs),
    }
}

/// Makes a batch of the runs from the number `first` on, and adds them to `totals`.
fn make_batch(
    plan: &RunPlan,
    first: u64,
    control: &Control,
    algorithm: Algorithm<'_>,
    tracker: &Mutex<ProgressTracker>,
    totals: &mut Totals,
) {
    // Under a budget in time no result is repeatable, and a second try would take that time again.
    let ran_out_of_memory = |result: &SearchResult| result.stop == Stop::Memory && plan.budget.is_repeatable();
    let first_tries = Mutex::new(HashMap::new());
    let make_run = |index: usize, control: &Control| {
        let number = first + index as u64;
        // The first run is made whatever the limits, so that there is a result.
        if number > 0 {
            control.check()?;
        }
        let report = |progress: RunProgress<'_>| lock(tracker).report(number, progress, control);
        let RunPlan { seed, budget, ends_when_feasible, .. } = *plan;
        let result = algorithm(&Run { seed, number, budget, ends_when_feasible, control, report: &report });
        lock(tracker).finish(number, result.expanded);
        if ran_out_of_memory(&result) {
            lock(&first_tries).entry(number).or_insert_with(|| result.clone());
        }
        Ok(result)
    };

    let count = BATCH.min(u64::from(plan.runs) - first) as usize;
    let fit_in_memory = control.memory() / plan.bytes.max(LEAST_MEMORY);
    let needs_retry = |result: &Result<SearchResult, Stop>| result.as_ref().is_ok_and(ran_out_of_memory);
    let results = map_with_retry(count, fit_in_memory, &mut &*control, &make_run, &needs_retry);

    for (number, result) in (first..).zip(results) {
        if let Err(stop) = result {
            totals.cut_short = Some(stop);
        }
        // A signal or the deadline may have ended a second try before it got as far as the first.
        match (result, lock(&first_tries).remove(&number)) {
            (Ok(second), Some(first)) if second.expanded < first.expanded => {
                totals.cut_short = Some(second.stop);
                totals.add(number, first, plan);
            }
            (Ok(result), _) | (Err(_), Some(result)) => totals.add(number, result, plan),
            (Err(_), None) => {}
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A candidate's rank, and among equals the earlier run. More is better, and a run with no candidate has `None`.
type Rank = (Option<(Reverse<u32>, Key)>, Reverse<u64>);

/// The runs so far, added up.
#[derive(Default)]
struct Totals {
    /// The run that has the best candidate.
    best_run: Option<(Rank, SearchResult)>,
    candidates: Vec<(Rank, Candidate)>,
    /// Why some runs were not made in full, if that is so.
    cut_short: Option<Stop>,
    expanded: u64,
    generated: u64,
}

impl Totals {
    fn add(&mut self, number: u64, mut result: SearchResult, plan: &RunPlan) {
        self.expanded += result.expanded;
        self.generated += result.generated;
        if result.stop == Stop::Interrupted {
            self.cut_short = Some(result.stop);
        }
        let run_rank = (result.candidates.first().map(Candidate::rank), Reverse(number));
        for candidate in result.candidates.drain(..) {
            self.candidates.push(((Some(candidate.rank()), Reverse(number)), candidate));
        }
        if plan.runs > 1 {
            self.candidates.sort_by_key(|&(rank, _)| Reverse(rank));
            self.candidates.truncate(plan.constraints.count.saturating_mul(SPARE_CANDIDATES));
        }
        if self.best_run.as_ref().is_none_or(|(best, _)| run_rank > *best) {
            self.best_run = Some((run_rank, result));
        }
    }

    fn into_result(self, plan: &RunPlan) -> SearchResult {
        let (_, best_run) = self.best_run.expect("the first run is always made");
        let mut candidates: Vec<Candidate> = self.candidates.into_iter().map(|(_, candidate)| candidate).collect();
        if plan.runs > 1 && candidates.first().is_some_and(Candidate::is_feasible) {
            let mut shortlist = Shortlist::new(&plan.constraints);
            for candidate in candidates.iter().filter(|candidate| candidate.is_feasible()) {
                candidate.offer_to(&mut shortlist);
            }
            candidates = shortlist.into_items_or(None);
        }
        let stop = self.cut_short.unwrap_or(best_run.stop);
        SearchResult { candidates, expanded: self.expanded, generated: self.generated, stop, ..best_run }
    }
}

/// Turns the progress of all runs into one report for the caller.
#[derive(Default)]
struct ProgressTracker {
    runs: u32,
    finished: u32,
    /// The expansions of the finished runs.
    expanded: u64,
    /// The expansions of each other run, and the share of its budget that is spent.
    running: HashMap<u64, (u64, f64)>,
    best: (Key, String),
}

impl ProgressTracker {
    fn report(&mut self, number: u64, progress: RunProgress<'_>, control: &Control) {
        if progress.best_score >= self.best.0 {
            self.best = (progress.best_score, progress.best);
        }
        self.running.insert(number, (progress.expanded, progress.done));
        let expanded = self.expanded + self.running.values().map(|(expanded, _)| expanded).sum::<u64>();
        let runs_done = f64::from(self.finished) + self.running.values().map(|(_, done)| done).sum::<f64>();
        // A run that is tried twice finishes twice.
        let done = (runs_done / f64::from(self.runs)).min(1.0);
        control.report(Progress::Search { expanded, done, best: &self.best.1 });
    }

    fn finish(&mut self, number: u64, expanded: u64) {
        self.running.remove(&number);
        self.finished = self.finished.saturating_add(1);
        self.expanded += expanded;
    }
}
