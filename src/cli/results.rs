//! Writing a command's records as they come, and keeping track of its exit code.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::exit::Exit;
use super::output::{Output, Sink, unless_closed};
use super::screen::Screen;
use crate::atomic_file::{AtomicFile, folder_of};
use crate::error::{Error, Result};
use crate::record::{Format, PDDL_DOMAIN, Record, Renderer};

/// Planning problems are named `p001.pddl` and so on, with more digits only if their count needs them.
const MIN_PROBLEM_DIGITS: usize = 3;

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
}

/// The open output of a command that makes records.
pub(super) struct Results<'a> {
    screen: &'a Screen,
    output: &'a Output,
    renderer: Renderer,
    destination: Destination,
    /// The write that failed. Nothing more is written after it.
    failure: Option<io::Error>,
    exit: Exit,
}

enum Destination {
    /// One file or stream for all records.
    Single(Sink),
    Problems(ProblemFolder),
}

/// A folder that gets a file for each planning problem.
struct ProblemFolder {
    folder: PathBuf,
    digits: usize,
}

impl ProblemFolder {
    fn new(folder: &Path, count: usize) -> Self {
        Self { folder: folder.to_owned(), digits: count.to_string().len().max(MIN_PROBLEM_DIGITS) }
    }

    fn path(&self, number: usize) -> PathBuf {
        self.folder.join(format!("p{number:0digits$}.pddl", digits = self.digits))
    }
}

impl<'a> Results<'a> {
    pub fn open(screen: &'a Screen, output: &'a Output, expected: Expected<'_>) -> Result<Self> {
        let Expected { format, count, inputs, columns, name_width } = expected;
        let mut renderer = Renderer::new(format, columns, name_width);
        output.style(&mut renderer)?;
        let destination = match format {
            Format::Pddl => open_for_problems(output, count, inputs)?,
            _ => Destination::Single(output.open(inputs)?),
        };
        Ok(Self { screen, output, renderer, destination, failure: None, exit: Exit::Done })
    }

    /// Writes a record and shows its warnings, or shows the error that came in its place. `review` sees each record that
    /// was written, and says how the program should end. Breaks if nothing more can be written.
    pub fn add(&mut self, made: Result<Record>, review: impl FnOnce(&Record) -> Exit) -> ControlFlow<()> {
        let exit = match made.and_then(|record| self.render(record)) {
            Ok((record, text)) => {
                if let Err(error) = self.write(&text) {
                    self.failure = Some(error);
                    return ControlFlow::Break(());
                }
                self.show_warnings(&record);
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

    /// Writes the text of the record that was rendered last.
    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        match &mut self.destination {
            Destination::Single(sink) if self.output.path().is_some() => sink.write_all(text),
            Destination::Single(sink) => self.screen.without_bars(|| sink.write_all(text)),
            Destination::Problems(problems) => {
                let mut file = AtomicFile::new(&problems.path(self.renderer.count()))?;
                file.write_all(text)?;
                file.finish_or_keep()
            }
        }
    }

    fn show_warnings(&self, record: &Record) {
        for warning in &record.warnings {
            self.screen.warn(&format!("{}: {warning}", record.level));
        }
        if record.weights.is_some() && !self.renderer.format().holds_weights() {
            self.screen.warn(&format!("{}: the weights are left out, as this format has none", record.level));
        }
    }

    /// Whether the reader has gone, or a write has failed.
    pub fn is_broken(&self) -> bool {
        self.failure.is_some()
    }

    /// Completes the output. `is_cut` says that a signal or the deadline left some records unmade, so the others must not
    /// replace an existing file.
    pub fn finish(self, is_cut: bool) -> Result<Exit> {
        let Self { output, exit, .. } = self;
        unless_closed(self.close(is_cut)).map_err(|error| output.failure(&error))?;
        Ok(exit)
    }

    fn close(self, is_cut: bool) -> io::Result<()> {
        if let Some(error) = self.failure {
            return Err(error);
        }
        match self.destination {
            // With no record to show, a file that is there already stays as it is.
            Destination::Single(_) if self.renderer.count() == 0 => Ok(()),
            Destination::Single(mut sink) => {
                sink.write_all(&self.renderer.ending())?;
                match sink {
                    Sink::AtomicFile(file) if is_cut => {
                        if let Some(other) = file.finish_sparing_target()? {
                            let other = other.display();
                            self.screen.warn(&format!("the existing file stays; the results so far are in {other}"));
                        }
                        Ok(())
                    }
                    sink => sink.finish(),
                }
            }
            Destination::Problems(problems) => {
                let next = problems.path(self.renderer.count() + 1);
                if next.exists() {
                    self.screen.warn(&format!("{} and any after it are from an earlier run", next.display()));
                }
                Ok(())
            }
        }
    }
}

/// Opens the destination for `count` planning problems, and saves their domain beside them.
fn open_for_problems(output: &Output, count: usize, inputs: &[String]) -> Result<Destination> {
    if let Some(folder) = output.path().filter(|path| names_folder(path)) {
        save_domain(folder)?;
        return Ok(Destination::Problems(ProblemFolder::new(folder, count)));
    }
    if count > 1 {
        return Err(Error::input("each level is a PDDL file of its own, so name a folder with --out"));
    }
    let sink = output.open(inputs)?;
    if let Some(file) = output.path().filter(|path| !is_device(path)) {
        save_domain(folder_of(file))?;
    }
    Ok(Destination::Single(sink))
}

/// Whether the `--out` of planning problems means a folder, which need not exist yet.
fn names_folder(path: &Path) -> bool {
    Format::from_path(path) != Some(Format::Pddl) && (path.is_dir() || !path.exists())
}

fn is_device(path: &Path) -> bool {
    path.exists() && !path.is_dir() && !path.is_file()
}

/// A domain that is in `folder` already stays, as it may be the competition's own.
fn save_domain(folder: &Path) -> Result<()> {
    let path = folder.join("domain.pddl");
    let save = || {
        let mut file = AtomicFile::new(&path)?;
        file.write_all(PDDL_DOMAIN.as_bytes())?;
        file.finish_if_first()
    };
    save().map_err(Error::writing(&path))?;
    Ok(())
}
