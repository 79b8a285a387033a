//! From the bytes of a file to its levels. The format is told from the contents.

use std::ops::ControlFlow;
use std::path::Path;

use super::archive::{Member, gunzip, is_gzip, is_zip, refuse_tar, unzip};
use super::folder::{choose_files, has_level_extension};
use super::options::ReadOptions;
use super::quota::{MAX_LINES, Quota, check_size, over_limit};
use super::reading::{Before, Reading};
use super::text::{decode, line_of_doubtful_encoding};
use super::{pddl, records, slc, sok};
use crate::board::Level;
use crate::error::{Error, Result};

/// The most archives that may lie within each other.
const MAX_NESTING: usize = 2;

/// Makes a list from the text of a file: of levels as [`parse_text`] does, or of levels with their records.
type Parser<T> = fn(&str, &mut Reading<'_>) -> Result<Vec<Result<T>>>;

/// Gets the next levels that have been read, and breaks if it wants no more.
pub(crate) type Take<'a, T> = &'a mut dyn FnMut(Vec<Result<T>>) -> ControlFlow<()>;

/// Reads the levels in a file's contents: text with boards, SLC, PDDL, JSON or CSV, perhaps packed. They are named
/// `name:1`, `name:2` and so on. A level that cannot be read is an error in its place in the list.
///
/// ```
/// let levels = sokobeta::parse_levels("pack", b"First\n5#|#@$.#|5#\n\nSecond\n#####\n#@$?#\n#####")?;
/// assert_eq!(levels[0].clone()?.title.as_deref(), Some("First"));
/// assert!(levels[1].as_ref().is_err_and(|error| error.to_string().starts_with("pack:2 (line 6)")));
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If there is no level at all, or the contents are over the limits of a file.
pub fn parse_levels(name: &str, contents: &[u8]) -> Result<Vec<Result<Level>>> {
    ReadOptions::default().parse_levels(name, contents)
}

impl ReadOptions {
    /// Does what [`parse_levels`] does, with these options.
    ///
    /// # Errors
    ///
    /// As for that function.
    pub fn parse_levels(&self, name: &str, contents: &[u8]) -> Result<Vec<Result<Level>>> {
        check_size(name, contents.len() as u64)?;
        Loader::new(*self, parse_text).parse(name, contents).and_then(at_least_one(name))
    }
}

/// Reads files, and gathers the warnings about them.
pub(crate) struct Loader<T> {
    pub(super) options: ReadOptions,
    parser: Parser<T>,
    pub warnings: Vec<String>,
}

impl<T> Loader<T> {
    pub fn new(options: ReadOptions, parser: Parser<T>) -> Self {
        Self { options, parser, warnings: Vec::new() }
    }

    /// The levels in the contents of the file `name`, which may be none.
    pub fn parse(&mut self, name: &str, contents: &[u8]) -> Result<Vec<Result<T>>> {
        self.unpack_and_parse(name, contents, &mut Quota::default(), 0)
    }

    /// The levels in a piece of a long file. Once one piece has had doubts, those of the others would only repeat them.
    pub(super) fn parse_piece(&mut self, name: &str, text: &str, before: Before) -> Result<Vec<Result<T>>> {
        let quota = &mut Quota::default();
        let mut reading = Reading::new(name, ':', self.options, quota);
        reading.before = before;
        let levels = (self.parser)(text, &mut reading).map_err(|error| error.at(name))?;
        if !self.warnings.last().is_some_and(|warning| warning.starts_with(name)) {
            self.warnings.extend(reading.into_warnings());
        }
        Ok(levels)
    }

    /// The levels of a text that is part of the program, named `name/1` and so on.
    pub(super) fn parse_built_in(&self, name: &str, text: &str) -> Result<Vec<Result<T>>> {
        (self.parser)(text, &mut Reading::new(name, '/', ReadOptions::default(), &mut Quota::default()))
    }

    fn unpack_and_parse(
        &mut self,
        name: &str,
        contents: &[u8],
        quota: &mut Quota,
        nesting: usize,
    ) -> Result<Vec<Result<T>>> {
        let at_name = |error: Error| error.at(name);
        if (is_gzip(contents) || is_zip(contents)) && nesting == MAX_NESTING {
            return Err(at_name(Error::input("it is packed too many times; unpack it")));
        }
        if is_gzip(contents) {
            return self.unpack_and_parse(name, &gunzip(contents, quota).map_err(at_name)?, quota, nesting + 1);
        }
        if is_zip(contents) {
            let mut levels = Vec::new();
            for Member { path, contents } in unzip(contents, choose_files, quota).map_err(at_name)? {
                let member = format!("{name}/{}", path.display());
                let contents = contents.map_err(|error| error.at(&member));
                let read = contents.and_then(|contents| self.unpack_and_parse(&member, &contents, quota, nesting + 1));
                quota.check().map_err(at_name)?;
                levels.append(&mut self.levels_of_found_file(Path::new(&member), read));
            }
            return Ok(levels);
        }
        refuse_tar(contents).map_err(at_name)?;
        let mut reading = Reading::new(name, ':', self.options, quota);
        if let Some(line) = line_of_doubtful_encoding(contents) {
            reading.warn(
                line,
                "the encoding is guessed from very few signs; if they come out wrong, save the file as UTF-8",
            );
        }
        let levels = (self.parser)(&decode(contents), &mut reading).map_err(at_name)?;
        self.warnings.extend(reading.into_warnings());
        Ok(levels)
    }

    /// What a file adds to its archive or its tree of folders. If it cannot be read it is one error, so that the other files
    /// are still used. One with no extension, such as a README or a program, counts only if it has a level.
    pub(super) fn levels_of_found_file(&mut self, path: &Path, read: Result<Vec<Result<T>>>) -> Vec<Result<T>> {
        let levels = read.unwrap_or_else(|error| vec![Err(error)]);
        if !has_level_extension(path) && !levels.iter().any(Result::is_ok) {
            return Vec::new();
        }
        if levels.is_empty() && !path.ends_with("domain.pddl") {
            self.warnings.push(format!("{}: there is no level in it", path.display()));
        }
        levels
    }
}

/// A function for `and_then` that refuses the file `name` if it has no level.
pub(super) fn at_least_one<T>(name: &str) -> impl Fn(Vec<T>) -> Result<Vec<T>> {
    move |levels| if levels.is_empty() { Err(no_level(name)) } else { Ok(levels) }
}

pub(super) fn no_level(name: &str) -> Error {
    Error::input("there is no level in it").at(name)
}

/// The levels in a text of any format.
pub(crate) fn parse_text(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Level>>> {
    parse_with(text, reading, records::read)
}

/// The levels in a text that is known to be no JSON and no table.
pub(crate) fn parse_boards(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Result<Level>>> {
    parse_with(text, reading, |_, _| None)
}

fn parse_with(
    text: &str,
    reading: &mut Reading<'_>,
    read_table: impl Fn(&str, &mut Reading<'_>) -> Option<Result<Vec<Result<Level>>>>,
) -> Result<Vec<Result<Level>>> {
    if text.len() > MAX_LINES && text.bytes().filter(|&byte| byte == b'\n').count() > MAX_LINES {
        return Err(over_limit(MAX_LINES, "lines"));
    }
    // The .sok reader comes last, because it accepts any text.
    let levels = slc::read(text, reading).or_else(|| pddl::read(text, reading)).or_else(|| read_table(text, reading));
    levels.unwrap_or_else(|| sok::read(text, reading))
}
