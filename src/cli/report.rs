//! `sokobeta report`.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::Exit;
use super::output::{print, refuse_input};
use super::screen::{Screen, one_line};
use super::summary::summary_table;
use crate::batch::{Folder, RECORDS, name_of_batch};
use crate::draft::{Draft, folder_of};
use crate::error::{Error, Result};
use crate::formats::read_contents;
use crate::record::{Record, read_records};
use crate::report::Report;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta report output/smoke
  sokobeta report output/auto.csv output/optimal.csv --title Solvers --out output/solvers.html")]
pub(super) struct Args {
    /// A batch's folder, a file of records, or - for standard input
    #[arg(value_name = "DIR|FILE", required = true)]
    sources: Vec<PathBuf>,
    /// The page to write [default: report.html in the folder, or beside the file]
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,
    /// The page's heading [default: the name of the plan or the file]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let (first, mut exit, mut records) = (&self.sources[0], Exit::Done, Vec::new());
        let files: Vec<PathBuf> = self.sources.iter().map(|source| file_of(source)).collect::<Result<_>>()?;
        let out = self.out.unwrap_or_else(|| folder_of(&files[0]).join("report.html"));
        refuse_input(&out, files.iter().cloned())?;
        for file in &files {
            for record in read(file)? {
                record.map(|record| records.push(record)).unwrap_or_else(|error| exit = exit.max(screen.fail(&error)));
            }
        }
        if records.is_empty() {
            return Err(Error::input("there is no record to report on"));
        }

        let report = Report::new(&records);
        let own_name = || first.file_name().filter(|&name| name != "-").map(|name| name.to_string_lossy().into_owned());
        let title =
            self.title.or_else(|| name_of_batch(first)).or_else(own_name).unwrap_or_else(|| "Levels".to_owned());
        if out == Path::new("-") {
            return print(&report.page(&title)).map(|()| exit);
        }
        Draft::write_whole(&out, report.page(&title).as_bytes())?;
        print(&summary_table(&report.rows))?;
        screen.say(&one_line(&format!("the page is {}", out.display())));
        Ok(exit)
    }
}

fn file_of(source: &Path) -> Result<PathBuf> {
    let (file, shown) = (source.join(RECORDS), source.display());
    match source.is_dir() {
        false => Ok(source.to_owned()),
        true if file.exists() => Ok(file),
        true if Folder::seed_of(source)?.is_some() => {
            Err(Error::input(format!("the shards in {shown} are not merged yet; run their `batch` with --merge")))
        }
        true => Err(Error::input(format!("{shown} is no batch's folder, as it has no {RECORDS}; name a file in it"))),
    }
}

fn read(file: &Path) -> Result<Vec<Result<Record>>> {
    let name = if file == Path::new("-") { "stdin".to_owned() } else { file.display().to_string() };
    let contents = match file == Path::new("-") {
        true => read_contents(&name, std::io::stdin())?,
        false => read_contents(&name, File::open(file).map_err(Error::reading(file))?)?,
    };
    if contents.is_empty() { Ok(Vec::new()) } else { read_records(&name, &contents) }
}
