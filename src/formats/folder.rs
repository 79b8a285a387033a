//! Which files of a folder or an archive are read, and in what order.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::journal::marker_file;
use crate::base::{Error, Result};

/// The file in a batch's folder that describes the batch.
pub(crate) const BATCH_ABOUT: &str = "batch.json";
/// The file in a batch's folder that holds its records.
pub(crate) const BATCH_RECORDS: &str = "records.jsonl";

const EXTENSIONS: [&str; 16] = [
    "sok", "xsb", "txt", "slc", "xml", "json", "jsonl", "csv", "ndjson", "tsv", "pddl", "gz", "zip", "lev", "lvl",
    "map",
];

/// The files at any depth in `folder` that may hold levels, in natural order and relative to it. An error follows for each
/// folder that cannot be listed.
pub(crate) fn files_in(folder: &Path) -> Vec<Result<PathBuf>> {
    // Links may lead to one folder twice.
    let mut visited = HashSet::new();
    let mut is_new = |entry: &DirEntry| !entry.file_type().is_dir() || visited.insert(entry.path().canonicalize().ok());
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    let mut errors = Vec::new();
    for entry in walk.filter_entry(|entry| (entry.depth() == 0 || !is_hidden(entry.file_name())) && is_new(entry)) {
        match entry {
            Ok(entry) => files.extend(
                entry.path().strip_prefix(folder).ok().filter(|_| entry.file_type().is_file()).map(Path::to_owned),
            ),
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                // A link that leads nowhere, or in a circle, hides no file.
                let cause = error.into_io_error().filter(|cause| cause.kind() != ErrorKind::NotFound);
                errors.extend(cause.map(Error::reading(&path)));
            }
        }
    }
    choose_files(files).into_iter().map(Ok).chain(errors.into_iter().map(Err)).collect()
}

/// Those of `files` that may hold levels, in natural order.
pub(super) fn choose_files(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let folders_with = |name: &str| -> HashSet<PathBuf> {
        files.iter().filter(|file| file.ends_with(name)).filter_map(|file| file.parent()).map(Path::to_owned).collect()
    };
    let merged = &folders_with(BATCH_ABOUT) & &folders_with(BATCH_RECORDS);
    let batches = files.iter().filter_map(|file| batch_marked_by(file)).map(Path::to_owned);
    let batches: HashSet<PathBuf> = batches.chain(merged.iter().cloned()).collect();
    // A command that was killed leaves its records in this form, beside an unfinished file of the same levels.
    let is_backup = |file: &&PathBuf| file.to_string_lossy().ends_with(".partial.jsonl");
    let backups: HashSet<PathBuf> = files.iter().filter(is_backup).cloned().collect();
    let is_lesser = |file: &Path| file.extension().is_some_and(|end| end == "slc" || end == "txt");
    files.retain(|file| !(is_lesser(file) && backups.contains(&file.with_extension("jsonl"))));
    // A batch's folder holds the same levels in several formats, and also files that only describe them.
    files.retain(|file| match file.ancestors().find(|&folder| batches.contains(folder)) {
        Some(batch) if merged.contains(batch) => *file == batch.join(BATCH_RECORDS),
        Some(batch) => *file == marker_file(batch),
        None => !file.iter().any(is_hidden) && (has_level_extension(file) || file.extension().is_none()),
    });
    // With the least of all signs between the parts of a path, the files of a folder stay together.
    let key_of = |file: &Path| file.iter().map(|part| part.to_string_lossy().to_lowercase() + "\0").collect::<String>();
    let mut keyed: Vec<(String, PathBuf)> = files.into_iter().map(|file| (key_of(&file), file)).collect();
    keyed.sort_by(|one, other| alphanumeric_sort::compare_str(&one.0, &other.0).then_with(|| one.1.cmp(&other.1)));
    keyed.into_iter().map(|(_, file)| file).collect()
}

/// The folder of the batch whose marker `file` is. Among the chosen files, a marker stands for a batch with no records yet.
pub(super) fn batch_marked_by(file: &Path) -> Option<&Path> {
    file.ancestors().nth(2).filter(|batch| marker_file(batch) == file)
}

/// Whether a file's name says that it holds levels. XSokoban numbers its files `screen.1`, `screen.2` and so on.
pub(super) fn has_level_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        let is_number = extension.to_str().is_some_and(|text| text.parse::<u32>().is_ok());
        is_number || EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Archives that macOS makes have a folder `__MACOSX`, with a file of attributes for each file.
fn is_hidden(name: &OsStr) -> bool {
    name != "." && name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}
