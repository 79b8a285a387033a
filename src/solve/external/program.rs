//! Running an external solver on a level, and judging its answer.

use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::answers::{printed_answers, saved_answers, solution_within_a_line};
use super::folders::Folders;
use super::process::{Ending, Process};
use super::template::Template;
use crate::base::{Error, ErrorKind, Result};
use crate::board::{Board, Level, replay};
use crate::control::{Control, Stopwatch};
use crate::formats::write_sok;
use crate::record::Status;
use crate::solve::verdict::Verdict;

/// A program that keeps to its time limit stops a moment before it would be killed. So one that exits cleanly with no
/// answer after this share of its time has timed out, not failed.
const TIMEOUT_SHARE: f64 = 0.97;

/// The memory that a program gets at the least, however many threads there are. Festival takes 704 MiB as it starts.
pub(crate) const PROGRAM_MEMORY: usize = 1 << 30;

/// A limit that no solver finds too short. One that divides its limit among strategies in whole seconds may break if a
/// strategy gets none, as Festival does below 24 seconds.
const AMPLE_TIME: Duration = Duration::from_secs(30);

/// The templates whose programs have broken under a short limit, and worked under an ample one.
static NEED_AMPLE_TIME: Mutex<Vec<Template>> = Mutex::new(Vec::new());

/// The most characters of the program's last line that a failure quotes.
const QUOTED_CHARACTERS: usize = 200;

/// Runs the program on `board` for up to `time`. Whatever goes wrong is `Failed`, so that it cannot pass for hardness.
///
/// A program that fails when it is told a short time is told an ample one, and is still stopped after `time`.
pub(crate) fn solve(template: &Template, board: &Board, time: Duration, control: &Control) -> Verdict {
    let known = || NEED_AMPLE_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let attempt = |told| match execute(template, board, time, told, control) {
        Ok(verdict) => Verdict { expanded: None, ..verdict },
        Err(error) => Verdict { expanded: None, ..failure(format!("cannot run {}: {error}", template.program())) },
    };
    if known().contains(template) {
        return attempt(time.max(AMPLE_TIME));
    }
    let first = attempt(time);
    if first.status != Status::Failed || !template.names_time() || time >= AMPLE_TIME {
        return first;
    }
    // The limit is the cause only if the limit alone decides on an easy level. Any other failure must not pass for hardness.
    if solves_easy_level(template, time, control) || !solves_easy_level(template, AMPLE_TIME, control) {
        return first;
    }
    let second = attempt(AMPLE_TIME);
    known().extend((second.status != Status::Failed).then(|| template.clone()));
    second
}

fn solves_easy_level(template: &Template, time: Duration, control: &Control) -> bool {
    execute(template, &easy_level(), time, time, control).is_ok_and(|verdict| verdict.solution.is_some())
}

/// Runs the program for up to `time`, and tells it that it has `told`.
fn execute(
    template: &Template,
    board: &Board,
    time: Duration,
    told: Duration,
    control: &Control,
) -> io::Result<Verdict> {
    let folders = Folders::new(template.arguments())?;
    let level = folders.scratch.join("level.sok");
    std::fs::write(&level, write_sok(&Level::new("Level 1", board.clone()), &[]))?;

    let mut command = template.command(&level, &folders.scratch, told);
    command.current_dir(&folders.working);
    let (ending, output) = Process::start(command, folders.root())?.finish(&control.within(Some(time)))?;

    let output = plain_text(&output);
    let saved = [&folders.scratch, &folders.working].into_iter().flat_map(|folder| saved_answers(folder));
    if let Some(verdict) = judge_answers(board, saved.collect(), &output) {
        return Ok(verdict);
    }
    // A program that counts whole seconds may stop up to one early. A broken one looks the same, but on any level.
    let kept_to_its_time = |ran: Duration| {
        let is_near_the_end = template.names_time() && ran + Duration::from_secs(1) >= told;
        ran >= time.mul_f64(TIMEOUT_SHARE)
            || is_near_the_end && *board != easy_level() && solves_easy_level(template, told, control)
    };
    Ok(match ending {
        Ending::Stopped(stop) => Verdict::new(Status::after(stop)),
        Ending::Exited { status, ran } if status.success() && kept_to_its_time(ran) => Verdict::new(Status::Timeout),
        Ending::Exited { status, .. } => {
            failure(format!("the solver ended with no answer ({status}){}", quote_last_line(&output)))
        }
    })
}

/// The output without a terminal's colours and other escape sequences.
fn plain_text(output: &str) -> String {
    // The crate drops these characters, which would join the words around them.
    strip_ansi_escapes::strip_str(output.replace(['\t', '\r', '\x08', '\0'], " "))
}

/// Runs the program on a level of two pushes, and returns the time that it took.
pub(crate) fn try_program(template: &Template) -> Result<Duration> {
    let begun = Stopwatch::start();
    let control = Control::default().with_memory(usize::MAX);
    let verdict = solve(template, &easy_level(), AMPLE_TIME, &control);
    if verdict.status == Status::Solved {
        return Ok(begun.elapsed());
    }
    let cause = verdict.failure.unwrap_or_else(|| format!("it gave no answer in {AMPLE_TIME:?}"));
    Err(Error::new(ErrorKind::Solver, format!("it failed on a level of two pushes: {cause}")))
}

fn easy_level() -> Board {
    "7#|#@ $ .#|7#".parse().expect("it is a board")
}

/// `Solved` if any answer replays, `Failed` if there are only wrong answers, and `None` if there is no answer.
fn judge_answers(board: &Board, saved: Vec<String>, output: &str) -> Option<Verdict> {
    let mut first_error = None;
    for steps in saved.into_iter().chain(printed_answers(output)) {
        match replay(board, &steps) {
            Ok(solution) => return Some(Verdict::solved(solution)),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    if let Some(solution) = solution_within_a_line(output, board) {
        return Some(Verdict::solved(solution));
    }
    first_error.map(|error| failure(format!("the solver's answer is wrong: {error}")))
}

/// The end of a failure's message, which is empty if the program printed nothing.
fn quote_last_line(output: &str) -> String {
    let Some(line) = output.lines().map(str::trim).rfind(|line| !line.is_empty()) else { return String::new() };
    let quoted: String = line.chars().take(QUOTED_CHARACTERS).collect();
    format!("; its last line was {quoted:?}")
}

fn failure(cause: String) -> Verdict {
    Verdict { failure: Some(cause), ..Verdict::new(Status::Failed) }
}
