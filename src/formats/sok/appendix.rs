//! A section of solutions after the last board.

use super::note_line::{is_steps, plain_title};
use super::plays::plays;
use crate::board::Level;
use crate::error::Result;
use crate::formats::reading::Reading;

const UNMATCHED: &str = "a solution below this heading is left out, as it solves none of the levels";

/// If the lines from `first` on have the heading `Solutions`, gives each solution below it to the next level that it solves,
/// and blanks the section.
pub(super) fn take_appendix(lines: &mut [&str], first: usize, levels: &mut [Result<Level>], reading: &mut Reading<'_>) {
    let is_heading = |line: &str| {
        plain_title(line).is_some_and(|title| title.trim_end_matches(':').eq_ignore_ascii_case("solutions"))
    };
    let Some(heading) = (first..lines.len()).find(|&at| is_heading(lines[at])).filter(|_| levels.len() > 1) else {
        return;
    };
    // Labels such as `Level 1:` only part the solutions, so each becomes an empty line.
    let mut section = Vec::new();
    for line in &lines[heading..] {
        match line.rsplit_once([':', '.']).filter(|(_, steps)| is_steps(steps)) {
            Some((_, steps)) => section.extend(["", steps]),
            None if is_steps(line) => section.push(*line),
            None => section.push(""),
        }
    }
    let mut next = 0;
    for play in plays(&section) {
        let mut solves =
            |at: &usize| levels[*at].as_ref().is_ok_and(|level| reading.quota.is_solved_by(&level.board, &play.steps));
        match (next..levels.len()).chain(0..next).find(&mut solves) {
            Some(at) => {
                levels[at].iter_mut().for_each(|level| level.solutions.push(play.steps.clone()));
                next = at + 1;
            }
            None => reading.warn(heading + 1, UNMATCHED),
        }
    }
    lines[heading..].fill("");
}
