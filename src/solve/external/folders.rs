//! The temporary folders of one run of an outside program.
//!
//! The program does not run in the user's folder, where it might leave files. It runs in a folder that mirrors the
//! user's with links and copies, so relative paths still work.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

/// The most entries of one folder that get a link although the command does not name them.
const MAX_UNNAMED_LINKS: usize = 1000;

/// The most files of one folder that are copied, and the largest that is.
const MAX_COPIES: usize = 100;
const MAX_COPIED_BYTES: u64 = 1 << 18;

pub(super) struct Folders {
    root: TempDir,
    /// The folder that `{dir}` stands for.
    pub scratch: PathBuf,
    /// The program's current folder.
    pub working: PathBuf,
}

impl Folders {
    pub fn new(arguments: &[String]) -> io::Result<Self> {
        let root = tempfile::Builder::new().prefix("sokobeta-").tempdir()?;
        let scratch = root.path().join("scratch");
        let mut working = root.path().join("working");
        std::fs::create_dir(&scratch)?;
        std::fs::create_dir(&working)?;

        let command = arguments.join(" ");
        let current = std::env::current_dir().unwrap_or_default();
        // A path that climbs out of the current folder needs the folders above it too.
        let search_path = std::env::var("PATH").unwrap_or_default();
        let height = (command.matches("..").count() + search_path.matches("..").count()).max(1);
        let folders: Vec<&Path> = current.ancestors().take(1 + height).collect();
        for (height, folder) in folders.iter().enumerate().rev() {
            let below =
                height.checked_sub(1).and_then(|height| folders[height].file_name()).map(|name| working.join(name));
            below.iter().try_for_each(std::fs::create_dir)?;
            link_entries(folder, &working, &command);
            working = below.unwrap_or(working);
        }
        Ok(Self { root, scratch, working })
    }

    /// The folder that holds the others.
    pub fn root(&self) -> &Path {
        self.root.path()
    }
}

/// Gives `mirror` a link to each entry of `folder`. Solvers write files under fixed names, so those that the `command` does not
/// name are kept out of their reach: a small one is copied, and a .sok file left out.
fn link_entries(folder: &Path, mirror: &Path, command: &str) {
    let mut unnamed = 0;
    let mut copies = 0;
    for entry in folder.read_dir().into_iter().flatten().flatten().filter(|_| cfg!(unix)) {
        let (name, path) = (entry.file_name(), entry.path());
        if !command.contains(&*name.to_string_lossy()) {
            unnamed += 1;
            if unnamed > MAX_UNNAMED_LINKS || path.extension().is_some_and(|extension| extension == "sok") {
                continue;
            }
            if copies < MAX_COPIES && entry.metadata().is_ok_and(|file| is_small_data(&file)) {
                copies += 1;
                let _ = std::fs::copy(&path, mirror.join(&name));
            }
        }
        // This fails if there is a copy, and for the next folder down.
        #[cfg(unix)]
        let _ = std::os::unix::fs::symlink(path, mirror.join(name));
    }
}

/// A program is not copied, since it may look for its files beside itself.
fn is_small_data(file: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(file) & 0o111 != 0 {
        return false;
    }
    file.is_file() && file.len() <= MAX_COPIED_BYTES
}
