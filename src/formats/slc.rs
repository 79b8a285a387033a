//! The XML collections of Sokoban for Windows and most players since.

use maud::html;

use super::text::for_xml;
use crate::board::Level;

pub(crate) const HEAD: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>
<SokobanLevels>
  <Title>Levels</Title>
  <Description>Written by sokobeta</Description>
  <LevelCollection Copyright=\"\">
";

pub(crate) const TAIL: &str = "  </LevelCollection>\n</SokobanLevels>\n";

/// One level, to stand between the head and the tail.
pub(crate) fn write(level: &Level) -> String {
    let (board, title) = (&level.board, for_xml(level.title.as_ref().unwrap_or(&level.name)));
    let element = html! {
        "    "
        Level Id=(title) Width=(board.width()) Height=(board.height()) Copyright=[level.author.as_deref().map(for_xml)] {
            @for row in board.to_string().lines() { "\n      " L { (row) } }
            "\n    "
        }
        "\n"
    };
    element.into_string()
}
