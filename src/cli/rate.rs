//! `sokobeta rate`.

use std::time::Duration;

use super::exit::Exit;
use super::input::Input;
use super::level_command::{LevelCommand, Task, Work};
use super::output::{Output, unless_closed};
use super::screen::Screen;
use crate::base::Result;
use crate::base::units::{parse_count, parse_time};
use crate::board::Level;
use crate::control::Budget;
use crate::formats::{Format, one_line};
use crate::options::Limits;
use crate::pipeline::{self, HumanRating};
use crate::rate::draw_dead_cells;
use crate::rate::human::{Difficulty, check_bonus};
use crate::record::Record;

/// The columns of the table without `--human`.
const BOUND_COLUMNS: [&str; 8] = ["boxes", "h1", "h2", "h3", "h4", "c2", "c3", "c4"];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta rate xsokoban/1-10
  sokobeta rate pack.sok --human --out output/rated.csv
  sokobeta rate xsokoban/1 --show dead")]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// Also measure the difficulty for people, by searching all states
    #[arg(long)]
    human: bool,
    /// How much the model of a person favours a push that leads nearer to the end [default: 25]
    #[arg(long, value_name = "B", requires = "human", allow_negative_numbers = true)]
    bonus: Option<f64>,
    /// States that each search of --human may expand [default, without --time: 5M]
    #[arg(long, value_name = "N", requires = "human", value_parser = parse_count)]
    expansions: Option<u64>,
    /// Time for --human on each level
    #[arg(long, value_name = "TIME", requires = "human", value_parser = parse_time)]
    time: Option<Duration>,
    /// Draw each maze in place of rating it
    #[arg(long, value_name = "WHAT", ignore_case = true, conflicts_with_all = ["human", "format"])]
    show: Option<Show>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Show {
    /// An X on each cell from which no box can reach a goal
    Dead,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        match self.show {
            Some(Show::Dead) => self.show_dead_cells(screen),
            None => self.rate_levels(screen),
        }
    }

    fn rate_levels(&self, screen: &Screen) -> Result<Exit> {
        let bonus = check_bonus(self.bonus.unwrap_or(Difficulty::BONUS))?;
        let budget = Budget { expansions: self.expansions, time: self.time };
        let human = self.human.then_some(HumanRating { bonus, budget });
        let command = LevelCommand {
            screen,
            input: &self.input,
            limits: &self.limits,
            output: &self.output,
            default_format: Format::Table,
            columns: if self.human { &Record::DIFFICULTY } else { &BOUND_COLUMNS },
            held_bytes: 0,
        };
        let mut totals = Totals::default();
        let exit = command.run(
            Work { task: Task::Measure, records_per_level: 1, sorting: None },
            &|stored, claim| Ok(vec![pipeline::rate(stored.to_record(), human, claim)]),
            &mut |record, _| {
                totals.add(record);
                Exit::Done
            },
        )?;
        if totals.levels > 1 && !self.human {
            screen.say(&totals.describe());
        }
        Ok(exit)
    }

    fn show_dead_cells(&self, screen: &Screen) -> Result<Exit> {
        let mut exit = Exit::Done;
        let checked = |written| unless_closed(written).map_err(|error| self.output.failure(&error));
        // The output is opened once the input's folders have been listed, as it may lie in one of them.
        let mut sink = None;
        self.input.for_each(screen, false, &self.limits, |stored| {
            match stored.and_then(|stored| named_picture(&stored.level)) {
                Ok(picture) => {
                    let open = sink.take().map_or_else(|| self.output.open(&self.input.names), Ok)?;
                    checked(sink.insert(open).append(picture.as_bytes()))
                }
                Err(error) => {
                    exit = exit.max(screen.fail(&error));
                    Ok(())
                }
            }
        })?;
        if let Some(sink) = sink {
            checked(sink.finish())?;
        }
        Ok(exit)
    }
}

/// The level's name above a picture of its dead cells.
fn named_picture(level: &Level) -> Result<String> {
    let picture = draw_dead_cells(&level.board).map_err(|error| level.locate(error))?;
    Ok(format!("{}\n\n{picture}\n", one_line(&level.name)))
}

/// The sums of `h1` to `h4` over the levels that have all four.
#[derive(Default)]
struct Totals {
    levels: u32,
    sums: [u64; 4],
}

impl Totals {
    fn add(&mut self, record: &Record) {
        let [Some(h1), Some(h2), Some(h3), Some(h4)] = [record.h1, record.h2, record.h3, record.h4] else { return };
        self.levels += 1;
        for (sum, bound) in self.sums.iter_mut().zip([h1, h2, h3, h4]) {
            *sum += u64::from(bound);
        }
    }

    fn describe(&self) -> String {
        let mut parts = Vec::new();
        for (pattern_size, sum) in (1..).zip(self.sums) {
            let mean = sum as f64 / f64::from(self.levels);
            parts.push(format!("h{pattern_size} {sum} ({mean:.2})"));
        }
        format!("sum (mean) over {} levels: {}", self.levels, parts.join(", "))
    }
}
