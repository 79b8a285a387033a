//! The level sets that the `soukoban` crate ships. They are their authors' copyright, so they are read where they lie.

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

pub static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let version = Command::new(env!("CARGO")).arg("-vV").output().unwrap();
    let version = String::from_utf8(version.stdout).unwrap();
    let host = version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["metadata", "--format-version", "1", "--filter-platform", host])
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata: serde_json::Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    let package =
        metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == "soukoban").unwrap();
    PathBuf::from(package["manifest_path"].as_str().unwrap()).with_file_name("assets")
});

/// The path of a set such as `Microban_155`.
pub fn path(set: &str) -> String {
    FOLDER.join(format!("{set}.xsb")).to_str().unwrap().to_owned()
}
