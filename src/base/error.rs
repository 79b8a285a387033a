//! The library's one error type.

use std::fmt;
use std::path::Path;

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

/// An error whose message is one line that names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// Whether the call might succeed with more memory. This holds for every error of the kind `Memory`, and for others
    /// if a search ran out of memory before it had a result.
    pub(crate) needs_more_memory: bool,
}

/// The result of a call into this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), needs_more_memory: kind == ErrorKind::Memory }
    }

    /// A mistake in a level, a name or a setting.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// A failed read or write. `action` says what was tried, as in `cannot lock FILE`.
    pub(crate) fn io(action: impl fmt::Display, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("{action}: {cause}"))
    }

    /// A function for `map_err` that words a failed read of `path`.
    pub(crate) fn reading(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::io(format_args!("cannot read {}", path.display()), &cause)
    }

    /// A function for `map_err` that words a failed write to `path`.
    pub(crate) fn writing(path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::io(format_args!("cannot write {}", path.display()), &cause)
    }

    /// Puts the place where the error arose, such as a file or a level, before the message.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
