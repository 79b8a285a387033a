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
            let parts = |level: &sokobeta::Result<sokobeta::Level>| {
                level.clone().map(|level| (level.title, level.board, level.solutions))
            };
            assert!(read[..2].iter().map(parts).eq(complete[..2].iter().map(parts)));
            let (shown, last) = (String::from_utf8_lossy(cut), complete[2].as_ref().unwrap());
            // A whole board is a level, whatever follows it. It may have been added by hand.
            let has_whole_board = format == "sok" && cut[start..].windows(11).any(|end| end == b".#\n########");
            let is_heading = format == "sok" && !cut[start..].contains(&b'#');
            assert_eq!(read.len(), if is_heading { 2 } else { 3 }, "{shown}");
            match read.get(2) {
                Some(Ok(level)) => assert!(has_whole_board && level.board.boxes() == last.board.boxes(), "{shown}"),
                Some(Err(_)) => assert!(!has_whole_board, "{shown}"),
                None => {}
            }
        }
        assert_eq!(parse_levels("f", whole.trim_end().as_bytes()).unwrap(), complete);
    }
}

#[test]
fn a_measure_that_is_cut_off_is_not_read_as_a_smaller_one() {
    let whole = run_on("rate - --format sok", "################\n#@$           .#\n################").out;
    let cut = &whole[..whole.find("h1=12").unwrap() + "h1=1".len()];
    let ran = run_on("convert - --format json", cut);
    assert!(ran.record()["h1"].is_null() && ran.err.contains("the file ends within"), "{}", ran.err);
}

#[test]
fn a_long_header_is_kept_once_and_its_licence_with_every_level() {
    let header = format!("{}Licence: CC0\n\n", "This is a long story about the levels.\n".repeat(500));
    let levels = parse_levels("f", (header + &collection("{t}\n{b}\n\n", 3_000)).as_bytes()).unwrap();
    let notes: Vec<String> = levels.into_iter().map(|level| level.unwrap().notes.unwrap()).collect();
    assert_eq!(notes[0].matches("long story").count(), 500);
    assert!(notes[1..].iter().all(|notes| notes.len() <= 1024 && notes.contains("Licence: CC0")));
}

#[test]
fn a_file_that_is_read_whole_keeps_to_the_memory_limit() {
    let scratch = crate::folder::Scratch::new("");
    let row = r#"{"board": "5#|#@$.#|5#"},"#;
    scratch.write("list.json", format!("[{}{}]", row.repeat(200_000), row.trim_end_matches(',')));
    let ran = scratch.run("convert list.json --memory 32MiB");
    assert!(ran.code == Some(2) && ran.err.contains("memory limit"), "{}", ran.err);
}
