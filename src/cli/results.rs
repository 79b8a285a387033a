//! Writing a command's records as they come, and keeping track of its exit code.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::draft_file::DraftFile;
use super::exit::Exit;
use super::output::{Output, unless_closed};
use super::problems::{ProblemFolder, save_domain};
use super::screen::Screen;
use crate::base::{Error, Result};
use crate::formats::{Format, Renderer, json_line};
use crate::pipeline::Drafts;
use crate::record::Record;
use crate::system::{PartialFile, Sink, folder_of};

/// What is known of the records before the first is made.
pub(super) struct Expected<'a> {
    pub format: Format,
    pub count: usize,
    /// The names of the input, which must not be written over.
    pub inputs: &'a [String],
    /// The fields that the `table` format shows.
    pub columns: &'static [&'static str],
    /// The width of the names in the `table` format.
    pub name_width: usize,
    /// Whether the records are only copied from the input, and so are cheap to make again.
    pub are_copies: bool,
    /// The memory that the levels of a picture may take, as they wait for its end.
    pub memory: usize,
}

/// The open output of a command that makes records.
pub(super) struct Results<'a> {
    screen: &'a Screen,
    output: &'a Output,
    renderer: Renderer,
    destination: Destination,
    backup: Option<Backup>,
    draft_file: Option<DraftFile>,
    are_copies: bool,
    memory: usize,
    /// The write that failed. Nothing more is written after it.
    failure: Option<io::Error>,
    exit: Exit,
}

/// The records as JSON Lines, for an output that could not be read back as records after a kill.
struct Backup {
    file: PartialFile,
    saved: usize,
    is_full: bool,
}

impl Backup {
    /// The output may well fit where the backup does not, so a failed write only ends the backup.
    fn add(&mut self, record: &Record) {
        self.is_full = self.is_full || self.file.append(json_line(record).as_bytes()).is_err();
        self.saved += usize::from(!self.is_full);
    }
}

enum Destination {
    /// One file or stream for all records.
    Single(Sink),
    Problems(ProblemFolder),
}

impl<'a> Results<'a> {
    pub fn open(screen: &'a Screen, output: &'a Output, expected: Expected<'_>) -> Result<Self> {
        let Expected { format, count, inputs, columns, name_width, are_copies, memory } = expected;
        let mut renderer = Renderer::new(format, columns, name_width);
        output.style(&mut renderer)?;
        let destination = match format {
            Format::Pddl => open_for_problems(output, count, inputs)?,
            _ => Destination::Single(output.open(inputs)?),
        };
        let (mut backup, mut draft_file) = (None, None);
        if let Some(path) = output.path().filter(|_| !are_copies) {
            let failed = |error| output.failure(&error);
            draft_file = match &destination {
                Destination::Single(Sink::Stream(_)) => None,
                Destination::Single(_) => Some(DraftFile::new(path).map_err(failed)?),
                Destination::Problems(_) => Some(DraftFile::new(&path.join("levels")).map_err(failed)?),
            };
            if matches!(destination, Destination::Single(Sink::File(_))) && !format.holds_records() {
                let file = PartialFile::new(&path.with_extension("jsonl")).map_err(failed)?;
                backup = Some(Backup { file, saved: 0, is_full: false });
            }
        }
        let (failure, exit) = (None, Exit::Done);
        Ok(Self { screen, output, renderer, destination, backup, draft_file, are_copies, memory, failure, exit })
    }

    /// Where jobs can put the levels that they have so far, if the results go to a file.
    pub fn drafts(&self) -> Option<Arc<dyn Drafts>> {
        Some(self.draft_file.as_ref()?.drafts.clone())
    }

    /// Writes a record and shows its warnings, or shows the error that came in its place. `review` sees each record that
    /// was written, and says how the program should end. Breaks if nothing more can be written.
    pub fn add(&mut self, made: Result<Record>, review: impl FnOnce(&Record) -> Exit) -> ControlFlow<()> {
        let exit = match made.and_then(|record| self.render(record)) {
            Ok((record, text)) => {
                if let Err(error) = self.write(&record, &text) {
                    self.failure = Some(error);
                    return ControlFlow::Break(());
                }
                for warning in &record.warnings {
                    self.screen.warn(&format!("{}: {warning}", record.level));
                }
                review(&record)
            }
            Err(error) => self.screen.fail(&error),
        };
        self.exit = self.exit.max(exit);
        ControlFlow::Continue(())
    }

    /// The record with its text. A level that the format cannot hold fails alone, and later records are still written.
    fn render(&mut self, record: Record) -> Result<(Record, Vec<u8>)> {
        let text = self.renderer.render(&record).map_err(|error| error.at(&record.level))?;
        Ok((record, text))
    }

    fn write(&mut self, record: &Record, text: &[u8]) -> io::Result<()> {
        if let Some(backup) = &mut self.backup {
            backup.add(record);
        }
        if self.renderer.bytes() > self.memory {
            return Err(io::Error::other("so many levels do not fit in memory as one picture; raise --memory"));
        }
        match &mut self.destination {
            Destination::Single(sink) if self.output.path().is_some() => sink.append(text),
            Destination::Single(sink) => self.screen.without_bars(|| sink.append(text)),
            Destination::Problems(problems) => problems.add(text),
        }
    }

    /// Whether the reader has gone, or a write has failed.
    pub fn is_broken(&self) -> bool {
        self.failure.is_some()
    }

    /// Completes the output. `is_cut` says that the work was cut short, so that its results must not replace an existing file.
    pub fn finish(mut self, is_cut: bool) -> Result<Exit> {
        let Self { screen, output, exit, .. } = self;
        let (backup, draft_file) = (self.backup.take(), self.draft_file.take());
        match self.renderer.describe_left_out().filter(|_| !self.is_broken()) {
            Some(text) if self.are_copies => screen.warn(&text),
            // Timings and the like are no loss to someone who has chosen a format for levels that are yet to be made.
            Some(text) if !self.renderer.format().holds_records() => screen.say(&text),
            _ => {}
        }
        let mut is_spared = false;
        if let Err(error) = unless_closed(self.close(is_cut).map(|spared| is_spared = spared)) {
            if let Some(Backup { file, saved: saved @ 1.., .. }) = backup {
                screen.warn(&format!("the first {saved} records are in {}", file.path.display()));
            }
            return Err(output.failure(&error));
        }
        backup.into_iter().for_each(|backup| backup.file.remove());
        draft_file.into_iter().for_each(DraftFile::remove);
        // A script must not take the old file for the new results.
        Ok(if is_spared { exit.max(Exit::No) } else { exit })
    }

    /// Returns whether an existing file was left in place of the results.
    fn close(self, is_cut: bool) -> io::Result<bool> {
        if let Some(error) = self.failure {
            return Err(error);
        }
        let files = match self.destination {
            // With no record to show, a file that is there already stays as it is.
            Destination::Single(_) if self.renderer.count() == 0 => return Ok(false),
            Destination::Single(mut sink) => {
                sink.append(&self.renderer.ending())?;
                match sink {
                    Sink::File(file) if is_cut => file.spare_target()?.into_iter().collect(),
                    sink => return sink.finish().map(|()| false),
                }
            }
            Destination::Problems(problems) => {
                let next = problems.next_path();
                if next.exists() && !is_cut {
                    self.screen.warn(&format!("{} and any after it are from an earlier run", next.display()));
                }
                problems.waiting
            }
        };
        if !is_cut {
            return files.into_iter().try_for_each(PartialFile::replace_target).map(|()| false);
        }
        if let Some(first) = files.first() {
            let more = if files.len() > 1 { " and the like" } else { "" };
            self.screen
                .warn(&format!("the existing file stays; the results so far are in {}{more}", first.path.display()));
        }
        Ok(!files.is_empty())
    }
}

/// Opens the destination for `count` planning problems, and saves their domain beside them.
fn open_for_problems(output: &Output, count: usize, inputs: &[String]) -> Result<Destination> {
    if let Some(folder) = output.path().map(|path| ProblemFolder::open(path, count)).transpose()?.flatten() {
        return Ok(Destination::Problems(folder));
    }
    if count > 1 {
        return Err(Error::input("each level is a PDDL file of its own, so name a folder with --out"));
    }
    let sink = output.open(inputs)?;
    if let Sink::File(file) = &sink {
        save_domain(folder_of(&file.path))?;
    }
    Ok(Destination::Single(sink))
}
