//! Files that take their place only when they are complete.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::{Error, Result};

/// A temporary file is named like its target, followed by a dot, random letters and this.
const TEMPORARY_SUFFIX: &str = ".part";

/// A file that is written under a temporary name beside its target. If it is dropped unfinished, the temporary file is
/// removed and the target stays as it was.
pub(crate) struct AtomicFile {
    file: BufWriter<NamedTempFile>,
    target: PathBuf,
}

impl AtomicFile {
    /// Begins a file that is to replace `path`, with the same permissions. Missing folders are made.
    pub fn new(path: &Path) -> io::Result<Self> {
        let target = prepare_target(path)?;
        // `make_in` gives the file the usual permissions, where `tempfile_in` would let only its owner read it.
        let file = tempfile::Builder::new()
            .prefix(&temporary_prefix(&target))
            .suffix(TEMPORARY_SUFFIX)
            .make_in(folder_of(&target), |path| File::create_new(path))?;
        copy_permissions(&target, file.as_file())?;
        Ok(Self { file: BufWriter::new(file), target })
    }

    /// Replaces `path` with a file of these contents.
    pub fn write_whole(path: &Path, contents: &[u8]) -> Result<()> {
        let mut file = Self::new(path).map_err(Error::writing(path))?;
        file.write_all(contents).map_err(Error::writing(path))?;
        file.finish().map_err(Error::writing(path))
    }

    /// Replaces the target.
    pub fn finish(self) -> io::Result<()> {
        let (file, target) = self.synced()?;
        file.persist(&target)?;
        sync_name(&target);
        Ok(())
    }

    /// Makes the target unless it exists. Of several processes that try at once, one makes it, and none fails.
    pub fn finish_if_first(self) -> io::Result<()> {
        let (file, target) = self.synced()?;
        match file.persist_noclobber(&target) {
            Err(failed) if failed.error.kind() != io::ErrorKind::AlreadyExists => return Err(failed.error),
            _ => sync_name(&target),
        }
        Ok(())
    }

    /// The contents reach the disk before the name does, so that a power cut cannot leave the target half written.
    fn synced(self) -> io::Result<(NamedTempFile, PathBuf)> {
        let file = self.file.into_inner()?;
        file.as_file().sync_all()?;
        Ok((file, self.target))
    }

    /// Removes the temporary files of `path` that a killed process left. No other process may be writing `path`.
    pub fn remove_stale(path: &Path) {
        let Ok(entries) = folder_of(path).read_dir() else { return };
        let prefix = temporary_prefix(path);
        let is_temporary = |name: &str| name.starts_with(&prefix) && name.ends_with(TEMPORARY_SUFFIX);
        for entry in entries.flatten() {
            if entry.file_name().to_str().is_some_and(is_temporary) {
                // A file that cannot be removed only takes up room.
                let _ = std::fs::remove_file(entry.path());
            }
        }
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// The file that writing to `path` replaces, which for a link is the one that it points to. Missing folders are made.
pub(crate) fn prepare_target(path: &Path) -> io::Result<PathBuf> {
    let target =
        if path.is_symlink() { path.canonicalize().unwrap_or_else(|_| path.to_owned()) } else { path.to_owned() };
    std::fs::create_dir_all(folder_of(&target))?;
    Ok(target)
}

/// Gives `file` the permissions of `target`, if that exists.
pub(crate) fn copy_permissions(target: &Path, file: &File) -> io::Result<()> {
    target.metadata().map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))
}

/// Makes the name of a new file outlast a power cut, on the systems where a folder can be synced.
pub(crate) fn sync_name(path: &Path) {
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}

/// Whether both paths exist, and writing one would replace the other.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_prefix(target: &Path) -> String {
    format!("{}.", target.file_name().unwrap_or_default().to_string_lossy())
}
