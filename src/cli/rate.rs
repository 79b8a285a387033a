//! `sokobeta rate`.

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
  sokobeta rate xsokoban/1-10
  sokobeta rate pack.sok --out output/rated.csv")]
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
        let columns = &["boxes", "h1", "h2", "h3", "h4", "c2", "c3", "c4"];
        let (limits, output) = (&self.limits, &self.output);
        let (mut rated, mut sums) = (0, [0u64; 4]);
        let exit = Run { screen, names: &self.levels, limits, output, default_format: Format::Table, columns }.go(
            job::rate,
            |record| {
                if let [Some(h1), Some(h2), Some(h3), Some(h4)] = [record.h1, record.h2, record.h3, record.h4] {
                    rated += 1;
                    sums.iter_mut().zip([h1, h2, h3, h4]).for_each(|(sum, h)| *sum += u64::from(h));
                }
                Exit::Done
            },
        )?;
        if rated > 1 {
            let parts: Vec<String> = (1..)
                .zip(sums)
                .map(|(order, sum)| format!("h{order} {sum} ({:.2})", sum as f64 / f64::from(rated)))
                .collect();
            screen.say(&format!("sum (mean) over {rated} levels: {}", parts.join(", ")));
        }
        Ok(exit)
    }
}
