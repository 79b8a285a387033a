//! The library's one error type.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A level, a name or a setting is not valid.
    Input,
    /// A file could not be read or written.
    Io,
    /// The work cannot fit in the memory allowed.
    Memory,
    /// The budget ended before there was any result.
    Budget,
    /// The work was cancelled before there was any result.
    Interrupted,
    /// A solution does not solve its level.
    WrongSolution,
    /// The solver to generate against never worked, as when an outside program cannot be run.
    Solver,
}

/// The option that may get round an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    Legend,
    Enclose,
    Memory,
}

impl Remedy {
    /// The advice, with `mark` before the option's name.
    fn advice(self, mark: &str) -> String {
        match self {
            Self::Legend => format!("if it is no mistake, name the signs with {mark}legend"),
            Self::Enclose => format!("{mark}enclose puts a wall around the board"),
            Self::Memory => format!("raise {mark}memory"),
        }
    }
}

/// The failure of a read or a write. Two are equal if they are of one kind.
#[derive(Clone, Debug)]
struct IoSource(Arc<AssertUnwindSafe<io::Error>>);

impl PartialEq for IoSource {
    fn eq(&self, other: &Self) -> bool {
        self.0.kind() == other.0.kind()
    }
}

impl Eq for IoSource {}

/// An error that is shown as one line: its place, its cause, and what may help.
///
/// ```
/// let error = sokobeta::parse_levels("pack", b"One\n#####\n#@$?#\n#####")?.remove(0).unwrap_err();
/// assert_eq!((error.place(), error.line()), (Some("pack:1 (line 3)"), Some(3)));
/// assert_eq!(error.message(), "the board holds the unknown sign '?'");
///
/// let error = sokobeta::read_levels("no such file").unwrap_err();
/// let source = std::error::Error::source(&error).and_then(|source| source.downcast_ref::<std::io::Error>());
/// assert_eq!(source.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Box<str>,
    place: Option<Box<str>>,
    line: Option<usize>,
    remedy: Option<Remedy>,
    source: Option<IoSource>,
    /// Whether the call might succeed with more memory. This holds for every error of the kind `Memory`, and for others
    /// if a search ran out of memory before it had a result.
    pub(crate) needs_more_memory: bool,
}

/// The result of a call into this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (message, needs_more_memory) = (message.into().into(), kind == ErrorKind::Memory);
        Self { kind, message, place: None, line: None, remedy: None, source: None, needs_more_memory }
    }

    /// A mistake in a level, a name or a setting.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// A failed read or write. `action` says what was tried, as in `cannot lock FILE`.
    pub(crate) fn io(action: impl fmt::Display, cause: &io::Error) -> Self {
        let copy = cause
            .raw_os_error()
            .map_or_else(|| io::Error::new(cause.kind(), cause.to_string()), io::Error::from_raw_os_error);
        let source = Some(IoSource(Arc::new(AssertUnwindSafe(copy))));
        Self { source, ..Self::new(ErrorKind::Io, format!("{action}: {cause}")) }
    }

    /// A function for `map_err` that words a failed read of `path`.
    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::io(format_args!("cannot read {}", path.display()), &cause)
    }

    /// A function for `map_err` that words a failed write to `path`.
    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::io(format_args!("cannot write {}", path.display()), &cause)
    }

    /// Puts the place where the error arose, such as a file or a level, before the message.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        let place = self.place.as_ref().map_or_else(|| place.to_string(), |inner| format!("{place}: {inner}"));
        Self { place: Some(place.into()), ..self }
    }

    /// Like [`at`](Self::at), for a `line` of the file that `name` is or stands in.
    pub(crate) fn at_line(self, name: impl fmt::Display, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self.at(format_args!("{name} (line {line})")) }
    }

    pub(crate) fn with_remedy(self, remedy: impl Into<Option<Remedy>>) -> Self {
        Self { remedy: remedy.into(), ..self }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the place and without any advice.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file, the level or the job in which the error arose.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// The line of the file at fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The whole line, with `mark` before the name of an option, such as `--` for a flag.
    pub(crate) fn worded(&self, mark: &str) -> String {
        let place = self.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
        let advice = self.remedy.map(|remedy| format!("; {}", remedy.advice(mark))).unwrap_or_default();
        place + &self.message + &advice
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded("the option "))
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|IoSource(source)| &source.0 as _)
    }
}
