//! The levels that earlier commands made, which `--skip` leaves out.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use super::entry::State;
use super::folder::Folder;
use super::index::Index;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{ReadOptions, has_level_extension};
use crate::generate::LevelSet;

/// The levels in `paths`. Each is a file of levels or records, a batch's folder, or a folder that holds any of these at
/// any depth. The batch in `own_folder` is left out.
pub(crate) fn earlier_levels(paths: &[PathBuf], own_folder: Option<&Path>, options: ReadOptions) -> Result<LevelSet> {
    // Links may lead to one place twice, or in a circle.
    let mut visited = HashSet::new();
    if let Some(Ok(own_folder)) = own_folder.map(Path::canonicalize) {
        visited.insert(own_folder);
    }
    let mut known = LevelSet::default();
    let mut pending = paths.to_vec();
    while let Some(path) = pending.pop() {
        // Before the first of a series of batches, the folder that is to hold them all does not exist yet.
        if !path.exists() && own_folder.is_some_and(|own_folder| is_within(own_folder, &path)) {
            continue;
        }
        // A name such as `pack.sok:1-10` is no path, and is left to the reader.
        if path.canonicalize().is_ok_and(|path| !visited.insert(path)) {
            continue;
        }
        if Folder::is_at(&path) {
            add_batch(&path, &mut known)?;
        } else if path.is_dir() {
            pending.extend(folders_and_level_files(&path).map_err(Error::reading(&path))?);
        } else {
            match options.read_levels(&path.to_string_lossy()) {
                Ok(levels) => known.extend(levels.iter().flatten().map(|level| &level.board)),
                // A file that was only found in a folder may be some other text or table.
                Err(error) if error.kind() == ErrorKind::Input && !paths.contains(&path) => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(known)
}

/// Adds the levels in a batch's journals. If the batch was killed or never merged, its other files lack some.
fn add_batch(folder: &Path, known: &mut LevelSet) -> Result<()> {
    Index::read_with(folder, &mut |entry| {
        if entry.state != State::Cut {
            let boards = entry.records.iter().filter_map(|record| record.board.parse().ok());
            known.extend(&boards.collect::<Vec<_>>());
        }
    })?;
    Ok(())
}

fn folders_and_level_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for item in folder.read_dir()? {
        let path = item?.path();
        if path.is_dir() || path.is_file() && has_level_extension(&path) {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// Whether `path` is `folder` or lies in it. Neither has to exist.
fn is_within(path: &Path, folder: &Path) -> bool {
    match (std::path::absolute(path), std::path::absolute(folder)) {
        (Ok(path), Ok(folder)) => path.starts_with(folder),
        _ => false,
    }
}
