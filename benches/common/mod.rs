//! What the benchmarks share.

// Each benchmark uses its own part of this.
#![allow(dead_code)]

pub mod program;
pub mod race;
pub mod statistics;

use std::path::PathBuf;

/// Whether the command line names this part of a benchmark, or none.
pub fn is_wanted(part: &str) -> bool {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    named.is_empty() || named.iter().any(|name| name == part)
}

/// The program that an environment variable names. If there is none, that is said.
pub fn peer_program(variable: &str) -> Option<PathBuf> {
    let program = std::env::var_os(variable).map(|path| std::path::absolute(path).unwrap());
    if program.is_none() {
        println!("{variable} is not set, so that program is not run");
    }
    program
}
