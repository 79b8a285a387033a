//! The files that people read, made afresh from the journals.

use std::io;
use std::path::PathBuf;

use super::about::write_about;
use super::count::Count;
use super::folder::Folder;
use super::index::Index;
use super::jobs::Job;
use super::layout::{LEVELS, OUTPUTS, PLAN, RECORDS, RECORDS_CSV, SUMMARY, UNFINISHED};
use super::plan::Plan;
use crate::base::{Error, Result};
use crate::formats::journal::State;
use crate::formats::{Format, RecordWriter, csv_line};
use crate::record::{Record, Row, Summary, summary_cells};
use crate::system::{AtomicFile, is_same_file};

/// Replaces each file whole, with the records in the plan's order, and returns the rows of the summary.
pub(crate) fn write_outputs(folder: &Folder, plan: &Plan, jobs: &[Job<'_>], index: &Index) -> Result<Vec<Row>> {
    let path = |name: &str| folder.path.join(name);
    for name in OUTPUTS {
        AtomicFile::remove_stale(&path(name));
    }
    let mut results = [
        RecordFile::create(path(RECORDS), Format::Json)?,
        RecordFile::create(path(RECORDS_CSV), Format::Csv)?,
        RecordFile::create(path(LEVELS), Format::Sok)?,
    ];
    let mut unfinished = RecordFile::create(path(UNFINISHED), Format::Json)?;

    let mut summary = Summary::default();
    let mut failures = Vec::new();
    for job in jobs {
        let Some(entry) = index.entry(job)? else { continue };
        if let Some(error) = entry.error {
            failures.push(error);
        }
        for mut record in entry.records {
            job.label(&mut record);
            if entry.state == State::Cut {
                unfinished.write(&record)?;
                continue;
            }
            for file in &mut results {
                file.write(&record)?;
            }
            summary.add(&record);
        }
    }
    for file in results {
        file.finish()?;
    }
    unfinished.finish_or_remove()?;

    let rows = summary.rows();
    let summary_file = path(SUMMARY);
    AtomicFile::write_whole(&summary_file, &summary_cells(&rows).into_iter().flat_map(csv_line).collect::<Vec<u8>>())?;
    // The plan may have been read from this very file, and have been edited since.
    if !is_same_file(&path(PLAN), &plan.path) {
        AtomicFile::write_whole(&path(PLAN), plan.text.as_bytes())?;
    }
    write_about(folder, plan, index, Count::of(jobs, index), &failures)?;
    Ok(rows)
}

/// A file of records that is being written, with its path for the errors.
struct RecordFile {
    writer: RecordWriter<AtomicFile>,
    path: PathBuf,
}

impl RecordFile {
    fn create(path: PathBuf, format: Format) -> Result<Self> {
        let file = AtomicFile::new(&path).map_err(Error::writing(&path))?;
        Ok(Self { writer: RecordWriter::new(file, format), path })
    }

    fn write(&mut self, record: &Record) -> Result<()> {
        self.writer.write(record).map_err(Error::writing(&self.path))
    }

    fn finish(self) -> Result<()> {
        self.writer.finish().and_then(AtomicFile::finish).map_err(Error::writing(&self.path))
    }

    /// Like [`RecordFile::finish`], but with no records it leaves no file, not even an earlier one.
    fn finish_or_remove(self) -> Result<()> {
        if self.writer.written() > 0 {
            return self.finish();
        }
        match std::fs::remove_file(&self.path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::writing(&self.path)(error)),
            _ => Ok(()),
        }
    }
}
