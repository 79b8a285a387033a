//! Writing an SLC collection.

use crate::board::Level;
use crate::formats::text::{escape_xml, lines_of_notes};

/// The description of the collections that sokobeta writes, and the title of those that have none.
pub(super) const OWN_DESCRIPTION: &str = "Written by sokobeta";
pub(crate) const DEFAULT_TITLE: &str = "Levels";

/// What begins the comment that holds the notes of a level.
pub(super) const NOTES_MARK: &str = " Notes: ";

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
    text += ">\n";
    // The format has no place for the notes of a level, but allows comments. Those cannot hold two hyphens in a row.
    let notes: Vec<String> = lines_of_notes(level).collect();
    if !notes.is_empty() {
        let escaped = quick_xml::escape::escape(notes.join("\n")).replace("--", "-&#45;").replace('\n', "&#10;");
        text += &format!("      <!--{NOTES_MARK}{escaped} -->\n");
    }
    // No sign of a board needs escaping. The format has no `-` for an empty row.
    for row in board.to_string().replace('-', " ").lines() {
        text.extend(["      <L>", row, "</L>\n"]);
    }
    text + "    </Level>\n"
}
