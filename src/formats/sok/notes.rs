//! From the lines around a board to its level's title, author, weights and other notes.

use super::gap::{Kind, Line, before_solutions};
use super::note_line::{credit_in, has_key, plain_title, unmarked, value_of, without_nuls};
use crate::base::Result;
use crate::board::Level;
use crate::formats::text::{is_shared_note, join_notes};
use crate::record::parse_weights;

const TITLE_AFTER_PLAY: &str =
    "this level has no title of its own, so the Title: after its solution is taken as the level's";
const AUTHOR_AFTER_PLAY: &str = "the Author: after this level's solution is taken as the solution's, not the level's";

/// One line about a level or a collection.
pub(super) struct Note {
    text: String,
    /// The field that it may fill, and with what.
    field: Option<(Field, String)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Title,
    /// A title with no key.
    Heading,
    Author,
    /// Who holds the copyright or is otherwise credited, and so is the author if none is named.
    Credit,
    MazeAuthor,
    Weights,
    SolutionTitle,
    SolutionAuthor,
}

/// The notes on `lines`, of which the one at `heading` is a title. Only lines above a board have credits with no key.
pub(super) fn read_notes(lines: &[Line<'_>], heading: Option<usize>, are_above: bool) -> Vec<Note> {
    let own_lines = before_solutions(lines).len();
    let field_of = |at: usize, line: &str| {
        let [title, author] =
            if at < own_lines { [Field::Title, Field::Author] } else { [Field::SolutionTitle, Field::SolutionAuthor] };
        let keys = [("title", title), ("author", author), ("maze by", Field::MazeAuthor), ("weights", Field::Weights)];
        if Some(at) == heading {
            Some((Field::Heading, plain_title(line)?))
        } else if let Some((field, value)) = keys.iter().find_map(|&(key, field)| Some((field, value_of(line, key)?))) {
            Some((field, without_nuls(value)))
        } else if are_above || (at < own_lines && value_of(line, "copyright").is_some()) {
            Some((Field::Credit, credit_in(line)?))
        } else {
            None
        }
    };
    let note_of = |(at, line): (usize, &Line<'_>)| match line.kind {
        Kind::Comment => Some(Note { text: line.text.to_owned(), field: None }),
        Kind::Text => Some(Note { text: unmarked(line.text).to_owned(), field: field_of(at, line.text) })
            .filter(|note| !note.text.is_empty() && note.field.as_ref().is_none_or(|(_, value)| !value.is_empty())),
        _ => None,
    };
    lines.iter().enumerate().filter_map(note_of).collect()
}

/// Cuts a `header` down to what the levels after the first get.
pub(super) fn keep_shared(header: &mut Vec<Note>) {
    // Lines with a key, such as a licence, come before prose.
    let mut is_shared = is_shared_note();
    let keyed: Vec<bool> = header.iter().map(|note| has_key(&note.text) && is_shared(note.text.len())).collect();
    let mut keyed = keyed.into_iter();
    header.retain(|note| keyed.next() == Some(true) || note.field.is_some() || is_shared(note.text.len()));
}

/// Gives `level` what its `own` notes and the `header` of its collection say, and returns what is doubtful about that. Fails
/// if there are weights that do not fit the board.
pub(super) fn add_notes(level: &mut Level, own: &[Note], header: &[Note]) -> Result<Option<&'static str>> {
    let first = |notes: &[Note], wanted: Field| {
        notes.iter().flat_map(|note| &note.field).find(|(field, _)| *field == wanted).map(|(_, value)| value.clone())
    };
    let mut doubt = None;
    level.title = first(own, Field::Title).or_else(|| first(own, Field::Heading));
    let authors = [(own, Field::Author), (header, Field::Author), (own, Field::Credit), (header, Field::Credit)];
    level.author = authors.into_iter().find_map(|(notes, field)| first(notes, field));
    if level.title.is_none() && first(own, Field::SolutionTitle).is_some() {
        doubt = Some(TITLE_AFTER_PLAY);
        level.title = first(own, Field::SolutionTitle);
        level.author = level.author.take().or_else(|| first(own, Field::SolutionAuthor));
    } else if level.author.is_none() && first(own, Field::SolutionAuthor).is_some() {
        doubt = Some(AUTHOR_AFTER_PLAY);
    }
    level.maze_author = first(own, Field::MazeAuthor);
    let weights = first(own, Field::Weights);
    if let Some(weights) = &weights {
        level.board = level.board.clone().with_weights(&parse_weights(weights)?)?;
    }

    // A line that has filled a field is not kept a second time. A credit is, as it may have a year.
    let is_used = |note: &&Note| {
        let Some((field, value)) = &note.field else { return false };
        let filled = match field {
            Field::Heading if level.title.as_ref() == Some(&note.text) => return true,
            Field::Title | Field::Heading | Field::SolutionTitle => &level.title,
            Field::Author | Field::SolutionAuthor => &level.author,
            Field::MazeAuthor => &level.maze_author,
            Field::Weights => &weights,
            Field::Credit => return false,
        };
        filled.as_ref() == Some(value)
    };
    level.notes = join_notes(own.iter().chain(header).filter(|note| !is_used(note)).map(|note| note.text.as_str()));
    Ok(doubt)
}
