//! `sokobeta verify`.

use super::Exit;
use super::input::Input;
use super::output::print;
use super::screen::Screen;
use super::words::describe_length;
use crate::board::{Maze, replay};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::one_line;
use crate::record::Stored;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta verify output/hard.sok
  sokobeta verify pack.sok:3 --solution rrUULL")]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// Replay these steps, not the saved solutions
    #[arg(long, value_name = "LURD")]
    solution: Option<String>,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let (mut exit, mut right, mut wrong, mut bare) = (Exit::Done, 0, 0, 0);
        for level in self.input.levels()? {
            let playable = |Stored { level, .. }| {
                Maze::of_level(&level.board).map_err(|error| error.at(level.place())).map(|_| level)
            };
            let level = match level.and_then(playable) {
                Ok(level) => level,
                Err(error) => {
                    exit = exit.max(screen.fail(&error));
                    continue;
                }
            };
            let solutions = if self.solution.is_some() { self.solution.as_slice() } else { &level.solutions };
            let report = |verdict: &str| print(&(one_line(&format!("{}: {verdict}", level.name)) + "\n"));
            if solutions.is_empty() {
                bare += 1;
                report("no solution to replay")?;
            }
            for steps in solutions {
                match replay(&level.board, steps) {
                    Ok(solution) => {
                        right += 1;
                        let length = describe_length((solution.pushes(), solution.moves()), Some(solution.cost()));
                        report(&format!("ok, {length}"))?;
                    }
                    Err(error) if error.kind() == ErrorKind::WrongSolution => {
                        (wrong, exit) = (wrong + 1, exit.max(Exit::No));
                        report(&format!("wrong: {error}"))?;
                    }
                    Err(error) => exit = exit.max(screen.fail(&error.at(level.place()))),
                }
            }
        }
        if right + wrong == 0 && exit == Exit::Done {
            return Err(Error::new(
                ErrorKind::WrongSolution,
                "no level has a solution to replay; give one with --solution",
            ));
        }
        if right + wrong + bare > 1 {
            screen.say(&format!("{right} right, {wrong} wrong, {bare} without a solution"));
        }
        Ok(exit)
    }
}
