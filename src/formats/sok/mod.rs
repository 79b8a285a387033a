//! XSB boards and the .sok collections that hold them.
//!
//! A file is boards with notes between them.

mod boards;
mod custom;
mod notes;
mod write;

pub(crate) use notes::is_steps;
pub(crate) use write::write;

use super::Namer;
use super::quota::{MAX_LEVELS, Quota, over};
use super::text::parse_numbers;
use crate::board::{Board, Level, Tile};
use crate::error::{Error, Result};
use notes::without_comments;

/// The levels in `text`, in order.
pub(super) fn read(text: &str, name_of: Namer<'_>) -> Result<Vec<Result<Level>>> {
    let (mut lines, mut quota) = (without_comments(text), Quota::default());
    let places = boards::find(&lines, &mut quota);
    if places.len() > MAX_LEVELS {
        return Err(over(MAX_LEVELS, "levels"));
    }
    // The boards come first, since they decide what the numbers above them are.
    let mut levels = quota.gather(places.iter(), |rows, number, quota| {
        let (name, (above, rest)) = (name_of(number), lines.split_at_mut(rows.start));
        let drawn = &rest[..rows.len()];
        let at_line = |(row, error): (usize, Error)| error.at(format_args!("{name} (line {})", rows.start + row + 1));
        let board = take_numbers(above, drawn, read_board(drawn, quota).map_err(at_line)?);
        Ok(Level { line: Some(rows.start + 1), ..Level::new(name, board) })
    })?;

    for (read, notes) in levels.iter_mut().zip(custom::notes_of(&lines, &places)) {
        let Ok(level) = read else { continue };
        (level.title, level.author, level.solutions) = (notes.title, notes.author, notes.solutions);
        if let Some(weights) = notes.weights {
            match parse_numbers(&weights).and_then(|weights| level.board.clone().with_weights(&weights)) {
                Ok(board) => level.board = board,
                Err(error) => *read = Err(error.at(level.place())),
            }
        }
    }
    Ok(levels)
}

/// An error comes with the position of the line at fault.
fn read_board(lines: &[&str], quota: &mut Quota) -> Result<Board, (usize, Error)> {
    if let Some(at) = lines.iter().position(|line| line.is_empty()) {
        return Err((at, Error::input("an empty line cuts the board in two; remove it, or write an empty row as -")));
    }
    // Tabs that all rows begin with are an indent, whatever their width.
    let indent = lines.iter().map(|line| line.len() - line.trim_start_matches('\t').len()).min().unwrap_or(0);
    quota.board(lines.iter().map(|line| &line[indent..]))
}

/// Blanks the lines directly above a board that give its size or its weights. Any other numbers there are a title.
fn take_numbers(above: &mut [&str], drawn: &[&str], mut board: Board) -> Board {
    let mut has_size = false;
    for line in above.iter_mut().rev().take(2) {
        if !line.trim_start().starts_with(|sign: char| sign.is_ascii_digit()) {
            break;
        }
        let is_size = |rows: u32, columns: u32| {
            let written = drawn.iter().map(|line| line.len()).max().unwrap_or(0);
            rows as usize == board.height() && [board.width(), written].contains(&(columns as usize))
        };
        match parse_numbers(line).as_deref() {
            Ok(&[rows, columns]) if !has_size && is_size(rows, columns) => has_size = true,
            Ok(weights @ [_, _, ..])
                if board.weights().is_none() && weights.len() == board.squares(Tile::BOX).count() =>
            {
                board = board.with_weights(weights).expect("there is one for each box");
            }
            _ => break,
        }
        *line = "";
    }
    board
}
