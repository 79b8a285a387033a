//! Finding and reading the journals of a batch's folder.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use super::checksum::verify_checksum;
use super::entry::Entry;
use crate::base::{Error, Result};

/// The folder of a batch's journals, from which all its outputs are made.
pub(crate) const JOURNALS: &str = "journal";

/// The file that marks a folder as a batch's, and holds its seed.
pub(crate) fn marker_file(batch: &Path) -> PathBuf {
    batch.join(JOURNALS).join("folder.json")
}

/// The journals of a batch, sorted by name.
pub(crate) fn journals_of(batch: &Path) -> Result<Vec<PathBuf>> {
    let folder = batch.join(JOURNALS);
    let paths = folder.read_dir().and_then(|items| items.map(|item| Ok(item?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(Error::reading(&folder))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    paths.sort();
    Ok(paths)
}

/// Calls `visit` with the offset and the bytes of each complete line, its newline included.
pub(crate) fn for_each_line(file: &File, mut visit: impl FnMut(u64, &[u8])) -> io::Result<()> {
    let mut reader = BufReader::new(file);
    let mut line = Vec::new();
    let mut offset = 0;
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        visit(offset, &line);
        offset += line.len() as u64;
        line.clear();
    }
    Ok(())
}

/// The entry in a line, with its solutions replayed.
pub(crate) fn parse_entry(line: &[u8]) -> Result<Entry> {
    verify_checksum(line)?;
    let mut entry: Entry = serde_json::from_slice(line).map_err(|error| Error::input(error.to_string()))?;
    for record in &mut entry.records {
        record.check()?;
    }
    Ok(entry)
}
