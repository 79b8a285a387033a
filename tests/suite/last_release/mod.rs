//! What the manual and the library's reference of the last release show still works. What a better method may change is
//! not pinned, so the only boards here are Beta's.

// The stand-ins for other programs are shell scripts.
#[cfg(unix)]
mod commands;
#[allow(clippy::type_complexity, reason = "signatures are pinned as function pointers")]
mod library;
