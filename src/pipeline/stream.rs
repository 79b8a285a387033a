//! The records of a request, made as a caller asks for them.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::claim::Claim;
use super::collector::Collector;
use super::given_maze::MazeJobs;
use super::new_mazes::NewMazes;
use super::request::Request;
use super::runner::{Watchers, run_jobs};
use crate::base::{Error, ErrorKind, Result};
use crate::board::Level;
use crate::control::{Control, Stop};
use crate::generate::Shape;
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

    /// Hands all records to `take` as they are made, until it breaks. Unlike the iterator, it works on while they are taken, and
    /// has no batches at whose ends the threads wait for each other.
    pub(crate) fn run(mut self, watchers: Watchers<'_>, take: Take<'_>) {
        while let Some(jobs) = self.jobs.take() {
            self.jobs = jobs.run(usize::MAX, &self.control, watchers, take);
        }
    }
}

type Take<'a> = &'a mut dyn FnMut(Result<Record>) -> ControlFlow<()>;

impl Jobs {
    /// Runs up to `most` of the jobs, and returns those that are left, if the stream goes on.
    fn run(mut self, most: usize, control: &Control, watchers: Watchers<'_>, take: Take<'_>) -> Option<Self> {
        let goes_on = match &mut self {
            Self::Given { request, mazes } => run_on_given(request, mazes, most, control, watchers, take),
            Self::New { mazes, collector } => run_on_new(mazes, collector, most, control, watchers, take),
        };
        goes_on.map_err(|error| take(Err(error))).unwrap_or(false).then_some(self)
    }
}

/// Returns whether the stream goes on.
fn run_on_given(
    request: &Request,
    mazes: &mut VecDeque<Level>,
    most: usize,
    control: &Control,
    watchers: Watchers<'_>,
    take: Take<'_>,
) -> Result<bool> {
    if !mazes.is_empty() {
        control.check().map_err(|stop| not_begun(stop, mazes.len()))?;
    }
    let all = mazes.make_contiguous();
    let (mut done, mut flow) = (0, ControlFlow::Continue(()));
    let generate =
        |maze: &Level, claim: &mut Claim<'_>| MazeJobs::new(maze).generate(request, control.memory(), &|_| true, claim);
    run_jobs(&all[..most.min(all.len())], control, watchers, &generate, &mut |maze, results| {
        done += 1;
        let mut results = results.unwrap_or_else(|error| vec![Err(error)]).into_iter();
        flow = results.try_for_each(|result| take(result.map_err(|error| maze.locate(error))));
        flow
    })?;
    mazes.drain(..done);
    Ok(flow.is_continue() && !mazes.is_empty())
}

/// Returns whether the stream goes on.
fn run_on_new(
    mazes: &NewMazes,
    collector: &mut Collector,
    most: usize,
    control: &Control,
    watchers: Watchers<'_>,
    take: Take<'_>,
) -> Result<bool> {
    let jobs = collector.next_jobs(most)?;
    let mut flow = Ok(ControlFlow::Continue(()));
    let spare = collector.control_for_attempts(control);
    run_jobs(&jobs, &spare, watchers, &|job, claim| mazes.attempt(job, claim), &mut |job, result| {
        let kept = collector.collect(result, mazes, control);
        flow = kept.map(|record| record.into_iter().try_for_each(|record| take(Ok(record))));
        let goes_on = flow == Ok(ControlFlow::Continue(())) && collector.wants(job);
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    // If a signal or the deadline made the attempts fail, that is the cause to name.
    collector.check(control)?;
    Ok(flow?.is_continue() && !collector.is_complete())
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
            let jobs = self.jobs.take()?;
            self.batch_size = self.batch_size.max(self.control.thread_count());
            let begun = Instant::now();
            self.jobs = jobs.run(self.batch_size, &self.control, Watchers::default(), &mut |result| {
                self.ready.push_back(result);
                ControlFlow::Continue(())
            });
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
