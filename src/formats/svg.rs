//! Levels as a picture.

use std::fmt::Write;

use maud::{Markup, html};

use super::text::for_xml;
use crate::board::{Board, Tile};

/// The pixels to a square. Everything else is measured in squares.
const SCALE: usize = 28;

/// The shapes of the pieces, each one square large. The report's page draws with them too.
pub(crate) fn sprites() -> Markup {
    let case = |id: &str, fill: &str, line: &str| {
        html! {
            g id=(id) stroke=(line) stroke-width=".07" {
                rect x=".1" y=".1" width=".8" height=".8" rx=".1" fill=(fill) {}
                path d="M.3 .3l.4 .4m0-.4l-.4 .4" fill="none" stroke-linecap="round" {}
            }
        }
    };
    let keeper = |id: &str, ring: &str| {
        html! {
            g id=(id) {
                circle cx=".5" cy=".5" r=".37" fill="#2563c9" stroke=(ring) stroke-width=".14" {}
                path d="M.38 .44v.01M.62 .44v.01" stroke="#fff" stroke-width=".13" stroke-linecap="round" {}
            }
        }
    };
    html! {
        defs {
            circle id="goal" cx=".5" cy=".5" r=".19" fill="#fff" stroke="#d1495b" stroke-width=".1" {}
            (case("box", "#f0b35a", "#9a6215"))
            (case("placed", "#7cc49a", "#24704a"))
            (keeper("keeper", "none"))
            (keeper("keeper-on-goal", "#d1495b"))
        }
    }
}

/// One sheet with each level above its title.
pub(crate) fn write(levels: &[(String, Board)]) -> String {
    let most = |side: fn(&Board) -> usize| levels.iter().map(|(_, board)| side(board)).max().unwrap_or(0);
    let (width, height) = (most(Board::width).max(6) + 1, most(Board::height) + 2);
    let columns = (levels.len() as f64).sqrt().ceil().max(1.0) as usize;
    let (across, down) = (columns * width, levels.len().div_ceil(columns) * height);
    let sheet = html! {
        svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
            width=(across * SCALE) height=(down * SCALE) viewBox={ "0 0 " (across) " " (down) } {
            (sprites())
            rect width="100%" height="100%" fill="#fff" {}
            @for (at, (title, board)) in levels.iter().enumerate() {
                @let left = (at % columns * width) as f64 + (width - board.width()) as f64 / 2.0;
                g transform={ "translate(" (left) " " (at / columns * height) ".5)" } { (draw(title, board, width)) }
            }
        }
    };
    sheet.into_string() + "\n"
}

/// `room` is the width that the title may take.
fn draw(title: &str, board: &Board, room: usize) -> Markup {
    let title = for_xml(title);
    let size = (17.0 * room as f64 / title.chars().count().max(1) as f64).min(6.0);
    let place = |square: usize| (square % board.width(), square / board.width());
    let outline = |squares: &mut dyn Iterator<Item = usize>| {
        squares.map(place).fold(String::new(), |mut path, (x, y)| {
            // Writing to a string cannot fail.
            let _ = write!(path, "M{x} {y}h1v1h-1z");
            path
        })
    };
    let (tiles, outside) = (board.tiles(), board.connected(board.rim()));
    let sprite = |square: usize| {
        let signs = [('.', "#goal"), ('$', "#box"), ('*', "#placed"), ('@', "#keeper"), ('+', "#keeper-on-goal")];
        signs.into_iter().find(|&(sign, _)| sign == tiles[square].sign()).map(|(_, sprite)| (sprite, place(square)))
    };
    html! {
        title { (title) }
        path d=(outline(&mut (0..tiles.len()).filter(|&square| !outside[square]))) fill="#f1ede4" {}
        path d=(outline(&mut board.squares(Tile::WALL))) fill="#46505f" {}
        @for (sprite, (x, y)) in (0..tiles.len()).filter_map(sprite) { use xlink:href=(sprite) x=(x) y=(y) {} }
        // Some programs round a font size below one, so the text has a scale of its own.
        text transform="scale(.1)" x=(5 * board.width()) y=(10 * board.height() + 9) font-size=(format!("{size:.2}"))
            font-family="sans-serif" text-anchor="middle" fill="#222" { (title) }
    }
}
