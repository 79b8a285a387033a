//! Files that are read in pieces, and files that end too soon.

use sokobeta::{Level, parse_levels};

use crate::program::run_on;

/// A board that depends on `number`, and its solution.
fn level(number: usize) -> (String, String) {
    let floor = number % 7 + 1;
    let wall = "#".repeat(floor + 5);
    (format!("{wall}\n#@${}.#\n{wall}", " ".repeat(floor)), "R".repeat(floor + 1))
}

/// So many levels, each in a layout with places for its title `{t}`, board `{b}`, solution `{s}` and a long note `{n}`.
fn collection(layout: &str, count: usize) -> String {
    let text = |number: usize| {
        let (board, steps) = level(number);
        let note = format!("Note: {number} {}", "é".repeat(200));
        layout
            .replace("{t}", &format!("No. {number}"))
            .replace("{b}", &board)
            .replace("{s}", &steps)
            .replace("{n}", &note)
    };
    (1..=count).map(text).collect()
}

#[test]
fn a_long_text_gives_each_level_what_a_short_one_does() {
    const COUNT: usize = 4000;
    for layout in [
        "{t}\n\n{b}\nTitle: {t}\nSource: here\n{n}\n\nSolution\n{s}\n\n",
        "; {t}\n{b}\n{s}\n{n}\n\n",
        "Title: {t}\n{n}\nSolution: {s}\n{b}\n\n",
        "{b}\n\n{t}\n\n{n}\nSolution: {s}\n\n",
    ] {
        let text = "License: CC0\n\n".to_owned() + &collection(layout, COUNT) + "#####\n#@$?#\n#####\n";
        let text = if layout.starts_with("{b}") { text + "\nThe last\n" } else { text };
        let faulty_line = text.lines().position(|line| line.contains('?')).unwrap() + 1;
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.replace('\n', "\r\n").into_bytes(), utf16] {
            let mut levels = parse_levels("f", &bytes).unwrap();
            let error = levels.pop().unwrap().unwrap_err().to_string();
            assert!(error.starts_with(&format!("f:{} (line {faulty_line})", COUNT + 1)), "{error}");
            assert_eq!(levels.len(), COUNT);
            for (read, number) in levels.into_iter().map(Result::unwrap).zip(1..) {
                let Level { name, title, board, solutions, notes, .. } = read;
                assert_eq!((name, title), (format!("f:{number}"), Some(format!("No. {number}"))), "{layout:?}");
                assert_eq!((board.to_string(), solutions.join(" ")), level(number));
                let end = format!("Note: {number} {}\nLicense: CC0", "é".repeat(200));
                assert_eq!(notes.unwrap().trim_start_matches("Source: here\n"), end, "{layout:?}");
            }
        }
    }
}

/// The input comes from a pipe, so it costs no disk.
#[cfg(target_os = "linux")]
#[test]
fn our_own_files_are_read_in_little_memory_past_the_limit_of_a_whole_file() {
    use std::io::Write;

    const COUNT: usize = 5500;
    let record = serde_json::json!({"board": level(1).0, "solution": level(1).1, "notes": "x".repeat(50_000)});
    for format in ["sok", "json", "csv"] {
        let one = run_on(&format!("convert - --format {format}"), &record.to_string()).out;
        let (header, row) = one.split_at(if format == "csv" { one.find('\n').unwrap() + 1 } else { 0 });
        assert!(row.len() * COUNT > 256 << 20);
        let mut child = crate::program::command(&format!("verify -- -:{COUNT}")).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let (ran, peak) = std::thread::scope(|scope| {
            scope.spawn(move || {
                [header].into_iter().chain([row; COUNT]).try_for_each(|text| input.write_all(text.as_bytes()))
            });
            crate::program::with_peak_memory(child)
        });
        assert!(ran.out.starts_with(&format!("stdin:{COUNT}: ok")) && peak < 32 << 20, "{format}: {peak}, {}", ran.err);
    }
}

#[test]
fn a_file_that_is_cut_off_gives_its_complete_levels_and_one_error() {
    let levels = collection("Żółw {t}\n{b}\nSolution: {s}\n\n", 3);
    for format in ["sok", "json", "csv"] {
        let write = |count: usize| run_on(&format!("convert --format {format} -- -:1-{count}"), &levels).out;
        let (start, whole) = (write(2).len(), write(3));
        let complete: Vec<_> = parse_levels("f", whole.as_bytes()).unwrap();
        // Nothing shows a cut in the last column of a table, or after a whole line of plain text.
        let end = if format == "csv" { whole.rfind(',').unwrap() } else { whole.trim_end().len() };
        for cut in (start + 1..end).map(|end| &whole.as_bytes()[..end]).filter(|cut| !cut.ends_with(b"\n")) {
            let read = parse_levels("f", cut).unwrap();
            assert_eq!(read[..2], complete[..2], "{}", String::from_utf8_lossy(cut));
            // A whole board with nothing below it may also have been added by hand.
            let is_whole_board = cut.ends_with(b".#\n########") || cut.ends_with(b".#\n#########");
            assert!(
                read.len() == 3 && read[2].is_err() != (is_whole_board && format == "sok"),
                "{}",
                String::from_utf8_lossy(cut)
            );
        }
        assert_eq!(parse_levels("f", whole.trim_end().as_bytes()).unwrap(), complete);
    }
}
