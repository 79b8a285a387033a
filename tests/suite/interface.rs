//! What a user of a release wrote, in Rust or for a shell, works in this one.

// The files are never edited, so neither rustfmt nor a later clippy may ask for a change.
#[rustfmt::skip]
#[allow(clippy::all, deprecated)]
#[path = "../frozen/interface-0.1.0/library.rs"]
mod library;
#[rustfmt::skip]
#[allow(clippy::all, deprecated)]
#[path = "../frozen/interface-0.2.0/library.rs"]
mod library_0_2_0;

// The stand-ins for other programs are shell scripts.
#[cfg(unix)]
mod commands;
