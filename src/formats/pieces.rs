//! Reading a long file of JSON Lines or CSV piece by piece, in a fixed amount of memory.
//!
//! The first lines of a file tell its format and its columns. So these lines, its *head*, are put before every piece, and the
//! levels in them are dropped again.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;

use super::parse::{Loader, Take};
use super::quota::{check_size, read_contents};
use super::reading::Before;
use super::records::RowCutter;
use super::text::decode;
use crate::error::{Error, Result};

const PIECE_BYTES: u64 = 1 << 18;

/// A longer line is cut, perhaps within a sign. The longest solution fits.
const MAX_LINE_BYTES: u64 = 32 << 20;

/// The rows in the head. They are more than any reader looks at to tell the format.
const HEAD_ROWS: usize = 16;

impl<T> Loader<T> {
    /// Hands the levels of the file `name` to `take`. Only a long table in UTF-8 comes in several pieces.
    pub(super) fn parse_in_pieces(
        &mut self,
        name: &str,
        stream: impl Read,
        take: Take<'_, T>,
    ) -> Result<ControlFlow<()>> {
        let failed = Error::reading(Path::new(name));
        let mut stream = BufReader::new(stream);
        let first = next_piece(&mut stream).map_err(&failed)?;
        let is_long_text = first.len() as u64 >= PIECE_BYTES && !first.contains(&0) && str::from_utf8(&first).is_ok();
        let mut text = if is_long_text { decode(&first).into_owned() } else { String::new() };
        let cutter = RowCutter::of(&text, self.options);
        let Some((cutter, head)) = cutter.and_then(|cutter| Some((cutter, cutter.row_starts(&text).nth(HEAD_ROWS)?)))
        else {
            return Ok(take(self.parse(name, &read_contents(name, first.chain(stream))?)?));
        };

        let head_levels = self.parse_piece(name, &text[..head], Before::default())?;
        let repeated = head_levels.len();
        let mut flow = take(head_levels);
        let mut before = Before::default();
        while flow.is_continue() {
            let more = next_piece(&mut stream).map_err(&failed)?;
            // The last row may go on in the next piece.
            let end = if more.is_empty() { text.len() } else { cutter.row_starts(&text).last().unwrap_or(0).max(head) };
            let mut levels = self.parse_piece(name, &text[..end], before)?;
            levels.drain(..repeated.min(levels.len()));
            before.levels += levels.len();
            before.lines += text[head..end].matches('\n').count();
            flow = take(levels);
            if more.is_empty() {
                break;
            }
            text.drain(head..end);
            text += &decode(&more);
            check_size(name, text.len() as u64)?;
        }
        Ok(flow)
    }
}

/// The next bytes, up to the end of a line if one is near.
fn next_piece(stream: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut piece = Vec::new();
    stream.take(PIECE_BYTES).read_to_end(&mut piece)?;
    stream.take(MAX_LINE_BYTES).read_until(b'\n', &mut piece)?;
    Ok(piece)
}
