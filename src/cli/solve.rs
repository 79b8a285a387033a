//! `sokobeta solve`.

use std::time::Duration;

use super::exit::Exit;
use super::input::Input;
use super::level_command::{LevelCommand, Task, Work};
use super::output::Output;
use super::screen::Screen;
use super::solver_flags::SolverFlags;
use super::words::{describe_length, describe_verdict};
use crate::base::units::{parse_count, parse_time};
use crate::base::{Error, Result};
use crate::control::Budget;
use crate::formats::{Format, one_line};
use crate::options::Limits;
use crate::pipeline::{self, Judge};
use crate::record::Record;
use crate::solve::DEFAULT_TIME;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta solve xsokoban/1
  sokobeta solve pack.sok --solver optimal --time 10s --out output/solved.csv
  sokobeta solve pack.sok --solver bfs,iddfs,astar --deadlocks on,off --out output/compared.csv
  sokobeta solve pack.sok --improve --time 10s --out output/shorter.sok
  sokobeta solve pack.sok:1 --solver moves --weights 1,99
  sokobeta solve xsokoban --solver 'cmd:festival {level} -time {seconds} -out_dir {dir}' --time 30s")]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solvers: SolverFlags,
    /// States that the solver may expand on each level
    #[arg(long, alias = "solver-expansions", value_name = "N", value_parser = parse_count)]
    expansions: Option<u64>,
    /// Time for each level [default, without --expansions: 60s]
    #[arg(long, alias = "solver-time", value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,
    /// Shorten each saved solution, or else the one that is found, for as long as the budget lasts: pushes first, then moves
    #[arg(long)]
    improve: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

/// The columns of a table. The first is left out if there is only one solver.
const COLUMNS: &[&str] = &[
    "solver",
    "boxes",
    "solver_status",
    "pushes",
    "moves",
    "cost",
    "lower_bound",
    "solver_expanded",
    "solver_seconds",
    "found_by",
];

/// The sums for the last line.
#[derive(Default)]
struct Totals {
    tried: usize,
    solved: usize,
    seconds: f64,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let budget = Budget { expansions: self.expansions, time: self.time };
        let mut judges = Vec::new();
        for solver in self.solvers.solvers()? {
            if self.improve && solver.counts_moves() {
                return Err(Error::input(format!(
                    "--improve shortens by pushes, but the solver {solver} counts moves"
                )));
            }
            judges.push(Judge::new(solver, budget, DEFAULT_TIME)?);
        }
        if self.improve && judges.len() > 1 {
            return Err(Error::input("--improve takes one solver"));
        }
        let job = if self.improve { pipeline::solve_and_improve } else { pipeline::solve };
        let columns = if judges.len() == 1 { &COLUMNS[1..] } else { COLUMNS };
        let limits = &self.limits;
        let output = &self.output;
        let mut totals = Totals::default();
        let exit = LevelCommand {
            screen,
            input: &self.input,
            limits,
            output,
            default_format: Format::Sok,
            columns,
            held_bytes: 0,
        }
        .run(
            Work { task: Task::Measure, records_per_level: judges.len(), sorting: None },
            &|stored, claim| judges.iter().map(|judge| job(stored, judge, claim).map(Ok)).collect(),
            &mut |record, _| {
                screen.say(&describe(record));
                let is_solved = record.solution.is_some();
                totals.tried += 1;
                totals.solved += usize::from(is_solved);
                if !record.had_saved_solution() {
                    totals.seconds += record.solver_seconds.unwrap_or(0.0);
                }
                if is_solved { Exit::Done } else { Exit::No }
            },
        )?;
        let Totals { tried, solved, seconds } = totals;
        if tried > 1 {
            screen.say(&format!("{solved} of {tried} solved, in {seconds:.1} s of solver time"));
        }
        Ok(exit)
    }
}

/// The line that tells what one solver made of one level.
fn describe(record: &Record) -> String {
    let source =
        if record.had_saved_solution() { "it has a saved solution".to_owned() } else { describe_verdict(record) };
    let mut line = format!("{}: {source}", record.level);
    if let Some((pushes, moves)) = record.pushes.zip(record.moves) {
        // Without weights the cost is just the moves.
        let cost = if record.weights.is_some() { record.cost } else { None };
        line += &format!("; {}", describe_length(pushes, moves, cost));
    }
    match record.improved_from {
        Some(before) if Some((before.pushes, before.moves)) == record.pushes.zip(record.moves) => {
            line += ", and no shorter one was found";
        }
        Some(before) => line += &format!(", shortened from {}", describe_length(before.pushes, before.moves, None)),
        None => {}
    }
    one_line(&line)
}
