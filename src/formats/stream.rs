//! From the bytes of a file to its levels, piece by piece. Every file is read in this way.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;

use super::archive::{Member, damaged, gunzip, is_gzip, is_zip, refuse_tar, unzip};
use super::folder::{choose_files, has_level_extension};
use super::parse::{Loader, Take};
use super::quota::{Quota, check_size, read_contents};
use super::reading::{Layout, Reading};
use super::records::{RowCutter, is_json};
use super::sok::begins_as_written;
use super::text::Decoder;
use crate::base::{Error, ErrorKind, Remedy, Result};

const PIECE_BYTES: usize = 1 << 18;

/// Plain text is read whole up to this length, since its end may tell how to read its start.
const WHOLE_TEXT_BYTES: usize = 1 << 20;

/// The memory that reading takes for each byte of a piece, with the levels that are made of it.
const MEMORY_PER_BYTE: usize = 6;

/// The most levels that are handed on at once.
pub(super) const LOT: usize = 1 << 10;

/// A file that was only found is a table of something else if it begins with so many rows that have no board.
const TELLING_ROWS: usize = 10_000;

/// The most archives that may lie within each other.
const MAX_NESTING: usize = 2;

/// A file that is to be read.
#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    pub name: &'a str,
    /// Whether it was found in a folder or an archive, and so may be about something else than levels.
    pub is_found: bool,
    /// The archives around it.
    pub nesting: usize,
}

impl<T> Loader<T> {
    /// Hands the levels in a file to `take`. There may be none.
    pub(super) fn stream_file(
        &mut self,
        file: File<'_>,
        bytes: &mut dyn Read,
        quota: &mut Quota,
        take: Take<'_, T>,
    ) -> Result<ControlFlow<()>> {
        let at_name = |error: Error| error.at(file.name);
        let mut start = Vec::new();
        bytes.take(PIECE_BYTES as u64).read_to_end(&mut start).map_err(|cause| file.unreadable(cause))?;
        refuse_tar(&start).map_err(at_name)?;
        if (is_gzip(&start) || is_zip(&start)) && file.nesting == MAX_NESTING {
            return Err(at_name(Error::input("it is packed too many times; unpack it")));
        }
        let bytes = BufReader::new(start.as_slice().chain(bytes));
        let nesting = file.nesting + 1;
        if is_gzip(&start) {
            return self.stream_file(File { nesting, ..file }, &mut gunzip(bytes).map_err(at_name)?, quota, take);
        }
        if !is_zip(&start) {
            return self.stream_text(file, bytes, quota, take);
        }
        let archive = read_contents(file.name, bytes)?;
        let mut read_member = |Member { path, bytes }: Member<'_>| {
            let name = format!("{}/{}", file.name, path.display());
            let bytes = bytes.map_err(|error| error.at(&name));
            let flow = self.stream_found_file(File { name: &name, is_found: true, nesting }, bytes, quota, take);
            quota.check().map(|()| flow)
        };
        unzip(&archive, choose_files, &mut read_member).map_err(at_name)
    }

    /// Hands on what a file adds to its archive or its folder. If it cannot be read it is one error, so that the other
    /// files are still used. If it holds no level, that is a warning.
    pub(super) fn stream_found_file(
        &mut self,
        file: File<'_>,
        bytes: Result<impl Read>,
        quota: &mut Quota,
        take: Take<'_, T>,
    ) -> ControlFlow<()> {
        let path = Path::new(file.name);
        let before = self.count;
        match bytes.and_then(|mut bytes| self.stream_file(file, &mut bytes, quota, take)) {
            // A file with no extension may be a program or the like.
            Err(error) if error.kind() == ErrorKind::Input && self.count == before && !has_level_extension(path) => {
                ControlFlow::Continue(())
            }
            Err(error) => self.hand_on(vec![Err(error)], take),
            Ok(flow) => {
                if self.count == before && has_level_extension(path) && !path.ends_with("domain.pddl") {
                    self.warnings.push(format!("{}: there is no level in it", file.name));
                }
                flow
            }
        }
    }

    fn stream_text(
        &mut self,
        file: File<'_>,
        mut bytes: impl BufRead,
        quota: &mut Quota,
        take: Take<'_, T>,
    ) -> Result<ControlFlow<()>> {
        let mut reading = Reading::new(file.name, ':', self.options, quota);
        let mut decoder = Decoder::default();
        let mut text = String::new();
        let mut levels = Vec::new();
        let before = self.count;
        let mut may_be_stray = file.is_found;
        let mut flow = ControlFlow::Continue(());
        reading.has_more = true;
        while reading.has_more && flow.is_continue() {
            file.extend(&mut text, &mut bytes, &mut decoder, &mut reading)?;
            if text.len() > (self.memory / MEMORY_PER_BYTE).max(2 * WHOLE_TEXT_BYTES) {
                let message = "it has to be read in one piece, and so much does not fit in the memory limit";
                return Err(Error::new(ErrorKind::Memory, message).with_remedy(Remedy::Memory).at(file.name));
            }
            levels.append(&mut self.parse_piece(&mut text, &mut reading).map_err(|error| error.at(file.name))?);
            // Another program's table is not a file of faulty levels. Nor is a README, if it has no extension.
            may_be_stray &= levels.iter().all(Result::is_err)
                && (levels.len() == reading.rows_without_board || !has_level_extension(Path::new(file.name)));
            if !may_be_stray {
                flow = self.hand_on(std::mem::take(&mut levels), take);
            } else if levels.len() >= TELLING_ROWS {
                break;
            }
        }
        if self.count == before && !file.is_found && text.contains('\0') {
            let message = "there is no level in it; if it is text in UTF-16, save it as UTF-8";
            return Err(Error::input(message).at(file.name));
        }
        self.warnings.extend(reading.into_warnings());
        Ok(flow)
    }

    /// Reads the levels in as much of `text` as can be read without the rest of the file, and removes that part.
    fn parse_piece(&self, text: &mut String, reading: &mut Reading<'_>) -> Result<Vec<Result<T>>> {
        if matches!(reading.layout, Layout::Unknown) {
            reading.layout = layout_of(text, reading);
        }
        reading.bytes_read = match &reading.layout {
            _ if !reading.has_more => text.len(),
            Layout::Unknown | Layout::Whole => return Ok(Vec::new()),
            Layout::Rows(cutter) => cutter.end_of_rows(text),
            Layout::OwnText | Layout::OtherText => text.rfind('\n').map_or(0, |end| end + 1),
        };
        let levels = (self.parser)(&text[..reading.bytes_read], reading)?;
        if reading.has_more && reading.bytes_read > 0 {
            reading.before.lines += text[..reading.bytes_read].matches('\n').count();
            text.drain(..reading.bytes_read);
            if let Layout::Rows(cutter) = &mut reading.layout {
                cutter.pass_header();
            }
        }
        Ok(levels)
    }

    /// Hands `levels` to `take` in small lots.
    pub(super) fn hand_on(&mut self, levels: Vec<Result<T>>, take: Take<'_, T>) -> ControlFlow<()> {
        self.count += levels.len();
        let mut levels = levels.into_iter();
        while levels.len() > 0 {
            take(levels.by_ref().take(LOT).collect())?;
        }
        ControlFlow::Continue(())
    }
}

impl File<'_> {
    /// Adds the next piece to `text`. A longer text is doubled, so that the tries at reading it take linear time in all.
    fn extend(
        self,
        text: &mut String,
        bytes: &mut impl BufRead,
        decoder: &mut Decoder,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        let mut piece = Vec::new();
        for _ in 0..text.len().div_ceil(PIECE_BYTES).max(1) {
            piece.clear();
            bytes.take(PIECE_BYTES as u64).read_to_end(&mut piece).map_err(|cause| self.unreadable(cause))?;
            reading.has_more = !bytes.fill_buf().map_err(|cause| self.unreadable(cause))?.is_empty();
            match self.nesting {
                0 => reading.quota.allow_for(piece.len()),
                _ => reading.quota.add_unpacked(piece.len()).map_err(|error| error.at(self.name))?,
            }
            let more = decoder.decode(&piece, !reading.has_more);
            check_size(self.name, (text.len() + more.len()) as u64)?;
            text.reserve_exact(more.len());
            text.push_str(&more);
            if !reading.has_more {
                break;
            }
        }
        Ok(())
    }

    fn unreadable(self, cause: io::Error) -> Error {
        if self.nesting == 0 { Error::reading(Path::new(self.name))(cause) } else { damaged(cause).at(self.name) }
    }
}

/// How the file that begins with `text` can be cut into pieces.
fn layout_of(text: &str, reading: &Reading<'_>) -> Layout {
    if begins_as_written(text) {
        // Other people's files may begin in the same way.
        if reading.has_more && text.len() < WHOLE_TEXT_BYTES { Layout::Unknown } else { Layout::OwnText }
    } else if !reading.has_more {
        Layout::Whole
    } else if let Some(cutter) = RowCutter::of(text, reading.options) {
        Layout::Rows(cutter)
    } else if text.len() < WHOLE_TEXT_BYTES {
        Layout::Unknown
    } else if is_json(text) || text.trim_start().starts_with(['<', '(']) {
        Layout::Whole
    } else {
        Layout::OtherText
    }
}
