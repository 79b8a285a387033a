//! Writing an SLC collection.

use crate::board::Level;
use crate::formats::text::{escape_xml, lines_of_notes};

/// The description of the collections that sokobeta writes, and the title of those that have none.
pub(super) const OWN_DESCRIPTION: &str = "Written by sokobeta";
pub(super) const DEFAULT_TITLE: &str = "Levels";

/// What stands before the first level.
pub(crate) fn head(title: &str) -> String {
    let title = escape_xml(title);
    format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>
<SokobanLevels>
  <Title>{title}</Title>
  <Description>{OWN_DESCRIPTION}</Description>
  <LevelCollection Copyright=\"\">
"
    )
}

/// What stands after the last level.
pub(crate) const TAIL: &str = "  </LevelCollection>\n</SokobanLevels>\n";

/// One `Level` element.
pub(crate) fn write(level: &Level) -> String {
    let board = &level.board;
    let title = escape_xml(level.title.as_ref().unwrap_or(&level.name));
    let mut text = format!(r#"    <Level Id="{title}" Width="{}" Height="{}""#, board.width(), board.height());
    if let Some(author) = &level.author {
        text += &format!(r#" Copyright="{}""#, escape_xml(author));
    }
    // The format has no place for the notes of a level, but its readers pass over an attribute that they do not know.
    let notes: Vec<String> =
        lines_of_notes(level).map(|note| quick_xml::escape::escape(note).replace('\t', "&#9;")).collect();
    if !notes.is_empty() {
        text += &format!(r#" Notes="{}""#, notes.join("&#10;"));
    }
    text += ">\n";
    // No sign of a board needs escaping. The format has no `-` for an empty row.
    for row in board.to_string().replace('-', " ").lines() {
        text.extend(["      <L>", row, "</L>\n"]);
    }
    text + "    </Level>\n"
}
