//! The rules of `docs/architecture.md` on what a file may import, checked on the source text.

use std::path::Path;

/// Each file of the library as its layer, its path, and its code without comments and tests.
fn sources() -> Vec<(String, String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = walkdir::WalkDir::new(&root).min_depth(2).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: Vec<&str> = before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        let path = path.strip_prefix(&root).unwrap();
        (path.iter().next().unwrap().display().to_string(), path.display().to_string(), code.join("\n"))
    };
    files
        .filter(|path| path.extension().is_some_and(|end| end == "rs") && !path.ends_with("tests.rs"))
        .map(read)
        .collect()
}

#[test]
fn each_layer_imports_only_from_those_declared_before_it() {
    let lib = include_str!("../../src/lib.rs");
    let layers: Vec<&str> = lib.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let mut imports = 0;
    for (layer, path, code) in sources() {
        let allowed = &layers[..=layers.iter().position(|name| *name == layer).unwrap()];
        for import in code.split("crate::").skip(1) {
            let target = import.split(|sign: char| !sign.is_alphanumeric() && sign != '_').next().unwrap();
            assert!(allowed.contains(&target), "{path} imports from crate::{target}");
            let is_of_program = ["cli", "batch", "report"].contains(&target);
            let is_entry_point = import.starts_with("cli::run_as_script");
            assert!(layer != "python" || !is_of_program || is_entry_point, "{path} reaches into {target}");
            imports += 1;
        }
    }
    assert!(imports > 100);
}

#[test]
fn only_cli_prints() {
    let prints =
        |code: &str| ["print!(", "println!(", "io::stdout", "io::stderr"].iter().any(|call| code.contains(call));
    let printing: Vec<_> = sources().into_iter().filter(|(_, _, code)| prints(code)).collect();
    assert!(!printing.is_empty());
    for (layer, path, _) in printing {
        assert_eq!(layer, "cli", "{path} prints");
    }
}
