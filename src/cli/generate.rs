//! `sokobeta gen`.

use std::path::PathBuf;
use std::time::Instant;

use indicatif::HumanCount;

use super::exit::{Exit, cancel_on_signal};
use super::hardness::Hardness;
use super::input::Input;
use super::level_command::{LevelCommand, Review, Task, Work};
use super::output::Output;
use super::results::{Expected, Results};
use super::screen::Screen;
use super::variant::describe_variant;
use super::words::{one_line_summary, summary};
use crate::base::Result;
use crate::formats::{Format, Stored};
use crate::generate::Shape;
use crate::options::{GenOptions, Limits, ReadingOptions, draw_seed};
use crate::pipeline::{Claim, MazeJobs, Request, Watchers, earlier_levels};
use crate::record::{Record, Status, VARY};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta gen --maze xsokoban/53 --order novelty,4C,h
  sokobeta gen --maze xsokoban/53 --against auto --time 60s
  sokobeta gen --size 10x10 --boxes 4 --pushes 20..40 --count 1000 --format boxoban
  sokobeta gen --vary mine.sok --changes 4 --keep goals --count 3
  sokobeta gen --maze pack.sok:1-10 --runs 20 --expansions 200k --seed 1 --out output/hard.csv")]
pub(super) struct Args {
    /// The mazes: xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(long, value_name = "LEVELS", required_unless_present_any = ["size", "boxes", "vary"], conflicts_with_all = ["size", "boxes", "vary"], num_args = 1..)]
    maze: Vec<String>,
    /// Make variants of these levels or sketches, whose walls and goals may change too
    #[arg(long, value_name = "LEVELS", conflicts_with_all = ["size", "boxes"], num_args = 1..)]
    vary: Vec<String>,
    #[command(flatten)]
    read_flags: ReadingOptions,
    #[command(flatten)]
    flags: GenOptions,
    /// Make no level that these files or folders hold
    #[arg(long, value_name = "LEVELS", num_args = 1..)]
    skip: Vec<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

const COLUMNS: &[&str] =
    &["boxes", "h1", "h2", "h3", "h4", "c4", "pushes", "expanded", "solver_status", "solver_seconds"];

/// The most levels that each get a line in the summary.
const MAX_LINES: usize = 200;

impl Args {
    pub fn run(mut self, screen: &Screen) -> Result<Exit> {
        let format = self.output.format(Format::Sok)?;
        // Boxoban has no sign for a box or the player on a goal.
        self.flags.off_goals |= format == Format::Boxoban;
        self.flags.varies = !self.vary.is_empty();
        let seed = self.flags.seed().unwrap_or_else(draw_seed);
        let skip = earlier_levels(&self.skip, None, self.read_flags.options(), self.limits.memory_left(0)?)?;
        let mut request = self.flags.request(seed, skip)?;
        request.count.get_or_insert(1);

        let mut reporter = Reporter {
            screen,
            seed,
            begun: Instant::now(),
            levels: 0,
            pushes: 0,
            expanded: 0,
            hardness: Hardness::default(),
        };
        let mut review = |record: &Record, expected: usize| {
            reporter.add(record, expected);
            if record.solver_status == Some(Status::Failed) { Exit::No } else { Exit::Done }
        };
        let shape = self.flags.shape()?;
        let mut exit = match shape {
            Some(shape) => self.on_new_mazes(screen, &request, &shape, format, &mut review)?,
            None => self.on_given_mazes(screen, &request, &mut review)?,
        };
        if let Some(split) = request.settings.split.filter(|_| reporter.levels == 0 && exit == Exit::Done) {
            screen.warn(&format!("none of the mazes is in the split {split}"));
            exit = Exit::No;
        }
        reporter.finish(&request, shape.as_ref());
        Ok(exit)
    }

    fn on_given_mazes(&self, screen: &Screen, request: &Request, review: Review<'_>) -> Result<Exit> {
        let command = LevelCommand {
            screen,
            input: &Input::of([&self.maze[..], &self.vary].concat(), self.read_flags),
            limits: &self.limits,
            output: &self.output,
            default_format: Format::Sok,
            columns: COLUMNS,
            held_bytes: request.settings.skip.bytes(),
        };
        let job = |stored: &Stored, claim: &mut Claim<'_>| {
            MazeJobs::new(&stored.level).generate(request, claim.control().memory(), &|_| true, claim)
        };
        command.run(
            Work { task: Task::Generate, records_per_level: request.count_or_one(), sorting: None },
            &job,
            review,
        )
    }

    fn on_new_mazes(
        &self,
        screen: &Screen,
        request: &Request,
        shape: &Shape,
        format: Format,
        review: Review<'_>,
    ) -> Result<Exit> {
        let control = self.limits.control(request.settings.skip.bytes(), Instant::now())?;
        let stream = request.on_new_mazes(shape, &control)?;
        let count = request.count_or_one();
        let name_width = format!("{shape}/{count}").len();
        let inputs: Vec<String> =
            self.skip.iter().filter(|path| path.is_file()).map(|path| path.display().to_string()).collect();
        let expected = Expected {
            format,
            count,
            inputs: &inputs,
            columns: COLUMNS,
            name_width,
            are_copies: false,
            memory: control.memory(),
        };
        let mut results = Results::open(screen, &self.output, expected)?;
        cancel_on_signal(&control);

        let bar = screen.level_bar(count);
        let drafts = results.drafts();
        let watchers = Watchers { add_listener: Some(&|control| screen.watch(control)), drafts: drafts.as_deref() };
        stream.run(watchers, &mut |made| {
            bar.inc(1);
            results.add(made, |record| review(record, count))
        });
        bar.finish_and_clear();
        Ok(results.finish(control.check().is_err())?.unless_interrupted(&control))
    }
}

/// Tells the user of each level as it is written, and of all at the end.
struct Reporter<'a> {
    screen: &'a Screen,
    seed: u64,
    begun: Instant,
    levels: usize,
    pushes: usize,
    expanded: u64,
    hardness: Hardness,
}

impl Reporter<'_> {
    fn add(&mut self, record: &Record, expected: usize) {
        // The long summary of a single level names the seed itself.
        if (expected > 1 || record.search.as_deref() == Some(VARY)) && self.levels == 0 {
            self.screen.say(&format!("seed {}", self.seed));
        }
        self.levels += 1;
        self.pushes += record.pushes.unwrap_or(0);
        // The levels of one given maze share a search.
        if record.number.is_none_or(|number| number == 1) {
            self.expanded += record.expanded.unwrap_or(0);
        }
        self.hardness.add(record);
        match expected {
            ..=MAX_LINES if record.search.as_deref() == Some(VARY) => self.screen.say(&describe_variant(record)),
            1 => self.screen.say(&summary(record)),
            ..=MAX_LINES => self.screen.say(&one_line_summary(record)),
            _ => {}
        }
    }

    fn finish(self, request: &Request, shape: Option<&Shape>) {
        let Self { screen, levels, .. } = self;
        if levels > 1 {
            let seconds = self.begun.elapsed().as_secs_f64();
            let mean = self.pushes as f64 / levels as f64;
            let cost = format!("{seconds:.1} s and {} expansions", HumanCount(self.expanded));
            screen.say(&format!("{levels} levels in {cost}, with solutions of {mean:.1} pushes on average"));
        }
        // Who asks for levels for people does not want advice on stopping solvers.
        let is_for_people =
            request.settings.has_measures() || request.settings.vary.is_some() && request.settings.against.is_none();
        if let Some(verdict) = self.hardness.describe(request, shape).filter(|_| !is_for_people) {
            screen.say(&format!("\n{verdict}"));
        }
    }
}
