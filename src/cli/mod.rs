//! The command line. Nothing outside this module prints.

mod batch;
mod completions;
mod convert;
mod draft_file;
mod exit;
mod generate;
mod hardness;
mod input;
mod level_command;
mod mazes;
mod output;
mod pack;
mod problems;
mod rate;
mod report;
mod results;
mod screen;
mod solve;
mod solver_flags;
mod summary;
mod variant;
mod verify;
mod words;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::error::ErrorKind as Usage;
use clap::{CommandFactory, Parser, Subcommand};

use crate::base::Error;
use exit::Exit;
use screen::Screen;

/// Hard, provably solvable Sokoban levels.
#[derive(Parser)]
#[command(version, after_help = HELP)]
struct Program {
    #[command(subcommand)]
    command: Command,
    /// Show no progress and no summary
    #[arg(long, short, global = true, help_heading = "Output")]
    quiet: bool,
}

const HELP: &str = "\
LEVELS is xsokoban/53, xsokoban/1-10, xsokoban/2,5,8, xsokoban (all 90), FILE, FILE:3, FILE:1-10, a folder of level \
files, or - for standard input.

Exit codes: 0 done, 1 the answer is no, 2 bad usage or input, 130 interrupted.

Example:
  sokobeta gen --maze xsokoban/53 --order novelty,4C,h";

#[derive(Subcommand)]
enum Command {
    /// Generate a hard, solvable start state for each maze
    Gen(Box<generate::Args>),
    /// Make a pack of levels for people, from easy to hard
    Pack(pack::Args),
    /// Solve each level
    Solve(solve::Args),
    /// Measure each level's difficulty
    Rate(rate::Args),
    /// Replay solutions by the rules
    Verify(verify::Args),
    /// Write levels in another format
    Convert(convert::Args),
    /// Run a plan of many jobs, or finish one that was cut off
    Batch(batch::Args),
    /// Make tables, plots and a playable page from records
    Report(report::Args),
    /// List the built-in mazes
    Mazes(mazes::Args),
    /// Write a script that completes commands and flags in a shell
    Completions(completions::Args),
}

/// Parses the arguments, runs the command, and returns the exit code.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs the program within an interpreter. The first of `arguments` is the script that starts it, which a cluster's tasks must run.
#[cfg(feature = "python")]
pub(crate) fn run_as_script(arguments: Vec<OsString>) -> u8 {
    crate::batch::LAUNCHER.get_or_init(|| arguments.first().map(Into::into).unwrap_or_default());
    run(arguments)
}

/// Runs the program with `arguments`, of which the first is its name, and returns its exit code.
fn run(arguments: Vec<OsString>) -> u8 {
    crate::system::release_freed_memory();
    crate::system::survive_size_limit();
    if crate::system::address_space_limit().is_some() {
        crate::system::spare_address_space();
    }
    let program = match Program::try_parse_from(arguments) {
        Ok(program) => program,
        Err(usage) => return report_usage(&usage),
    };
    let screen = Screen::new(program.quiet);
    if let Some(warning) = crate::system::unknown_vector_limit() {
        screen.warn(&warning);
    }
    let ended = match program.command {
        Command::Gen(args) => args.run(&screen),
        Command::Pack(args) => args.run(&screen),
        Command::Solve(args) => args.run(&screen),
        Command::Rate(args) => args.run(&screen),
        Command::Verify(args) => args.run(&screen),
        Command::Convert(args) => args.run(&screen),
        Command::Report(args) => args.run(&screen),
        Command::Batch(args) => args.run(&screen),
        Command::Mazes(args) => args.run(),
        Command::Completions(args) => args.run(Program::command()),
    };
    let exit: Exit = ended.unwrap_or_else(|error| screen.fail(&error));
    exit as u8
}

/// Prints help as it is, and a mistake as one line.
fn report_usage(usage: &clap::Error) -> u8 {
    if matches!(
        usage.kind(),
        Usage::DisplayHelp | Usage::DisplayVersion | Usage::DisplayHelpOnMissingArgumentOrSubcommand
    ) {
        usage.exit();
    }
    let text = usage.render().to_string();
    let lines =
        text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let message = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ").replace(" tip:", "; tip:");
    let exit = Screen::new(true).fail(&Error::input(message.trim_start_matches("error: ")));
    exit as u8
}
