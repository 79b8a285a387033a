//! `sokobeta verify`.

use std::path::PathBuf;

use super::exit::Exit;
use super::input::Input;
use super::output::print;
use super::screen::Screen;
use super::words::describe_length;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Level, Maze, replay};
use crate::formats::{Stored, one_line, read_text};
use crate::options::Limits;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta verify output/hard.sok
  sokobeta verify pack.sok:3 --solution rrUULL
  sokobeta verify p001.pddl --solution-file sas_plan")]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// Replay these steps, not the saved solutions: LURD, words such as "Up, Left", or a planner's plan
    #[arg(long, value_name = "STEPS")]
    solution: Option<String>,
    /// Replay the steps in this file
    #[arg(long, value_name = "PATH", conflicts_with = "solution")]
    solution_file: Option<PathBuf>,
}

impl Args {
    pub fn run(mut self, screen: &Screen) -> Result<Exit> {
        if let Some(path) = &self.solution_file {
            self.solution = Some(read_text(path)?);
        }
        let mut verifier = Verifier { screen, exit: Exit::Done, right: 0, wrong: 0, without_solution: 0 };
        self.input.for_each(screen, false, &Limits::default(), |stored| match stored.and_then(playable_level) {
            Ok(level) if self.solution.is_some() => verifier.verify(&level, self.solution.as_slice()),
            Ok(level) => verifier.verify(&level, &level.solutions),
            Err(error) => {
                verifier.fail(&error);
                Ok(())
            }
        })?;
        verifier.finish()
    }
}

/// The level, if it can be played at all. One that is solved already needs no saved solution.
fn playable_level(stored: Stored) -> Result<Level> {
    let mut level = stored.level;
    Maze::of_any_level(&level.board).map_err(|error| level.locate(error))?;
    if level.solutions.is_empty() && replay(&level.board, "").is_ok() {
        level.solutions.push(String::new());
    }
    Ok(level)
}

/// Replays solutions, prints a line for each, and counts how they end.
struct Verifier<'a> {
    screen: &'a Screen,
    exit: Exit,
    right: usize,
    wrong: usize,
    without_solution: usize,
}

impl Verifier<'_> {
    /// Fails only if standard output cannot be written.
    fn verify(&mut self, level: &Level, solutions: &[String]) -> Result<()> {
        let report = |verdict: &str| print(&(one_line(&format!("{}: {verdict}", level.name)) + "\n"));
        if solutions.is_empty() {
            self.without_solution += 1;
            report("no solution to replay")?;
        }
        for steps in solutions {
            match replay(&level.board, steps) {
                Ok(solution) => {
                    self.right += 1;
                    let length = describe_length(solution.pushes(), solution.moves(), Some(solution.cost()));
                    report(&format!("ok, {length}"))?;
                }
                Err(error) if error.kind() == ErrorKind::WrongSolution => {
                    self.wrong += 1;
                    self.exit = self.exit.max(Exit::No);
                    report(&format!("wrong: {error}"))?;
                }
                Err(error) => self.fail(&level.locate(error)),
            }
        }
        Ok(())
    }

    fn fail(&mut self, error: &Error) {
        self.exit = self.exit.max(self.screen.fail(error));
    }

    fn finish(self) -> Result<Exit> {
        let Self { screen, exit, right, wrong, without_solution } = self;
        if right + wrong == 0 && exit == Exit::Done {
            let message = "no level has a solution to replay; give one with --solution";
            return Err(Error::new(ErrorKind::WrongSolution, message));
        }
        if right + wrong + without_solution > 1 {
            screen.say(&format!("{right} right, {wrong} wrong, {without_solution} without a solution"));
        }
        Ok(exit)
    }
}
