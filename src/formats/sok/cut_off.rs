//! Noticing that a file of sokobeta's ends in the middle of a level.

use super::collection::Collection;
use super::gap::{Line, is_ours, texts};
use super::note_line::{has_key, is_remark};
use crate::board::Level;
use crate::error::{Error, Result};
use crate::formats::legend::is_level;
use crate::formats::quota::Quota;

pub(super) const CUT_OFF: &str = "the file ends in the middle of this level";

/// Looks for signs that sokobeta was stopped while it wrote `text`. If the last `level` is unfinished, it becomes an error.
/// If the gap at the `end` holds the start of a further level, that is removed, and the number of its line is returned.
pub(super) fn find_cut(
    text: &str,
    level: &mut Result<Level>,
    end: &mut Vec<Line<'_>>,
    collection: &Collection,
    quota: &mut Quota,
) -> Option<usize> {
    // Each level is written with an empty line after it.
    let last = level.as_ref().ok().filter(|_| !text.ends_with("\n\n"))?;
    let ends_within_line = !text.ends_with('\n');
    // What follows the level's notes and solutions may be the next heading, and the first rows of its board.
    let own_end = end.iter().rposition(Line::is_solution).or(end.iter().position(Line::is_empty)).unwrap_or(end.len());
    let rest = end[own_end..].iter().find(|line| line.as_text().is_some()).copied();
    let is_label = last.solutions.is_empty() && rest.is_some_and(|line| "Solution".starts_with(line.text));
    let is_unfinished = |line: &str| {
        (ends_within_line && !has_key(line) && !is_remark(line)) || line.trim().chars().all(|sign| sign == '#')
    };
    if is_ours(end) && !is_label && texts(&end[own_end..]).next_back().is_some_and(is_unfinished) {
        end.truncate(own_end);
        return rest.map(|line| line.number);
    }
    let is_cut = if end.is_empty() {
        collection.follows_own_level && !is_level(&last.board)
    } else {
        let is_solved = |steps: &String| quota.is_solved_by(&last.board, steps);
        let needs_solution =
            collection.follows_own_solution || (is_ours(end) && (is_label || !last.solutions.is_empty()));
        needs_solution && ends_within_line && !last.solutions.last().is_some_and(is_solved)
    };
    if is_cut {
        *level = Err(Error::input(CUT_OFF).at(last.place()));
    }
    None
}
