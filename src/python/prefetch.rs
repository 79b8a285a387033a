//! Making the next levels of a series ahead, on other threads. Levels are taken by their numbers, so the threads change
//! nothing but the wait.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use pyo3::PyResult;

use super::signals::{SIGNAL_INTERVAL, check_signals};
use super::source::Series;
use crate::base::{Error, ErrorKind, Result};
use crate::control::Control;
use crate::generate::Generated;

pub(super) struct Prefetcher {
    shared: Arc<Shared>,
    workers: usize,
    /// The process that the workers are in. After a fork, the child has none of them.
    process: u32,
    /// The most levels that are made ahead.
    window: u64,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    has_work: Condvar,
    has_level: Condvar,
}

#[derive(Default)]
struct State {
    order: Option<Arc<Order>>,
    /// The next number that a worker begins, and the first that none may begin yet.
    next: u64,
    end: u64,
    ready: HashMap<u64, Result<Generated>>,
    is_closed: bool,
}

/// The levels that the workers are to make.
struct Order {
    series: Arc<Series>,
    seed: u64,
    first: u64,
    control: Control,
}

impl Prefetcher {
    pub fn new(window: usize) -> Self {
        Self { shared: Arc::default(), workers: 0, process: std::process::id(), window: window as u64 }
    }

    /// Waits for a level, without the GIL. The caller is about to take so many `more`.
    pub fn take(&mut self, series: &Arc<Series>, seed: u64, number: u64, more: usize) -> PyResult<Generated> {
        if self.process != std::process::id() {
            *self = Self::new(self.window as usize);
        }
        let shared = Arc::clone(&self.shared);
        let mut state = shared.lock();
        let is_current = |order: &Arc<Order>| Arc::ptr_eq(&order.series, series) && order.seed == seed;
        let is_coming =
            state.ready.contains_key(&number) || state.order.as_ref().is_some_and(|order| number >= order.first);
        if !state.order.as_ref().is_some_and(is_current) || !is_coming {
            let control = series.control.clone().part().with_threads(1);
            state.replace_order(Some(Arc::new(Order { series: Arc::clone(series), seed, first: number, control })));
            (state.next, state.end) = (number, number);
        }
        // A caller who seeds every episode would throw away all that is made ahead. So that grows with what has been taken.
        let taken = state.order.as_ref().map_or(0, |order| number - order.first);
        state.end = state.end.max(number + 1 + (more as u64 + 2 * taken).min(self.window));
        let wanted_workers = series.control.thread_count().min((state.end - number) as usize);
        for _ in self.workers..wanted_workers {
            let shared = Arc::clone(&shared);
            std::thread::Builder::new().name("sokobeta".to_owned()).spawn(move || shared.work())?;
            self.workers += 1;
        }
        shared.has_work.notify_all();
        loop {
            if let Some(level) = state.ready.remove(&number) {
                return Ok(level?);
            }
            let (guard, wait) =
                shared.has_level.wait_timeout(state, SIGNAL_INTERVAL).unwrap_or_else(PoisonError::into_inner);
            state = guard;
            if wait.timed_out() {
                drop(state);
                check_signals()?;
                state = shared.lock();
            }
        }
    }

    /// Drops what has been made ahead, so that the numbers may start again.
    pub fn clear(&mut self) {
        if self.process == std::process::id() {
            self.shared.lock().replace_order(None);
        }
    }
}

impl Drop for Prefetcher {
    fn drop(&mut self) {
        // In the child of a fork, a worker that is no longer there may hold the lock.
        if self.process != std::process::id() {
            return std::mem::forget(Arc::clone(&self.shared));
        }
        self.clear();
        self.shared.lock().is_closed = true;
        self.shared.has_work.notify_all();
    }
}

impl State {
    fn replace_order(&mut self, order: Option<Arc<Order>>) {
        if let Some(old) = std::mem::replace(&mut self.order, order) {
            old.control.cancel();
        }
        self.ready.clear();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let mut state = self.lock();
        while !state.is_closed {
            let Some(order) = state.order.clone().filter(|_| state.next < state.end) else {
                state = self.has_work.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let number = state.next;
            state.next += 1;
            drop(state);
            let level = catch_unwind(AssertUnwindSafe(|| order.series.level(order.seed, number, &order.control)));
            let level =
                level.unwrap_or_else(|_| Err(Error::new(ErrorKind::Solver, "a level met a fault in sokobeta itself")));
            state = self.lock();
            if !order.control.is_cancelled() {
                state.ready.insert(number, level);
                self.has_level.notify_one();
            }
        }
    }
}
