//! What a name such as `xsokoban/1-10` or `pack.sok:3` stands for.

use std::io::Read;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};

use super::folder::{batch_marked_by, files_in};
use super::journal::marker_file;
use super::options::ReadOptions;
use super::parse::{Loader, Take, parse_text};
use super::quota::Quota;
use super::reading::Reading;
use super::stream::{File, LOT};
use crate::base::{Error, Result};
use crate::board::Level;
use crate::system::is_same_file;

/// The name of the built-in set.
pub(crate) const XSOKOBAN: &str = "xsokoban";
const XSOKOBAN_TEXT: &str = include_str!("../../mazes/xsokoban.sok");

const NO_LEVEL: &str = "there is no level in it";
const NOT_MERGED: &str = "the batch has no records yet; run it again, or if it has shards, merge them";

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
        let levels = Loader::new(*self, parse_text).parse(name, contents)?;
        if levels.is_empty() { Err(Error::input(NO_LEVEL).at(name)) } else { Ok(levels) }
    }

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
    /// The levels in the contents of the file `name`, which may be none.
    pub fn parse(&mut self, name: &str, mut contents: &[u8]) -> Result<Vec<Result<T>>> {
        let file = File { name, is_found: false, nesting: 0 };
        collect(|take| self.stream_file(file, &mut contents, &mut Quota::default(), take))
    }

    /// Like [`read_levels`], but a relative path is looked for in `base` first. The levels' names do not show `base`.
    pub fn read_named(&mut self, base: &Path, name: &str) -> Result<Vec<Result<T>>> {
        let is_in_base = matches!(Selection::parse(base, name).source, Source::Path(path) if base.join(path).exists());
        collect(|take| self.stream_named_in(if is_in_base { base } else { Path::new("") }, name, take))
    }

    /// Settles now which files `name` stands for if it is a folder, so that files written meanwhile are not read.
    pub fn list_ahead(&mut self, name: &str) {
        if let Source::Path(folder) = Selection::parse(Path::new(""), name).source
            && folder.is_dir()
        {
            self.listings.insert(folder.to_owned(), files_in(folder));
        }
    }

    /// Hands the levels that `name` stands for to `take` in small lots, as they are read.
    pub fn stream_named(&mut self, name: &str, take: Take<'_, T>) -> Result<ControlFlow<()>> {
        self.stream_named_in(Path::new(""), name, take)
    }

    fn stream_named_in(&mut self, base: &Path, name: &str, take: Take<'_, T>) -> Result<ControlFlow<()>> {
        let Selection { source, numbers } = Selection::parse(base, name);
        let Some(numbers) = numbers else { return self.stream_source(base, source, take) };
        // Whether there are so many levels is known only at the end. Until then those that are named are kept, unless they
        // are many and in the order of the file.
        let wanted = parse_ranges(numbers, usize::MAX).unwrap_or_default();
        let is_in_order = wanted.is_sorted_by(|one, next| one.end() < next.start());
        let mut kept = Vec::new();
        let mut count = 0;
        let flow = self.stream_source(base, source, &mut |levels| {
            for level in levels {
                count += 1;
                kept.extend(wanted.iter().any(|range| range.contains(&count)).then_some((count, level)));
            }
            if is_in_order && kept.len() >= LOT {
                take(kept.drain(..).map(|(_, level)| level).collect())?;
            }
            ControlFlow::Continue(())
        })?;
        if flow.is_break() {
            return Ok(flow);
        }
        let numbers = parse_ranges(numbers, count).map_err(|error| error.at(name))?.into_iter().flatten();
        let places = numbers.filter_map(|number| kept.binary_search_by_key(&number, |&(number, _)| number).ok());
        Ok(self.hand_on(places.map(|at| kept[at].1.clone()).collect(), take))
    }

    /// Whether a file that was found in a folder belongs to a batch that has no levels to give.
    fn passes_over(&mut self, base: &Path, file: &Path) -> bool {
        let is_own = |own: &PathBuf| file.ancestors().skip(1).any(|folder| is_same_file(&base.join(folder), own));
        if self.own_batch.as_ref().is_some_and(is_own) {
            return true;
        }
        batch_marked_by(file)
            .inspect(|batch| self.warnings.push(format!("{}: {NOT_MERGED}", batch.display())))
            .is_some()
    }

    fn stream_source(&mut self, base: &Path, source: Source<'_>, take: Take<'_, T>) -> Result<ControlFlow<()>> {
        let before = self.count;
        let (name, fault, flow) = match source {
            Source::BuiltIn => {
                let quota = &mut Quota::default();
                let levels =
                    (self.parser)(XSOKOBAN_TEXT, &mut Reading::new(XSOKOBAN, '/', ReadOptions::default(), quota))?;
                return Ok(self.hand_on(levels, take));
            }
            Source::Path(folder) if base.join(folder).is_dir() => {
                let files = self.listings.get(folder).cloned().unwrap_or_else(|| files_in(&base.join(folder)));
                let flow = files.into_iter().try_for_each(|found| match found {
                    Ok(path) => {
                        let path = folder.join(path);
                        if self.passes_over(base, &path) {
                            return ControlFlow::Continue(());
                        }
                        let file = File { name: &path.display().to_string(), is_found: true, nesting: 0 };
                        self.stream_found_file(file, open(&base.join(&path)), &mut Quota::default(), take)
                    }
                    Err(error) => self.hand_on(vec![Err(error)], take),
                });
                let is_batch = marker_file(&base.join(folder)).exists();
                (
                    folder.display().to_string(),
                    if is_batch { NOT_MERGED } else { "the folder holds no file with a level" },
                    flow,
                )
            }
            Source::Path(_) | Source::StandardInput => {
                let (name, mut bytes): (String, Box<dyn Read>) = match source {
                    Source::Path(path) => (path.display().to_string(), Box::new(open(&base.join(path))?)),
                    _ => ("stdin".to_owned(), Box::new(std::io::stdin())),
                };
                let file = File { name: &name, is_found: self.allows_empty, nesting: 0 };
                let flow = self.stream_file(file, &mut bytes, &mut Quota::default(), take)?;
                (name, NO_LEVEL, flow)
            }
        };
        if self.count == before {
            let error = Error::input(fault).at(name);
            if !self.allows_empty {
                return Err(error);
            }
            self.warnings.push(error.to_string());
        }
        Ok(flow)
    }
}

/// All levels that `stream` hands on.
fn collect<T>(stream: impl FnOnce(Take<'_, T>) -> Result<ControlFlow<()>>) -> Result<Vec<Result<T>>> {
    let mut all = Vec::new();
    let _ = stream(&mut |levels| {
        all.extend(levels);
        ControlFlow::Continue(())
    })?;
    Ok(all)
}

fn open(path: &Path) -> Result<std::fs::File> {
    std::fs::File::open(path).map_err(Error::reading(path))
}

/// The files that [`read_levels`] reads for `name`.
pub(crate) fn files_of(name: &str) -> Vec<PathBuf> {
    match Selection::parse(Path::new(""), name).source {
        Source::Path(folder) if folder.is_dir() => {
            files_in(folder).into_iter().flatten().map(|file| folder.join(file)).collect()
        }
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
