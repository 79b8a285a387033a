//! Whether reading takes time in proportion to the levels.
//!
//! `cargo bench --bench files`

#[path = "../tests/support/mod.rs"]
mod support;

mod common;

use common::program::{generate, run};

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let made = generate("--size 10x10 --boxes 4 --pushes 10.. --count 1000").records();
    let boards = || made.iter().map(|record| record["board"].as_str().unwrap());
    let rows = |board: &str| board.lines().map(|row| format!("<L>{row}</L>")).collect::<String>();
    let formats: [(&str, [&str; 2], String); 4] = [
        ("sok", ["", ""], boards().map(|board| format!("; A title\n{board}\n\n")).collect()),
        ("json", ["", ""], boards().map(|board| format!("{}\n", serde_json::json!({"board": board}))).collect()),
        (
            "csv",
            ["title,board\n", ""],
            boards().map(|board| format!("A title,{}\n", board.replace('\n', "|"))).collect(),
        ),
        (
            "slc",
            ["<SokobanLevels>", "</SokobanLevels>"],
            boards().map(|it| format!("<Level>{}</Level>\n", rows(it))).collect(),
        ),
    ];
    for (format, [head, tail], thousand) in formats {
        let [less, more] = [100, 1000].map(|thousands| {
            std::fs::write(folder.path().join("levels"), [head, &thousand.repeat(thousands), tail].concat()).unwrap();
            run(&format!("convert levels:{thousands}000"), folder.path())
        });
        println!(
            "{format}: 100,000 levels in {:.2} s, 1,000,000 ({} MB) in {:.2} s and {:.0} MB of memory: {:.1} times as long",
            less.seconds,
            thousand.len() / 1000,
            more.seconds,
            more.peak.unwrap_or(f64::NAN) / 1e6,
            more.seconds / less.seconds
        );
    }
}
