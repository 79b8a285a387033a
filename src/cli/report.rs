//! `sokobeta report`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::exit::Exit;
use super::input::Input;
use super::output::{print, refuse_input, unless_closed};
use super::screen::Screen;
use super::summary::summary_table;
use crate::base::{Error, Result};
use crate::batch::{About, Folder, RECORDS};
use crate::formats::{Stored, one_line};
use crate::options::{Limits, ReadingOptions, Size};
use crate::report::ReportBuilder;
use crate::system::{AtomicFile, folder_of};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta report output/smoke
  sokobeta report output/auto.csv output/optimal.csv --title Solvers --out output/solvers.html")]
pub(super) struct Args {
    /// A batch's folder, a folder of those, a file of records, or - for standard input
    #[arg(value_name = "DIR|FILE", required = true)]
    sources: Vec<PathBuf>,
    /// The page to write [default: report.html in the folder, beside the file, or with several here]
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,
    /// The page's heading [default: the name of the plan or the file]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Memory for the whole process [default: half of what the system allows, at most 8GiB]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Size>,
    #[command(flatten)]
    reading: ReadingOptions,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let files = record_files(&self.sources)?;
        let out = self.page_path();
        refuse_input(&out, files.iter().cloned())?;
        check_extension(&out)?;

        let caveats: Vec<String> = files.iter().filter_map(|file| caveat_of(file)).collect();
        let mut exit = Exit::Done;
        let limits = Limits { memory: self.memory, ..Limits::default() };
        let memory = limits.memory_left(0)?;
        let mut builder = ReportBuilder::default();
        // An empty file is no error, since a batch may not have finished any job yet.
        let names = files.iter().filter(|file| !file.metadata().is_ok_and(|about| about.is_file() && about.len() == 0));
        let input = Input::of(names.map(|file| file.display().to_string()).collect(), self.reading);
        input.for_each(screen, true, &limits, |stored| match stored.and_then(Stored::into_replayed_record) {
            Ok(record) => {
                record.warnings.iter().for_each(|warning| screen.warn(&format!("{}: {warning}", record.level)));
                builder.add(&record, memory)
            }
            Err(error) => {
                exit = exit.max(screen.fail(&error));
                Ok(())
            }
        })?;
        for caveat in &caveats {
            screen.warn(caveat);
        }
        let report = builder.build();
        if report.rows.is_empty() {
            return Err(Error::input("there is no record to report on"));
        }

        let write_to = |page: &mut dyn Write| {
            report.write(&self.page_title(), &caveats, &mut |text| page.write_all(text.as_bytes()))
        };
        if is_standard_stream(&out) {
            unless_closed(write_to(&mut io::stdout()))
                .map_err(|error| Error::io("cannot write to standard output", &error))?;
            return Ok(exit);
        }
        let written = if out.exists() && !out.is_file() {
            File::create(&out).and_then(|mut device| write_to(&mut device))
        } else {
            AtomicFile::new(&out).and_then(|mut file| write_to(&mut file).and_then(|()| file.finish()))
        };
        written.map_err(Error::writing(&out))?;
        print(&summary_table(&report.rows))?;
        screen.say(&one_line(&format!("the page is {}", out.display())));
        Ok(exit)
    }

    fn page_path(&self) -> PathBuf {
        if let Some(out) = &self.out {
            return out.clone();
        }
        let folder = match self.sources.as_slice() {
            [folder] if folder.is_dir() => folder,
            [file] => folder_of(file),
            _ => Path::new(""),
        };
        folder.join("report.html")
    }

    fn page_title(&self) -> String {
        if let Some(title) = &self.title {
            return title.clone();
        }
        let first = &self.sources[0];
        if let Some(about) = About::read(first) {
            return about.name;
        }
        match first.file_name() {
            Some(name) if name != "-" => name.to_string_lossy().into_owned(),
            _ => "Levels".to_owned(),
        }
    }
}

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A name with no extension is allowed, since it may be a pipe or a device.
fn check_extension(out: &Path) -> Result<()> {
    match out.extension() {
        Some(ending) if !ending.eq_ignore_ascii_case("html") && !ending.eq_ignore_ascii_case("htm") => {
            Err(Error::input(format!("{}: a report is a page, so its name must end in .html", out.display())))
        }
        _ => Ok(()),
    }
}

/// The files of records that `sources` stand for.
fn record_files(sources: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for source in sources {
        let batch_records = source.join(RECORDS);
        if batch_records.exists() {
            files.push(batch_records);
        } else if source.is_dir() {
            files.extend(record_files(&batches_in(source)?)?);
        } else {
            files.push(source.clone());
        }
    }
    Ok(files)
}

/// The batches' folders in a folder that has no records of its own.
fn batches_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let shown = folder.display();
    if Folder::is_at(folder) {
        return Err(Error::input(format!("the shards in {shown} are not merged yet; run their `batch` with --merge")));
    }
    let paths = folder.read_dir().map_err(Error::reading(folder))?.flatten().map(|entry| entry.path());
    let mut batches: Vec<PathBuf> = paths.filter(|path| Folder::is_at(path)).collect();
    if batches.is_empty() {
        return Err(Error::input(format!("{shown} is no batch's folder, as it has no {RECORDS}; name a file in it")));
    }
    batches.sort();
    Ok(batches)
}

/// If `file` holds the records of a batch that is incomplete, says so.
fn caveat_of(file: &Path) -> Option<String> {
    if !file.ends_with(RECORDS) {
        return None;
    }
    let folder = folder_of(file);
    let caveat = About::read(folder)?.caveat?;
    Some(format!("{} is incomplete: {caveat}", folder.display()))
}
