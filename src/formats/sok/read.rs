//! Reading a collection. The folder's `mod.rs` explains the steps.

use std::ops::Range;

use super::appendix::take_appendix;
use super::boards::find_boards;
use super::comments::lines_without_comments;
use super::convention::{Doubt, notes_of_boards};
use super::grids::{Grid, find_grids};
use super::notes::Notes;
use super::numbers::take_size_and_weights;
use super::tidying::{remove_underlines, take_solutions_above};
use crate::board::{Board, Level};
use crate::error::{Error, Result};
use crate::formats::quota::{BoardError, MAX_BOARD_LINES, MAX_LEVELS, over_limit};
use crate::formats::reading::{Reading, with_advice};
use crate::formats::text::{offset_in, parse_weights};

const TITLE_AFTER_PLAY: &str =
    "this level has no title of its own, so the Title: after its solution is taken as the level's";
const AUTHOR_AFTER_PLAY: &str = "the Author: after this level's solution is taken as the solution's, not the level's";

/// The levels in `text`, in order.
pub(crate) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Level>>> {
    let mut lines = lines_without_comments(text);
    let (mut boards, grids) = find_all_boards(&mut lines, reading);
    if boards.len() > MAX_LEVELS {
        return Err(over_limit(MAX_LEVELS, "levels"));
    }

    // The boards are read before the notes, since only a board can tell whether the numbers above it are a title.
    let mut grids = grids.into_iter().peekable();
    let mut levels = reading.read_each(boards.iter(), |rows, name, reading| {
        let grid = grids.next_if(|grid| grid.lines == *rows);
        read_level(&mut lines, rows, grid, name, reading)
    })?;

    take_appendix(&mut lines, boards.last().map_or(0, |board| board.end), &mut levels, reading);
    take_solutions_above(&mut lines, &mut boards, &mut levels, reading.quota);
    remove_underlines(&mut lines, &mut boards);
    let (notes, doubt) = notes_of_boards(&lines, &boards);
    if let Some(Doubt { line, message }) = doubt {
        reading.warn(1 + text[..offset_in(text, line)].matches('\n').count(), message);
    }
    for (slot, notes) in levels.iter_mut().zip(notes) {
        if let Ok(level) = slot
            && let Err(error) = add_notes(level, notes, reading)
        {
            *slot = Err(error.at(level.place()));
        }
    }
    reading.quota.check()?;
    Ok(levels)
}

/// The lines of each board, and those boards that are not plain XSB. Their lines are blanked.
fn find_all_boards(lines: &mut [&str], reading: &mut Reading<'_>) -> (Vec<Range<usize>>, Vec<Grid>) {
    let mut grids = find_grids(lines, reading.options, reading.quota);
    for grid in &grids {
        lines[grid.lines.clone()].fill("");
    }
    let mut boards = find_boards(lines, reading.quota);
    // A grid on a single line may be the stray line within a faulty board.
    grids.retain(|grid| {
        let before = boards.partition_point(|board| board.start <= grid.lines.start);
        before == 0 || boards[before - 1].end <= grid.lines.start
    });
    boards.extend(grids.iter().map(|grid| grid.lines.clone()));
    boards.sort_by_key(|board| board.start);
    (boards, grids)
}

/// The level whose board is on the lines `rows`, still without its notes. Lines above the board that give its size or
/// its weights are blanked.
fn read_level(
    lines: &mut [&str],
    rows: &Range<usize>,
    grid: Option<Grid>,
    name: String,
    reading: &mut Reading<'_>,
) -> Result<Level> {
    let first_line = rows.start + 1;
    let (above, rest) = lines.split_at_mut(rows.start);
    let board_lines = &rest[..rows.len()];
    let board = grid.map_or_else(|| read_board(board_lines, reading), |grid| grid.board);
    let board = board.map_err(|BoardError { line_index, error }| {
        with_advice(error).at(format_args!("{name} (line {})", first_line + line_index))
    })?;
    let board = take_size_and_weights(above, board_lines, board, reading);
    Ok(Level { line: Some(first_line), ..Level::new(name, board) })
}

fn read_board(lines: &[&str], reading: &mut Reading<'_>) -> Result<Board, BoardError> {
    if let Some(line_index) = lines.iter().position(|line| line.is_empty()) {
        let error = Error::input("an empty line cuts the board in two; remove it, or write an empty row as -");
        return Err(BoardError { line_index, error });
    }
    // Tabs that all rows begin with are an indent, so their width does not matter.
    let indent = lines.iter().map(|line| line.len() - line.trim_start_matches('\t').len()).min().unwrap_or(0);
    let lines: Vec<&str> = lines.iter().take(MAX_BOARD_LINES).map(|line| &line[indent..]).collect();
    reading.read_xsb(&lines)
}

/// Fails if the notes have weights that do not fit the board.
fn add_notes(level: &mut Level, mut notes: Notes, reading: &mut Reading<'_>) -> Result<()> {
    let line = level.line.unwrap_or(0);
    if notes.title.is_none() && notes.later_title.is_some() {
        reading.warn(line, TITLE_AFTER_PLAY);
        notes.title = notes.later_title;
        notes.author = notes.author.or(notes.later_author);
    } else if notes.author.is_none() && notes.later_author.is_some() {
        reading.warn(line, AUTHOR_AFTER_PLAY);
    }
    level.title = notes.title;
    level.author = notes.author;
    level.maze_author = notes.maze_author;
    for play in notes.plays {
        if play.is_solution || reading.quota.is_solved_by(&level.board, &play.steps) {
            level.solutions.push(play.steps);
        }
    }
    if let Some(weights) = notes.weights {
        level.board = level.board.clone().with_weights(&parse_weights(&weights)?)?;
    }
    Ok(())
}
