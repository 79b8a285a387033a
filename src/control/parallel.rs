//! Running tasks side by side within one memory limit.
//!
//! Tasks that run at once split the memory, so a task could run out of it only because of its neighbours. Its result
//! would then depend on the number of threads. To prevent that, such a task runs again alone, with all the memory.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::limits::Control;

/// Where tasks get their memory.
pub(crate) trait MemorySource {
    /// The control with the memory that is at hand now.
    fn held(&mut self) -> Control;

    /// The bytes that [`take_all`](Self::take_all) gives.
    fn most(&self) -> usize;

    /// The control with all the memory that can be had, which may mean waiting for other work to end.
    fn take_all(&mut self) -> Control;
}

/// A control has all its memory at hand.
impl MemorySource for &Control {
    fn held(&mut self) -> Control {
        (*self).clone()
    }

    fn most(&self) -> usize {
        self.memory()
    }

    fn take_all(&mut self) -> Control {
        self.held()
    }
}

/// Runs `work` on the numbers below `tasks`, on at most `max_workers` threads, and returns the results in order.
///
/// A task whose result `ran_out_of_memory` is run a second time if that gives it more memory.
pub(crate) fn map_with_retry<T: Send>(
    tasks: usize,
    max_workers: usize,
    memory: &mut dyn MemorySource,
    work: &(dyn Fn(usize, &Control) -> T + Sync),
    ran_out_of_memory: &dyn Fn(&T) -> bool,
) -> Vec<T> {
    let held = memory.held();
    let workers = max_workers.min(tasks);
    let workers = if workers > 1 { workers.min(held.thread_count()) } else { 1 };
    let share = held.clone().with_memory(held.memory() / workers);
    let first_tries = match workers {
        1 => (0..tasks).map(|task| work(task, &share)).collect(),
        _ => held.in_pool(workers, || map_in_order(tasks, workers, &|task| work(task, &share))),
    };

    let mut results = Vec::with_capacity(tasks);
    for (task, result) in first_tries.into_iter().enumerate() {
        if share.memory() < memory.most() && ran_out_of_memory(&result) {
            // The first result may hold memory that the second try needs.
            drop(result);
            results.push(work(task, &memory.take_all()));
        } else {
            results.push(result);
        }
    }
    results
}

/// Tasks start in the order of their numbers, so that the work lost when time runs out is that of the last ones.
fn map_in_order<T: Send>(tasks: usize, workers: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let take_tasks = |_worker| {
        let mut done = Vec::new();
        loop {
            let task = next.fetch_add(1, Ordering::Relaxed);
            if task >= tasks {
                return done;
            }
            done.push((task, work(task)));
        }
    };
    let mut done: Vec<(usize, T)> = (0..workers).into_par_iter().flat_map_iter(take_tasks).collect();
    done.sort_unstable_by_key(|&(task, _)| task);
    done.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_task_that_its_share_starves_runs_again_and_then_with_all_memory() {
        let needs = [10, 60, 25, 500];
        let tries = needs.map(|_| AtomicUsize::new(0));
        let work = |task: usize, control: &Control| {
            tries[task].fetch_add(1, Ordering::Relaxed);
            (control.memory(), control.memory() < needs[task])
        };
        let control = Control::default().with_memory(100).with_threads(4);

        let results = map_with_retry(4, 4, &mut &control, &work, &|&(_, is_starved)| is_starved);
        assert_eq!(results, [(25, false), (100, false), (25, false), (100, true)]);
        let alone = map_with_retry(4, 1, &mut &control, &work, &|&(_, is_starved)| is_starved);
        assert_eq!(alone, [(100, false), (100, false), (100, false), (100, true)]);
        assert_eq!(tries.map(AtomicUsize::into_inner), [2, 3, 2, 3]);
    }
}
