//! The command line of an external solver.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::macros::serde_as_text;

/// The command line of an external solver.
///
/// It is split into arguments at spaces, with quotes as in a shell, but no shell runs it. In each argument `{level}`
/// becomes the path of a .sok file, `{dir}` a scratch folder, and `{seconds}` the time allowed, rounded up. The answer is
/// LURD in the program's output, or in a .sok file that it leaves in the folder.
///
/// Serde stores a template as its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    text: String,
    /// The program, and then at least one argument.
    arguments: Vec<String>,
}

impl Template {
    pub(crate) fn program(&self) -> &str {
        &self.arguments[0]
    }

    /// Whether there is a file for the program, at its path or in a folder of `PATH`.
    pub(crate) fn is_installed(&self) -> bool {
        let program = Path::new(self.program());
        let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
        let mut paths = folders.iter().map(|folder| folder.join(program)).chain([program.to_owned()]);
        paths.any(|path| path.is_file() || (cfg!(windows) && path.with_extension("exe").is_file()))
    }

    /// The command with its placeholders filled in.
    pub(super) fn command(&self, level: &Path, folder: &Path, time: Duration) -> Command {
        let seconds = time.as_secs_f64().ceil().to_string();
        let mut command = Command::new(self.program());
        for argument in &self.arguments[1..] {
            let filled = argument
                .replace("{level}", &level.to_string_lossy())
                .replace("{dir}", &folder.to_string_lossy())
                .replace("{seconds}", &seconds);
            command.arg(filled);
        }
        command
    }
}

impl FromStr for Template {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let arguments =
            shell_words::split(text).map_err(|error| Error::input(format!("the solver's command has a {error}")))?;
        if !arguments.iter().skip(1).any(|argument| argument.contains("{level}") || argument.contains("{dir}")) {
            return Err(Error::input("the solver's command needs a program and {level}, as in \"cmd:solver {level}\""));
        }
        Ok(Self { text: text.to_owned(), arguments })
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

serde_as_text!(Template);
