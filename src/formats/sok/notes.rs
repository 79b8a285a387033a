//! Reading the notes of one board: its title, author, weights and solutions.

use super::note_line::{credit_in, is_solution_label, is_steps, plain_title, value_of, without_nuls};
use super::plays::{Play, end_of_level_notes, plays};

/// The keys of the `Key: value` lines that say something about a level.
pub(super) const LEVEL_KEYS: [&str; 4] = ["title", "author", "weights", "copyright"];

/// What some lines above or below a board say about it.
#[derive(Default)]
pub(super) struct Notes {
    pub title: Option<String>,
    pub author: Option<String>,
    /// Who holds the copyright or is otherwise credited, and so is the author if none is named.
    pub copyright: Option<String>,
    pub maze_author: Option<String>,
    pub weights: Option<String>,
    /// A line with no key, which is the title if the board has no `Title:` line.
    pub bare_title: Option<String>,
    pub plays: Vec<Play>,
    /// The title and the author among the notes of the plays.
    pub later_title: Option<String>,
    pub later_author: Option<String>,
}

impl Notes {
    pub fn read(lines: &[&str]) -> Self {
        let plays = plays(lines);
        let (own, later) = lines.split_at(end_of_level_notes(lines, &plays));
        Self {
            title: first_value(own, "title"),
            author: first_value(own, "author"),
            copyright: own.iter().filter(|line| value_of(line, "copyright").is_some()).find_map(|line| credit_in(line)),
            maze_author: first_value(own, "maze by"),
            weights: first_value(lines, "weights"),
            bare_title: bare_title(own),
            plays,
            later_title: first_value(later, "title"),
            later_author: first_value(later, "author"),
        }
    }
}

/// The first value of `key` that is not empty.
fn first_value(lines: &[&str], key: &str) -> Option<String> {
    lines.iter().filter_map(|line| value_of(line, key)).find(|value| !value.is_empty()).map(without_nuls)
}

/// The first line that is not empty, unless it has a key or belongs to a solution.
fn bare_title(lines: &[&str]) -> Option<String> {
    let first = lines.iter().find(|line| !line.is_empty())?;
    if first.contains(':') || is_steps(first) || is_solution_label(first) { None } else { plain_title(first) }
}
