//! The program's way to any number of levels on new mazes.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::collector::Collector;
use super::drafts::Drafts;
use super::new_mazes::NewMazes;
use super::pool::JobPool;
use super::request::Request;
use crate::control::Control;
use crate::error::Result;
use crate::generate::Shape;
use crate::record::Record;

/// The work of `gen --size`: hands `take` the levels that `request` asks for. `add_listener` gives each worker's control its
/// listener for progress.
pub(crate) fn design_all(
    request: &Request,
    shape: &Shape,
    threads: usize,
    control: &Control,
    drafts: Option<Arc<dyn Drafts>>,
    add_listener: impl Fn(Control) -> Control,
    mut take: impl FnMut(Record) -> ControlFlow<()>,
) -> Result<()> {
    let mazes = NewMazes::new(request, shape)?;
    let mut collector = Collector::new(&mazes);
    while !collector.is_complete() {
        let jobs = collector.next_jobs(usize::MAX)?;
        let mut ending = None;
        JobPool::new(threads, collector.control_for_attempts(control)).with_drafts(drafts.clone()).run(
            &jobs,
            &add_listener,
            |job, claim| mazes.attempt(job, claim),
            |job, result| {
                ending = match collector.collect(result, &mazes, control) {
                    Ok(Some(record)) => take(record).is_break().then_some(Ok(())),
                    Ok(None) => None,
                    Err(error) => Some(Err(error)),
                };
                if ending.is_none() && collector.wants(job) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        )?;
        collector.check(control)?;
        if let Some(ending) = ending {
            return ending;
        }
    }
    Ok(())
}
