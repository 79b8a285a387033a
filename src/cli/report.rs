//! `sokobeta report`.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::exit::Exit;
use super::input::ReadFlags;
use super::output::{Sink, print, refuse_input};
use super::screen::Screen;
use super::summary::summary_table;
use crate::atomic_file::folder_of;
use crate::batch::{About, Folder, RECORDS};
use crate::error::{Error, Result};
use crate::formats::{ReadOptions, one_line, read_contents};
use crate::record::Record;
use crate::report::Report;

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
    #[command(flatten)]
    reading: ReadFlags,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let files = record_files(&self.sources)?;
        let out = self.page_path();
        refuse_input(&out, files.iter().cloned())?;
        check_extension(&out)?;

        let caveats: Vec<String> = files.iter().filter_map(|file| caveat_of(file)).collect();
        let mut exit = Exit::Done;
        let mut records = Vec::new();
        for file in &files {
            for record in read(file, self.reading.options())? {
                match record {
                    Ok(record) => records.push(record),
                    Err(error) => exit = exit.max(screen.fail(&error)),
                }
            }
        }
        for caveat in &caveats {
            screen.warn(caveat);
        }
        if records.is_empty() {
            return Err(Error::input("there is no record to report on"));
        }

        let report = Report::new(&records);
        let title = self.page_title();
        if is_standard_stream(&out) {
            print(&report.page(&title, &caveats))?;
        } else {
            let sink = Sink::open(&out).map_err(Error::writing(&out))?;
            sink.finish_with(&report.page(&title, &caveats)).map_err(Error::writing(&out))?;
            print(&summary_table(&report.rows))?;
            screen.say(&one_line(&format!("the page is {}", out.display())));
        }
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

/// The records in a file. An empty file has none, which is no error: a batch may not have finished any job yet.
fn read(file: &Path, options: ReadOptions) -> Result<Vec<Result<Record>>> {
    let name = if is_standard_stream(file) { "stdin".to_owned() } else { file.display().to_string() };
    let contents = if is_standard_stream(file) {
        read_contents(&name, std::io::stdin())?
    } else {
        read_contents(&name, File::open(file).map_err(Error::reading(file))?)?
    };
    if contents.is_empty() { Ok(Vec::new()) } else { options.parse_records(&name, &contents) }
}
