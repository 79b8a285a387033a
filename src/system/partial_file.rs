//! A file of results that grows beside its target, under a name that the program reads. However the process ends, what has
//! been written stays.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::atomic_file::{copy_permissions, prepare_target, sync_name};

/// `NAME.partial.sok`, on its way to becoming `NAME.sok`.
pub(crate) struct PartialFile {
    pub path: PathBuf,
    target: PathBuf,
    /// The bytes of the complete records.
    length: u64,
    /// It is closed while the file waits for its name.
    file: Option<File>,
}

impl PartialFile {
    pub fn new(target: &Path) -> io::Result<Self> {
        let target = prepare_target(target)?;
        let (file, path) = create_beside(&target, "partial")?;
        copy_permissions(&target, &file)?;
        Ok(Self { path, target, length: 0, file: Some(file) })
    }

    /// Adds a record whole, or not at all.
    pub fn append(&mut self, text: &[u8]) -> io::Result<()> {
        let file = self.file.as_mut().expect("a closed file is not written to");
        if let Err(error) = file.write_all(text) {
            // If this fails too, a reader finds the last record incomplete and says so.
            let _ = file.set_len(self.length);
            return Err(self.with_whereabouts(error));
        }
        self.length += text.len() as u64;
        Ok(())
    }

    /// Brings the contents to the disk. That comes before any renaming, so that a power cut cannot leave the target half written.
    pub fn close(&mut self) -> io::Result<()> {
        self.file.take().map_or(Ok(()), |file| file.sync_all()).map_err(|error| self.with_whereabouts(error))
    }

    pub fn replace_target(mut self) -> io::Result<()> {
        self.close()?;
        std::fs::rename(&self.path, &self.target).map_err(|error| self.with_whereabouts(error))?;
        sync_name(&self.target);
        Ok(())
    }

    /// Takes the target's name unless a file has it. Otherwise it keeps its own, and is given back.
    pub fn spare_target(mut self) -> io::Result<Option<Self>> {
        self.close()?;
        let mut path = TempPath::try_from_path(&self.path)?;
        path.disable_cleanup(true);
        let is_renamed = path.persist_noclobber(&self.target).is_ok();
        sync_name(&self.target);
        Ok((!is_renamed).then_some(self))
    }

    pub fn remove(mut self) {
        self.length = 0;
    }

    fn with_whereabouts(&self, error: io::Error) -> io::Error {
        if self.length == 0 || !self.path.exists() {
            return error;
        }
        io::Error::new(error.kind(), format!("{error}; the results are kept in {}", self.path.display()))
    }
}

impl Drop for PartialFile {
    fn drop(&mut self) {
        if self.length == 0 {
            self.file = None;
            // A file that cannot be removed only takes up a name.
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

/// For `NAME.ext`, makes the first that is free of `NAME.word.ext`, `NAME.word2.ext` and so on.
pub(crate) fn create_beside(target: &Path, word: &str) -> io::Result<(File, PathBuf)> {
    let extension = target.extension().map(|ending| format!(".{}", ending.to_string_lossy())).unwrap_or_default();
    let mut number = 1;
    loop {
        let mark = if number == 1 { word.to_owned() } else { format!("{word}{number}") };
        let path = target.with_extension(mark + &extension);
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            made => return Ok((made?, path)),
        }
    }
}
