//! A board as text: XSB, with one sign for each square.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::grid::{empty_board, too_large};
use super::run_length::expand_run_lengths;
use super::{Board, MAX_SIDE, Tile};
use crate::base::{Error, Remedy, Result};

/// The most signs that one line may expand to. The largest board fits, with room for an indent.
const MAX_LINE_SIGNS: usize = 4 * MAX_SIDE * MAX_SIDE;

/// The most signs that all lines of a board may expand to. Blank rows are dropped, so the size does not bound this.
const MAX_BOARD_SIGNS: usize = 4 * MAX_LINE_SIGNS;

/// What parts the rows from the weights in serde's form of a board. It is how a `.sok` file notes them.
const WEIGHTS_LINE: &str = "\nWeights:";

impl Board {
    /// Reads lines of XSB, each of which may be run-length coded and hold several rows. With `enclose`, a board whose wall
    /// is open gets one around its rectangle. An error comes with the index of the line at fault. `signs` counts what the
    /// lines expand to.
    pub(crate) fn from_lines(lines: &[&str], enclose: bool, signs: &mut usize) -> Result<Self, (usize, Error)> {
        let mut rows = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            read_line(line, &mut rows, signs).map_err(|error| (index, error))?;
        }
        let board = crop(rows).map_err(|error| (0, error))?;
        if enclose && board.is_open() { within_wall(lines).map_err(|error| (0, error)) } else { Ok(board) }
    }
}

/// The board on `lines`, which are known to be valid, with a wall all around. Floor that is written as `-` or `_` is part of
/// its rectangle even along the edges.
fn within_wall(lines: &[&str]) -> Result<Board> {
    let mut text = String::new();
    for line in lines {
        text.extend([expand_run_lengths(line.trim_end(), MAX_LINE_SIGNS)?.trim_end_matches('|'), "|"]);
    }
    let mut rows: Vec<&str> = text.split('|').map(str::trim_end).skip_while(|row| row.is_empty()).collect();
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    let indent = rows.iter().filter_map(|row| row.find(|sign| sign != ' ')).min().unwrap_or(0);
    let width = rows.iter().map(|row| row.len()).max().unwrap_or(indent) - indent + 2;
    if width > MAX_SIDE || rows.len() + 2 > MAX_SIDE {
        return Err(too_large());
    }
    let mut tiles = vec![Tile::WALL; width * (rows.len() + 2)];
    for (walled, row) in tiles.chunks_mut(width).skip(1).zip(rows) {
        let signs = row.chars().skip(indent).chain(std::iter::repeat(' '));
        for (tile, sign) in walled[1..width - 1].iter_mut().zip(signs) {
            *tile = read_sign(sign)?;
        }
    }
    Ok(Board::from_tiles(width, &tiles))
}

/// Appends the rows of one line, each without the floor at its end.
fn read_line(line: &str, rows: &mut Vec<Vec<Tile>>, signs: &mut usize) -> Result<()> {
    let expanded = expand_run_lengths(line.trim_end(), MAX_LINE_SIGNS);
    // A line that is refused may have taken as much work as the longest that is allowed.
    *signs += expanded.as_ref().map_or(MAX_LINE_SIGNS, |line| line.len());
    let line = expanded?;
    if *signs > MAX_BOARD_SIGNS {
        return Err(too_large());
    }
    for row in line.strip_suffix('|').unwrap_or(&line).split('|') {
        let mut tiles = row.chars().map(read_sign).collect::<Result<Vec<_>>>()?;
        while tiles.last() == Some(&Tile::FLOOR) {
            tiles.pop();
        }
        // Blank rows above the board, or below one of the greatest height, are not part of it.
        let is_margin = tiles.is_empty() && (rows.is_empty() || rows.len() >= MAX_SIDE);
        if !is_margin {
            rows.push(tiles);
        }
        if rows.len() > MAX_SIDE {
            return Err(too_large());
        }
    }
    Ok(())
}

fn read_sign(sign: char) -> Result<Tile> {
    Tile::from_sign(sign).ok_or_else(|| match sign {
        '\t' => Error::input("the board holds a tab, whose width is unknown; use spaces"),
        _ => Error::input(format!("the board holds the unknown sign {sign:?}")).with_remedy(Remedy::Legend),
    })
}

/// The board of ragged `rows`, without their common indent and without blank rows at the end.
fn crop(mut rows: Vec<Vec<Tile>>) -> Result<Board> {
    while rows.last().is_some_and(Vec::is_empty) {
        rows.pop();
    }
    let indents = rows.iter().filter_map(|row| row.iter().position(|&tile| tile != Tile::FLOOR));
    let indent = indents.min().ok_or_else(empty_board)?;
    let width = rows.iter().map(Vec::len).max().unwrap_or(indent) - indent;
    if width > MAX_SIDE {
        return Err(too_large());
    }
    let mut tiles = vec![Tile::FLOOR; width * rows.len()];
    for (padded, row) in tiles.chunks_mut(width).zip(&rows) {
        let row = row.get(indent..).unwrap_or_default();
        padded[..row.len()].copy_from_slice(row);
    }
    Ok(Board::from_tiles(width, &tiles))
}

impl FromStr for Board {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_lines(&text.lines().collect::<Vec<_>>(), false, &mut 0).map_err(|(_, error)| error)
    }
}

/// XSB rows joined by newlines. An empty row is written as `-`, since a blank line would end the board.
impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (y, tiles) in self.tiles().chunks(self.width()).enumerate() {
            if y > 0 {
                f.write_str("\n")?;
            }
            let row: String = tiles.iter().map(|tile| tile.sign()).collect();
            let row = row.trim_end();
            f.write_str(if row.is_empty() { "-" } else { row })?;
        }
        Ok(())
    }
}

impl Serialize for Board {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&write_with_weights(self))
    }
}

impl<'de> Deserialize<'de> for Board {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_with_weights(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

fn write_with_weights(board: &Board) -> String {
    let mut text = board.to_string();
    if let Some(weights) = board.weights() {
        text += WEIGHTS_LINE;
        text.extend(weights.iter().map(|weight| format!(" {weight}")));
    }
    text
}

fn read_with_weights(text: &str) -> Result<Board> {
    let Some((rows, weights)) = text.split_once(WEIGHTS_LINE) else { return text.parse() };
    let weights: Result<Vec<u32>, _> = weights.split_whitespace().map(str::parse).collect();
    let weights = weights.map_err(|_| Error::input("the weights are not whole numbers"))?;
    rows.parse::<Board>()?.with_weights(&weights)
}
