//! Noticing that a file of sokobeta's ends in the middle of a level.
//!
//! People add to these files by hand, so a complete board is never refused for what follows it.

use super::collection::Collection;
use super::gap::{Line, is_ours, texts};
use crate::base::{Error, Result};
use crate::board::Level;
use crate::formats::legend::is_level;
use crate::formats::reading::Reading;
use crate::record::may_be_unfinished_measure;

pub(super) const CUT_OFF: &str = "the file ends in the middle of this level";
const CUT_NOTE: &str = "the file ends within this line of measures, so they are left out";

/// Looks for signs that sokobeta was stopped while it wrote `text`. If the last board is unfinished, its `level` becomes an
/// error. If the gap at the `end` holds the first row of a further board, that is removed, and its line is returned.
pub(super) fn find_cut(
    text: &str,
    level: &mut Result<Level>,
    end: &mut Vec<Line<'_>>,
    collection: &Collection,
    reading: &mut Reading<'_>,
) -> Option<usize> {
    // Each level is written with an empty line after it.
    let last = level.as_ref().ok().filter(|_| !text.ends_with("\n\n"))?;
    if end.is_empty() && collection.follows_own_level && !is_level(&last.board) {
        *level = Err(last.locate(Error::input(CUT_OFF)));
        return None;
    }
    if !is_ours(end) {
        return None;
    }
    if let Some(line) = end.pop_if(|line| !text.ends_with('\n') && may_be_unfinished_measure(line.text)) {
        reading.warn(line.number, CUT_NOTE);
    }
    // What follows the level's notes and solutions may be the next heading, and the first row of its board.
    let own_end = end.iter().rposition(Line::is_solution).or(end.iter().position(Line::is_empty))?;
    texts(&end[own_end..]).next_back().filter(|line| line.trim().chars().all(|sign| sign == '#'))?;
    end.split_off(own_end).iter().find(|line| line.as_text().is_some()).map(|line| line.number)
}
