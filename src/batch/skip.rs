//! The levels that earlier batches made.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{Folder, Index, State};
use crate::board::Fingerprint;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{is_level_file, read_levels};

pub(crate) type Known = HashSet<Fingerprint>;

/// The levels in `paths`, each of which is a file of levels or records, a batch's folder, or a folder that holds such
/// at any depth. The batch in `own` is left out.
pub(crate) fn earlier_levels(paths: &[PathBuf], own: Option<&Path>) -> Result<Known> {
    let mut seen: HashSet<PathBuf> = own.and_then(|own| own.canonicalize().ok()).into_iter().collect();
    let (mut known, mut pending) = (Known::new(), paths.to_vec());
    let absolute = |path: &Path| std::path::absolute(path).ok();
    while let Some(path) = pending.pop() {
        // Before the first night, the folder of all nights is not there yet.
        if !path.exists()
            && own.and_then(absolute).zip(absolute(&path)).is_some_and(|(own, path)| own.starts_with(path))
        {
            continue;
        }
        if !seen.insert(path.canonicalize().map_err(Error::reading(&path))?) {
            continue;
        }
        if Folder::is_at(&path) {
            // A batch that was killed, or never merged, has levels in its journals alone.
            Index::read_with(&path, |entry| {
                let boards =
                    entry.records.iter().filter(|_| entry.state != State::Cut).map(|record| record.board.parse());
                known.extend(boards.flatten().map(|board| Fingerprint::of(&board)));
            })?;
        } else if path.is_dir() {
            for entry in path.read_dir().map_err(Error::reading(&path))? {
                let inner = entry.map_err(Error::reading(&path))?.path();
                pending.extend(Some(inner).filter(|inner| inner.is_dir() || is_level_file(inner)));
            }
        } else {
            // A folder may hold other texts and tables besides levels.
            let levels = read_levels(&path.to_string_lossy()).or_else(|error| match error.kind() {
                ErrorKind::Input if !paths.contains(&path) => Ok(Vec::new()),
                _ => Err(error),
            })?;
            known.extend(levels.iter().flatten().map(|level| Fingerprint::of(&level.board)));
        }
    }
    Ok(known)
}
