//! What a report keeps of its records, grouped by their methods.

use std::collections::HashSet;

use super::cards::Cards;
use super::names::short_names;
use super::sample::Sample;
use crate::base::{Error, ErrorKind, Remedy, Result};
use crate::record::{Record, Row, Summary};

/// Takes in records one at a time.
#[derive(Default)]
pub(crate) struct ReportBuilder {
    summary: Summary,
    groups: Vec<Vec<Sample>>,
    cards: Cards,
    /// Digests of the records of batches.
    seen: HashSet<[u8; 32]>,
    sample_bytes: usize,
}

impl ReportBuilder {
    /// Fails once the report would take more than `memory`.
    pub fn add(&mut self, record: &Record, memory: usize) -> Result<()> {
        // Several batches may each have the same row of human levels, or the same job. Those count once.
        if record.method.is_some() {
            let job = format!("{:?}", (&record.method, &record.solver, &record.level, record.seed, &record.board));
            if !self.seen.insert(hmac_sha256::Hash::hash(job.as_bytes())) {
                return Ok(());
            }
        }
        let method = self.summary.add(record);
        self.groups.resize_with(self.groups.len().max(method + 1), Vec::new);
        let sample = Sample::of(record);
        self.sample_bytes += sample.bytes();
        self.groups[method].push(sample);
        self.cards.add(record, method);
        if self.sample_bytes + 40 * self.seen.capacity() + self.cards.bytes() > memory {
            let records: usize = self.groups.iter().map(Vec::len).sum();
            let message = format!("a report on more than {records} records does not fit in this memory");
            return Err(Error::new(ErrorKind::Memory, message).with_remedy(Remedy::Memory));
        }
        Ok(())
    }

    pub fn build(self) -> Report {
        let rows = self.summary.rows();
        Report { names: short_names(&rows).names, rows, groups: self.groups, cards: self.cards }
    }
}

/// A method is known by its place, which is the same in all lists.
pub(crate) struct Report {
    /// The summary of each method.
    pub rows: Vec<Row>,
    /// The short name of each method.
    pub(super) names: Vec<String>,
    /// The levels of each method.
    pub(super) groups: Vec<Vec<Sample>>,
    pub(super) cards: Cards,
}

impl Report {
    /// The levels of all methods.
    pub(super) fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.groups.iter().flatten()
    }
}
