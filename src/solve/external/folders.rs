//! The temporary folders of one run of an outside program.
//!
//! The program does not run in the user's folder, where it might leave files. It runs in a folder of links to what the
//! user's holds, so relative paths still lead there.

use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

/// The most entries of one folder that get a link although the command does not name them.
const MAX_UNNAMED_LINKS: usize = 1000;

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
        let folders: Vec<&Path> = current.ancestors().take(1 + command.matches("..").count()).collect();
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

/// Gives `copy` a link to each entry of `folder`. Solvers save their answers under fixed names, so a .sok file that the
/// `command` does not name is kept out of their reach.
fn link_entries(folder: &Path, copy: &Path, command: &str) {
    let mut unnamed = 0;
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        if !command.contains(&*name.to_string_lossy()) {
            unnamed += 1;
            if unnamed > MAX_UNNAMED_LINKS || Path::new(&name).extension().is_some_and(|extension| extension == "sok") {
                continue;
            }
        }
        // The one name that is taken already is that of the next folder down.
        #[cfg(unix)]
        let _ = std::os::unix::fs::symlink(entry.path(), copy.join(name));
        #[cfg(not(unix))]
        let _ = copy;
    }
}
