//! Folders with subfolders, and packed files.

use std::io::{Cursor, Write};

use crate::folder::Scratch;
use crate::program::Ran;

/// Files in the order in which they are read. Those with no title hold no level.
const FILES: [(&str, Option<&str>); 8] = [
    ("README", None),
    ("a/screen.2", Some("1")),
    ("a/screen.10", Some("2")),
    ("B/level9.xsb", Some("3")),
    ("B/Level10", Some("4")),
    ("B/picture.png", None),
    ("c9/000.txt", Some("5")),
    ("c10/000.txt", Some("6")),
];

fn contents(title: Option<&str>) -> String {
    title.map_or("Some words.".to_owned(), |title| format!("; {title}\n#####\n#@$.#\n#####\n"))
}

fn titles(ran: &Ran) -> String {
    ran.records().iter().map(|record| record["title"].as_str().unwrap()).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_tree_of_folders_and_its_archive_are_read_in_natural_order() {
    let scratch = Scratch::new("");
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, title) in
        FILES.into_iter().rev().chain([(".git/old.txt", Some("x")), ("__MACOSX/a/screen.2", Some("x"))])
    {
        scratch.write(&format!("pack/{name}"), contents(title));
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(contents(title).as_bytes()).unwrap();
    }
    scratch.write("pack.zip", archive.finish().unwrap().into_inner());
    for name in ["pack", "pack.zip"] {
        let ran = scratch.run(&format!("convert {name} --format json"));
        assert_eq!((ran.code, titles(&ran).as_str(), ran.err.as_str()), (Some(0), "123456", ""));
        assert_eq!(titles(&scratch.run(&format!("convert {name}:3-4 --format json"))), "34");
    }
    assert!(scratch.run("convert pack --out pack/c9/000.txt").err.contains("also the input"));

    scratch.write("pack/README.txt", "More words.");
    let ran = scratch.run("convert pack --format json");
    assert!(ran.code == Some(0) && titles(&ran) == "123456" && ran.err.contains("README.txt: there is no level"));
}

#[test]
fn a_folder_with_level_files_of_its_own_is_read_in_the_same_way() {
    let scratch = Scratch::new("");
    for (name, title) in [("10.xsb", "c"), ("2.xsb", "b"), ("1/more.xsb", "a"), ("last.lev", "d"), ("more/1.xsb", "e")]
    {
        scratch.write(&format!("pack/{name}"), contents(Some(title)));
    }
    #[cfg(unix)]
    for (target, link) in [("..", "pack/more/up"), ("more", "pack/twice"), ("nowhere", "pack/broken.sok")] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
    }
    let ran = scratch.run("convert pack --format json");
    assert_eq!((ran.code, titles(&ran).as_str(), ran.err.as_str()), (Some(0), "abcde", ""));
}

#[test]
fn a_file_with_no_level_is_a_warning_and_one_that_cannot_be_read_is_an_error() {
    let scratch = Scratch::new("");
    scratch.write("pack/1.sok", contents(Some("a")));
    for (name, text) in
        [("empty.jsonl", ""), ("log.jsonl", "{\"loss\":1}\n{\"loss\":2}\n"), ("times.csv", "a,b\n1,2\n")]
    {
        scratch.write(&format!("pack/{name}"), text);
    }
    let ran = scratch.run("convert pack --format json");
    assert!(ran.code == Some(0) && ran.err.matches("there is no level in it").count() == 3, "{}", ran.err);

    scratch.write("pack/0.gz", &gzip(contents(Some("b")).as_bytes())[..20]);
    let levels = sokobeta::read_levels(scratch.path("pack").to_str().unwrap()).unwrap();
    assert_eq!(levels.iter().map(Result::is_ok).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn a_packed_file_has_the_limits_of_a_plain_one() {
    let scratch = Scratch::new("");
    let packed = gzip(contents(Some("1")).as_bytes());
    scratch.write("joined.gz", [packed.clone(), gzip(contents(Some("2")).as_bytes())].concat());
    assert_eq!(titles(&scratch.run("convert joined.gz --format json")), "12");

    scratch.write("cut.gz", &packed[..packed.len() - 5]);
    scratch.write("bomb.gz", gzip(&[b'\n'; 1 << 20]).repeat(300));
    scratch.write("deep.gz", gzip(&gzip(&packed)));
    for (name, cause) in
        [("cut.gz", "cannot be unpacked"), ("bomb.gz", "limit of 256 MiB"), ("deep.gz", "too many times")]
    {
        let ran = scratch.run(&format!("convert {name}"));
        assert!(ran.code == Some(2) && ran.err.contains(name) && ran.err.contains(cause), "{}", ran.err);
    }
}
