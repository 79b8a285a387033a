//! What a name such as `xsokoban/1-10` or `pack.sok:3` stands for.

use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::quota::{MAX_BYTES, MAX_LINES, over};
use super::{Namer, records, slc, sok, text};
use crate::board::Level;
use crate::error::{Error, Result};

/// The name of the built-in set.
pub(crate) const XSOKOBAN: &str = "xsokoban";
const XSOKOBAN_TEXT: &str = include_str!("../../mazes/xsokoban.sok");

/// The files by which a batch's folder is known.
pub(crate) const BATCH_ABOUT: &str = "batch.json";
pub(crate) const BATCH_RECORDS: &str = "records.jsonl";

/// The endings of the files that are read from a folder.
const EXTENSIONS: [&str; 8] = ["sok", "xsb", "txt", "slc", "xml", "json", "jsonl", "csv"];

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
    read_named(Path::new(""), name, &parse_text)
}

/// Makes a list of levels, in some form, from the text of a file.
type Parser<'a, T> = &'a dyn Fn(&str, Namer<'_>) -> Result<Vec<Result<T>>>;

/// Like [`read_levels`], but a relative path is looked for in `base` first. The levels' names do not show `base`.
pub(crate) fn read_named<T: Clone>(base: &Path, name: &str, parse: Parser<'_, T>) -> Result<Vec<Result<T>>> {
    let is_there = |path: &Path| base.join(path).exists();
    let base = if matches!(split(base, name).0, Source::Path(path) if is_there(path)) { base } else { Path::new("") };
    let read_file = |path: &Path| {
        let found = base.join(path);
        let (name, file) = (path.display().to_string(), File::open(&found).map_err(Error::reading(&found))?);
        check_size(&name, file.metadata().map_or(0, |about| about.len()))?;
        parse_with(&name, &read_contents(&name, file)?, parse)
    };
    let (source, numbers) = split(base, name);
    let levels = match source {
        Source::BuiltIn => parse(XSOKOBAN_TEXT, &|number| format!("{XSOKOBAN}/{number}"))?,
        Source::Input => parse_with("stdin", &read_contents("stdin", std::io::stdin())?, parse)?,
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

/// Reads the levels in a file's contents: XSB or .sok text, SLC, or records as JSON Lines or CSV. They are named `name:1`,
/// `name:2` and so on. A level that cannot be read is an error in its place in the list.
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
    parse_with(name, contents, &parse_text)
}

fn parse_with<T>(name: &str, contents: &[u8], parse: Parser<'_, T>) -> Result<Vec<Result<T>>> {
    check_size(name, contents.len() as u64)?;
    match parse(&text::decode(contents), &|number| format!("{name}:{number}")) {
        Ok(levels) if levels.is_empty() => Err(Error::input("there is no level in it")),
        levels => levels,
    }
    .map_err(|error| error.at(name))
}

/// The levels in a text of any format.
pub(crate) fn parse_text(text: &str, name_of: Namer<'_>) -> Result<Vec<Result<Level>>> {
    if text.len() > MAX_LINES && text.bytes().filter(|&byte| byte == b'\n').count() > MAX_LINES {
        return Err(over(MAX_LINES, "lines"));
    }
    slc::read(text, name_of).or_else(|| records::read(text, name_of)).unwrap_or_else(|| sok::read(text, name_of))
}

/// The files that [`read_levels`] reads for `name`.
pub(crate) fn files_of(name: &str) -> Vec<PathBuf> {
    match split(Path::new(""), name).0 {
        Source::Path(folder) if folder.is_dir() => level_files(Path::new(""), folder).unwrap_or_default(),
        Source::Path(file) => vec![file.to_owned()],
        // Where this name exists, it is a link to the file that was redirected.
        Source::Input => vec!["/dev/stdin".into()],
        Source::BuiltIn => Vec::new(),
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
    if found.join(BATCH_ABOUT).exists() && found.join(BATCH_RECORDS).exists() {
        paths.retain(|path| path.ends_with(BATCH_RECORDS));
    }
    paths.sort();
    Ok(paths)
}

/// Whether a file in a folder is one to read.
pub(crate) fn is_level_file(path: &Path) -> bool {
    let is_known = |ending: &std::ffi::OsStr| EXTENSIONS.iter().any(|known| ending.eq_ignore_ascii_case(known));
    path.is_file() && path.extension().is_some_and(is_known)
}

fn check_size(name: &str, bytes: u64) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(Error::input(format!("{name}: it is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

/// All of a file, unless it is over the limit.
pub(crate) fn read_contents(name: &str, stream: impl Read) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut contents).map_err(Error::reading(Path::new(name)))?;
    check_size(name, contents.len() as u64).map(|()| contents)
}
