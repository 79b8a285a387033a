//! Reading a collection. The folder's `mod.rs` explains the steps.

use std::ops::Range;

use super::boards::find_boards;
use super::collection::Collection;
use super::comments::lines_and_comments;
use super::convention::Convention;
use super::cut_off::{CUT_OFF, find_cut};
use super::gap::{Line, read_gap};
use super::grids::{Grid, find_grids};
use super::numbers::take_size_and_weights;
use super::solutions::{Neighbours, find_appendix, may_have_solution, take_appendix, take_solutions};
use crate::base::{Error, Result};
use crate::board::{Board, Level};
use crate::formats::quota::{BoardError, MAX_BOARD_LINES, MAX_LEVELS, over_limit};
use crate::formats::reading::{Layout, Reading};

/// A board that ends within so many bytes of the end of a piece waits for the next piece, as more of it may follow.
const MARGIN_BYTES: usize = 1 << 15;

/// The boards from which the convention of a long file is told, unless sokobeta wrote it.
const TELLING_BOARDS: usize = 3;

const LEFT_OVER: &str = "this solution solves none of the levels, and no level is left for it";
const TOO_FAR: &str = "in so long a file, solutions must stand beside their boards, and not in a section at its end";

/// The boards of one piece of a file, and the lines around them.
struct Piece<'a> {
    levels: Vec<Result<Level>>,
    /// The gap above each board.
    gaps: Vec<Vec<Line<'a>>>,
    /// The gap after the last board.
    end: Vec<Line<'a>>,
}

/// The levels in `text`, in order. If more text follows, it reads as far as it is sure, and tells `reading` how far.
pub(crate) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Level>>> {
    let Piece { mut levels, mut gaps, mut end } = read_boards(text, reading)?;
    let mut collection = std::mem::take(&mut reading.collection);
    let is_start = collection.open_level.is_none();
    levels.splice(..0, collection.open_level.take());

    let appendix = find_appendix(&end).filter(|_| levels.len() > 1 || !is_start);
    let mut faults = Vec::new();
    if !reading.has_more {
        let mut section = end.split_off(appendix.unwrap_or(end.len()));
        if is_start {
            faults.extend(take_appendix(&mut section, &mut levels, reading.quota).iter().map(|&at| (at, LEFT_OVER)));
            end.append(&mut section);
        } else {
            faults.extend(section.first().map(|heading| (heading.number, TOO_FAR)));
        }
        gaps.push(end);
    }

    if !is_start {
        place_solutions(&mut gaps, &mut levels, collection.has_solutions_above, reading);
    } else if !levels.is_empty() {
        collection = begin(gaps.remove(0), &mut gaps, &mut levels, reading);
    }
    let is_settled = appendix.is_none() && !collection.convention.depends_on_end && levels.len() >= TELLING_BOARDS;
    if is_start && reading.has_more && !is_settled && !matches!(reading.layout, Layout::OwnText) {
        reading.begin_again_whole();
        return Ok(Vec::new());
    }

    // From here on, each gap is the one below the level with the same position.
    let count = levels.len();
    for (at, (level, gap)) in levels.iter_mut().zip(&mut gaps).enumerate() {
        let is_last = at + 1 == count;
        if is_last {
            faults.extend(find_cut(text, level, gap, &collection, reading).map(|line| (line, CUT_OFF)));
        }
        let doubt = collection.complete(level, gap, is_last);
        if let Ok(level) = level {
            reading.quota.add_notes(level.notes.as_ref().map_or(0, String::len))?;
            doubt.inspect(|doubt| reading.warn(level.line.unwrap_or(0), doubt));
        }
    }
    if reading.has_more {
        collection.open_level = levels.pop();
        reading.collection = collection;
    }
    levels.extend(
        reading
            .read_each(faults.into_iter(), |(line, fault), name, _| Err(Error::input(fault).at_line(&name, line)))?,
    );
    reading.quota.check()?;
    Ok(levels)
}

/// Places the solutions in the first piece of a file, and tells its convention. `gaps` are those below the `levels`.
fn begin(
    mut preface: Vec<Line<'_>>,
    gaps: &mut [Vec<Line<'_>>],
    levels: &mut [Result<Level>],
    reading: &mut Reading<'_>,
) -> Collection {
    let inner_gaps = levels.len() - 1;
    // Solutions stand above their boards if there is one before the first board, and none after the last.
    let may_stand_above = !gaps.get(inner_gaps).is_some_and(|end| may_have_solution(end));
    let first = Neighbours { above: None, below: levels.first_mut() };
    let mut collection = Collection::default();
    collection.has_solutions_above =
        take_solutions(&mut preface, first, may_stand_above, reading.quota) && may_stand_above;
    place_solutions(gaps, levels, collection.has_solutions_above, reading);

    let (inner, end) = gaps.split_at(inner_gaps);
    collection.convention = Convention::infer(&preface, inner, end.first().map_or(&[], Vec::as_slice));
    if let (Some((line, doubt)), false) = (collection.convention.doubt, reading.has_more) {
        reading.warn(line, doubt);
    }
    collection.begin(&preface, gaps.first().map_or(&[], Vec::as_slice), inner_gaps == 0);
    collection
}

fn place_solutions(
    gaps: &mut [Vec<Line<'_>>],
    levels: &mut [Result<Level>],
    stand_above: bool,
    reading: &mut Reading<'_>,
) {
    for (at, gap) in gaps.iter_mut().enumerate() {
        let (above, below) = levels.split_at_mut(at + 1);
        take_solutions(
            gap,
            Neighbours { above: above.last_mut(), below: below.first_mut() },
            stand_above,
            reading.quota,
        );
    }
}

/// Reads the boards of a piece, as levels that have no notes yet.
fn read_boards<'a>(text: &'a str, reading: &mut Reading<'_>) -> Result<Piece<'a>> {
    let (mut lines, comments) = lines_and_comments(text);
    let (mut boards, grids) = find_all_boards(&mut lines, reading);
    if boards.len() > MAX_LEVELS {
        return Err(over_limit(MAX_LEVELS, "levels"));
    }
    let first_number = reading.before.lines + 1;
    let after_boards = boards.last().map_or(0, |board| board.end)..lines.len();
    let end = read_gap(&lines, &comments, after_boards, first_number);
    if reading.has_more {
        let margin = &text.as_bytes()[text.len().saturating_sub(MARGIN_BYTES)..];
        let sure_lines = lines.len().saturating_sub(1 + margin.iter().filter(|&&byte| byte == b'\n').count());
        boards.retain(|board| board.end <= sure_lines);
        let lines_read = boards.last().map_or(0, |board| board.end);
        reading.bytes_read = text.split_inclusive('\n').take(lines_read).map(str::len).sum();
    }

    // The boards are read before the notes, since only a board can tell whether the numbers above it are a title.
    let mut grids = grids.into_iter().peekable();
    let levels = reading.read_each(boards.iter(), |rows, name, reading| {
        let grid = grids.next_if(|grid| grid.lines == *rows);
        read_level(&mut lines, rows, grid, name, reading)
    })?;
    let starts = [0].into_iter().chain(boards.iter().map(|board| board.end));
    let gaps = starts
        .zip(&boards)
        .map(|(start, board)| read_gap(&lines, &comments, start..board.start, first_number))
        .collect();
    Ok(Piece { levels, gaps, end })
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
    let first_line = reading.before.lines + rows.start + 1;
    let (above, rest) = lines.split_at_mut(rows.start);
    let board_lines = &rest[..rows.len()];
    let board = grid.map_or_else(|| read_board(board_lines, reading), |grid| grid.board);
    let board = board.map_err(|BoardError { line_index, error }| error.at_line(&name, first_line + line_index))?;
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
