//! What a name such as `xsokoban/1-10` or `pack.sok:3` stands for.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};

use super::folder::{all_files, main_files, other_entry};
use super::options::ReadOptions;
use super::parse::{Loader, Take, at_least_one, no_level, parse_text};
use super::quota::{check_size, read_contents};
use crate::board::Level;
use crate::error::{Error, Result};

/// The name of the built-in set.
pub(crate) const XSOKOBAN: &str = "xsokoban";
const XSOKOBAN_TEXT: &str = include_str!("../../mazes/xsokoban.sok");

/// Reads the levels that `name` stands for. A level that cannot be read is an error in its place in the list.
///
/// `name` is `xsokoban`, a file, a folder of level files, or `-` for standard input. Numbers pick some of the levels,
/// counting from 1: `xsokoban/53`, `xsokoban/2,5,8`, `pack.sok:1-10`.
///
/// ```
/// let levels = sokobeta::read_levels("xsokoban/52-53")?;
/// assert_eq!(levels[1].clone()?.name, "xsokoban/53");
/// # Ok::<(), sokobeta::Error>(())
/// ```
///
/// # Errors
///
/// If a file cannot be read or holds no level, or a number is past its end.
pub fn read_levels(name: &str) -> Result<Vec<Result<Level>>> {
    ReadOptions::default().read_levels(name)
}

impl ReadOptions {
    /// Does what [`read_levels`] does, with these options. They do not apply to the built-in set.
    ///
    /// # Errors
    ///
    /// As for that function.
    pub fn read_levels(&self, name: &str) -> Result<Vec<Result<Level>>> {
        Loader::new(*self, parse_text).read_named(Path::new(""), name)
    }
}

impl<T: Clone> Loader<T> {
    /// Like [`read_levels`], but a relative path is looked for in `base` first. The levels' names do not show `base`.
    pub fn read_named(&mut self, base: &Path, name: &str) -> Result<Vec<Result<T>>> {
        let is_in_base = matches!(Selection::parse(base, name).source, Source::Path(path) if base.join(path).exists());
        let base = if is_in_base { base } else { Path::new("") };
        let Selection { source, numbers } = Selection::parse(base, name);
        let levels = match source {
            Source::BuiltIn => self.parse_built_in(XSOKOBAN, XSOKOBAN_TEXT)?,
            Source::StandardInput => {
                self.parse("stdin", &read_contents("stdin", std::io::stdin())?).and_then(at_least_one("stdin"))?
            }
            Source::Path(folder) if base.join(folder).is_dir() => {
                let mut all = Vec::new();
                let _ = self.stream_folder(base, folder, &mut |levels| {
                    all.extend(levels);
                    ControlFlow::Continue(())
                })?;
                all
            }
            Source::Path(file) => self.read_level_file(base, file)?,
        };
        let Some(numbers) = numbers else { return Ok(levels) };
        let ranges = parse_ranges(numbers, levels.len()).map_err(|error| error.at(name))?;
        Ok(ranges.into_iter().flatten().map(|number| levels[number - 1].clone()).collect())
    }

    /// Hands the levels that `name` stands for to `take` as they are read: a folder file by file, and a long table piece by
    /// piece. Such a table may be of any length.
    pub fn stream_named(&mut self, name: &str, take: Take<'_, T>) -> Result<ControlFlow<()>> {
        let Selection { source, numbers } = Selection::parse(Path::new(""), name);
        let Some(numbers) = numbers else { return self.stream_source(source, take) };
        // Only the levels that are named are kept. Whether there are so many is known at the end.
        let wanted = parse_ranges(numbers, usize::MAX).unwrap_or_default();
        let mut kept = HashMap::new();
        let mut count = 0;
        let _ = self.stream_source(source, &mut |levels| {
            for level in levels {
                count += 1;
                kept.extend(wanted.iter().any(|range| range.contains(&count)).then_some((count, level)));
            }
            ControlFlow::Continue(())
        })?;
        let ranges = parse_ranges(numbers, count).map_err(|error| error.at(name))?;
        Ok(ranges.into_iter().flatten().try_for_each(|number| take(vec![kept[&number].clone()])))
    }

    fn stream_source(&mut self, source: Source<'_>, take: Take<'_, T>) -> Result<ControlFlow<()>> {
        let (name, stream): (String, Box<dyn Read>) = match source {
            Source::BuiltIn => return Ok(take(self.parse_built_in(XSOKOBAN, XSOKOBAN_TEXT)?)),
            Source::Path(folder) if folder.is_dir() => return self.stream_folder(Path::new(""), folder, take),
            Source::Path(file) => {
                (file.display().to_string(), Box::new(File::open(file).map_err(Error::reading(file))?))
            }
            Source::StandardInput => ("stdin".to_owned(), Box::new(std::io::stdin())),
        };
        let mut has_level = false;
        let flow = self.parse_in_pieces(&name, stream, &mut |levels| {
            has_level |= !levels.is_empty();
            take(levels)
        })?;
        if has_level { Ok(flow) } else { Err(no_level(&name)) }
    }

    /// The levels in the main files of `folder`. If those hold none, it is the levels in all its files, at any depth.
    fn stream_folder(&mut self, base: &Path, folder: &Path, take: Take<'_, T>) -> Result<ControlFlow<()>> {
        let mut has_level = false;
        let mut waiting = Vec::new();
        for file in main_files(base, folder)? {
            // A file that cannot be read is one error in the list, so that the other files are still used.
            waiting.extend(self.read_level_file(base, &file).unwrap_or_else(|error| vec![Err(error)]));
            has_level |= waiting.iter().any(Result::is_ok);
            if has_level && take(std::mem::take(&mut waiting)).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        let other = other_entry(base, folder);
        if has_level || (other.is_none() && !waiting.is_empty()) {
            let advice = "is left out, as its folder has level files of its own; name it to read it";
            self.warnings.extend(other.map(|other| format!("{} {advice}", other.display())));
            return Ok(take(waiting));
        }
        for file in all_files(base, folder)? {
            let read = self.read_file(base, &file);
            let levels = self.levels_of_found_file(&file, read);
            has_level |= !levels.is_empty();
            if take(levels).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        if !has_level {
            return Err(Error::input("the folder holds no file with a level").at(folder.display()));
        }
        Ok(ControlFlow::Continue(()))
    }

    fn read_level_file(&mut self, base: &Path, path: &Path) -> Result<Vec<Result<T>>> {
        self.read_file(base, path).and_then(at_least_one(&path.display().to_string()))
    }

    /// The levels in the file `path`, which is relative to `base`. There may be none.
    fn read_file(&mut self, base: &Path, path: &Path) -> Result<Vec<Result<T>>> {
        let name = path.display().to_string();
        let full_path = base.join(path);
        let file = File::open(&full_path).map_err(Error::reading(&full_path))?;
        check_size(&name, file.metadata().map_or(0, |metadata| metadata.len()))?;
        self.parse(&name, &read_contents(&name, file)?)
    }
}

/// The files that [`read_levels`] reads in `folder`.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let base = Path::new("");
    let main = main_files(base, folder)?;
    let has_level = |file: &PathBuf| {
        let levels = Loader::new(ReadOptions::default(), parse_text).read_file(base, file);
        levels.is_ok_and(|levels| levels.iter().any(Result::is_ok))
    };
    let are_enough = !main.is_empty() && (other_entry(base, folder).is_none() || main.iter().any(has_level));
    if are_enough { Ok(main) } else { all_files(base, folder) }
}

/// The files that [`read_levels`] reads for `name`.
pub(crate) fn files_of(name: &str) -> Vec<PathBuf> {
    match Selection::parse(Path::new(""), name).source {
        Source::Path(folder) if folder.is_dir() => files_in(folder).unwrap_or_default(),
        Source::Path(file) => vec![file.to_owned()],
        // On systems that have this path, it is a link to the file that standard input was redirected from.
        Source::StandardInput => vec!["/dev/stdin".into()],
        Source::BuiltIn => Vec::new(),
    }
}

/// The two parts of a name such as `pack.sok:1-10`.
struct Selection<'a> {
    source: Source<'a>,
    /// The numbers of the levels, such as `1-10`, unless all are meant.
    numbers: Option<&'a str>,
}

enum Source<'a> {
    BuiltIn,
    StandardInput,
    Path(&'a Path),
}

impl<'a> Selection<'a> {
    /// A path that exists in `base` is taken whole, colons and all.
    fn parse(base: &Path, name: &'a str) -> Self {
        let (set, numbers) = match name.split_once(['/', ':']) {
            Some((set, numbers)) => (set, Some(numbers)),
            None => (name, None),
        };
        // `xsokoban/pack.sok` is a path if there is such a folder, and otherwise a mistake in the numbers.
        if set.eq_ignore_ascii_case(XSOKOBAN) && (numbers.is_none_or(looks_like_numbers) || !base.join(set).exists()) {
            return Self { source: Source::BuiltIn, numbers };
        }
        let (path, numbers) = match name.rsplit_once(':') {
            Some((path, numbers)) if looks_like_numbers(numbers) && !base.join(name).exists() => (path, Some(numbers)),
            _ => (name, None),
        };
        let source = if path == "-" { Source::StandardInput } else { Source::Path(Path::new(path)) };
        Self { source, numbers }
    }
}

fn looks_like_numbers(text: &str) -> bool {
    text.chars().all(|sign| sign.is_ascii_digit() || ",- ".contains(sign))
}

/// Level numbers such as `2,5-8`, in a source that has `count` levels.
fn parse_ranges(text: &str, count: usize) -> Result<Vec<RangeInclusive<usize>>> {
    text.split(',').map(|range| parse_range(range, count)).collect()
}

fn parse_range(text: &str, count: usize) -> Result<RangeInclusive<usize>> {
    let parse_number = |end: &str| match end.trim().parse() {
        Ok(0) => Err(Error::input("levels count from 1")),
        Ok(number) if number > count => Err(Error::input(format!("there is no level {number}; the last is {count}"))),
        Ok(number) => Ok(number),
        Err(_) => Err(Error::input(format!("{text:?} is not a level number or a range such as 1-10"))),
    };
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = parse_number(first)?..=parse_number(last)?;
    if range.is_empty() { Err(Error::input(format!("the range {text} runs backwards"))) } else { Ok(range) }
}
