//! Sharing one memory limit among jobs that run at once.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::drafts::DraftSlot;
use crate::control::{Control, MemorySource, map_with_retry};
use crate::record::Record;

/// The memory below which a job does not get a thread of its own.
pub(super) const LEAST_SHARE: usize = 16 << 20;

/// The account of the memory that jobs hold. It serves them in the order in which they asked, so that a job that needs
/// much is not passed over for ever.
#[derive(Default)]
pub(super) struct Ledger {
    account: Mutex<Account>,
    changed: Condvar,
}

#[derive(Default)]
struct Account {
    claimed: usize,
    next_ticket: u64,
    /// The ticket whose turn it is.
    serving: u64,
}

impl Ledger {
    fn account(&self) -> MutexGuard<'_, Account> {
        self.account.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn release(&self, bytes: usize) {
        self.account().claimed -= bytes;
        self.changed.notify_all();
    }

    /// Gives back `held`, and waits until `wanted` fits in `total` beside what the other jobs hold.
    fn exchange(&self, held: usize, wanted: usize, total: usize) {
        let mut account = self.account();
        account.claimed -= held;
        let ticket = account.next_ticket;
        account.next_ticket += 1;
        self.changed.notify_all();

        let must_wait = |account: &mut Account| account.serving != ticket || account.claimed > total - wanted;
        let mut account = self.changed.wait_while(account, must_wait).unwrap_or_else(PoisonError::into_inner);
        account.serving += 1;
        account.claimed += wanted;
        self.changed.notify_all();
    }
}

/// One job's hold on the memory.
pub(crate) struct Claim<'a> {
    /// A job that runs alone has none.
    ledger: Option<&'a Ledger>,
    /// Its memory is the total for all jobs.
    control: Control,
    /// What the job gets without asking.
    share: usize,
    held: usize,
    /// Memory that is set aside elsewhere and that the job counts as its own, such as shared pattern databases.
    borrowed: usize,
    /// The most that the job may have, with what it borrows.
    cap: usize,
    /// Where the job saves the levels that it has so far, if anyone keeps them.
    pub draft_slot: Option<DraftSlot<'a>>,
}

impl<'a> Claim<'a> {
    /// The claim of one job among others. `control` has the total for all.
    pub(super) fn new(ledger: &'a Ledger, control: Control, share: usize, draft_slot: Option<DraftSlot<'a>>) -> Self {
        Self { ledger: Some(ledger), control, share, held: 0, borrowed: 0, cap: usize::MAX, draft_slot }
    }

    /// The claim of a job that has all the memory of `control` to itself.
    pub fn alone(control: &Control) -> Self {
        let (control, share) = (control.clone(), control.memory());
        Self { ledger: None, control, share, held: 0, borrowed: 0, cap: usize::MAX, draft_slot: None }
    }

    pub fn save_drafts(&self, records: &[Record]) {
        if let Some(slot) = self.draft_slot {
            slot.save(records);
        }
    }

    pub fn set_borrowed(&mut self, bytes: usize) {
        self.borrowed = bytes;
    }

    pub fn set_cap(&mut self, bytes: usize) {
        self.cap = bytes;
    }

    /// The job's control with the memory of all jobs, for work whose memory is accounted for elsewhere.
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// The most that the job can hold, without what it borrows.
    fn most_held(&self) -> usize {
        self.control.memory().min(self.cap.saturating_sub(self.borrowed))
    }

    fn granted(&self) -> Control {
        self.control.clone().with_memory(self.held + self.borrowed)
    }

    /// Gives back what is held, and waits for `bytes`: at least the job's share, and at most all there is.
    pub fn reserve(&mut self, bytes: usize) -> Control {
        let wanted = bytes.saturating_sub(self.borrowed).max(self.share).min(self.most_held());
        if let Some(ledger) = self.ledger {
            ledger.exchange(self.held, wanted, self.control.memory());
        }
        self.held = wanted;
        self.granted()
    }

    /// Waits for the memory that `wanted` asks for when it is told the most that the job can have.
    pub fn reserve_with(&mut self, wanted: impl FnOnce(usize) -> usize) -> Control {
        // A job that has everything anyway need not work out what it wants.
        let bytes = if self.share < self.most_held() { wanted(self.most()) } else { self.most() };
        self.reserve(bytes)
    }

    /// Does `work` in the memory that is held, and again with all there is if it `ran_out_of_memory`.
    pub fn with_retry<T: Send>(
        &mut self,
        work: impl Fn(&Control) -> T + Sync,
        ran_out_of_memory: impl Fn(&T) -> bool,
    ) -> T {
        map_with_retry(1, 1, self, &|_, control| work(control), &ran_out_of_memory).swap_remove(0)
    }
}

impl MemorySource for Claim<'_> {
    fn held(&mut self) -> Control {
        if self.held == 0 { self.reserve(0) } else { self.granted() }
    }

    fn most(&self) -> usize {
        self.most_held() + self.borrowed
    }

    fn take_all(&mut self) -> Control {
        if self.held < self.most_held() { self.reserve(usize::MAX) } else { self.granted() }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        if let Some(ledger) = self.ledger {
            ledger.release(self.held);
        }
    }
}
