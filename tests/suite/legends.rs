//! Boards in other signs than those of XSB, and boards with an open wall.

use proptest::sample::select;
use serde_json::json;
use sokobeta::{Legend, ReadOptions, parse_levels};

use crate::folder::Scratch;
use crate::program::{run, run_on};
use crate::support::property;
use crate::support::rules::Puzzle;

const BOARD: &str = "#######\n#+$* ##\n#  $ .#\n#     #\n#######";
const XSB: &str = "# .$*@+";
const NAMED: [(&str, &str); 4] =
    [("xsb", "#-.$*@+"), ("ragen", "#_OX√PS"), ("reasoning-gym", "+-X@$*%"), ("gym-sokoban", "0124356")];
const OWN: &str = "wall=X,floor=.,goal=o,box=*,player=P,box-on-goal=!,player-on-goal=Q";

/// What stands before a board, between its signs, between its rows, and after it.
const LAYOUTS: &[[&str; 4]] = &[
    ["", "", "\n", ""],
    ["", " ", "\n", ""],
    ["", ",", "\n", ""],
    ["", "\t", "\n", ""],
    ["", "", "|", ""],
    ["[[", " ", "]\n [", "]]"],
    ["array([[", ", ", "],\n       [", "]])"],
    ["[['", "', '", "'], ['", "']]"],
];

fn spell(board: &str, signs: &str, [before, between, row_end, after]: [&str; 4]) -> String {
    let translate = |sign: char| signs.chars().nth(XSB.find(sign).unwrap()).unwrap().to_string();
    let rows: Vec<String> =
        board.lines().map(|row| row.chars().map(translate).collect::<Vec<_>>().join(between)).collect();
    format!("{before}{}{after}", rows.join(row_end))
}

fn boards(options: ReadOptions, text: &str) -> Vec<String> {
    let levels = options.parse_levels("f", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    levels.into_iter().map(|level| level.unwrap_or_else(|error| panic!("{error}\n{text}")).board.to_string()).collect()
}

#[test]
fn every_named_legend_is_recognised_in_every_layout() {
    property::check(
        400,
        (property::level(1..=4), select(NAMED.as_slice()), select(LAYOUTS)),
        |(board, (name, signs), layout)| {
            let spelt = spell(&board, signs, layout);
            let text = format!("One\n{spelt}\n\n100\n{spelt}\n");
            let mut options = ReadOptions::default();
            assert_eq!(boards(options, &text), [board.as_str(); 2], "\n{text}");
            options.legend = Some(name.parse().unwrap());
            assert_eq!(boards(options, &text), [board.as_str(); 2], "\n{text}");
            assert_eq!(parse_levels("f", text.as_bytes()).unwrap()[1].clone().unwrap().title.unwrap(), "100");
        },
    );
}

#[test]
fn a_board_in_unknown_signs_is_an_error_in_its_place_until_they_are_named() {
    for (signs, legend) in [
        ("X.o*!PQ", OWN),
        ("1023546", "wall=1,floor=0,goal=2,box=3,box-on-goal=5,player=4,player-on-goal=6"),
        ("⬛⬜🎯📦✅🙂😀", "wall=⬛️,floor=⬜,goal=🎯,box=📦,box-on-goal=✅,player=🙂,player-on-goal=😀"),
        ("#,%&=!?", "floor=,,goal=%,box=&,box-on-goal==,player=!,player-on-goal=?"),
        ("#,gcCmM", "floor=,,goal=g,box=c,box-on-goal=C,player=m,player-on-goal=M"),
    ] {
        let foreign = spell(BOARD, signs, LAYOUTS[0]);
        let ran = run_on("convert - --format json", &[BOARD, &foreign, BOARD].join("\n\n"));
        assert!(
            ran.code == Some(2) && ran.err.contains("stdin:2 (line ") && ran.err.contains("--legend"),
            "{signs}: {}",
            ran.err
        );
        assert_eq!(ran.records()[1]["level"], "stdin:3");
        assert_eq!(run_on(&format!("convert - --format json --legend {legend}"), &foreign).record()["board"], BOARD);
    }
    let typo = spell(BOARD, "X.o*!PQ", LAYOUTS[0]).replace("X..*", "X.?*");
    let ran = run_on(&format!("convert - --legend {OWN}"), &typo);
    assert!(ran.err.contains("(line 3): the board holds the sign '?'"), "{}", ran.err);
    assert_eq!(boards(ReadOptions::default(), &format!("********\n* Pack *\n********\n\n{BOARD}")), [BOARD]);
}

#[test]
fn what_is_written_in_a_legend_reads_back() {
    let original = run("solve xsokoban/1-2 --format json");
    let parts = |record: &serde_json::Value| {
        let puzzle = Puzzle::new(record["board"].as_str().unwrap());
        (
            puzzle.is_floor,
            puzzle.boxes,
            puzzle.goals,
            puzzle.player,
            record["solution"].clone(),
            record["title"].clone(),
        )
    };
    for (legend, format) in ["ragen", "reasoning-gym", "gym-sokoban", OWN]
        .into_iter()
        .flat_map(|legend| ["sok", "json", "csv"].map(|format| (legend, format)))
    {
        let written = run_on(&format!("convert - --format {format} --out-legend {legend}"), &original.out).out;
        let flag = if legend == OWN { format!("--legend {OWN}") } else { String::new() };
        let read = run_on(&format!("convert - --format json {flag}"), &written);
        assert!(read.records().iter().map(parts).eq(original.records().iter().map(parts)), "{}\n{written}", read.err);
    }
    for (name, signs) in &NAMED[1..] {
        let layout = LAYOUTS[usize::from(*name != "ragen")];
        assert_eq!(name.parse::<Legend>().unwrap().draw(&BOARD.parse().unwrap()).unwrap(), spell(BOARD, signs, layout));
    }
}

#[test]
fn a_wrong_legend_or_format_is_refused_with_its_cause() {
    for (flags, cause) in [
        ("--legend gym", "name one of xsb, ragen"),
        ("--legend wall=X,goal=X", "stands for two kinds"),
        ("--legend wall=XX", "one sign"),
        ("--legend door=D", "unknown kind"),
        ("--out-legend box=*", "no sign for the box-on-goal at row 2, column 4"),
        ("--out-legend ragen --format slc", "only sok, json and csv"),
        ("--bom", "only csv"),
    ] {
        let ran = run_on(&format!("convert - {flags}"), BOARD);
        assert!(ran.code == Some(2) && ran.err.contains(cause), "{flags}: {}", ran.err);
    }
}

#[test]
fn an_open_board_is_enclosed_on_request() {
    for (open, enclosed) in [
        ("## ##\n#@$.#\n#####", "#######\n### ###\n##@$.##\n#######\n#######"),
        ("-----\n-@$.-\n-----", "#######\n#     #\n# @$. #\n#     #\n#######"),
        ("1 1 1\n5 4 2\n1 0 1", "#####\n#   #\n#@$.#\n# # #\n#####"),
        (BOARD, BOARD),
    ] {
        for text in [open.to_owned(), json!({ "board": open }).to_string()] {
            assert_eq!(run_on("convert - --enclose --format json", &text).record()["board"], enclosed, "{text}");
        }
    }
    assert!(run_on("convert -", "## ##\n#@$.#\n#####").err.contains("--enclose"));
}

#[test]
fn a_plan_reads_its_mazes_as_gen_does() {
    let keys = format!("maze = 'own.txt'\nlegend = '{OWN}'\nenclose = true\norder = 'h1'\nseed = 1\nexpansions = 50");
    let scratch = Scratch::new(&format!("[[job]]\n{keys}"));
    scratch.write("own.txt", ".....\n.P*o.\n.....");
    scratch.batch("--out out", 0);
    let made = scratch
        .run(&format!("gen --maze own.txt --legend {OWN} --enclose --order h1 --seed 1 --expansions 50 --format json"));
    assert_eq!(scratch.records("out")[0]["board"], made.record()["board"]);
}
