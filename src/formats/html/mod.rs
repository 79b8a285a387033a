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

/// The page before and after its list of levels.
fn halves(title: &str) -> (String, String) {
    const LEVELS: &str = "<the levels>";
    let page = format!(
        include_str!("page.html"),
        title = escape_xml(title),
        policy = POLICY,
        style = include_str!("page.css"),
        sprites = sprite_definitions(),
        levels = LEVELS,
        script = script(&[include_str!("hint.js"), include_str!("scores.js"), include_str!("page.js")]),
    );
    let (head, tail) = page.split_once(LEVELS).expect("the page has a place for the levels");
    (format!("{head}["), format!("]{tail}"))
}

pub(crate) fn head(title: &str) -> String {
    halves(title).0
}

/// A level that has so many `before` it. The page has its title, its author and its first solution, which hints follow.
pub(crate) fn entry(level: &Level, before: usize) -> String {
    let title = level.title.as_ref().unwrap_or(&level.name);
    let entry = json!({"title": title, "author": level.author, "board": level.board.to_string(), "solution": level.solutions.first()});
    // No text can end the script element early if it has no `<`.
    format!("{}{entry}", if before > 0 { "," } else { "" }).replace('<', "\\u003c")
}

pub(crate) fn tail() -> String {
    halves("").1
}
