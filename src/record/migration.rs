//! What it takes to read the records and the batches that releases 0.1.0 and 0.2.0 stored.
//!
//! Two rules need no code here: a line of a journal may lack its checksum, and a record may lack any field.

use super::fields::Record;

impl Record {
    /// Before records had checksums, a level that was made for a range of moves was called optimal for its moves.
    pub(super) fn migrate_optimal(&mut self) {
        let has_fewest_pushes = self.least_pushes() == self.pushes.map(|pushes| pushes as u64);
        if self.optimal == Some(true) && self.optimal_moves.is_some() && !has_fewest_pushes {
            self.note_what_is_proved();
        }
    }

    /// Before `maze_author` was a field, a generated level had the author of its maze as its own.
    pub(super) fn old_maze_author(&self) -> Option<&str> {
        self.author.as_deref().filter(|_| self.seed.is_some())
    }
}

/// Those releases put the name, the title and the author of a maze into the key of a batch's job. The file may be read
/// differently now, or have been edited, but the job's record tells what was read then. So its old key can be computed again.
#[cfg(feature = "cli")]
pub(crate) mod job_keys {
    use std::collections::{BTreeSet, HashMap};

    use serde_json::{Value, json};

    use super::Record;
    use crate::board::Level;

    /// A maze's name, title and author.
    type Label = (String, Option<String>, Option<String>);

    /// The labels that mazes have had, under their names and under their boards.
    #[derive(Default)]
    pub(crate) struct OldLabels(HashMap<String, BTreeSet<Label>>);

    impl OldLabels {
        /// Learns from a record whose entry belongs to no job by its key.
        pub fn add(&mut self, record: Record) {
            let board = record.original_board.unwrap_or(record.board);
            for known_by in [board, record.level.clone()] {
                let label = (record.level.clone(), record.title.clone(), record.author.clone());
                self.0.entry(known_by).or_default().insert(label);
            }
        }

        /// What a key may have covered of `level`, under the name that it has now or else under any other.
        pub fn identities_of(&self, level: &Level, has_same_name: bool) -> Vec<Value> {
            let board = level.board.to_string();
            let present = (level.name.clone(), level.title.clone(), level.author.clone());
            let labels = self.0.get(if has_same_name { &level.name } else { &board }).into_iter().flatten();
            // Release 0.1.0 took a line with the width and the height of a board for the weights of two boxes.
            let size = [level.board.width() as u32, level.board.height() as u32];
            let mut identities = Vec::new();
            for (name, title, author) in labels.chain([&present]) {
                let maze = json!([name, title, author, board]);
                let weights = level.board.weights().into_iter().chain([&size[..]]);
                identities.extend(weights.map(|weights| json!([maze, weights])));
                identities.extend(level.board.weights().is_none().then_some(maze));
            }
            identities
        }
    }
}
