//! `sokobeta gen`.

use console::style;
use indicatif::HumanCount;

use super::Exit;
use super::flags::Limits;
use super::output::Output;
use super::run::Run;
use super::screen::{Screen, one_line};
use super::solve::describe_verdict;
use crate::control::Stop;
use crate::error::Result;
use crate::heuristic::Bounds;
use crate::job::{Recipe, Source, draw_seed};
use crate::record::{Format, Record};
use crate::solve::Status;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta gen --maze xsokoban/53 --order novelty,4C,h
  sokobeta gen --maze pack.sok:1-10 --runs 20 --expansions 200k --seed 1 --out output/hard.csv")]
pub(super) struct Args {
    /// The mazes: xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(long, value_name = "LEVELS", required = true, num_args = 1..)]
    maze: Vec<String>,
    #[command(flatten)]
    recipe: Recipe,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let seed = self.recipe.seed.unwrap_or_else(draw_seed);
        let request = self.recipe.request(seed)?;
        let columns = &["boxes", "h1", "h2", "h3", "h4", "c4", "pushes", "expanded", "solver_status", "solver_seconds"];
        let (limits, output) = (&self.limits, &self.output);
        let mut is_first = true;
        Run { screen, names: &self.maze, limits, output, default_format: Format::Sok, columns }.go(
            |level, claim| Source::new(level).generate(&request, &|_| true, claim),
            |outcome, levels| {
                if levels > 1 && std::mem::take(&mut is_first) {
                    screen.say(&format!("seed {seed}"));
                }
                screen.say(&if levels == 1 { summary(&outcome.record) } else { one_line_summary(&outcome.record) });
                if outcome.record.solver_status == Some(Status::Failed) { Exit::No } else { Exit::Done }
            },
        )
    }
}

fn known(value: Option<impl ToString>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

pub(super) fn one_line_summary(record: &Record) -> String {
    let original = record.original_bounds().highest().map_or(String::new(), |bound| format!(" (original: {bound})"));
    let bound = record.bounds().highest().map_or(String::new(), |bound| format!(", at least {bound}{original}"));
    let verdict = record.solver.as_ref().map_or(String::new(), |_| format!("; {}", describe_verdict(record)));
    one_line(&format!("{}: {} pushes{bound}{verdict}", record.level, known(record.pushes)))
}

/// The level beside the original from the same maze, and how it was made.
fn summary(record: &Record) -> String {
    let method =
        format!("{} {}, seed {}", known(record.search.as_ref()), known(record.order.as_ref()), known(record.seed));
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
