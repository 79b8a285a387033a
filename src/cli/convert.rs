//! `sokobeta convert`.

use super::Exit;
use super::flags::Limits;
use super::output::Output;
use super::run::Run;
use super::screen::Screen;
use crate::error::Result;
use crate::job;
use crate::record::Format;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta convert xsokoban/53 --out output/53.svg
  sokobeta convert pack.sok:1-10 --format csv")]
pub(super) struct Args {
    /// xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(value_name = "LEVELS", required = true)]
    levels: Vec<String>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let (limits, output, columns) = (&self.limits, &self.output, &["boxes", "pushes", "moves", "title"]);
        Run { screen, names: &self.levels, limits, output, default_format: Format::Sok, columns }
            .go(|level, _| Ok(job::convert(level)), |_| Exit::Done)
    }
}
