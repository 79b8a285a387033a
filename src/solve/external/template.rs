//! The command line of an external solver.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::time::Duration;

use crate::base::{Error, Result, serde_as_text};

/// More folders than any current folder lies below the root.
const MAX_DEPTH: usize = 32;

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
        which::which(self.program()).is_ok()
    }

    pub(super) fn arguments(&self) -> &[String] {
        &self.arguments
    }

    /// Whether the program is told how much time it has.
    pub(super) fn names_time(&self) -> bool {
        self.text.contains("{seconds}")
    }

    /// The command with its placeholders filled in.
    pub(super) fn command(&self, level: &Path, folder: &Path, time: Duration) -> Command {
        let seconds = time.as_secs_f64().ceil().max(1.0).to_string();
        // The program runs in another folder. Windows has no links that would lead it back to this one.
        let is_path = |word: &str| word.contains(std::path::is_separator) || cfg!(windows) && Path::new(word).exists();
        let absolute = |word: &str| std::path::absolute(word).unwrap_or_else(|_| word.into());
        let program = self.program();
        let mut command = Command::new(if is_path(program) { absolute(program) } else { program.into() });
        for argument in &self.arguments[1..] {
            if cfg!(windows) && Path::new(argument).exists() {
                command.arg(absolute(argument));
                continue;
            }
            // A container's mount or a URL has a colon, and needs an absolute path.
            let spell =
                |path: &Path| if argument.contains(':') { path.to_owned() } else { without_leading_slash(path) };
            let filled = argument
                .replace("{level}", &spell(level).to_string_lossy())
                .replace("{dir}", &spell(folder).to_string_lossy())
                .replace("{seconds}", &seconds);
            command.arg(filled);
        }
        command
    }
}

/// An absolute path as one that climbs to the root first, since programs such as YASS take a leading `/` for an option. The
/// root is its own parent, so this path also holds for a script that changes its current folder.
fn without_leading_slash(path: &Path) -> PathBuf {
    path.strip_prefix("/").map_or_else(|_| path.to_owned(), |rest| Path::new(&"../".repeat(MAX_DEPTH)).join(rest))
}

/// Splits a command as a shell does, but keeps the backslashes of Windows paths. On Windows those are all of them, and
/// elsewhere the ones before a letter or a digit, which have nothing to escape.
fn split(text: &str, is_windows: bool) -> Result<Vec<String>, shell_words::ParseError> {
    // No argument can hold a NUL, so it is free to stand in.
    let mut marked = String::new();
    let mut signs = text.chars().peekable();
    while let Some(sign) = signs.next() {
        match sign {
            '\\' if is_windows || signs.peek().is_some_and(|next| next.is_alphanumeric()) => marked.push('\0'),
            '\\' => marked.extend([Some(sign), signs.next()].into_iter().flatten()),
            _ => marked.push(sign),
        }
    }
    Ok(shell_words::split(&marked)?.iter().map(|word| word.replace('\0', "\\")).collect())
}

impl FromStr for Template {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let arguments =
            split(text, cfg!(windows)).map_err(|error| Error::input(format!("the solver's command has a {error}")))?;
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

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn the_backslashes_of_windows_paths_stay() {
        let on_windows = split(r#"\\host\bin\s.exe "C:\My Files\" {dir}\.out"#, true).unwrap();
        assert_eq!(on_windows, [r"\\host\bin\s.exe", r"C:\My Files\", r"{dir}\.out"]);
        let elsewhere = split(r#"wine C:\bin\s.exe my\ file \"a\\b 'x\\y\n'"#, false).unwrap();
        assert_eq!(elsewhere, ["wine", r"C:\bin\s.exe", "my file", r#""a\b"#, r"x\\y\n"]);
    }
}
