//! Finding other programs.

/// Whether there is a file for `program`, at its path or in a folder of `PATH`.
pub(crate) fn is_installed(program: &str) -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut paths = std::env::split_paths(&folders).map(|folder| folder.join(program)).chain([program.into()]);
    paths.any(|path| path.is_file() || (cfg!(windows) && path.with_extension("exe").is_file()))
}
