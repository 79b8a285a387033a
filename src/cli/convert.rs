//! `sokobeta convert`.

use super::exit::Exit;
use super::input::Input;
use super::level_command::{LevelCommand, Task, Work};
use super::output::Output;
use super::screen::Screen;
use crate::base::{ErrorKind, Result};
use crate::formats::Format;
use crate::options::Limits;
use crate::pipeline;
use crate::record::Sorting;

/// The fields that the `table` format shows.
const COLUMNS: &[&str] = &["boxes", "pushes", "moves", "title"];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta convert xsokoban/53 --out output/53.svg
  sokobeta convert pack.sok:1-10 --format csv
  sokobeta convert pack.sok --sort decomposition,box_changes --out output/rising.slc")]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// Sort by these fields of a record, least first, or after a minus sign largest first. Bounds and measures for
    /// people are computed where they are missing
    #[arg(long, value_name = "FIELDS", allow_hyphen_values = true)]
    sort: Option<Sorting>,
    /// Turn the order of --sort round
    #[arg(long, requires = "sort")]
    reverse: bool,
    /// Wall in the floor that a level does not need, keeping its fewest pushes
    #[arg(long)]
    trim: bool,
    /// The name of the collection, in slc and html
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(mut self, screen: &Screen) -> Result<Exit> {
        self.output.collection = self.title;
        let sorting = self.sort.map(|sorting| if self.reverse { sorting.reversed() } else { sorting });
        let command = LevelCommand {
            screen,
            input: &self.input,
            limits: &self.limits,
            output: &self.output,
            default_format: Format::Sok,
            columns: COLUMNS,
            held_bytes: 0,
        };
        command.run(
            Work { task: Task::Copy, records_per_level: 1, sorting: sorting.as_ref() },
            &|stored, claim| {
                // A level that cannot be trimmed is written as it is, after the reason.
                let (trimmed, failure) = match self.trim.then(|| pipeline::trimmed(stored, claim)) {
                    Some(Err(error)) if error.kind() == ErrorKind::Budget => (None, Some(Err(error))),
                    trimmed => (trimmed.transpose()?, None),
                };
                let record = pipeline::convert(trimmed.as_ref().unwrap_or(stored), sorting.as_ref(), claim);
                Ok(failure.into_iter().chain([record]).collect())
            },
            &mut |_, _| Exit::Done,
        )
    }
}
