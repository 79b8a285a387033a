//! Levels as one page to play. The report shares its game code.

use serde_json::json;

use super::svg::sprite_definitions;
use super::text::escape_xml;
use crate::board::Level;

/// The JavaScript modules of the game. Each comes after the modules that it imports.
const GAME_SCRIPTS: [&str; 4] =
    [include_str!("dom.js"), include_str!("game.js"), include_str!("draw.js"), include_str!("controls.js")];

/// The Content Security Policy, by which a page may load nothing, whatever text the levels put in it.
pub(crate) const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Joins the game's modules and `more` into one script, by dropping their imports and the word `export`.
pub(crate) fn script(more: &[&str]) -> String {
    let lines =
        GAME_SCRIPTS.iter().chain(more).flat_map(|script| script.lines()).filter(|line| !line.starts_with("import "));
    lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// The page. Of each level it has the title, the author and the first solution, which hints follow.
pub(crate) fn write(title: &str, levels: &[Level]) -> String {
    let entry = |level: &Level| {
        let title = level.title.as_ref().unwrap_or(&level.name);
        json!({"title": title, "author": level.author, "board": level.board.to_string(), "solution": level.solutions.first()})
    };
    // No text can end the script element early if it has no `<`.
    let levels = json!(levels.iter().map(entry).collect::<Vec<_>>()).to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        title = escape_xml(title),
        policy = POLICY,
        style = include_str!("page.css"),
        sprites = sprite_definitions(),
        levels = levels,
        script = script(&[include_str!("hint.js"), include_str!("scores.js"), include_str!("page.js")]),
    )
}
