//! Finding the jobs of the journal entries that releases 0.1.0 and 0.2.0 wrote.
//!
//! Those releases put the name, the title and the author of a maze into a job's key. The file may be read differently now, or
//! have been edited, but an entry's record tells what was read then. So its old key can be computed again.

use std::collections::{BTreeSet, HashMap};

use serde_json::json;

use super::jobs::{Job, key_of};
use crate::record::Record;

/// A maze's name, title and author.
type Label = (String, Option<String>, Option<String>);

/// The labels that mazes have had, under their names and under their boards.
#[derive(Default)]
pub(super) struct OldLabels(HashMap<String, BTreeSet<Label>>);

impl OldLabels {
    /// Learns from a record whose entry belongs to no job by its key.
    pub fn add(&mut self, record: Record) {
        let board = record.original_board.unwrap_or(record.board);
        for known_by in [board, record.level.clone()] {
            let label = (record.level.clone(), record.title.clone(), record.author.clone());
            self.0.entry(known_by).or_default().insert(label);
        }
    }

    /// The keys that `job` may have had, under the name that its maze has now or else under any other. That of a job on new
    /// mazes has not changed.
    pub fn keys_of(&self, job: &Job<'_>, has_same_name: bool) -> Vec<String> {
        let Some(Ok(level)) = job.level else { return Vec::new() };
        let board = level.board.to_string();
        let present = (level.name.clone(), level.title.clone(), level.author.clone());
        let labels = self.0.get(if has_same_name { &level.name } else { &board }).into_iter().flatten();
        // Release 0.1.0 took a line with the width and the height of a board for the weights of two boxes.
        let size = [level.board.width() as u32, level.board.height() as u32];
        let mut keys = Vec::new();
        for (name, title, author) in labels.chain([&present]) {
            let maze = json!([name, title, author, board]);
            let weighted = level.board.weights().into_iter().chain([&size[..]]).map(|weights| json!([maze, weights]));
            let unweighted = level.board.weights().is_none().then(|| maze.clone());
            keys.extend(weighted.chain(unweighted).map(|maze| key_of(&maze, job.part, job.seed)));
        }
        keys
    }
}
