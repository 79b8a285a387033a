//! `sokobeta gen`.

use std::collections::HashSet;
use std::time::Instant;

use console::style;
use indicatif::HumanCount;

use super::Exit;
use super::flags::Limits;
use super::output::Output;
use super::results::{Expected, Results};
use super::run::{Run, cancel_on_signal};
use super::screen::{Screen, one_line};
use super::solve::describe_verdict;
use crate::board::Level;
use crate::control::Stop;
use crate::error::Result;
use crate::generate::Shape;
use crate::heuristic::Bounds;
use crate::job::{Claim, Recipe, Request, Source, design_all, draw_seed};
use crate::record::{Format, Record};
use crate::solve::Status;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta gen --maze xsokoban/53 --order novelty,4C,h
  sokobeta gen --maze xsokoban/53 --against auto --time 60s
  sokobeta gen --size 10x10 --boxes 4 --pushes 20..40 --count 1000 --format boxoban
  sokobeta gen --maze pack.sok:1-10 --runs 20 --expansions 200k --seed 1 --out output/hard.csv")]
pub(super) struct Args {
    /// The mazes: xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(long, value_name = "LEVELS", required_unless_present_any = ["size", "boxes"], conflicts_with_all = ["size", "boxes"], num_args = 1..)]
    maze: Vec<String>,
    #[command(flatten)]
    recipe: Recipe,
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
        let (seed, format) = (self.recipe.seed.unwrap_or_else(draw_seed), self.output.format(Format::Sok)?);
        self.recipe.off_goals |= format == Format::Boxoban;
        let (request, begun) = (self.recipe.request(seed)?, Instant::now());
        let (mut made, mut pushes) = (0, 0);
        let review = |record: &Record, all: usize| {
            if all > 1 && made == 0 {
                screen.say(&format!("seed {seed}"));
            }
            (made, pushes) = (made + 1, pushes + record.pushes.unwrap_or(0));
            if all <= MAX_LINES {
                screen.say(&if all == 1 { summary(record) } else { one_line_summary(record) });
            }
            if record.solver_status == Some(Status::Failed) { Exit::No } else { Exit::Done }
        };
        let exit =
            match &request.shape {
                Some(shape) => self.design(screen, (&request, shape), format, review)?,
                None => {
                    let (limits, output) = (&self.limits, &self.output);
                    let job = |level: &Level, claim: &mut Claim<'_>| {
                        Source::new(level).generate((&request, claim.control().memory()), &|_| true, claim)
                    };
                    Run { screen, names: &self.maze, limits, output, default_format: format, columns: COLUMNS }
                        .go_many(request.count, job, review)?
                }
            };
        if made > 1 {
            let (mean, seconds) = (pushes as f64 / f64::from(made), begun.elapsed().as_secs_f64());
            screen.say(&format!("{made} levels in {seconds:.1} s, with solutions of {mean:.1} pushes on average"));
        }
        Ok(exit)
    }

    fn design(
        &self,
        screen: &Screen,
        (request, shape): (&Request, &Shape),
        format: Format,
        mut review: impl FnMut(&Record, usize) -> Exit,
    ) -> Result<Exit> {
        let (control, count) = (self.limits.control(0, Instant::now())?, request.count);
        let name_width = format!("{shape}/{count}").len();
        let expected = Expected { format, count, inputs: &[], columns: COLUMNS, name_width };
        let (mut results, bar) = (Results::open(screen, &self.output, expected)?, screen.level_bar(count));
        cancel_on_signal(&control);
        let ended = design_all(
            (request, shape),
            &HashSet::new(),
            (self.limits.threads(), &control),
            |control| screen.watch(control),
            |outcome| {
                bar.inc(1);
                results.add(Ok(outcome), |record| review(record, count))
            },
        );
        bar.finish_and_clear();
        let exit = results.finish()?.max(ended.map_or_else(|error| screen.fail(&error), |()| Exit::Done));
        Ok(if control.is_cancelled() { Exit::Interrupted } else { exit })
    }
}

fn known(value: Option<impl ToString>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

pub(super) fn one_line_summary(record: &Record) -> String {
    let original = record.original_bounds().highest().map_or(String::new(), |bound| format!(" (original: {bound})"));
    let bound = record.bounds().highest().map_or(String::new(), |bound| format!(", at least {bound}{original}"));
    let verdict = record.solver.as_ref().map_or(String::new(), |_| format!("; {}", describe_verdict(record)));
    let number = record.number.map_or(String::new(), |number| format!(", no. {number}"));
    one_line(&format!("{}{number}: {} pushes{bound}{verdict}", record.level, known(record.pushes)))
}

/// The level beside the original from the same maze, and how it was made.
fn summary(record: &Record) -> String {
    let against = record.against.as_ref().map(|solver| format!("against {solver}"));
    let method: Vec<String> = [record.search.clone(), record.order.clone(), against].into_iter().flatten().collect();
    let method = format!("{}, seed {}", one_line(&method.join(" ")), known(record.seed));
    let mut lines = vec![format!("{}: {method}", style(one_line(&record.level)).bold()), String::new()];
    let width = record.board.lines().map(str::len).max().unwrap_or(0).max("generated".len()) + 4;
    let has_room = 2 * width <= usize::from(console::Term::stderr().size().1);
    if let Some(original) = record.original_board.as_ref().filter(|_| has_room) {
        let rows = [("generated", "human")].into_iter().chain(record.board.lines().zip(original.lines()));
        lines.extend(rows.map(|(left, right)| format!("  {left:width$}{right}")));
        lines.push(String::new());
    }
    if record.h1.is_some() {
        let row =
            |name: &str, cells: [String; 7]| format!("  {name:9}{}", cells.map(|cell| format!("{cell:>6}")).concat());
        lines.push(style(row("", Bounds::NAMES.map(String::from))).dim().to_string());
        lines.push(row("generated", record.bounds().all().map(known)));
        lines.extend(record.original_board.as_ref().map(|_| row("human", record.original_bounds().all().map(known))));
        lines.push(String::new());
    }

    let [expanded, generated] = [record.expanded, record.generated].map(|count| HumanCount(count.unwrap_or(0)));
    let [tables, search] = [record.table_seconds, record.search_seconds].map(Option::unwrap_or_default);
    let stop = match record.stop {
        // A search of new mazes, which has no sampled bounds, ends so when it has what was asked for.
        Some(Stop::Exhausted) if record.sampled_h1.is_some() => "; the maze has no more",
        Some(Stop::Memory) => "; memory ran out",
        Some(Stop::Interrupted) => "; interrupted",
        _ => "",
    };
    lines.push(format!("  search   {expanded} states expanded and {generated} stored in {search:.1} s, after {tables:.1} s for tables{stop}"));
    let unit = if record.against.as_ref().is_some_and(|name| name.starts_with("cmd:")) { "ms" } else { "expansions" };
    lines.extend(
        record.effort.map(|effort| format!("  effort   at least {} {unit} on each image tried", HumanCount(effort))),
    );
    lines.push(format!("  proof    {} pushes, {} moves, replayed", known(record.pushes), known(record.moves)));
    lines.extend(record.solver.as_ref().map(|_| format!("  solver   {}", describe_verdict(record))));
    lines.join("\n")
}
