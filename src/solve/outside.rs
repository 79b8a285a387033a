//! An outside program as the solver.

use std::fmt;
use std::io;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;
use std::time::{Duration, Instant};

use super::process::{Ending, Process};
use super::{Status, Verdict};
use crate::board::{Board, Level, Solution, replay};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::formats::{is_steps, read_levels, write_sok};

/// The command line of an outside solver.
///
/// It is split into arguments at spaces, with quotes as in a shell, but no shell runs it. In each argument `{level}`
/// becomes the path of a .sok file, `{dir}` a scratch folder, and `{seconds}` the time allowed, rounded up. The answer is
/// LURD in the program's output, or in a .sok file that it leaves in the folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    text: String,
    arguments: Vec<String>,
}

impl FromStr for Template {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let arguments =
            shell_words::split(text).map_err(|error| Error::input(format!("the solver's command has a {error}")))?;
        if !arguments.iter().skip(1).any(|argument| argument.contains("{level}") || argument.contains("{dir}")) {
            return Err(Error::input("the solver's command needs a program and {level}, as in \"cmd:solver {level}\""));
        }
        Ok(Self { text: text.to_owned(), arguments })
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Runs the program on `board` for up to `time`. Whatever goes wrong is `Failed`, so that it cannot pass for hardness.
pub(super) fn solve(template: &Template, board: &Board, time: Duration, control: &Control) -> Verdict {
    let failed = |error| failure(format!("cannot run {}: {error}", template.arguments[0]));
    Verdict { expanded: None, ..run(template, board, time, control).unwrap_or_else(failed) }
}

fn failure(cause: String) -> Verdict {
    Verdict { failure: Some(cause), ..Verdict::new(Status::Failed) }
}

fn run(template: &Template, board: &Board, time: Duration, control: &Control) -> io::Result<Verdict> {
    let folder = tempfile::Builder::new().prefix("sokobeta-").tempdir()?;
    let level = folder.path().join("level.sok");
    std::fs::write(&level, write_sok(&Level::new("Level 1", board.clone()), &[]))?;
    let fill = |argument: &String| {
        let with_paths =
            argument.replace("{level}", &level.to_string_lossy()).replace("{dir}", &folder.path().to_string_lossy());
        with_paths.replace("{seconds}", &time.as_secs_f64().ceil().to_string())
    };
    let (mut command, begun) = (Command::new(&template.arguments[0]), Instant::now());
    command.args(template.arguments[1..].iter().map(fill));
    let (ending, output) = Process::start(command)?.finish(&control.within(Some(time)))?;
    // A program that keeps to its time by itself stops a moment before it would be stopped.
    let is_late = begun.elapsed() >= time.mul_f64(0.97);

    let output = console::strip_ansi_codes(&output);
    let mut fault = None;
    for steps in saved_answers(folder.path()).into_iter().chain(printed_answers(&output)) {
        match replay(board, &steps) {
            Ok(solution) => return Ok(Verdict::solved(solution)),
            Err(error) => fault = fault.or(Some(error)),
        }
    }
    if let Some(solution) = answer_within_a_line(&output, board) {
        return Ok(Verdict::solved(solution));
    }
    let last_words = output
        .lines()
        .rfind(|line| !line.trim().is_empty())
        .map(|line| line.trim().chars().take(200).collect::<String>());
    let last_words = last_words.map_or(String::new(), |line| format!("; its last line was {line:?}"));
    Ok(match (fault, ending) {
        (Some(fault), _) => failure(format!("the solver's answer is wrong: {fault}")),
        (None, Ending::Stopped(stop)) => Verdict::new(Status::after(stop)),
        (None, Ending::Exited(status)) if status.success() && is_late => Verdict::new(Status::Timeout),
        (None, Ending::Exited(status)) => failure(format!("the solver ended with no answer ({status}){last_words}")),
    })
}

/// The solutions in the folder's .sok files, which may hold steps and no board.
fn saved_answers(folder: &Path) -> Vec<String> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.is_file() && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("sok")))
        .collect();
    paths.sort();
    let answers = |path: &std::path::PathBuf| match read_levels(&path.to_string_lossy()) {
        Ok(levels) => levels.into_iter().flatten().flat_map(|level| level.solutions).collect(),
        Err(_) => printed_answers(&std::fs::read_to_string(path).unwrap_or_default()),
    };
    paths.iter().flat_map(answers).collect()
}

/// Each run of lines that hold only steps, after a label such as `Solution:` or not; and then each such line alone.
fn printed_answers(output: &str) -> Vec<String> {
    let is_label = |label: &str| label.to_ascii_lowercase().contains("solution");
    let lines: Vec<&str> = output
        .lines()
        .map(|line| line.split_once(':').filter(|(label, _)| is_label(label)).map_or(line, |(_, rest)| rest))
        .collect();
    let runs = lines.split(|line| !is_steps(line)).filter(|run| run.len() > 1).map(<[&str]>::concat);
    runs.chain(lines.iter().filter(|line| is_steps(line)).map(|&line| line.to_owned())).collect()
}

/// A word of the output that solves the level. One that does not may just be a word, so it is no wrong answer.
fn answer_within_a_line(output: &str, board: &Board) -> Option<Solution> {
    let words = output.split(|sign: char| !sign.is_ascii_alphanumeric() && !"()".contains(sign));
    words.filter(|word| is_steps(word)).find_map(|word| replay(board, word).ok())
}
