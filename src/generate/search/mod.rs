//! The backward searches on one maze. Each goes from the goal states by pulls, so all that it finds is solvable.

mod beta;
pub(super) mod by_moves;
pub(super) mod exhaustive;
pub(super) mod farthest;
mod map_elites;
mod task;
mod walker;

pub(super) use task::SearchTask;
pub(super) use walker::{PullPolicy, Walker, allows_pull};

use super::candidate::SearchResult;
use super::settings::Search;
use crate::board::with_width;

/// Runs a search on a maze that [allows a pull](allows_pull).
pub(super) fn search(search: Search, task: &SearchTask<'_>) -> SearchResult {
    with_width!(task.maze, W => match search {
        Search::Gbfs | Search::Bfs | Search::Walk => beta::search::<W>(search, task),
        Search::Archive => map_elites::search::<W>(task),
    })
}
