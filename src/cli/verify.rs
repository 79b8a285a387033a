//! `sokobeta verify`.

use super::Exit;
use super::output::print;
use super::run::read_all;
use super::screen::{Screen, one_line};
use crate::board::{Level, Maze, replay};
use crate::error::{Error, ErrorKind, Result};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sokobeta verify output/hard.sok
  sokobeta verify pack.sok:3 --solution rrUULL")]
pub(super) struct Args {
    /// A file of levels or records, with their solutions; or FILE:3, xsokoban/1, a folder, or - for standard input
    #[arg(value_name = "LEVELS", required = true)]
    levels: Vec<String>,
    /// Replay these steps, not the saved solutions
    #[arg(long, value_name = "LURD")]
    solution: Option<String>,
}

impl Args {
    pub fn run(self, screen: &Screen) -> Result<Exit> {
        let (mut exit, mut right, mut wrong, mut bare) = (Exit::Done, 0, 0, 0);
        for level in read_all(&self.levels)? {
            let playable =
                |level: Level| Maze::of_level(&level.board).map_err(|error| error.at(level.place())).map(|_| level);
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
                        report(&format!("ok, {} pushes, {} moves", solution.pushes(), solution.moves()))?;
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
