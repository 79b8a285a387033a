//! What a name such as `xsokoban/1-10` or `pack.sok:3` stands for.

use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::{records, sok, text};
use crate::board::Level;
use crate::error::{Error, Result};

/// The name of the built-in set.
pub(crate) const XSOKOBAN: &str = "xsokoban";
const XSOKOBAN_TEXT: &str = include_str!("../../mazes/xsokoban.sok");

const MAX_FILE_BYTES: u64 = 256 << 20;

/// The endings of the files that are read from a folder.
const EXTENSIONS: [&str; 6] = ["sok", "xsb", "txt", "json", "jsonl", "csv"];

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
    read_levels_from(Path::new(""), name)
}

/// Like [`read_levels`], but a relative path is looked for in `base` first. The levels' names do not show `base`.
pub(crate) fn read_levels_from(base: &Path, name: &str) -> Result<Vec<Result<Level>>> {
    let is_there = |path: &Path| base.join(path).exists();
    let base = if matches!(split(base, name).0, Source::Path(path) if is_there(path)) { base } else { Path::new("") };
    let read_file = |path: &Path| {
        let found = base.join(path);
        read_stream(&path.display().to_string(), File::open(&found).map_err(Error::reading(&found))?)
    };
    let (source, numbers) = split(base, name);
    let levels = match source {
        Source::BuiltIn => sok::read(XSOKOBAN_TEXT, &|number| format!("{XSOKOBAN}/{number}")),
        Source::Input => read_stream("stdin", std::io::stdin())?,
        Source::Path(folder) if base.join(folder).is_dir() => {
            let files = level_files(base, folder)?;
            if files.is_empty() {
                return Err(Error::input(format!("{name}: the folder holds no .{} file", EXTENSIONS.join(", ."))));
            }
            files.iter().flat_map(|file| read_file(file).unwrap_or_else(|error| vec![Err(error)])).collect()
        }
        Source::Path(file) => read_file(file)?,
    };
    let Some(numbers) = numbers else { return Ok(levels) };
    let ranges = numbers.split(',').map(|range| parse_range(range, levels.len()).map_err(|error| error.at(name)));
    let ranges: Vec<RangeInclusive<usize>> = ranges.collect::<Result<_>>()?;
    Ok(ranges.into_iter().flatten().map(|number| levels[number - 1].clone()).collect())
}

/// Reads the levels in a file's contents: XSB or .sok text, or records as JSON Lines or CSV. They are named `name:1`,
/// `name:2` and so on. A level that cannot be read is an error in its place in the list.
///
/// # Errors
///
/// If there is no level at all.
pub fn parse_levels(name: &str, contents: &[u8]) -> Result<Vec<Result<Level>>> {
    let (text, name_of) = (text::decode(contents), |number| format!("{name}:{number}"));
    let levels = records::read(&text, &name_of).unwrap_or_else(|| sok::read(&text, &name_of));
    if levels.is_empty() {
        return Err(Error::input(format!("{name}: there is no level in it")));
    }
    Ok(levels)
}

/// The files that [`read_levels`] reads for `name`.
pub(crate) fn files_of(name: &str) -> Vec<PathBuf> {
    match split(Path::new(""), name).0 {
        Source::Path(folder) if folder.is_dir() => level_files(Path::new(""), folder).unwrap_or_default(),
        Source::Path(file) => vec![file.to_owned()],
        Source::BuiltIn | Source::Input => Vec::new(),
    }
}

enum Source<'a> {
    BuiltIn,
    Input,
    Path(&'a Path),
}

/// Parts a name into a source and its level numbers. A path that exists is taken whole, colons and all.
fn split<'a>(base: &Path, name: &'a str) -> (Source<'a>, Option<&'a str>) {
    let is_numbers = |text: &str| text.chars().all(|sign| sign.is_ascii_digit() || ",- ".contains(sign));
    let (set, numbers) = name.split_once(['/', ':']).map_or((name, None), |(set, numbers)| (set, Some(numbers)));
    if set.eq_ignore_ascii_case(XSOKOBAN) && (numbers.is_none_or(is_numbers) || !base.join(set).exists()) {
        return (Source::BuiltIn, numbers);
    }
    let numbered = name.rsplit_once(':').filter(|&(_, numbers)| is_numbers(numbers) && !base.join(name).exists());
    let (path, numbers) = numbered.map_or((name, None), |(path, numbers)| (path, Some(numbers)));
    (if path == "-" { Source::Input } else { Source::Path(Path::new(path)) }, numbers)
}

fn parse_range(text: &str, count: usize) -> Result<RangeInclusive<usize>> {
    let number = |end: &str| match end.trim().parse() {
        Ok(0) => Err(Error::input("levels count from 1")),
        Ok(number) if number > count => Err(Error::input(format!("there is no level {number}; the last is {count}"))),
        Ok(number) => Ok(number),
        Err(_) => Err(Error::input(format!("{text:?} is not a level number or a range such as 1-10"))),
    };
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = number(first)?..=number(last)?;
    if range.is_empty() { Err(Error::input(format!("the range {text} runs backwards"))) } else { Ok(range) }
}

/// The level files in `folder`, which lies in `base`.
fn level_files(base: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let found = base.join(folder);
    let paths = found.read_dir().and_then(|entries| entries.map(|entry| Ok(folder.join(entry?.file_name()))).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(Error::reading(&found))?;
    paths.retain(|path| is_level_file(&base.join(path)));
    // A batch's folder holds its levels in several formats, and files that are about them.
    if found.join("batch.json").exists() && found.join("records.jsonl").exists() {
        paths.retain(|path| path.ends_with("records.jsonl"));
    }
    paths.sort();
    Ok(paths)
}

/// Whether a file in a folder is one to read.
pub(crate) fn is_level_file(path: &Path) -> bool {
    let is_known = |ending: &std::ffi::OsStr| EXTENSIONS.iter().any(|known| ending.eq_ignore_ascii_case(known));
    path.is_file() && path.extension().is_some_and(is_known)
}

fn read_stream(name: &str, stream: impl Read) -> Result<Vec<Result<Level>>> {
    parse_levels(name, &read_contents(name, stream)?)
}

/// All of a file, unless it is over the limit.
pub(crate) fn read_contents(name: &str, stream: impl Read) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    let read = stream.take(MAX_FILE_BYTES + 1).read_to_end(&mut contents);
    if read.map_err(Error::reading(Path::new(name)))? as u64 > MAX_FILE_BYTES {
        return Err(Error::input(format!("{name}: it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(contents)
}
