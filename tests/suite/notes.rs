//! Titles, credits and solutions go to the levels that they are about.

use sokobeta::{Level, parse_levels, replay};

use crate::program::run_on;
use crate::support::property;

/// Boards that no one solution solves two of.
const LEVELS: [(&str, &str, &str); 3] = [
    ("First", "########\n#@ $  .#\n########", "rRRR"),
    ("Second", "########\n#.  $ @#\n########", "lLLL"),
    ("Third", "######\n#@   #\n# $ .#\n######", "rrrllldRR"),
];

fn parse(text: impl AsRef<[u8]>) -> Vec<Level> {
    parse_levels("f", text.as_ref()).unwrap().into_iter().map(Result::unwrap).collect()
}

/// The levels, each in a layout with places for its title `{t}`, its board `{b}` and its solution `{s}`.
fn collection(layout: &str) -> String {
    LEVELS
        .map(|(title, board, steps)| layout.replace("{t}", title).replace("{b}", board).replace("{s}", steps))
        .concat()
}

fn titles(text: &str) -> Vec<String> {
    parse(text).into_iter().map(|level| level.title.unwrap_or_default()).collect()
}

#[test]
fn titles_and_solutions_stay_with_their_boards() {
    for layout in [
        "{t}\nSolution: {s}\n{b}\n\n",
        "{t}\nSolution: {s}\n{b}\n",
        "{t}\n\nSolution\n{s}\n\n{b}\n\n",
        "; {t}\n; Solution: {s}\n\n{b}\n\n",
        "Solution: {s}\n{b}\nTitle: {t}\n\n",
        "{t}\n{s}\n{b}\n\n",
        "{t}\n=====\n{b}\n{s}\n\n",
        "{t}\n-----\n\n{b}\n\nSolution\n{s}\n\n",
        "=====\n{t}\n=====\n{b}\nSolution: {s}\n\n",
        "{t}\n\n{b}\n\nSolution\n{s}\nTitle: Best run\n\n",
        "Title: {t}\n{b}\n\nSolution\n{s}\nTitle: Best run\n\n",
        "{t}\n\n{b}\n\nSaved game\n{s}\n\nSnapshot 2\nu\n\n",
        "{t}\0\0\n\n{b}\n{s}\n\n",
    ] {
        for preface in ["", "Collection: Mine\nA few levels of mine.\n\n"] {
            let text = preface.to_owned() + &collection(layout);
            let read: Vec<_> = parse(&text).into_iter().map(|level| (level.title, level.solutions)).collect();
            assert_eq!(
                read,
                LEVELS.map(|(title, _, steps)| (Some(title.to_owned()), vec![steps.to_owned()])),
                "\n{text}"
            );
        }
    }
}

#[test]
fn a_solution_goes_to_the_board_that_it_solves_when_other_levels_have_none() {
    let [(_, first, _), (_, second, steps), (_, third, _)] = LEVELS;
    for text in [
        format!("{first}\n\nSolution: {steps}\n{second}\n\n{third}"),
        format!("{first}\n\n{second}\n\nSolution: {steps}\n{third}"),
    ] {
        let counts: Vec<usize> = parse(&text).iter().map(|level| level.solutions.len()).collect();
        assert_eq!(counts, [0, 1, 0], "\n{text}");
    }
}

#[test]
fn a_line_too_many_or_too_few_shifts_no_title() {
    let all = LEVELS.map(|(title, ..)| title);
    let below = format!("; My little pack\n\n{}", collection("{b}\n\n; {t}\n\n"));
    assert_eq!(titles(&below), all);
    assert_eq!(titles(&(collection("{t}\n\n{b}\n\n") + "Thanks for playing")), all);
    let untitled_first = collection("{t}\n\n{b}\n\n").replace("First\n\n", "");
    assert_eq!(titles(&untitled_first), ["", "Second", "Third"]);

    for (text, line) in [(below, 7), (untitled_first, 5)] {
        let ran = run_on("convert -", &text);
        assert!(
            ran.code == Some(0) && ran.err.contains(&format!("stdin (line {line}): this line is taken as")),
            "{}",
            ran.err
        );
    }
    let numbered = format!("Pack\n\n{0}\n\nLevel 1\n\n{0}\n\nLevel 2\n", LEVELS[0].1);
    assert_eq!(titles(&numbered), ["Level 1", "Level 2"]);
    assert_eq!(run_on("convert -", &numbered).err, "");
}

#[test]
fn a_level_is_credited_to_its_maker_and_not_to_its_solver() {
    let solved = "{t}\n\n{b}\n\nSolution\n{s}\nAuthor: Solver\n\n";
    for (preface, layout, author) in [
        ("Copyright: A. Maker\n\n", solved, Some("A. Maker")),
        ("Copyright (c) 1999-2001 by A. Maker\n\n", solved, Some("A. Maker")),
        ("My pack\nLevels by A. Maker\n\n", solved, Some("A. Maker")),
        ("Designer: A. Maker\nCopyright: Publisher\n\n", solved, Some("A. Maker")),
        ("", "{t}\nby A. Maker\n{b}\n\n", Some("A. Maker")),
        ("", "Title: {t}\nAuthor: A. Maker\n{b}\nSolution\n{s}\nAuthor: Solver\n\n", Some("A. Maker")),
        ("These were all made\nby trial and error.\n\n", solved, None),
    ] {
        let text = preface.to_owned() + &collection(layout);
        assert!(parse(&text).iter().all(|level| level.author.as_deref() == author), "\n{text}");
    }
}

#[test]
fn the_present_position_and_backward_play_are_read_as_sok_files_define_them() {
    let board = LEVELS[2].1;
    for (saved, forward) in
        [("d*RR", "dRR"), ("d2R*", "dRR"), ("[d2r]LL", "dRR"), ("[]drrLLu", "dRR"), ("[rrrdl]L*Lur", "rldRR")]
    {
        let level = parse(format!("{board}\n\nSolution\n{saved}")).remove(0);
        assert_eq!(replay(&level.board, &level.solutions[0]).unwrap().as_str(), forward, "{saved}");
    }
    for unfinished in ["rrrllld*R", "[drr]L", "[drr]L[l]L"] {
        assert!(parse(format!("{board}\n\nMy try\n{unfinished}"))[0].solutions.is_empty());
        assert!(replay(&board.parse().unwrap(), unfinished).is_err());
    }
}

#[test]
fn titles_are_read_in_the_older_encodings_of_their_languages() {
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
    for (encoding, title) in [
        (SHIFT_JIS, "やさしい問題"),
        (SHIFT_JIS, "ステージ１"),
        (GBK, "推箱子第一关"),
        (GBK, "简单的关卡"),
        (BIG5, "這是第一關的題目"),
        (EUC_KR, "첫 번째 문제입니다"),
        (WINDOWS_1251, "Первый уровень"),
        (WINDOWS_1250, "Zażółć gęślą jaźń"),
        (WINDOWS_1250, "Příliš žluťoučký kůň"),
        (WINDOWS_1252, "Größe"),
        (WINDOWS_1252, "Müller's «café»"),
        (WINDOWS_1252, "Ação difícil"),
    ] {
        let text = format!("Title: {title}\n{}", LEVELS[0].1);
        assert_eq!(parse(encoding.encode(&text).0)[0].title.as_deref(), Some(title));
    }
    assert_eq!(parse(format!("{}\n{}", LEVELS[0].1, "\0".repeat(500))).len(), 1);
}

#[test]
fn a_heading_a_cut_and_a_sentence_do_not_take_a_title() {
    for text in [
        format!("My Pack\n\n{}", collection("{b}\n{t}\n")),
        collection("Title: {t}\n{b}\n\n") + "Title: Fourth\n",
        collection("{t}\nMind the corner here.\n{b}\n\n"),
        collection("Name: {t}\n{b}\n\n"),
        collection("{t}\n{b}\n\nSolution\nTitle: Best run\nAuthor: A solver\n{s}\n\n"),
    ] {
        assert_eq!(titles(&text), ["First", "Second", "Third"], "\n{text}");
        assert!(parse(&text).iter().all(|level| level.author.is_none()), "\n{text}");
    }
}

#[test]
fn a_footer_and_a_second_column_of_boards_are_said() {
    let footer = collection("{t}\n{b}\n\n") + "Author: All of us\n";
    let columns = "name,target,start\nOne,5#|# @*#|5#,5#|#@$.#|5#\n";
    for (text, said) in [
        (footer.as_bytes(), "f (line 17): this author"),
        (columns.as_bytes(), "f (line 2): the column \"target\" is read, but \"start\""),
    ] {
        let warnings = sokobeta::parse_records("f", text).unwrap().remove(0).unwrap().warnings;
        assert!(warnings[0].starts_with(said), "{warnings:?}");
    }
}

#[test]
fn no_row_and_no_small_board_is_passed_over() {
    for (text, boxes) in
        [("####\n#@$.\n#   \n $ .\n", 2), (" $ .\n#\n#@$.\n####\n", 2), ("One\n@ $.\n $ .\n", 2), ("@$.\n", 1)]
    {
        let ran = run_on("convert - --enclose --format json", &format!("{text}\nTwo\n{}\n", LEVELS[0].1));
        assert_eq!((ran.records().len(), &ran.records()[0]["boxes"]), (2, &boxes.into()), "\n{text}");
    }
    assert!(parse_levels("f", b"#######\n#P B G#\n#######\n").unwrap()[0].is_err());
}

#[test]
fn each_of_two_joined_files_keeps_its_credits() {
    for (key, layout) in [("Title", "; {t}\n\n{b}\n\n"), ("Collection", "{t}\n{b}\n\n")] {
        let file = |author: &str| format!("{key}: By {author}\nAuthor: {author}\n\n{}", collection(layout));
        let text = file("Us") + &file("Them");
        let authors: Vec<String> = parse(&text).into_iter().filter_map(|level| level.author).collect();
        assert_eq!(authors, ["Us", "Us", "Us", "Them", "Them", "Them"]);
        assert_eq!(titles(&text), ["First", "Second", "Third"].repeat(2));
    }
}

#[test]
fn solutions_in_a_section_of_their_own_or_with_commas_go_to_their_levels() {
    let boards = collection("{t}\n{b}\n\n");
    let mut texts = ["{t}: {s}\n", "{t}\n{s}\n\n", "7. {s}\n"]
        .map(|layout| format!("{boards}Solutions\n\n{}", collection(layout)))
        .to_vec();
    let with_commas = |steps: &str| steps.chars().map(String::from).collect::<Vec<_>>().join(", ");
    texts.push(
        LEVELS.map(|(title, board, steps)| format!("{title}\n{board}\nSolution: {}\n\n", with_commas(steps))).concat(),
    );
    for text in texts {
        for (level, (title, _, steps)) in parse(&text).iter().zip(LEVELS) {
            assert_eq!(level.title.as_deref(), Some(title));
            assert_eq!(replay(&level.board, &level.solutions.concat()).unwrap().as_str(), steps, "{text}");
        }
    }
}

#[test]
fn titles_that_look_like_steps_are_titles() {
    let board = LEVELS[2].1;
    for pattern in ["L{}", "R{}", "D-{}", "{}L", "L{})", "LURD {}", "Dull {}", "U2024010{}", "R{}D2"] {
        for layout in ["{t}\n\n{b}\n\n", "{t}\n{b}\n", "; {t}\n{b}\n\n", "{t}\n{b}\ndRR\n", "{t}\ndRR\n{b}\n\n"] {
            let all: Vec<String> = (1..=70).map(|number| pattern.replace("{}", &number.to_string())).collect();
            let text: String = all.iter().map(|title| layout.replace("{t}", title).replace("{b}", board)).collect();
            assert_eq!(titles(&text), all, "{layout:?}");
            assert!(parse(&text).iter().all(|level| level.solutions.len() == layout.matches("dRR").count()), "{text}");
        }
    }
}

#[test]
fn a_title_may_touch_the_board_above_or_follow_comments() {
    for text in [
        collection("; {t}\n\n{b}\n"),
        collection("{t}\n\n{b}\n"),
        collection("{t}\n\n{b}\nAuthor: Me\n"),
        collection("{t}\n\n{b}\nSolution: {s}\n"),
        collection("{t}\n\n{b}\n\n").replace("\n\nThird", "\nThird"),
        collection("; {t}\n\n{b}\n\n").replace("\n\n; Second", "\n; Second"),
        collection("Title: {t}\n\n{b}\n\n").replace("\n\nTitle: Third", "\nTitle: Third"),
        collection("{t}\n\n{b}\n; a note\n\n"),
        collection("{b}\n\nTitle: {t}\n"),
        collection("## {t}\n\nSome words about it.\n\n{b}\n\n"),
        collection("; one remark\n; and 2 more\n'{t}'\n\n{b}\n\n---\n\n"),
        collection("; one remark\n; and 2 more\n{t}\n\n{b}\n\n"),
        collection("; one remark\n; and 2 more\n; a third\n{t}\n{b}\n\n"),
        collection(":: a comment\n{t}\n\n{b}\n\n"),
        collection("Date: 2001\n{t}\n\n{b}\n\n"),
        collection("{t}\nComment:\nSome words\nComment-End:\n{b}\n\n"),
        collection("; {t}\n; {s}\n{b}\n\n"),
    ] {
        assert_eq!(titles(&text), ["First", "Second", "Third"], "\n{text}");
    }
}

#[test]
fn a_labelled_solution_is_kept_as_written_and_an_example_is_none() {
    let prose = "Write the solution as letters, e.g.: UULDRRDL.\nSolution format: LURD\nExample solution: ULDR\n\
        Here is an example:\nuuLLddRRuu\nSolution length: 12\n\n";
    for label in
        ["Answer: ", "Solution: ", "Solution\n", "Solution:\n\n", "**Final answer:** ", "; Best solution (3/2): "]
    {
        for steps in ["", "RRx", "RR", "dRRu?", "Up, Left", "Down\nRight", "(move p a b dir-up)\n(push p b c d dir-up)"]
        {
            let written = if steps.is_empty() { "{s}" } else { steps };
            let text = collection(&format!("{prose}{{b}}\n\n{label}{written}\n\n"));
            let read: Vec<Vec<String>> = parse(&text).into_iter().map(|level| level.solutions).collect();
            assert_eq!(read, LEVELS.map(|(.., right)| vec![written.replace("{s}", right)]), "\n{text}");
        }
    }
    for none in ["none", "unknown", "?", "not found yet", "33 moves", "push the lower box first"] {
        assert!(
            parse(collection(&format!("{{b}}\nSolution: {none}\n\n"))).iter().all(|level| level.solutions.is_empty())
        );
    }
}

#[test]
fn verify_fails_on_a_damaged_solution() {
    for layout in ["{b}\nSolution: {s}\n\n", "{b}\n\nSolution\n{s}\n\n", "Answer: {s}\n{b}\n\n"] {
        for damaged in ["lLx", "xyz", "lL"] {
            let ran = run_on("verify -", &collection(layout).replace("lLLL", damaged));
            assert!(ran.code != Some(0) && ran.out.matches(": ok").count() == 2, "{}{}", ran.out, ran.err);
            assert!(ran.err.contains("stdin:2") || ran.out.contains("stdin:2: wrong"), "{}{}", ran.out, ran.err);
        }
    }
    let appendix = collection("{t}\n{b}\n\n") + "Solutions\n\n" + &collection("{t}: {s}\n").replace("lLLL", "lLx");
    assert_eq!(parse(appendix)[1].solutions, ["lLx"]);
}

#[test]
fn a_row_with_something_else_on_its_line_is_not_dropped() {
    let legend = "--legend wall=w,floor=.,goal=g,box=b,player=p";
    for (flags, text, line) in [
        (legend, "a = `\npb.g\n.ww.\n.b.g`;\n", 4),
        (legend, "a = `.b.g\n.ww.\npb.g\n`;\n", 1),
        (legend, "pb.g\n.ww.\n.b.g // the end\n", 3),
        (legend, "pb.g\n.ww.\n.bxg\n", 3),
        ("", "#####\n#@$.#\n# $.\";\n", 3),
        ("", "@$ .\n $ .\n $ . and so on\n", 3),
    ] {
        let ran = run_on(&format!("convert - --enclose {flags}"), text);
        assert!(
            ran.code == Some(2) && ran.out.is_empty() && ran.err.contains(&format!("(line {line})")),
            "{text}{}",
            ran.err
        );
    }
}

#[test]
fn the_notes_of_a_level_and_of_its_collection_are_kept() {
    let header = ":: Free to copy\nTitle: My pack\nAuthor: Me\nLicense: CC0\n\n";
    let of_all = "Free to copy\nTitle: My pack\nLicense: CC0";
    for (layout, own) in [
        ("{t}\n\n{b}\nDate: 2001\n; On {t}\n\n", "Date: 2001\nOn {t}"),
        ("; {t}\n; On {t}\n{b}\n\n", "On {t}"),
        ("{b}\nTitle: {t}\nComment:\n  On {t}\n\n5#|#@$.#|5#\nComment-End:\n\n", "  On {t}\n\n5#|#@$.#|5#"),
        ("Title: {t}\nComment: On {t}\n{b}\n\nSolution\n{s}\nAuthor: Solver\n\n", "Comment: On {t}\nAuthor: Solver"),
    ] {
        let text = header.to_owned() + &collection(layout);
        let expected = LEVELS.map(|(title, ..)| format!("{}\n{of_all}", own.replace("{t}", title)));
        assert_eq!(parse(&text).into_iter().filter_map(|level| level.notes).collect::<Vec<_>>(), expected, "\n{text}");
        assert_eq!(titles(&text), ["First", "Second", "Third"]);
    }
    let slc = "<SokobanLevels><Title>Mine</Title><Description>\n  A &amp; B\n  Free\n</Description><Email>a@b.c</Email>\
        <Url>b.c</Url><LevelCollection Copyright='Me' MaxWidth='5'><Level Id='1' Date='2001'><!-- Easy --><L>5#|#@$.#|5#</L>\
        </Level></LevelCollection></SokobanLevels>";
    let notes =
        "Date: 2001\nComment: Easy\nCollection: Mine\nDescription: A & B\nFree\nEmail: a@b.c\nUrl: b.c\nCopyright: Me";
    assert_eq!(parse(slc)[0].notes.as_deref(), Some(notes));
}

#[test]
fn any_note_stays_a_note_and_conversions_add_none() {
    const NOTES: &[&str] = &[
        "Date: 2001",
        "Some words.",
        "",
        "  indented ",
        "\ttab",
        "#####",
        "#@$.#",
        "5#|#@$.#|5#",
        "R",
        "Solution",
        "Solutions",
        "Solution: R",
        "Answer: RRx",
        "Moves: R",
        "Title: Other",
        "Name: Other",
        "Author: Other",
        "Copyright: Other",
        "by Other",
        "Weights: 7",
        "Comment:",
        "Comment: one",
        "Comment-End:",
        "::",
        ":: x",
        "::::",
        "; x",
        "> x",
        "```",
        "-----",
        "a,board,title",
        ":: Sokoban File Format ::",
        "Grid: [[0,0,0,0,0],[0,5,4,2,0],[0,0,0,0,0]]",
        "0 0 0 0 0",
        "<a b=\"&amp;\">",
        "(define (problem p)",
    ];
    property::check(500, proptest::collection::vec(proptest::sample::select(NOTES), 1..6), |notes| {
        let mut level = parse(LEVELS[0].1).remove(0);
        level.notes = Some(format!("{}\nThe end", notes.join("\n")).trim_start_matches('\n').to_owned());
        crate::fuzzed::notes_come_back(&level);
    });

    let titled =
        collection("{b}\nTitle: {t}\nSome words\n\n").replace("First", "#1").replace("Third", "It is the end.");
    let first = run_on("convert -", &format!("License: CC0\n\n{titled}")).out;
    let mut text = first.clone();
    for format in ["sok", "slc", "slc", "json", "csv", "sok"] {
        text = run_on(&format!("convert - --format {format}"), &text).out;
    }
    assert_eq!(text, first);
}

#[test]
fn a_solution_in_words_or_as_a_plan_is_read_from_several_lines() {
    let plan = "(move p a b dir-down)\n(push-to-nongoal p s b c d dir-right)\n(push-to-goal p s c d e dir-right)";
    for steps in [
        "Down, Right, Right",
        "Down\nRight\nRight",
        "1. south\n2. east\n3. east",
        "['d', 'R', 'R']",
        &format!("{plan}\n; cost = 2 (general cost)"),
        &plan.replace(['(', ')'], ""),
    ] {
        for label in ["Answer: ", "Solution\n", "Plan:\n"] {
            let ran = run_on("convert - --format json", &format!("One\n{}\n{label}{steps}\n\n", LEVELS[2].1).repeat(2));
            let read: Vec<_> =
                ran.records().iter().map(|record| format!("{} {}", record["title"], record["solution"])).collect();
            assert_eq!(read, [r#""One" "dRR""#; 2], "{label}{steps}");
        }
    }
}

#[test]
fn a_last_level_is_whole_without_a_final_line_end() {
    let two = "#####\n#@$.#\n#####\nTitle: One\nSource: my book\nSolution: R\n\n######\n#@ $.#\n######\nTitle: Two";
    for ending in ["", "\nSource: my book", "\nSource: my book\n\nHave fun"] {
        assert_eq!(titles(&format!("{two}{ending}")), ["One", "Two"]);
    }
    assert_eq!(parse(b"#####\n#@$.#\n#####\nTitle: Le petit caf\xe9")[0].title.as_deref(), Some("Le petit café"));
}

#[test]
fn the_notes_of_a_collection_are_kept_wherever_they_stand() {
    let board = "#####\n#@$.#\n#####";
    for text in [
        r#"{"license": "CC0 Bob", "levels": [{"board": "5#|#@$.#|5#"}, {"board": "5#|#.$@#|5#"}]}"#.to_owned(),
        "# Licence: CC0 Bob\ntitle,board\nOne,5#|#@$.#|5#\n".to_owned(),
        format!(":: Sokoban File Format ::\n:: Licence: CC0 Bob\n\n{board}\n"),
        format!("One\n{board}\n\nTwo\n{board}\n\nSolutions\n1: R\n2: R\n(c) 2020 Bob\n"),
        format!("One\n{board}\nSolution (by Bob, 2021-03-04)\nR\n"),
    ] {
        assert!(
            parse(&text).iter().any(|level| level.notes.as_ref().is_some_and(|notes| notes.contains("Bob"))),
            "{text}"
        );
    }
}

#[test]
fn a_label_before_a_list_of_steps_marks_a_solution_and_before_a_sentence_a_note() {
    let solutions = |value: &str| parse(format!("{}\nSolution: {value}\n", LEVELS[0].1))[0].solutions.len();
    assert_eq!(["Right, Up, Lfet", "3 3", "R R x y z q"].map(solutions), [1; 3]);
    assert_eq!(["Left as an exercise", "Right, then think", "120", "12 345"].map(solutions), [0; 4]);
}
