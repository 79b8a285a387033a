//! Finding the boards that are not plain XSB: those in another legend, with spaces or commas between their signs, or with
//! no wall at all.

use std::ops::Range;

use super::line_kind::has_pieces;
use super::note_line::{is_remark, is_rule};
use crate::base::Error;
use crate::board::{Board, Tile};
use crate::formats::legend::{Legend, is_level, is_unknown_grid, recognise, split_line, unknown_signs};
use crate::formats::options::ReadOptions;
use crate::formats::quota::{BoardError, MAX_BOARD_LINES, MAX_LEVELS, MIN_SIDE, Quota};

/// The marks that may stand between or around the signs of a row.
const MARKS: &str = " \t,;/[]()'\".";

/// The most other signs in the first row of a grid: wall, outside, and the letters of NumPy's `array(`.
const MAX_SIGNS_OF_FIRST_ROW: usize = 5;

pub(super) struct Grid {
    pub lines: Range<usize>,
    pub board: Result<Board, BoardError>,
}

/// The grids in `lines`, in order. It stops once the file is past a limit.
pub(super) fn find_grids(lines: &[&str], options: ReadOptions, quota: &mut Quota) -> Vec<Grid> {
    let legends = match options.legend {
        Some(legend) => vec![legend],
        None => Legend::NAMED.map(|(_, legend)| legend).to_vec(),
    };
    let has_options = options != ReadOptions::default();
    // No search looks at a line twice, which keeps the time linear.
    let mut legend_searched = vec![0; legends.len()];
    let mut xsb_searched = 0;
    let mut unknown_searched = 0;

    let mut grids: Vec<Grid> = Vec::new();
    let mut at = 0;
    while at < lines.len() && grids.len() <= MAX_LEVELS && quota.check().is_ok() {
        if !has_options && at >= xsb_searched && lines[at].contains("##") {
            xsb_searched = (at..lines.len()).find(|&at| !is_plain_xsb(lines[at])).unwrap_or(lines.len());
            if lines[at..xsb_searched].iter().any(|line| line.contains(['$', '.', '@'])) {
                at = xsb_searched;
                continue;
            }
        }
        let mut grid = None;
        if has_options && !lines[at].is_empty() || may_begin_grid(lines[at]) {
            for (&legend, searched) in legends.iter().zip(&mut legend_searched) {
                if grid.is_none() && at >= *searched {
                    *searched = end_of_rows(lines, at, legend, options.enclose);
                    grid = grid_with_stray_row(lines, at..*searched, legend, options)
                        .or_else(|| read_grid(lines, at..*searched, legend, options));
                }
            }
            if grid.is_none() && at >= unknown_searched {
                (unknown_searched, grid) = find_unknown_grid(lines, at);
            }
        }
        at = grid.as_ref().map_or(at + 1, |grid| grid.lines.end);
        // A stray line between two grids is part of the first alone.
        if let (Some(grid), Some(Grid { lines: previous, .. })) = (&mut grid, grids.last()) {
            grid.lines.start = grid.lines.start.max(previous.end);
        }
        if let Some(grid) = grid {
            quota.add_squares(grid.board.as_ref().map_or(0, |board| board.tiles().len()));
            grids.push(grid);
        }
    }
    grids
}

fn is_plain_xsb(line: &str) -> bool {
    !line.is_empty() && line.chars().all(|sign| Tile::from_sign(sign).is_some())
}

/// A quick test that most notes fail. It looks only at the line's first row.
fn may_begin_grid(line: &str) -> bool {
    let mut signs = Vec::new();
    let mut count = 0;
    for sign in line.chars().take_while(|sign| !"|]".contains(*sign)).filter(|&sign| !MARKS.contains(sign)) {
        if !signs.contains(&sign) {
            signs.push(sign);
        }
        if signs.len() > MAX_SIGNS_OF_FIRST_ROW {
            return line.contains("[[");
        }
        count += 1;
    }
    count >= MIN_SIDE - 1
}

/// The end of the lines from `start` on that could be rows in `legend`.
fn end_of_rows(lines: &[&str], start: usize, legend: Legend, enclose: bool) -> usize {
    let is_wall = |sign: char| legend.tile(sign) == Some(Tile::WALL);
    let is_row = |row: &String| {
        let row = row.trim();
        let signs = row.chars().filter(|&sign| sign != ' ').count();
        let unknown = row.chars().filter(|&sign| legend.tile(sign).is_none()).count();
        let is_faulty_row = row.starts_with(is_wall) && row.ends_with(is_wall) && 2 * unknown < signs;
        // The wall that `enclose` adds makes a row of any few signs.
        let is_long_enough =
            row.chars().count() >= MIN_SIDE || (enclose && signs > 0 && !row.contains(char::is_alphanumeric));
        is_long_enough && ((unknown == 0 && (enclose || row.contains(is_wall))) || is_faulty_row)
    };
    for (at, line) in lines.iter().enumerate().skip(start).take(MAX_BOARD_LINES) {
        let rows = split_line(line, &|sign| legend.has_sign(sign));
        if rows.is_empty() || !rows.iter().all(is_row) {
            return at;
        }
        // A line with all the rows of a board is that board.
        if rows.len() >= MIN_SIDE {
            return if at == start { at + 1 } else { at };
        }
    }
    lines.len().min(start + MAX_BOARD_LINES)
}

/// The grid on the lines `range`, if they are one in `legend`.
fn read_grid(lines: &[&str], range: Range<usize>, legend: Legend, options: ReadOptions) -> Option<Grid> {
    let rows = &lines[range.clone()];
    let is_on_one_line = || matches!(rows, [line] if split_line(line, &|sign| legend.has_sign(sign)).len() >= MIN_SIDE);
    if (rows.len() < MIN_SIDE && !is_on_one_line() && !options.enclose)
        || (legend == Legend::XSB && is_left_to_xsb_reader(rows, options.enclose))
    {
        return None;
    }
    // The first line may be a number such as 100, which is the title of a grid of digits.
    let has_number = rows.len() > MIN_SIDE && rows[0].len() != rows[1].len() && rows[0].trim().parse::<u32>().is_ok();
    let (range, rows) = if has_number { (range.start + 1..range.end, &rows[1..]) } else { (range, rows) };
    let is_unambiguous = |_: &Board| options.legend.is_some() || recognise(rows, options.enclose).is_some();
    if let Some(board) = legend.read(rows, options.enclose).ok().filter(is_level).filter(is_unambiguous) {
        return Some(Grid { lines: range, board: Ok(board) });
    }
    // In a legend that the user has named, a faulty board is still a board.
    let is_piece = |sign: char| legend.tile(sign).is_some_and(|tile| tile.has(Tile::GOAL.with(Tile::BOX)));
    let is_faulty = options.legend.is_some()
        && (rows.len() >= MIN_SIDE || is_on_one_line())
        && rows.iter().any(|row| row.contains(is_piece));
    is_faulty.then(|| Grid { lines: range, board: legend.read(rows, options.enclose) })
}

/// The faulty grid on the lines `range`, if the line above or below them is one more of its rows with something else on it.
/// Without that row a board would be open, which `enclose` would hide.
fn grid_with_stray_row(lines: &[&str], range: Range<usize>, legend: Legend, options: ReadOptions) -> Option<Grid> {
    let rows = &lines[range.clone()];
    let is_in_doubt = options.enclose && rows.len() >= if options.legend.is_some() { 1 } else { 2 };
    if !is_in_doubt {
        return None;
    }
    let is_stray = |at: usize, row: &str| lines.get(at).is_some_and(|line| is_stray_row(line, row.trim(), legend));
    let above = range.start.checked_sub(1).filter(|&above| is_stray(above, rows[0]));
    let below = Some(range.end).filter(|&below| is_stray(below, rows[rows.len() - 1]));
    let stray = above.or(below)?;
    let all = above.unwrap_or(range.start)..below.map_or(range.end, |below| below + 1);
    let has = |piece: Tile| {
        lines[all.clone()]
            .iter()
            .any(|line| line.contains(|sign| legend.tile(sign).is_some_and(|tile| tile.has(piece))))
    };
    let is_closed = legend.read(rows, false).is_ok_and(|board| is_level(&board));
    let cause = match lines[stray].chars().find(|&sign| legend.tile(sign).is_none()) {
        Some(sign) => {
            format!("this looks like a row of the board, but holds the sign {sign:?}, which is not in the legend")
        }
        None => {
            "this may be a short row of the board; fill it up with floor, or set it apart with an empty line".to_owned()
        }
    };
    let board = Err(BoardError { line_index: stray - all.start, error: Error::input(cause) });
    (has(Tile::BOX) && has(Tile::GOAL) && !is_closed).then_some(Grid { lines: all, board })
}

/// Whether `line` is a row like its neighbour `row`, with text before or after it, with punctuation around it, or with one
/// wrong sign.
fn is_stray_row(line: &str, row: &str, legend: Legend) -> bool {
    let is_foreign = |sign: char| legend.tile(sign).is_none();
    let line = line.trim();
    let width = row.chars().count();
    let signs = line.split(is_foreign).map(str::trim).max_by_key(|signs| signs.len()).unwrap_or_default();
    let has_words = line.contains(|sign: char| is_foreign(sign) && sign.is_alphanumeric());
    let is_number = signs.parse::<u32>().is_ok();
    let has_typo = line.chars().count() == width && width >= MIN_SIDE && line.matches(is_foreign).count() == 1;
    let is_whole = signs.chars().count() >= width.max(MIN_SIDE - 1);
    !is_remark(line) && !is_rule(line) && (is_whole || has_typo || (!signs.is_empty() && !has_words && !is_number))
}

/// Whether `rows` are written as XSB usually is. That reader knows a row by its wall, so it cannot find an open board that has
/// rows without one.
fn is_left_to_xsb_reader(rows: &[&str], enclose: bool) -> bool {
    let is_dense = rows.iter().any(|row| row.contains("##")) && !rows.iter().any(|row| row.contains(['\'', '"']));
    let lacks_walls = || {
        enclose
            && !rows.iter().all(|row| row.contains('#'))
            && Legend::XSB.read(rows, false).is_ok_and(|board| board.is_open())
    };
    is_dense && !lacks_walls()
}

/// The line up to which it has searched, and the grid in no known legend that begins at `start`, if there is one.
fn find_unknown_grid(lines: &[&str], start: usize) -> (usize, Option<Grid>) {
    let mut rows: Vec<String> = Vec::new();
    let mut frame: Vec<char> = Vec::new();
    // The lines and the rows up to the latest that has only the signs of the first.
    let mut closed = (start + 1, 0);
    let mut end = start;
    while end < lines.len() && rows.len() < MAX_BOARD_LINES {
        // A mark that the first line lacks is one of the grid's signs.
        let new_rows = split_line(lines[end], &|mark| !lines[start].contains(mark));
        if let (true, Some(first)) = (frame.is_empty(), new_rows.first()) {
            frame = first.chars().filter(|&sign| sign != ' ').collect();
            frame.sort_unstable();
            frame.dedup();
        }
        let is_frame = |sign: char| frame.contains(&sign);
        let is_framed = |row: &String| row.trim().starts_with(is_frame) && row.trim().ends_with(is_frame);
        if frame.len() > 2 || new_rows.is_empty() || !new_rows.iter().all(is_framed) {
            break;
        }
        rows.extend(new_rows);
        end += 1;
        if rows.last().is_some_and(|row| row.chars().all(|sign| sign == ' ' || is_frame(sign))) {
            closed = (end, rows.len());
        }
    }
    rows.truncate(closed.1);
    // The reader of XSB names the sign at fault in a board that has its walls and any of its pieces.
    let is_xsb = frame.contains(&'#') && rows.iter().any(|row| has_pieces(row));
    let board = Err(BoardError { line_index: 0, error: unknown_signs() });
    (end, (!is_xsb && is_unknown_grid(rows)).then_some(Grid { lines: start..closed.0, board }))
}
