//! Titles, credits and solutions go to the levels that they are about.

use sokobeta::{Level, parse_levels, replay};

use crate::program::run_on;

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
    use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, title) in [
        (SHIFT_JIS, "やさしい問題"),
        (SHIFT_JIS, "ステージ１"),
        (GBK, "推箱子第一关"),
        (GBK, "简单的关卡"),
        (BIG5, "這是第一關的題目"),
        (EUC_KR, "첫 번째 문제입니다"),
        (WINDOWS_1251, "Первый уровень"),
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
fn a_footer_a_second_column_of_boards_and_a_guessed_encoding_are_said() {
    let footer = collection("{t}\n{b}\n\n") + "Author: All of us\n";
    let columns = "name,target,start\nOne,5#|# @*#|5#,5#|#@$.#|5#\n";
    for (text, said) in [
        (footer.as_bytes(), "f (line 17): this author"),
        (columns.as_bytes(), "f (line 2): the column \"target\" is read, but \"start\""),
        (b"\n\xbc\xf2\xb5\xa5\n5#|#@$.#|5#", "f (line 2): the encoding"),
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
