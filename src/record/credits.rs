//! The title and the author of the level in a record.

use std::fmt::Display;

/// The author of a generated level. The maze is the work of the author that its record names, but the level is not.
const GENERATOR: &str = "sokobeta";

/// The `search` of a variant of a given level.
pub(crate) const VARY: &str = "vary";

/// The fields `title` and `author` of a record.
pub(crate) struct Credits {
    pub title: Option<String>,
    pub author: Option<String>,
}

impl Credits {
    /// The title and the author of the level in the record.
    ///
    /// A record with a seed holds a generated level. Its title and author are those of the maze, so the level gets its own.
    /// A designed maze has no title or author, so any in its record were given to the level by hand, and are kept. A variant
    /// is still its author's level.
    pub fn of_level(
        self,
        level: &str,
        search: Option<&str>,
        seed: Option<impl Display>,
        number: Option<impl Display>,
    ) -> (Option<String>, Option<String>) {
        let Self { title, author } = self;
        let Some(seed) = seed else { return (title, author) };
        let name = title.as_deref().unwrap_or(level);
        if search == Some(VARY) {
            let number = number.map(|number| format!(" {number}")).unwrap_or_default();
            return (Some(format!("{name}, variant{number}")), author);
        }
        let number = number.map(|number| format!(", no. {number}")).unwrap_or_default();
        let generated_title = format!("{name}, seed {seed}{number}");
        if is_designed_maze(level) {
            (title.or(Some(generated_title)), author.or(Some(GENERATOR.to_owned())))
        } else {
            (Some(generated_title), Some(GENERATOR.to_owned()))
        }
    }
}

/// Whether `name` has the form `10x10-4/7`, which the names of designed mazes have.
fn is_designed_maze(name: &str) -> bool {
    name.chars().filter(|sign| !sign.is_ascii_digit()).eq("x-/".chars())
}
