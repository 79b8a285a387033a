//! File locks, which keep two processes from doing the same work. The system lifts a lock however its process ends.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use crate::base::{Error, Result};

/// Who else may hold a lock at the same time.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    Exclusive,
    /// Others that ask for shared access, as the shards of one batch do.
    Shared,
}

/// Opens or makes a file, and locks it. `busy` words the refusal if another process has the lock.
///
/// On Windows a lock also keeps every other handle from reading the file, so it must not be one that others read.
pub(super) fn open_locked(path: &Path, access: Access, busy: impl FnOnce() -> String) -> Result<File> {
    let file = open_or_create(path)?;
    let locked = match access {
        Access::Exclusive => file.try_lock(),
        Access::Shared => file.try_lock_shared(),
    };
    match locked {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(Error::input(busy())),
        // Some clusters mount their file systems without locks. Shards need none, as each has a journal of its own.
        Err(TryLockError::Error(error)) if means_no_locks(&error) => Ok(file),
        Err(TryLockError::Error(error)) => Err(Error::io(format_args!("cannot lock {}", path.display()), &error)),
    }
}

/// Opens a file to read and to write, and keeps what it holds.
pub(super) fn open_or_create(path: &Path) -> Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(Error::writing(path))
}

fn means_no_locks(error: &io::Error) -> bool {
    // NFS without its lock service answers `ENOLCK`.
    error.kind() == io::ErrorKind::Unsupported || (cfg!(unix) && error.raw_os_error() == Some(libc::ENOLCK))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_a_file_system_without_locks_is_used_unlocked() {
        let codes = [libc::ENOLCK, libc::ENOSYS, libc::EOPNOTSUPP, libc::EIO, libc::EBADF];
        assert_eq!(
            codes.map(|code| means_no_locks(&io::Error::from_raw_os_error(code))),
            [true, true, true, false, false]
        );
    }
}
