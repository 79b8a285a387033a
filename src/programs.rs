//! Finding programs.

use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

/// Whether there is a file for `program`, at its path or in a folder of `PATH`.
pub(crate) fn is_installed(program: &str) -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut paths = std::env::split_paths(&folders).map(|folder| folder.join(program)).chain([program.into()]);
    paths.any(|path| path.is_file() || (cfg!(windows) && path.with_extension("exe").is_file()))
}

/// The script that started this program, if it runs within Python.
pub(crate) static LAUNCHER: OnceLock<PathBuf> = OnceLock::new();

/// The file that starts this program.
pub(crate) fn own_program() -> io::Result<PathBuf> {
    LAUNCHER.get().map_or_else(std::env::current_exe, std::path::absolute)
}
