//! Unpacking .gz and .zip files, which are known by their first bytes.

use std::path::PathBuf;

use crate::error::{Error, Result};

/// A file in a .zip file.
pub(super) struct Member {
    pub path: PathBuf,
    pub contents: Result<Vec<u8>>,
}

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

#[cfg(feature = "archives")]
pub(super) use unpacking::{gunzip, unzip};

#[cfg(feature = "archives")]
mod unpacking {
    use std::collections::HashMap;
    use std::io::{Cursor, Read};
    use std::path::PathBuf;

    use super::Member;
    use crate::error::{Error, Result};
    use crate::formats::quota::Quota;

    pub fn gunzip(contents: &[u8], quota: &mut Quota) -> Result<Vec<u8>> {
        unpack(flate2::bufread::MultiGzDecoder::new(contents), quota)
    }

    /// The members that `choose` picks from all their paths, in its order.
    pub fn unzip(
        contents: &[u8],
        choose: impl Fn(Vec<PathBuf>) -> Vec<PathBuf>,
        quota: &mut Quota,
    ) -> Result<Vec<Member>> {
        let mut archive = zip::ZipArchive::new(Cursor::new(contents)).map_err(damaged)?;
        // Some programs on Windows part the folders with backslashes.
        let names = archive.file_names_raw().map(|name| String::from_utf8_lossy(name).replace('\\', "/"));
        let files = names.zip(0..).filter(|(name, _)| !name.ends_with('/'));
        let indexes: HashMap<PathBuf, usize> = files.map(|(name, index)| (name.into(), index)).collect();
        let mut members = Vec::new();
        for path in choose(indexes.keys().cloned().collect()) {
            let contents = archive.by_index(indexes[&path]).map_err(damaged).and_then(|file| unpack(file, quota));
            quota.check()?;
            members.push(Member { path, contents });
        }
        Ok(members)
    }

    fn unpack(packed: impl Read, quota: &mut Quota) -> Result<Vec<u8>> {
        let mut contents = Vec::new();
        let read = packed.take(quota.bytes_left() + 1).read_to_end(&mut contents);
        quota.add_unpacked(contents.len())?;
        read.map_err(damaged)?;
        Ok(contents)
    }

    fn damaged(cause: impl std::fmt::Display) -> Error {
        Error::input(format!("it cannot be unpacked: {cause}"))
    }
}

#[cfg(not(feature = "archives"))]
pub(super) use refusing::{gunzip, unzip};

#[cfg(not(feature = "archives"))]
mod refusing {
    use std::path::PathBuf;

    use super::Member;
    use crate::error::{Error, Result};
    use crate::formats::quota::Quota;

    const CAUSE: &str = "it is packed, and sokobeta was built without its feature `archives`";

    pub fn gunzip(_: &[u8], _: &mut Quota) -> Result<Vec<u8>> {
        Err(Error::input(CAUSE))
    }

    pub fn unzip(_: &[u8], _: impl Fn(Vec<PathBuf>) -> Vec<PathBuf>, _: &mut Quota) -> Result<Vec<Member>> {
        Err(Error::input(CAUSE))
    }
}
