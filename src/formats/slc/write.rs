//! Writing an SLC collection.

use crate::board::Level;
use crate::formats::text::escape_xml;

/// What stands before the first level.
pub(crate) fn head(title: &str) -> String {
    let title = escape_xml(title);
    format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>
<SokobanLevels>
  <Title>{title}</Title>
  <Description>Written by sokobeta</Description>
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
    // No sign of a board needs escaping. The format has no `-` for an empty row.
    for row in board.to_string().replace('-', " ").lines() {
        text.extend(["      <L>", row, "</L>\n"]);
    }
    text + "    </Level>\n"
}
