//! Counting a search's expansions.

use super::budget::{Budget, Stop};
use super::clock::Stopwatch;
use super::limits::Control;
use super::progress::REPORT_EVERY;

/// Counts one search's expansions against its budget and limits.
pub(crate) struct Meter {
    control: Control,
    budget: Budget,
    begun: Stopwatch,
    reported: Stopwatch,
    report_due: bool,
    expanded: u64,
    interval: u64,
    next_check: u64,
}

impl Meter {
    /// The clock, the flag and the memory are looked at once in `interval` expansions.
    pub fn new(budget: Budget, control: &Control, interval: u64) -> Self {
        let control = control.within(budget.time);
        let begun = Stopwatch::start();
        Self { control, budget, begun, reported: begun, report_due: false, expanded: 0, interval, next_check: 0 }
    }

    /// Pays for one expansion. `bytes` is the memory that the search holds, or is about to.
    #[inline]
    pub fn spend(&mut self, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        if self.expanded >= self.next_check {
            self.check(bytes())?;
        }
        self.expanded += 1;
        Ok(())
    }

    /// Pays for `count` expansions that are made together. If the budget has fewer, it is spent and none are made.
    #[inline]
    pub fn spend_at_once(&mut self, count: u64, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
        if self.expanded + count > self.next_check {
            self.check(bytes())?;
        }
        let paid = count.min(self.expansions_left());
        self.expanded += paid;
        if paid < count { Err(Stop::Expansions) } else { Ok(()) }
    }

    /// Counts an expansion that has to happen whatever the budget says.
    pub fn overspend(&mut self) {
        self.expanded += 1;
    }

    /// The expansions that the budget still allows.
    pub fn expansions_left(&self) -> u64 {
        self.budget.expansions.unwrap_or(u64::MAX).saturating_sub(self.expanded)
    }

    /// Takes the limit on expansions away.
    pub fn lift_expansion_limit(&mut self) {
        self.budget.expansions = None;
    }

    /// Counts expansions that have been made already.
    pub fn spend_many(&mut self, count: u64) {
        self.expanded += count;
    }

    /// Fails if the budget is spent, the deadline has passed or the work is cancelled.
    pub fn check_limits(&mut self) -> Result<(), Stop> {
        self.check(0)
    }

    #[cold]
    fn check(&mut self, bytes: usize) -> Result<(), Stop> {
        let limit = self.budget.expansions.unwrap_or(u64::MAX);
        if self.expanded >= limit {
            return Err(Stop::Expansions);
        }
        self.control.check()?;
        if bytes > self.control.memory() {
            return Err(Stop::Memory);
        }
        self.next_check = limit.min(self.expanded + self.interval);
        if self.reported.elapsed() >= REPORT_EVERY {
            self.reported = Stopwatch::start();
            self.report_due = true;
        }
        Ok(())
    }

    /// The share of the budget that is spent, when it is time to report it.
    #[inline]
    pub fn report_due(&mut self) -> Option<f64> {
        std::mem::take(&mut self.report_due).then(|| self.budget.share_spent(self.expanded, self.begun.elapsed()))
    }

    pub fn expanded(&self) -> u64 {
        self.expanded
    }

    pub fn control(&self) -> &Control {
        &self.control
    }
}
