//! `sokobeta solve`.

use std::time::Duration;

use indicatif::HumanCount;

use super::Exit;
use super::flags::Limits;
use super::output::Output;
use super::run::Run;
use super::screen::{Screen, one_line};
use crate::control::Budget;
use crate::error::Result;
use crate::job::{self, Judge};
use crate::record::{Format, Record};
use crate::solve::{DEFAULT_TIME, Solver, Status};
use crate::units::{parse_count, parse_time};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta solve xsokoban/1
  sokobeta solve pack.sok --solver optimal --time 10s --out output/solved.csv
  sokobeta solve xsokoban --solver 'cmd:festival {level} -time {seconds} -out_dir {dir}' --time 30s")]
pub(super) struct Args {
    /// xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(value_name = "LEVELS", required = true)]
    levels: Vec<String>,
    /// auto (any solution, fast), optimal (fewest pushes), or cmd:TEMPLATE (an outside program)
    #[arg(long, value_name = "NAME", default_value_t)]
    solver: Solver,
    /// States that the solver may expand on each level
    #[arg(long, alias = "solver-expansions", value_name = "N", value_parser = parse_count)]
    expansions: Option<u64>,
    /// Time for each level [default, without --expansions: 60s]
    #[arg(long, alias = "solver-time", value_name = "TIME", value_parser = parse_time)]
    time: Option<Duration>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let budget = Budget { expansions: self.expansions, time: self.time };
        let judge = Judge::new(self.solver, budget, DEFAULT_TIME)?;
        let columns =
            &["boxes", "solver_status", "pushes", "moves", "lower_bound", "solver_expanded", "solver_seconds"];
        let (limits, output) = (&self.limits, &self.output);
        let (mut tried, mut solved, mut seconds) = (0, 0, 0.0);
        let exit = Run { screen, names: &self.levels, limits, output, default_format: Format::Sok, columns }.go(
            |level, claim| job::solve(level, &judge, claim),
            |record| {
                let length =
                    record.pushes.zip(record.moves).map(|(pushes, moves)| format!("; {pushes} pushes, {moves} moves"));
                screen.say(&one_line(&format!(
                    "{}: {}{}",
                    record.level,
                    describe_verdict(record),
                    length.unwrap_or_default()
                )));
                let is_solved = record.solver_status == Some(Status::Solved);
                (tried, solved, seconds) =
                    (tried + 1, solved + usize::from(is_solved), seconds + record.solver_seconds.unwrap_or(0.0));
                if is_solved { Exit::Done } else { Exit::No }
            },
        )?;
        if tried > 1 {
            screen.say(&format!("{solved} of {tried} solved, in {seconds:.1} s of solver time"));
        }
        Ok(exit)
    }
}

/// The solver's verdict and effort, in words.
pub(super) fn describe_verdict(record: &Record) -> String {
    let verdict = match record.solver_status {
        Some(Status::Solved) => "solved it in",
        Some(Status::Unsolvable) => "proved it unsolvable in",
        Some(Status::Timeout) => "ran out of budget after",
        Some(Status::Memory) => "ran out of memory after",
        Some(Status::Failed) => "failed after",
        Some(Status::GaveUp) | None => "gave up after",
    };
    let solver = record.solver.as_deref().and_then(|name| name.split(':').next()).unwrap_or_default();
    let effort = record.solver_expanded.map_or(String::new(), |count| format!(" and {} expansions", HumanCount(count)));
    let bound = record.lower_bound.filter(|_| record.solver_status != Some(Status::Solved));
    let bound = bound.map_or(String::new(), |bound| format!(", with at least {bound} pushes proved"));
    format!("{solver} {verdict} {:.2} s{effort}{bound}", record.solver_seconds.unwrap_or(0.0))
}
