//! Finding solutions in what an external solver has printed or saved.

use std::path::{Path, PathBuf};

use crate::board::{Board, Solution, replay};
use crate::formats::{is_steps, read_levels};

/// The answers in the folder's .sok files, in the order of the files' names. A link to one of the user's files counts only
/// if that has changed since the link was made.
pub(super) fn saved_answers(folder: &Path) -> Vec<String> {
    let Ok(entries) = folder.read_dir() else { return Vec::new() };
    let mut paths: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|path| is_sok(path) && is_fresh(path)).collect();
    paths.sort();

    let mut answers = Vec::new();
    for path in paths {
        match read_levels(&path.to_string_lossy()) {
            Ok(levels) => answers.extend(levels.into_iter().flatten().flat_map(|level| level.solutions)),
            // Some solvers save the steps with no board.
            Err(_) => answers.extend(printed_answers(&std::fs::read_to_string(path).unwrap_or_default())),
        }
    }
    answers
}

fn is_fresh(path: &Path) -> bool {
    let [file, link] =
        [path.metadata(), path.symlink_metadata()].map(|found| found.and_then(|found| found.modified()).ok());
    file >= link
}

fn is_sok(path: &Path) -> bool {
    path.is_file() && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sok"))
}

/// The answers on lines that hold only steps, perhaps after a label such as `Solution:`.
///
/// A long solution may be wrapped, so each block of such lines is one answer. After the blocks comes each line alone.
pub(super) fn printed_answers(output: &str) -> Vec<String> {
    let lines: Vec<&str> = output.lines().map(without_label).collect();
    let blocks = lines.split(|line| !is_steps(line)).filter(|block| block.len() > 1).map(|block| block.concat());
    let single_lines = lines.iter().filter(|line| is_steps(line)).map(|&line| line.to_owned());
    blocks.chain(single_lines).collect()
}

fn without_label(line: &str) -> &str {
    match line.split_once(':') {
        Some((label, rest)) if label.to_ascii_lowercase().contains("solution") => rest,
        _ => line,
    }
}

/// A word of the output that solves the level. A word that fails to may be plain English, so it is no wrong answer.
pub(super) fn solution_within_a_line(output: &str, board: &Board) -> Option<Solution> {
    // Digits and parentheses belong to run-length encoded steps.
    let words = output.split(|sign: char| !sign.is_ascii_alphanumeric() && !"()".contains(sign));
    words.filter(|word| is_steps(word)).find_map(|word| replay(board, word).ok())
}
