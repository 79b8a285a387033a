//! `sokobeta pack`.

use std::time::Instant;

use super::exit::{Exit, cancel_on_signal};
use super::output::Output;
use super::results::{Expected, Results};
use super::screen::Screen;
use super::words::counted;
use crate::base::Result;
use crate::base::units::{parse_boxes, parse_dimensions};
use crate::formats::Format;
use crate::generate::Band;
use crate::options::{Limits, draw_seed};
use crate::pipeline::Pack;
use crate::record::Record;

const COLUMNS: &[&str] = &["boxes", "difficulty", "optimal_moves", "optimal_pushes", "box_changes"];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta pack --count 30 --title Cellar --out output/cellar.html
  sokobeta pack --count 10 --boxes 2..3 --difficulty 20..50 --out output/middle.slc")]
pub(super) struct Args {
    /// The levels in the pack
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    count: u32,
    /// The most width and height of a level, outer wall included [default: 6x6 to 10x9, as the levels get harder]
    #[arg(long, value_name = "WxH", value_parser = parse_dimensions)]
    size: Option<(usize, usize)>,
    /// The boxes in each level: a number, or a range such as 2..4 that they rise through [default: 1..4]
    #[arg(long, value_name = "N", value_parser = parse_boxes)]
    boxes: Option<(usize, usize)>,
    /// The range of difficulty, from 0 to 100, that the levels rise through [default: about 9..72]
    #[arg(long, value_name = "A..B")]
    difficulty: Option<Band>,
    /// The source of all randomness [default: drawn, and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The name of the pack. Each level is called by it and a number [default: Level 1, Level 2, …]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The author of the levels
    #[arg(long, value_name = "NAME", default_value = "sokobeta")]
    author: String,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(mut self, screen: &Screen) -> Result<Exit> {
        self.output.collection.clone_from(&self.title);
        let Self { size, boxes, difficulty, author, .. } = self;
        let (count, seed) = (self.count as usize, self.seed.unwrap_or_else(draw_seed));
        let title = self.title.clone().unwrap_or("Level".to_owned());
        let pack = Pack { count, size, boxes, difficulty, seed, title, author };

        let control = self.limits.control(0, Instant::now())?;
        let format = self.output.format(Format::Sok)?;
        let name_width = format!("pack/{count}").len();
        let mut results = Results::open(
            screen,
            &self.output,
            Expected {
                format,
                count,
                inputs: &[],
                columns: COLUMNS,
                name_width,
                are_copies: false,
                memory: control.memory(),
            },
        )?;
        cancel_on_signal(&control);
        let bar = screen.level_bar(count);
        let drafts = results.drafts();
        let on_level = |place: usize, record: &Record| {
            bar.inc(1);
            if let Some(drafts) = &drafts {
                let (level, notes) = (format!("pack/{}", place + 1), Some(format!("Seed: {seed}")));
                drafts.replace(place, &[Record { level, notes, ..record.clone() }]);
            }
        };
        let (records, shortage) = pack.make(&control, on_level)?;
        bar.finish_and_clear();

        let summary =
            records.first().zip(records.last()).map(|(first, last)| describe(first, last, records.len(), seed));
        let _ = records.into_iter().try_for_each(|record| results.add(Ok(record), |_| Exit::Done));
        let exit = results.finish(control.check().is_err())?;
        summary.inspect(|summary| screen.say(summary));
        Ok(shortage.map_or(exit, |error| exit.max(screen.fail(&error))).unless_interrupted(&control))
    }
}

fn describe(first: &Record, last: &Record, count: usize, seed: u64) -> String {
    let [from, to] = [first, last].map(|record| {
        let mark = if record.difficulty_estimated == Some(true) { "an estimated " } else { "" };
        (format!("{mark}{:.0}", record.measure("difficulty").unwrap_or(0.0)), record.moves.unwrap_or(0))
    });
    let (difficulty, moves) = (format!("{} to {}", from.0, to.0), format!("{} to {}", from.1, to.1));
    format!(
        "{}, seed {seed}: the difficulty rises from {difficulty}, and the moves from {moves}",
        counted(count, "level")
    )
}
