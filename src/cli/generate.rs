//! `sokobeta gen`.

use std::time::Duration;

use console::style;
use indicatif::HumanCount;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Exit;
use super::flags::{Limits, budget, parse_count, parse_time};
use super::output::Output;
use super::run::Run;
use super::screen::{Screen, one_line};
use super::solve::describe_verdict;
use crate::control::Stop;
use crate::error::Result;
use crate::generate::{Order, Search, Settings};
use crate::job::{self, Judge, Outcome};
use crate::record::{Format, Record};
use crate::solve::{Solver, Status};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta gen --maze xsokoban/53 --order novelty,4C,h
  sokobeta gen --maze pack.sok:1-10 --runs 20 --expansions 200k --seed 1 --out output/hard.csv")]
pub(super) struct Args {
    /// The mazes: xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(long, value_name = "LEVELS", required = true, num_args = 1..)]
    maze: Vec<String>,
    /// Features to maximise, first to last: novelty, h, h1 to h4, 2C to 4C
    #[arg(long, value_name = "LIST")]
    order: Option<Order>,
    /// The backward search: gbfs, bfs or walk
    #[arg(long, value_name = "NAME")]
    search: Option<Search>,
    /// Independent runs for each maze, of which the best is kept
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The source of all randomness [default: drawn, and printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// States that each run may expand [default, without --time: as many as take some seconds]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    expansions: Option<u64>,
    /// Time for each run, tables included
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,
    /// The forward solver that attacks each level: auto, optimal, cmd:TEMPLATE or none
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = parse_choice)]
    solver: Choice,
    /// Time for the solver on each level [default, without --solver-expansions: 10s]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    solver_time: Option<Duration>,
    /// States that the solver may expand on each level
    #[arg(long, value_name = "N", value_parser = parse_count)]
    solver_expansions: Option<u64>,
    /// Leave out h1 to c4, and the tables that only they need
    #[arg(long)]
    no_rate: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone)]
struct Choice(Option<Solver>);

fn parse_choice(name: &str) -> Result<Choice> {
    if name.eq_ignore_ascii_case("none") { Ok(Choice(None)) } else { name.parse().map(Some).map(Choice) }
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        // A drawn seed stays below 2^32, so that a spreadsheet keeps all its digits.
        let seed = self.seed.unwrap_or_else(|| ChaCha8Rng::from_os_rng().random::<u32>().into());
        let (search, order, runs) = (self.search, self.order, self.runs);
        let settings = Settings { search, order, seed, runs, budget: budget(self.expansions, self.time) };
        let budget = budget(self.solver_expansions, self.solver_time);
        let judge = self.solver.0.map(|solver| Judge::new(solver, budget, Duration::from_secs(10))).transpose()?;

        let columns = &["boxes", "h1", "h2", "h3", "h4", "c4", "pushes", "expanded", "solver_status", "solver_seconds"];
        let (limits, output) = (&self.limits, &self.output);
        let mut is_first = true;
        Run { screen, names: &self.maze, limits, output, default_format: Format::Sok, columns }.go(
            |level, claim| job::generate(level, &settings, !self.no_rate, judge.as_ref(), claim),
            |outcome, levels| {
                if levels > 1 && std::mem::take(&mut is_first) {
                    screen.say(&format!("seed {seed}"));
                }
                screen.say(&if levels == 1 { summary(outcome) } else { one_line_summary(outcome) });
                if outcome.record.solver_status == Some(Status::Failed) { Exit::No } else { Exit::Done }
            },
        )
    }
}

fn known(value: Option<impl ToString>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

fn one_line_summary(Outcome { record, original, .. }: &Outcome) -> String {
    let bound = |record: &Record| record.h4.or(record.h3).or(record.h2).or(record.h1);
    let original = original.as_ref().and_then(bound).map_or(String::new(), |bound| format!(" (original: {bound})"));
    let bound = bound(record).map_or(String::new(), |bound| format!(", at least {bound}{original}"));
    let verdict = record.solver.as_ref().map_or(String::new(), |_| format!("; {}", describe_verdict(record)));
    one_line(&format!("{}: {} pushes{bound}{verdict}", record.level, known(record.pushes)))
}

/// The level beside the original from the same maze, and how it was made.
fn summary(Outcome { record, original, .. }: &Outcome) -> String {
    let method =
        format!("{} {}, seed {}", known(record.search.as_ref()), known(record.order.as_ref()), known(record.seed));
    let mut lines = vec![format!("{}: {method}", style(one_line(&record.level)).bold()), String::new()];
    let shown: Vec<(&str, &Record)> =
        [("generated", record)].into_iter().chain(original.iter().map(|original| ("human", original))).collect();

    let width = record.board.lines().map(str::len).max().unwrap_or(0).max("generated".len()) + 4;
    if shown.len() == 2 && 2 * width <= usize::from(console::Term::stderr().size().1) {
        let rows = shown[0].1.board.lines().zip(shown[1].1.board.lines());
        lines.extend(
            [(shown[0].0, shown[1].0)].into_iter().chain(rows).map(|(left, right)| format!("  {left:width$}{right}")),
        );
        lines.push(String::new());
    }
    if record.h1.is_some() {
        let row =
            |name: &str, cells: [String; 7]| format!("  {name:9}{}", cells.map(|cell| format!("{cell:>6}")).concat());
        lines.push(style(row("", ["h1", "h2", "h3", "h4", "2C", "3C", "4C"].map(String::from))).dim().to_string());
        lines.extend(
            shown.iter().map(|(name, of)| row(name, [of.h1, of.h2, of.h3, of.h4, of.c2, of.c3, of.c4].map(known))),
        );
        lines.push(String::new());
    }

    let [expanded, generated] = [record.expanded, record.generated].map(|count| HumanCount(count.unwrap_or(0)));
    let [tables, search] = [record.table_seconds, record.search_seconds].map(Option::unwrap_or_default);
    let stop = match record.stop {
        Some(Stop::Exhausted) => "; the maze has no more",
        Some(Stop::Memory) => "; memory ran out",
        Some(Stop::Interrupted) => "; interrupted",
        _ => "",
    };
    lines.push(format!("  search   {expanded} states expanded and {generated} stored in {search:.1} s, after {tables:.1} s for tables{stop}"));
    lines.push(format!("  proof    {} pushes, {} moves, replayed", known(record.pushes), known(record.moves)));
    lines.extend(record.solver.as_ref().map(|_| format!("  solver   {}", describe_verdict(record))));
    lines.join("\n")
}
