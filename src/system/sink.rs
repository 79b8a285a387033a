//! Where results are written: a stream, or a file that takes its name when it is complete.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::partial_file::PartialFile;

/// An open destination.
pub(crate) enum Sink {
    Stream(Box<dyn Write + Send>),
    File(PartialFile),
}

impl Sink {
    /// Opens `path`. A file is replaced once it is complete, but a device or a pipe is written to directly.
    pub fn open(path: &Path) -> io::Result<Self> {
        match path.metadata() {
            Ok(existing) if !existing.is_file() => File::create(path).map(|device| Self::Stream(Box::new(device))),
            _ => PartialFile::new(path).map(Self::File),
        }
    }

    pub fn append(&mut self, text: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stream.write_all(text),
            Self::File(file) => file.append(text),
        }
    }

    /// Flushes a stream, or puts a file in its place.
    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::Stream(mut stream) => stream.flush(),
            Self::File(file) => file.replace_target(),
        }
    }
}
