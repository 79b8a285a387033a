//! Unpacking .gz and .zip files, which are known by their first bytes.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;

use crate::base::{Error, Result};

/// A file in a .zip file.
pub(super) struct Member<'a> {
    pub path: PathBuf,
    pub bytes: Result<Box<dyn Read + 'a>>,
}

/// Reads the next member, and breaks if it wants no more.
type ReadMember<'a> = &'a mut dyn FnMut(Member<'_>) -> Result<ControlFlow<()>>;

pub(super) fn is_gzip(contents: &[u8]) -> bool {
    contents.starts_with(b"\x1f\x8b")
}

pub(super) fn is_zip(contents: &[u8]) -> bool {
    contents.starts_with(b"PK\x03\x04")
}

/// The text in a tar file is not packed, so its boards would be found, but with the headers for their titles.
pub(super) fn refuse_tar(contents: &[u8]) -> Result<()> {
    const MARK_OFFSET: usize = 257;
    if contents.get(MARK_OFFSET..).is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0")) {
        return Err(Error::input("it is a tar file; unpack it, and name its folder"));
    }
    Ok(())
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("it cannot be unpacked: {cause}"))
}

#[cfg(feature = "archives")]
pub(super) fn gunzip(packed: impl std::io::BufRead) -> Result<impl Read> {
    Ok(flate2::bufread::MultiGzDecoder::new(packed))
}

/// Calls `read` with the members that `choose` picks from all their paths, in its order.
#[cfg(feature = "archives")]
pub(super) fn unzip(
    contents: &[u8],
    choose: fn(Vec<PathBuf>) -> Vec<PathBuf>,
    read: ReadMember<'_>,
) -> Result<ControlFlow<()>> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(contents)).map_err(damaged)?;
    // Some programs on Windows part the folders with backslashes.
    let names = archive.file_names_raw().map(|name| String::from_utf8_lossy(name).replace('\\', "/"));
    let files = names.zip(0..).filter(|(name, _)| !name.ends_with('/'));
    let indexes: std::collections::HashMap<PathBuf, usize> = files.map(|(name, index)| (name.into(), index)).collect();
    for path in choose(indexes.keys().cloned().collect()) {
        let bytes = archive.by_index(indexes[&path]).map(|file| Box::new(file) as Box<dyn Read>).map_err(damaged);
        if read(Member { path, bytes })?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}

#[cfg(not(feature = "archives"))]
const WITHOUT_FEATURE: &str = "it is packed, and sokobeta was built without its feature `archives`";

#[cfg(not(feature = "archives"))]
pub(super) fn gunzip(_: impl Read) -> Result<std::io::Empty> {
    Err(Error::input(WITHOUT_FEATURE))
}

#[cfg(not(feature = "archives"))]
pub(super) fn unzip(_: &[u8], _: fn(Vec<PathBuf>) -> Vec<PathBuf>, _: ReadMember<'_>) -> Result<ControlFlow<()>> {
    Err(Error::input(WITHOUT_FEATURE))
}
