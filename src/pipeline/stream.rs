//! The records of a request, made as a caller asks for them.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::time::{Duration, Instant};

use super::claim::{Claim, LEAST_SHARE};
use super::collector::Collector;
use super::given_maze::MazeJobs;
use super::new_mazes::NewMazes;
use super::request::Request;
use crate::board::Level;
use crate::control::{Control, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::generate::Shape;
use crate::parallel::map_with_retry;
use crate::record::Record;

/// While a batch of jobs takes less than this, the next is twice as large, so that threads seldom wait for each other.
const BATCH_TIME: Duration = Duration::from_millis(50);

impl Request {
    /// Generates levels for the walls and goals of each of `mazes`, as `gen --maze` does.
    ///
    /// A maze that gives no level, or too few, is an error in its place, and the stream goes on with the next.
    /// A maze outside the [split](crate::Settings::split) is passed over.
    ///
    /// ```
    /// use sokobeta::{Budget, Control, Request};
    ///
    /// let mazes = sokobeta::read_levels("xsokoban/1-2")?.into_iter().collect::<Result<Vec<_>, _>>()?;
    /// let mut request = Request::default();
    /// request.settings.order = Some("novelty,h2".parse()?);
    /// request.settings.budget = Budget::expansions(1000);
    /// for record in request.on_mazes(mazes, &Control::default())? {
    ///     let record = record?;
    ///     println!("{}: h4 = {:?}, solver: {:?}", record.level, record.h4, record.solver_status);
    /// }
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the request contradicts itself.
    pub fn on_mazes(&self, mazes: impl IntoIterator<Item = Level>, control: &Control) -> Result<Stream> {
        self.check()?;
        Ok(Stream::new(Jobs::Given { request: Box::new(self.clone()), mazes: mazes.into_iter().collect() }, control))
    }

    /// Designs mazes with their start states, as `gen --size` does. No two levels are the same under a turn, a mirror
    /// image or a walk of the player.
    ///
    /// If the size has no more levels, or attempts keep failing, the stream ends with an error that says so.
    ///
    /// # Errors
    ///
    /// If the request contradicts itself, or does not suit the shape.
    pub fn on_new_mazes(&self, shape: &Shape, control: &Control) -> Result<Stream> {
        self.check()?;
        let mazes = Box::new(NewMazes::new(self, shape)?);
        Ok(Stream::new(Jobs::New { collector: Box::new(Collector::new(&mazes)), mazes }, control))
    }
}

/// An iterator over the records of a [`Request`].
///
/// It works only within [`next`](Iterator::next), and keeps no thread between calls. Each time that it runs out of
/// records it makes a batch of them side by side: one for each thread, or more if they come quickly. If the control is
/// cancelled or past its deadline, the best levels under way are returned, and an error ends the stream.
#[must_use = "a stream makes no level until it is iterated"]
pub struct Stream {
    /// None are left once the stream has ended.
    jobs: Option<Jobs>,
    ready: VecDeque<Result<Record>>,
    batch_size: usize,
    control: Control,
}

enum Jobs {
    Given { request: Box<Request>, mazes: VecDeque<Level> },
    New { mazes: Box<NewMazes>, collector: Box<Collector> },
}

impl Stream {
    fn new(jobs: Jobs, control: &Control) -> Self {
        Self { jobs: Some(jobs), ready: VecDeque::new(), batch_size: 0, control: control.clone() }
    }

    /// The next record, if it has been made already.
    #[cfg(feature = "python")]
    pub(crate) fn next_if_ready(&mut self) -> Option<Result<Record>> {
        self.ready.pop_front()
    }

    /// Makes one batch of records, and returns whether there are jobs for another.
    fn make_batch(&mut self, jobs: &mut Jobs) -> Result<bool> {
        let control = &self.control;
        match jobs {
            Jobs::Given { request, mazes } => {
                if !mazes.is_empty() {
                    control.check().map_err(|stop| not_begun(stop, mazes.len()))?;
                }
                let batch: Vec<Level> = mazes.drain(..self.batch_size.min(mazes.len())).collect();
                let generate = |maze: &Level, claim: &mut Claim<'_>| {
                    MazeJobs::new(maze).generate(request, control.memory(), &|_| true, claim)
                };
                for (maze, results) in batch.iter().zip(run_jobs(&batch, control, &generate)) {
                    for result in results.unwrap_or_else(|error| vec![Err(error)]) {
                        self.ready.push_back(result.map_err(|error| error.at(maze.place())));
                    }
                }
                Ok(!mazes.is_empty())
            }
            Jobs::New { mazes, collector } => {
                collector.check(control)?;
                let jobs = collector.next_jobs(self.batch_size)?;
                let spare = collector.control_for_attempts(control);
                for (job, result) in jobs.iter().zip(run_jobs(&jobs, &spare, &|job, claim| mazes.attempt(job, claim))) {
                    if !collector.wants(job) {
                        break;
                    }
                    match collector.collect(result, mazes, control) {
                        Ok(record) => self.ready.extend(record.map(Ok)),
                        // If a signal or the deadline made the attempts fail, that is the cause to name.
                        Err(error) => return collector.check(control).and(Err(error)),
                    }
                }
                Ok(!collector.is_complete())
            }
        }
    }
}

/// Runs jobs side by side on the control's threads, each in an even share of its memory. A job that needs more is run
/// afterwards, alone, so that its result is the same as in the program.
fn run_jobs<J: Sync, T: Send>(
    jobs: &[J],
    control: &Control,
    work: &(dyn Fn(&J, &mut Claim<'_>) -> Result<T> + Sync),
) -> Vec<Result<T>> {
    let run_job = |index: usize, share: &Control| {
        if let Err(stop) = control.check() {
            return Some(Err(not_begun(stop, 1)));
        }
        let mut claim = Claim::without_waiting(control.clone(), share.memory());
        let result = work(&jobs[index], &mut claim);
        (!claim.was_refused()).then_some(result)
    };
    let max_workers = control.memory() / LEAST_SHARE;
    let run_all = || map_with_retry(jobs.len(), max_workers, &mut &*control, &run_job, &Option::is_none);
    let results = control.in_pool(usize::MAX, run_all).into_iter();
    results.map(|result| result.expect("a job that has all the memory is not refused")).collect()
}

fn not_begun(stop: Stop, mazes: usize) -> Error {
    let (kind, cause) = match stop {
        Stop::Interrupted => (ErrorKind::Interrupted, "interrupted"),
        _ => (ErrorKind::Budget, "the deadline passed"),
    };
    let mazes = if mazes == 1 { "1 maze".to_owned() } else { format!("{mazes} mazes") };
    Error::new(kind, format!("{cause}, with {mazes} not begun"))
}

impl Iterator for Stream {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        while self.ready.is_empty() {
            let mut jobs = self.jobs.take()?;
            self.batch_size = self.batch_size.max(self.control.thread_count());
            let begun = Instant::now();
            match self.make_batch(&mut jobs) {
                Ok(true) => self.jobs = Some(jobs),
                Ok(false) => {}
                Err(error) => self.ready.push_back(Err(error)),
            }
            let took = begun.elapsed();
            if took < BATCH_TIME {
                self.batch_size = self.batch_size.saturating_mul(2);
            } else if took > 4 * BATCH_TIME {
                self.batch_size /= 2;
            }
        }
        self.ready.pop_front()
    }
}

impl FusedIterator for Stream {}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("ready", &self.ready.len()).finish_non_exhaustive()
    }
}
