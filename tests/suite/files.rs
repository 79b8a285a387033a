//! Files as people have them: untidy, faulty or huge.

use serde_json::{Value, json};
use sokobeta::{Level, parse_levels};

use crate::folder::Scratch;
use crate::program::{command, feed, run, run_on};
use crate::support::sets;

const BOARD: &str = "######\n#@$ .#\n# $ .#\n######";
const STEPS: &str = "RRlldRR";

fn read(text: &str) -> Vec<sokobeta::Result<Level>> {
    parse_levels("f", text.as_bytes()).unwrap()
}

fn parse(text: &str) -> Vec<Level> {
    read(text).into_iter().map(|level| level.unwrap_or_else(|error| panic!("{error}\n{text}"))).collect()
}

fn slc(levels: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<SokobanLevels><LevelCollection Copyright=\"All\">\n{levels}</LevelCollection></SokobanLevels>"
    )
}

fn element(attributes: &str, board: &str) -> String {
    format!(
        "<Level {attributes}>\n{}</Level>\n",
        board.lines().map(|row| format!("<L>{row}</L>\n")).collect::<String>()
    )
}

#[test]
fn numbers_above_a_board_are_its_size_or_its_weights_or_its_title() {
    for (above, weights, title) in [
        ("4 6", None, None),
        ("6 4", None, None),
        ("6x4", None, None),
        ("6 4 2", None, None),
        ("4\n6", None, None),
        ("6 4\n4 6", Some(&[6, 4][..]), None),
        ("1, 99", Some(&[1, 99]), None),
        ("4 6\n3 5", Some(&[3, 5]), None),
        ("Name\n1 99", Some(&[1, 99]), Some("Name")),
        ("1 2 3", None, Some("1 2 3")),
        ("12", None, Some("12")),
        ("1 99\n", None, Some("1 99")),
    ] {
        for level in parse(&format!("{above}\n{BOARD}\n\n").repeat(2)) {
            assert_eq!((level.board.weights(), level.title.as_deref()), (weights, title), "{above:?}");
        }
    }
    assert_eq!(parse("7\n#####\n#@$.#\n#####")[0].title.as_deref(), Some("7"));
}

#[test]
fn no_note_becomes_a_level_and_no_two_levels_become_one() {
    for between in [
        "",
        "\n",
        "-----\n",
        "*****\n",
        "; ##### @$. #####\n",
        "\n##########\n# My pack #\n##########\n\n",
        "\n##########\nSome words\n##########\n\n",
        "### Level 2 ###\n",
        "Level #2.\n",
        "#2.\n",
        "```\n\n## Next\n\n```text\n",
        "Comment:\n\n",
        "Comment: on one line\nand #2\nComment-End:\n",
    ] {
        for board in [BOARD, "6#|#@$ .#|# $ .#|6#"] {
            let levels = parse(&[board; 3].join(&format!("\n{between}")));
            assert_eq!(
                levels.iter().map(|level| level.board.to_string()).collect::<Vec<_>>(),
                [BOARD; 3],
                "{between:?}"
            );
        }
    }
    let stray = format!("{BOARD}\nComment: one\n\n{BOARD}\nComment:\n\n{BOARD}\nTitle: 3\n\n{BOARD}\nComment-End:\n");
    assert_eq!(parse(&stray).len(), 4);
}

#[test]
fn untidy_boards_are_the_level_that_they_show() {
    for board in [
        " ####\n#@$ .#\n# $ .#\n ####",
        "\t######\n\t#@$ .#\n\t# $ .#\n\t######",
        "###### $\n#@$ .# .\n# $ .#\n######\n-\n-\n * # *",
        "########\n#@$ .#*#\n# $ .###\n######\n-\n##",
    ] {
        let levels = parse(&format!("{board}\n\n{board}"));
        assert_eq!((levels.len(), levels[0].board.height()), (2, board.lines().count()), "\n{board}");
        let solved = run_on("solve - --solver moves", board);
        assert_eq!((&parse(&solved.out)[0].board, parse(&solved.out)[0].solutions[0].len()), (&levels[0].board, 7));
    }
}

#[test]
fn a_faulty_level_is_named_with_its_line_and_the_others_keep_their_numbers() {
    for (board, cause) in [
        ("#####\n#@$.#\n\n#   #\n#####", "(line 8): an empty line cuts the board in two"),
        ("#####\n\n#@$.#\n\n#   #\n\n#####", "(line 7): an empty line"),
        ("#####\n#@$.#\nx   #\n#####", "(line 8): the board holds the unknown sign 'x'"),
        ("#####\n#@$.#\n#xxx#\n#xxx#\n#####", "(line 8): the board holds the unknown sign 'x'"),
        ("########\n#@$xyz.#\n########", "(line 7): the board holds the unknown sign 'x'"),
        ("#####\n#@$.#  <- you\n#####", "(line 7): the board holds the unknown sign '<'"),
        ("#####\n#   #\n#@$.#  start here\n#####", "(line 8): the board holds the unknown sign 's'"),
        ("#####\n#Pox#\n#####", "(line 7): the board holds the unknown sign 'o'"),
        ("#####\n#@\t$.#\n#####", "(line 7): the board holds a tab"),
        ("#####\n# $.#\n#####", "(line 6): there is no player"),
        ("#####\n#@$.#\n#####\n#@$.#\n#####", "(line 6): there are two players"),
        ("######\n#@$$.#\n######", "(line 6): there are more boxes, 2, than goals"),
        ("## ###\n#@$ .#\n######", "(line 6): there is a gap in the wall"),
        ("#####\n#@$.#\n#####\nWeights: 1 2", "(line 6): the number of weights, 2, is not"),
    ] {
        for command in ["convert", "solve", "rate"] {
            let ran = run_on(&format!("{command} - --format json -q"), &[BOARD, board, BOARD].join("\n\n"));
            let names: Vec<Value> = ran.records().iter().map(|record| record["level"].clone()).collect();
            assert_eq!((ran.code, names), (Some(2), vec![json!("stdin:1"), json!("stdin:3")]), "{board}");
            assert!(ran.err.lines().count() == 1 && ran.err.contains(&format!("stdin:2 {cause}")), "{}", ran.err);
        }
    }
}

#[test]
fn slc_is_read_with_its_credits_and_a_fault_loses_one_level() {
    let [first, last] =
        [element("Id='A &amp; &#66;'", &BOARD.replace('$', "&#36;")), element("Copyright='Own'", BOARD)];
    let fields = |level: &Level| (level.title.clone(), level.author.clone(), level.board.to_string());
    let expected = [(Some("A & B"), "All"), (None, "Own")]
        .map(|(title, author)| (title.map(String::from), Some(author.into()), BOARD.into()));
    assert_eq!(parse(&slc(&(first.clone() + &last))).iter().map(fields).collect::<Vec<_>>(), expected);

    for (middle, cause) in [
        (element("", "###\n#x#"), "f:2 (line 11): the board holds the unknown sign 'x'"),
        (element("", "&bomb;"), "f:2 (line 10): the board holds the unknown sign '&'"),
        (element("", BOARD).replace("</Level>", ""), "f:2 (line 9): the level has no </Level>"),
        ("<Level/>".to_owned(), "f:2 (line 9): the board is empty"),
    ] {
        let levels = read(&slc(&[&*first, &middle, &last].concat()));
        assert_eq!(levels.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, false, true]);
        assert_eq!(levels[1].clone().unwrap_err().to_string(), cause);
    }
    let whole = slc(&(first + &last));
    let cut = read(&whole[..whole.len() - 60]);
    assert!(cut[0].is_ok() && cut[1].clone().unwrap_err().to_string().contains("the XML is broken"));

    let declared = slc(&element("Id='~'", BOARD)).replace("?>", " encoding=\"windows-1251\"?>");
    let bytes: Vec<u8> = declared.bytes().map(|byte| if byte == b'~' { 0xC6 } else { byte }).collect();
    assert_eq!(parse_levels("f", &bytes).unwrap().remove(0).unwrap().title.unwrap(), "Ж");
}

#[test]
fn every_saved_solution_outlives_a_chain_of_conversions() {
    let mut text =
        format!("Name\n{BOARD}\nAuthor: Someone\nSolution\nd2R2l\nu2R\n\nSolution (moves)\n{}\n", STEPS.to_lowercase());
    for format in ["csv", "json", "sok"] {
        text = run_on(&format!("convert - --format {format}"), &text).out;
        let level = parse(&text).remove(0);
        assert_eq!((level.title.unwrap(), level.author.unwrap()), ("Name".into(), "Someone".into()));
        assert_eq!(level.solutions, [STEPS, "dRRlluRR"]);
    }
}

#[test]
fn every_published_level_comes_back_equal_from_every_format_that_can_hold_it() {
    let folder = sets::FOLDER.to_str().unwrap();
    let originals: Vec<Level> = sokobeta::read_levels(folder).unwrap().into_iter().map(Result::unwrap).collect();
    let fields = |level: &Level| (level.board.clone(), level.title.clone(), level.author.clone());
    for format in ["sok", "json", "csv", "slc"] {
        let ran = run(&format!("convert {folder} --format {format}"));
        let levels = parse(&ran.out);
        assert!(levels.len() == originals.len() && levels.len() > 3000, "{format}: {}", ran.err);
        for (level, original) in levels.iter().zip(&originals) {
            // Where a format needs a title, a level that has none gets its name.
            let title = original.title.clone().or(["sok", "slc"].contains(&format).then(|| original.name.clone()));
            assert_eq!(fields(level), (original.board.clone(), title, original.author.clone()), "{format}");
        }
    }
    // Boxoban fills all but the floor with wall, so a level is the same if its floor is.
    let plain = originals.iter().map(|level| level.board.to_string()).filter(|text| !text.contains(['*', '+']));
    let plain: Vec<String> = plain.collect();
    let scratch = Scratch::new("");
    scratch.write("plain.sok", plain.join("\n\n"));
    let levels = parse(&scratch.run("convert plain.sok --format boxoban").out);
    let floor = |text: &str| {
        let puzzle = crate::support::rules::Puzzle::new(text);
        (puzzle.is_floor, puzzle.boxes, puzzle.goals, puzzle.player)
    };
    assert!(levels.len() == plain.len() && plain.len() > 500);
    assert!(levels.iter().zip(&plain).all(|(level, text)| floor(&level.board.to_string()) == floor(text)));
}

#[test]
fn paths_may_have_spaces_colons_and_any_letter_case() {
    let scratch = Scratch::new("");
    let name = if cfg!(windows) { "my levels/Pack.SLC" } else { "C:\\my levels/Pack.SLC" };
    scratch.write(name, slc(&(element("Id='1'", BOARD) + &element("Id='2'", BOARD))));
    let path = scratch.path(name);
    for (source, count) in [(format!("{}:2", path.display()), 1), (path.parent().unwrap().display().to_string(), 2)] {
        let records = feed(command("solve --solver Optimal --format JSON").arg(source), "").records();
        assert_eq!((records.len(), &records[count - 1]["title"]), (count, &json!("2")));
    }
}

/// A sparse file costs no disk.
#[cfg(target_os = "linux")]
#[test]
fn what_is_past_a_limit_is_refused_under_a_cap_on_memory_and_time() {
    let scratch = Scratch::new("");
    std::fs::File::create(scratch.path("huge")).unwrap().set_len(1 << 40).unwrap();
    scratch.write("wide", format!("{0}\n#@$.#\n{0}", "#".repeat(1 << 20)));
    scratch.write("tall", format!("#@$.#\n{}", "#   #\n".repeat(1 << 18)));
    scratch.write("boxes", "60#|#@57 #|20(#58$#|)20(#58.#|)60#");
    scratch.write("nested", format!("{}#@$.#{}", "9(".repeat(60), ")".repeat(60)));
    scratch.write("runs", "#@$.#65000 #\n\n".repeat(1 << 16));
    scratch.write("steps", format!("{BOARD}\nSolution\n9999(9999(9999(lr)))"));
    scratch.write("lines", "\n".repeat(50_000_001));
    let entities: String =
        (1..30).map(|at| format!("<!ENTITY e{at} \"{}\">", format!("&e{};", at - 1).repeat(9))).collect();
    scratch.write(
        "laughs",
        slc(&element("", "&e29;")).replace("?>", &format!("?><!DOCTYPE x [<!ENTITY e0 \"#\">{entities}]>")),
    );
    for (file, cause) in [
        ("huge", "memory limit"),
        ("wide", "limit of 65536 signs"),
        ("tall", "limit of 128×128"),
        ("boxes", "limit of 1000"),
        ("nested", "limit of 65536 signs"),
        ("runs", "limit of 300 million squares"),
        ("steps", "limit of 16777216 signs"),
        ("lines", "memory limit"),
        ("laughs", "unknown sign '&'"),
    ] {
        let ran = scratch.shell(&format!("ulimit -v 500000; ulimit -t 60; exec \"$0\" verify {file}"));
        assert!(ran.code == Some(2) && ran.err.contains(file) && ran.err.contains(cause), "{file}: {}", ran.err);
    }
    for (file, cause) in [("huge", "limit of 256 MiB"), ("lines", "limit of 50 million lines")] {
        let error = sokobeta::read_levels(scratch.path(file).to_str().unwrap()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn each_note_goes_to_its_own_level_whatever_the_custom_of_the_file() {
    let layouts = [
        "{t}\nAuthor: {a}\nWeights: {w}\n\n{b}\n\n",
        "; {t}\n; Author: {a}\n; Weights: {w}\n{b}\n\n",
        "{t}\n\nAuthor: {a}\n{w}\n{b}\n\n",
        "Title: {t}\nAuthor: {a}\nWeights: {w}\nSolution: {s}\n{b}\n\n",
        "Title: {t}\nAuthor: {a}\nWeights: {w}\n{b}\nSolution: \"{s}\" (7/4)\n\n",
        "Title: {t}\n{b}\nAuthor: {a}\nWeights: {w}\n\nSolution\n{s}\n\n",
        "Title: {t}\n{b}\nAuthor: {a}\nWeights: {w}\n",
        "{b}\nTitle: {t}\nAuthor: {a}\nWeights: {w}\n",
        "{b}\n\nTitle: {t}\nAuthor: {a}\nWeights: {w}\n\n",
        "{b}\n{t}\nAuthor: {a}\nWeights: {w}\n\n",
    ];
    let prefaces = ["", "My set\n\n", "Title: All\nAuthor: Z\n\n"];
    for (layout, preface) in layouts.iter().flat_map(|layout| prefaces.map(|preface| (layout, preface))) {
        let level = |at: u32| {
            let values = [("{t}", format!("No. {at}")), ("{a}", format!("A{at}")), ("{w}", format!("{at} 9"))];
            let text = layout.replace("{b}", BOARD).replace("{s}", STEPS);
            values.iter().fold(text, |text, (place, value)| text.replace(place, value))
        };
        let text = preface.to_owned() + &[1, 2, 3].map(level).concat();
        let levels = parse(&text);
        assert_eq!(levels.len(), 3);
        for (level, at) in levels.into_iter().zip(1..) {
            let read = (level.title, level.author, level.board.weights(), level.solutions.concat());
            let steps = if layout.contains("{s}") { STEPS } else { "" }.to_owned();
            assert_eq!(
                read,
                (Some(format!("No. {at}")), Some(format!("A{at}")), Some(&[at, 9][..]), steps),
                "\n{text}"
            );
        }
    }
    let last_untitled = format!("Title: All\n\n{BOARD}\nTitle: One\n\n{BOARD}\nTitle: Two\n\n{BOARD}");
    let titles: Vec<_> = parse(&last_untitled).into_iter().map(|level| level.title).collect();
    assert_eq!(titles, [Some("One".into()), Some("Two".into()), None]);
    assert_eq!(parse(&format!("My set\nof two levels\n\n{BOARD}\n\n{BOARD}"))[0].title, None);
    assert_eq!(parse(&format!("> {}", BOARD.replace('\n', "\n> ")))[0].board.to_string(), BOARD);
    assert_eq!(parse(&format!("{BOARD}\nSolution: RRxldRR"))[0].solutions, ["RRxldRR"]);
}

#[test]
fn a_board_with_no_player_is_not_merged_with_one_that_it_touches() {
    let bare = BOARD.replace('@', " ");
    let ran = run_on("convert - --format json", &[&bare, BOARD, &bare, BOARD].join("\n"));
    let names: Vec<Value> = ran.records().iter().map(|record| record["level"].clone()).collect();
    assert!(names == ["stdin:2", "stdin:4"] && ran.err.matches("no player").count() == 2, "{}", ran.err);
}

#[test]
fn an_edited_csv_keeps_its_edits_and_loses_no_row_unnoticed() {
    let edited = "level,title,author,seed,optimal,board,solution\n7x7-1/1,Mine,Me,5,WAHR,5#|#@$.#|5#,";
    let [kept, dropped] =
        ["R", "L"].map(|steps| run_on("convert - --format json", &format!("{edited}{steps}")).record());
    assert_eq!([&kept["optimal"], &dropped["optimal"]], [&json!(true), &Value::Null]);
    let level = parse(&run_on("convert -", edited).out).remove(0);
    assert_eq!([level.title.unwrap(), level.author.unwrap()], ["Mine", "Me"]);

    let ran = run_on("convert -", "board,title\n5#|#@$.#|5#,\"One\n5#|#@$.#|5#,Two\n");
    assert!(ran.code == Some(2) && ran.err.contains("(line 2): a quote is never closed"), "{}", ran.err);
}

#[cfg(target_os = "linux")]
#[test]
fn an_existing_file_outlives_a_run_that_is_cut_short_or_that_reads_it() {
    let scratch = Scratch::new("");
    scratch.write("kept.sok", BOARD);
    assert!(scratch.shell("\"$0\" convert - --out kept.sok < kept.sok").err.contains("also the input"));
    let ran = scratch.run("solve xsokoban --solver bfs --deadline 1s --threads 1 --out kept.sok");
    assert!(ran.code == Some(1) && ran.err.contains("kept.partial.sok"), "{}", ran.err);
    assert!(scratch.read("kept.sok") == BOARD && scratch.read("kept.partial.sok").contains("xSokoban 1"));

    scratch.run("convert xsokoban --out kept.partial.sok");
    let input = scratch.read("kept.partial.sok");
    let ran = scratch.run("solve kept.partial.sok --solver bfs --deadline 1s --threads 1 --out kept.sok");
    assert!(ran.code == Some(1) && ran.err.contains("kept.partial2.sok"), "{}", ran.err);
    assert!(scratch.read("kept.partial.sok") == input && scratch.read("kept.partial2.sok").contains("xSokoban 1"));
}
