//! Reading and writing files, checked with other programs' readers where there are any.

use serde_json::json;
use sokobeta::{Level, parse_levels, read_levels};

use crate::program::{run, run_on};
use crate::support::sets;

const BOARD: &str = "#######\n#@ $ .#\n#######";

fn parse(text: &str) -> Vec<Level> {
    parse_levels("file", text.as_bytes()).unwrap().into_iter().map(Result::unwrap).collect()
}

#[test]
fn the_built_in_levels_are_those_of_xsokoban() {
    let text = std::fs::read_to_string(sets::path("XSokoban_90")).unwrap();
    let published: Vec<&str> = text.lines().filter(|line| line.contains('#')).map(str::trim_end).collect();
    let ours: Vec<String> =
        read_levels("xsokoban").unwrap().into_iter().map(|level| level.unwrap().board.to_string()).collect();
    assert_eq!((ours.len(), ours.join("\n")), (90, published.join("\n")));
}

#[test]
fn every_published_set_has_the_count_in_its_name() {
    let mut total = 0;
    for path in std::fs::read_dir(&*sets::FOLDER).unwrap().map(|entry| entry.unwrap().path()) {
        let Some(name) = path.to_str().unwrap().strip_suffix(".xsb") else { continue };
        let levels: Vec<Level> = read_levels(path.to_str().unwrap()).unwrap().into_iter().map(Result::unwrap).collect();
        assert_eq!(levels.len().to_string(), name.rsplit('_').next().unwrap(), "{name}");
        total += levels.len();
    }
    assert!(total > 3000);
}

#[test]
fn titles_are_found_above_and_below_their_boards() {
    for layout in [
        "{t}\n\n{b}\n\n",
        "; {t}\n{b}\n\n",
        "{t}\n{b}\n",
        "{b}\nTitle: {t}\n\n",
        "{b}\n{t}\n\n",
        "Title: {t}\n{b}\n\n",
        "; 7\n'{t}'\n\n{b}\n\n",
        "{b}\n\n; {t}\n\n",
        "; {t}\n; a warm-up\n{b}\n\n",
        "{t}\nby Someone\n{b}\n\n",
        "{t}\n{b}\n----------\n",
        "## {t}\n\n```\n{b}\n```\n\n",
    ] {
        let text: String =
            ["One", "Two", "Three"].map(|title| layout.replace("{t}", title).replace("{b}", BOARD)).concat();
        let levels = parse(&text);
        assert_eq!(
            levels.iter().map(|level| level.title.as_deref()).collect::<Vec<_>>(),
            [Some("One"), Some("Two"), Some("Three")],
            "{layout:?}"
        );
        assert!(levels.iter().all(|level| level.board.to_string() == BOARD && level.solutions.is_empty()));
    }
}

#[test]
fn notes_and_saved_solutions_stay_with_their_level() {
    let text = format!(
        ":: # a # note\nAuthor: All\n\nA\n\n{BOARD}\nComment:\n#####\n#@$.#\n#####\nComment-End:\nSolution\nrR\nR\n\nSnapshot\nr\n\nSolution (best): r2R\n\nB\n\n{BOARD}\nAuthor: Own\n"
    );
    let levels = parse(&text);
    let fields =
        |level: &Level| (level.title.clone().unwrap(), level.author.clone().unwrap(), level.solutions.join(" "));
    let expected = [("A", "All", "rRR r2R"), ("B", "Own", "")]
        .map(|(title, author, steps)| (title.into(), author.into(), steps.into()));
    assert_eq!(levels.iter().map(fields).collect::<Vec<_>>(), expected);
}

#[test]
fn spellings_and_encodings_give_the_same_board() {
    let utf16: Vec<u8> = format!("\u{feff}{BOARD}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        BOARD.replace('\n', "\r\n"),
        BOARD.replace('\n', "\r"),
        BOARD.replace(' ', "\u{a0}"),
        BOARD.replace(' ', "-"),
        format!("```\n  {}  \n```", BOARD.replace('\n', "\n  ")),
        "7#|#p_b_.#|2(3#)#".to_owned(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, [b"Caf\xe9\n", BOARD.as_bytes()].concat()]) {
        let [level] = parse_levels("file", &bytes).unwrap().try_into().unwrap();
        assert_eq!(level.unwrap().board.to_string(), BOARD);
    }
}

#[test]
fn another_program_reads_our_sok_with_title_and_solution() {
    let written = run("gen --maze xsokoban/1-2 --order h2 --seed 9 --expansions 500 --no-rate --solver none").out;
    let levels: Vec<soukoban::level::Level> =
        soukoban::level::Level::load_from_str(&written).map(Result::unwrap).collect();
    assert_eq!(levels.len(), 2);
    for ((mut theirs, ours), number) in levels.into_iter().zip(parse(&written)).zip(1..) {
        assert_eq!(theirs.metadata()["title"], format!("xSokoban {number}, seed 9"));
        let actions: soukoban::actions::Actions = ours.solutions[0].parse().unwrap();
        theirs.execute_batch(actions.iter().map(|action| action.direction())).unwrap();
        assert!(theirs.is_solved());
    }
}

#[test]
fn any_title_stays_text_and_comes_back_from_every_format() {
    for title in ["=1+1", "'=x", "@SUM(A1)", "-", "a, \"b\"; c", "#####", "rul", "Solution", "Title: x", "Ünï ☃"] {
        let input = json!({"board": BOARD, "title": title, "author": title}).to_string() + "\n";
        for format in ["sok", "json", "csv"] {
            let written = run_on(&format!("solve - --format {format}"), &input.repeat(2)).out;
            let read: Vec<_> =
                parse(&written).into_iter().map(|level| (level.title, level.author, level.solutions)).collect();
            assert_eq!(
                read,
                vec![(Some(title.to_owned()), Some(title.to_owned()), vec!["rRR".to_owned()]); 2],
                "{written}"
            );
            if format == "csv" {
                let row = csv::Reader::from_reader(written.as_bytes()).records().next().unwrap().unwrap();
                assert!(
                    row.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@']))
                        && row[6] == BOARD.replace('\n', "|")
                );
            }
        }
    }
}

#[test]
fn json_and_csv_have_the_same_fields_and_the_manual_names_each() {
    let record = run_on("solve - --format json", BOARD).record();
    let names: Vec<&str> = record.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(run_on("solve - --format csv", BOARD).out.lines().next().unwrap(), names.join(","));
    let manual = include_str!("../../docs/records.md");
    assert_eq!(names.into_iter().find(|name| !manual.contains(&format!("`{name}`"))), None);
}

#[test]
fn a_csv_saved_with_other_delimiters_keeps_the_indent_of_its_board() {
    for delimiter in [",", ", ", ";", "\t"] {
        let text = [["title", "board"], ["One", " #####|##@$.#|######"]].map(|row| row.join(delimiter)).join("\n");
        let [level] = parse(&text).try_into().unwrap();
        assert_eq!((level.title.unwrap(), level.board.to_string()), ("One".into(), " #####\n##@$.#\n######".into()));
    }
}

#[test]
fn utf8_stays_utf8_however_little_of_it_there_is() {
    for title in ["é", "Zoë", "Żółta", "Ж", "倉", "Ã©", "½", "🙂"] {
        for padding in [0, 300_000] {
            let text = format!(":: {}\n\n{BOARD}\nTitle: {title}", "x".repeat(padding));
            assert_eq!(parse(&text)[0].title.as_deref(), Some(title));
        }
    }
    // The file has been cut off within a sign.
    let text = format!("Zoë\n{BOARD}\nNote: ë");
    let level = parse_levels("file", &text.as_bytes()[..text.len() - 1]).unwrap().remove(0).unwrap();
    assert_eq!(level.title.unwrap(), "Zoë");
}

#[test]
fn a_generated_level_is_not_credited_to_the_author_of_its_maze() {
    let made = run("gen --maze xsokoban/1 --order h1 --seed 7 --expansions 50 --solver none --no-rate --format csv");
    let [level] = parse(&made.out).try_into().unwrap();
    assert_eq!([level.title.unwrap(), level.author.unwrap()], ["xSokoban 1, seed 7", "sokobeta"]);
}

#[test]
fn a_record_of_a_later_version_is_refused() {
    for command in ["convert -", "solve -", "gen --maze -"] {
        let ran = run_on(command, r#"{"version":2,"board":"5#|#@$.#|5#"}"#);
        assert!(ran.code == Some(2) && ran.err.contains("needs a newer sokobeta"), "{command}: {}", ran.err);
    }
}

#[test]
fn records_are_read_as_pandas_and_r_write_them_and_as_they_are_pasted() {
    let files = [
        "{\"title\":\"NA\",\"board\":\"5#|#@$.#|5#\",\"h1\":1.0,\"seed\":null,\"solver_seconds\":2.0}",
        "\"\",\"title\",\"board\",\"h1\",\"seed\",\"solution\"\n\"1\",\"NA\",\"5#|#@$.#|5#\",1,NA,NA",
    ];
    for text in files.iter().flat_map(|file| [file.to_string(), format!("```text\n# A note\n{file}\n```\n")]) {
        let ran = run_on("convert - --format json", &text);
        let read = ["title", "h1", "seed"].map(|field| ran.record()[field].clone());
        assert_eq!((ran.code, read), (Some(0), [json!("NA"), json!(1), json!(null)]), "{text}");
    }
    assert!(run_on("convert -", &files[0].replace("1.0", "1.5")).err.contains("`1.5`, expected u32"));
}
