//! The levels that earlier commands made, which `--skip` leaves out.

use std::collections::HashSet;
use std::fs::File;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::base::{Error, ErrorKind, Remedy, Result};
use crate::formats::journal::{State, for_each_line, journals_of, marker_file, parse_entry};
use crate::formats::{Loader, ReadOptions, files_in, parse_text};
use crate::generate::LevelSet;
use crate::system::is_same_file;

/// The levels in `paths`, if they fit in `memory`. Each is a file of levels or records, a batch's folder, or a folder that holds
/// any of these at any depth. The batch in `own_folder` is left out.
///
/// Whatever cannot be read is an error, since its levels might be made again.
pub(crate) fn earlier_levels(
    paths: &[PathBuf],
    own_folder: Option<&Path>,
    options: ReadOptions,
    memory: usize,
) -> Result<LevelSet> {
    let mut known = Known { levels: LevelSet::default(), options, memory };
    let mut batches = HashSet::new();
    for path in paths {
        if !path.is_dir() {
            // Before the first of a series of batches, the folder that is to hold them all does not exist yet.
            if path.exists() || !own_folder.is_some_and(|own_folder| is_within(own_folder, path)) {
                known.add_file(path, false)?;
            }
            continue;
        }
        for file in files_in(path) {
            let file = file?;
            match file.ancestors().skip(1).map(|folder| path.join(folder)).find(|folder| marker_file(folder).exists()) {
                Some(batch) if own_folder.is_some_and(|own_folder| is_same_file(own_folder, &batch)) => {}
                Some(batch) if batches.insert(batch.clone()) => known.add_batch(&batch)?,
                Some(_) => {}
                None => known.add_file(&path.join(file), true)?,
            }
        }
    }
    Ok(known.levels)
}

struct Known {
    levels: LevelSet,
    options: ReadOptions,
    memory: usize,
}

impl Known {
    /// A file that was only found in a folder may hold no level.
    fn add_file(&mut self, path: &Path, is_found: bool) -> Result<()> {
        let mut loader = Loader::new(self.options, parse_text);
        loader.allows_empty = is_found;
        loader.memory = self.memory.saturating_sub(self.levels.bytes());
        let mut added = Ok(());
        let _ = loader.stream_named(&path.to_string_lossy(), &mut |levels| {
            added = levels.into_iter().try_for_each(|level| {
                self.levels.insert(&level?.board);
                self.check_memory()
            });
            if added.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        added
    }

    /// Adds the levels in a batch's journals. If the batch was killed or never merged, its other files lack some.
    fn add_batch(&mut self, folder: &Path) -> Result<()> {
        for path in journals_of(folder)? {
            // The job of a damaged line runs again, so that batch does not have its levels.
            let add = |_, line: &[u8]| {
                let entry = parse_entry(line).ok().filter(|entry| entry.state != State::Cut);
                for board in entry.iter().flat_map(|entry| &entry.records).filter_map(|record| record.to_board().ok()) {
                    self.levels.insert(&board);
                }
            };
            File::open(&path).and_then(|file| for_each_line(&file, add)).map_err(Error::reading(&path))?;
        }
        self.check_memory()
    }

    fn check_memory(&self) -> Result<()> {
        if self.levels.bytes() > self.memory {
            let message = format!("the {} levels to skip so far do not fit in memory", self.levels.len());
            return Err(Error::new(ErrorKind::Memory, message).with_remedy(Remedy::Memory));
        }
        Ok(())
    }
}

/// Whether `path` is `folder` or lies in it. Neither has to exist.
fn is_within(path: &Path, folder: &Path) -> bool {
    match (std::path::absolute(path), std::path::absolute(folder)) {
        (Ok(path), Ok(folder)) => path.starts_with(folder),
        _ => false,
    }
}
