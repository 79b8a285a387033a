//! Which files of a folder or an archive are read, and in what order.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The file in a batch's folder that describes the batch.
pub(crate) const BATCH_ABOUT: &str = "batch.json";
/// The file in a batch's folder that holds its records.
pub(crate) const BATCH_RECORDS: &str = "records.jsonl";

/// The extensions of the files that are read first. If those in a folder hold a level, it has no others.
const EXTENSIONS: [&str; 8] = ["sok", "xsb", "txt", "slc", "xml", "json", "jsonl", "csv"];

const FURTHER_EXTENSIONS: [&str; 8] = ["ndjson", "tsv", "pddl", "gz", "zip", "lev", "lvl", "map"];

/// The files directly in `folder` that have one of the [`EXTENSIONS`], sorted by name. Both `folder` and the files are
/// relative to `base`.
pub(super) fn main_files(base: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = entries(base, folder)?;
    files.retain(|file| is_level_file(&base.join(file)));
    // A batch's folder holds the same levels in several formats, and also files that only describe them.
    if is_batch(base, folder) {
        files.retain(|file| file.ends_with(BATCH_RECORDS));
    }
    files.sort();
    Ok(files)
}

/// A subfolder, or a file that may hold levels, which [`main_files`] leaves out.
pub(super) fn other_entry(base: &Path, folder: &Path) -> Option<PathBuf> {
    let is_other = |entry: &PathBuf| {
        let path = base.join(entry);
        !is_hidden(entry.file_name().unwrap_or_default())
            && (path.is_dir() || (has_level_extension(entry) && !is_level_file(&path)))
    };
    entries(base, folder).ok().filter(|_| !is_batch(base, folder))?.into_iter().filter(is_other).min()
}

/// The files at any depth in `folder` that may hold levels, in natural order.
pub(super) fn all_files(base: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    // Links may lead to one folder twice, or in a circle.
    let mut visited = HashSet::new();
    let mut files = Vec::new();
    let mut pending = vec![folder.to_owned()];
    while let Some(path) = pending.pop() {
        let full_path = base.join(&path);
        if full_path.is_file() {
            files.push(path.strip_prefix(folder).expect("it was found there").to_owned());
        } else if full_path.is_dir() && visited.insert(full_path.canonicalize().map_err(Error::reading(&full_path))?) {
            let mut inner = entries(base, &path)?;
            inner.retain(|entry| !is_hidden(entry.file_name().unwrap_or_default()));
            inner.sort_by(|one, other| other.cmp(one));
            pending.append(&mut inner);
        }
    }
    Ok(choose_files(files).into_iter().map(|file| folder.join(file)).collect())
}

/// Those of `files` that may hold levels, in natural order.
pub(super) fn choose_files(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let folders_with = |name: &str| -> HashSet<PathBuf> {
        files.iter().filter(|file| file.ends_with(name)).filter_map(|file| file.parent()).map(Path::to_owned).collect()
    };
    let batches = &folders_with(BATCH_ABOUT) & &folders_with(BATCH_RECORDS);
    files.retain(|file| match file.ancestors().find(|&folder| batches.contains(folder)) {
        Some(batch) => *file == batch.join(BATCH_RECORDS),
        None => !file.iter().any(is_hidden) && (has_level_extension(file) || file.extension().is_none()),
    });
    files.sort_by_cached_key(|file| (file.iter().map(natural_key).collect::<Vec<_>>(), file.clone()));
    files
}

/// Whether a file that is found in a folder is one of its [`main_files`].
fn is_level_file(path: &Path) -> bool {
    path.is_file() && path.extension().is_some_and(|extension| is_among(extension, &EXTENSIONS))
}

/// Whether a file's name says that it holds levels. XSokoban numbers its files `screen.1`, `screen.2` and so on.
pub(crate) fn has_level_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        let is_number = extension.to_str().is_some_and(|text| text.parse::<u32>().is_ok());
        is_number || is_among(extension, &EXTENSIONS) || is_among(extension, &FURTHER_EXTENSIONS)
    })
}

fn is_among(extension: &OsStr, known: &[&str]) -> bool {
    known.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Archives that macOS makes have a folder `__MACOSX`, with a file of attributes for each file.
fn is_hidden(name: &OsStr) -> bool {
    name != "." && name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

fn is_batch(base: &Path, folder: &Path) -> bool {
    [BATCH_ABOUT, BATCH_RECORDS].iter().all(|name| base.join(folder).join(name).exists())
}

fn entries(base: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
    let full_path = base.join(folder);
    let entries = full_path.read_dir().map_err(Error::reading(&full_path))?;
    entries.map(|entry| Ok(folder.join(entry.map_err(Error::reading(&full_path))?.file_name()))).collect()
}

/// A name in lower case with all its numbers padded alike, so that `level2` sorts before `Level10`.
fn natural_key(name: &OsStr) -> Vec<u8> {
    const DIGITS: usize = 20;
    let mut key = Vec::new();
    for run in name.as_encoded_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.extend(std::iter::repeat_n(b'0', DIGITS.saturating_sub(run.len())));
        }
        key.extend(run.to_ascii_lowercase());
    }
    key
}
