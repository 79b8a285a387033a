//! Other people's CSV, JSON and PDDL.

use std::io::{Read, Write};

use serde_json::{Value, json};

use crate::program::{command, run, run_in, run_on};

const ONE: &str = "######\n#@$ .#\n######";
const TWO: &str = " #####\n##.$@#\n######";

/// The title and the board of each level, which must be read without a word.
fn read(text: &str) -> Vec<[Value; 2]> {
    let ran = run_on("convert - --format json", text);
    assert_eq!((ran.code, ran.err.as_str()), (Some(0), ""), "\n{text}");
    ran.records().iter().map(|record| [record["title"].clone(), record["board"].clone()]).collect()
}

fn titled() -> [[Value; 2]; 2] {
    [[json!("A"), json!(ONE)], [json!("B"), json!(TWO)]]
}

#[test]
fn levels_are_found_in_json_of_any_structure() {
    let spellings: [fn(&str) -> Value; 4] = [
        |board| json!(board),
        |board| json!(board.replace('\n', "|")),
        |board| board.lines().collect(),
        |board| board.lines().map(|row| row.chars().map(String::from).collect::<Value>()).collect(),
    ];
    for spell in spellings {
        let [one, two] = [ONE, TWO].map(spell);
        let objects = [json!({"name": "A", "seed": "x", "board": one}), json!({"id": 2, "title": "B", "cells": two})];
        for value in [
            json!(objects),
            json!({"version": 3, "name": "Pack", "levels": objects}),
            json!({"A": one, "B": two}),
            json!({"train": {"A": {"grid": one}}, "valid": {"B": {"map": two, "moves": "L"}}}),
            json!({"name": ["A", "B"], "board": [one, two]}),
            json!({"title": {"0": "A", "1": "B"}, "level": {"0": one, "1": two}}),
        ] {
            assert_eq!(read(&value.to_string()), titled(), "{value}");
            assert_eq!(read(&format!("{value:#}")), titled(), "{value}");
        }
        assert_eq!(read(&format!("{}\n{}\n", objects[0], objects[1])), titled());
        assert_eq!(read(&format!("{:#}", json!([one, two]))), [[Value::Null, json!(ONE)], [Value::Null, json!(TWO)]]);
    }
    assert_eq!(read("[[0,0,0,0,0,0],[0,5,4,1,2,0],[0,0,0,0,0,0]]")[0][1], ONE);
    let nested = json!({"question": "Solve it.", "answer": "RR", "metadata": {"gamestr": "+ + + + + +\n+ * @ - X +\n+ + + + + +\n"}});
    assert_eq!(run_on("convert - --format json", &nested.to_string()).record()["solution"], "RR");
}

#[test]
fn any_column_of_boards_is_read() {
    let spellings: [fn(&str) -> String; 4] = [
        |board| board.to_owned(),
        |board| board.replace('\n', "|"),
        |board| board.replace('\n', "\\n"),
        |board| format!("['{}']", board.replace('\n', "', '")),
    ];
    for (spell, delimiter) in spellings.into_iter().flat_map(|spell| b",;\t".map(|delimiter| (spell, delimiter))) {
        for header in [["Name", "Board", "seed"], ["id", "Spielfeld", "moves"], ["level", "map", "optimal"]] {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            for row in [header, ["A", &spell(ONE), "5"], ["B", &spell(TWO), "many"]] {
                writer.write_record(row).unwrap();
            }
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            assert_eq!(read(&text), titled(), "\n{text}");
            for above in ["My levels\n\n", "My levels~~\n~~\n", "sep=~\n", "About~Its level~\n"] {
                let text = above.replace('~', &char::from(delimiter).to_string()) + &text;
                assert_eq!(read(&text), titled(), "\n{text}");
            }
        }
    }
    assert_eq!(read(&format!("A,\"{ONE}\"\nB,\"{TWO}\"\n")), titled());
    assert_eq!(read("Map\n6#|#@$ .#|6#")[0], [json!("Map"), json!(ONE)]);
    assert_eq!(read(&format!("\"A\n{ONE}\n\nB\n{TWO}")).len(), 2);
    assert_eq!(read("Easy, short\n6#|#@$ .#|6#")[0], [json!("Easy, short"), json!(ONE)]);
}

#[test]
fn a_row_without_a_board_keeps_its_number() {
    let list = format!("{:#}", json!([{"grid": ONE}, {"name": "B"}, {"grid": "###\n#?#\n###"}, {"grid": TWO}]));
    let table = format!("name,map\nA,\"{ONE}\"\nB,\nC,###|#?#|###\nD,\"{TWO}\"");
    for text in [list, table] {
        let ran = run_on("convert - --format json", &text);
        assert!(
            ran.err.contains("stdin:2 (line 5): the row has no board") && ran.err.contains("stdin:3 (line "),
            "{}",
            ran.err
        );
        assert_eq!((ran.code, &ran.records()[1]["level"]), (Some(2), &json!("stdin:4")));
    }
    assert!(run_on("convert -", "{\n\"levels\": [\n}").err.contains("the JSON is broken: expected value at line 3"));
}

#[test]
fn a_column_that_only_shares_its_name_with_a_field_costs_no_level() {
    for text in [
        "title,board,moves\nA,6#|#@$ .#|6#,RR".to_owned(),
        json!({"title": "A", "board": ONE, "moves": "RR"}).to_string(),
    ] {
        let ran = run_on("convert - --format json", &text);
        assert!(
            ran.code == Some(0) && ran.record()["title"] == "A" && ran.err.contains("only the level is read"),
            "{}",
            ran.err
        );
        assert_eq!(run_on("convert -", &text.replace("moves", "h1")).code, Some(2));
    }
}

#[test]
fn a_csv_for_excel_begins_with_its_mark_and_reads_back() {
    let written = run_on("convert - --format csv --bom", &format!("Café\n{ONE}")).out;
    assert!(written.starts_with("\u{feff}version,"));
    assert_eq!(read(&written), [[json!("Café"), json!(ONE)]]);
}

#[test]
fn a_planning_problem_gives_the_level_that_its_facts_describe() {
    let problem = run("convert xsokoban/1 --format pddl").out;
    let solution = run_on("solve - --format json", &problem).record()["solution"].clone();
    assert_eq!(run(&format!("verify xsokoban/1 --solution {}", solution.as_str().unwrap())).code, Some(0));

    let ours = run_on("convert - --format pddl", &format!("A\n{ONE}")).out;
    assert_eq!(read(&ours.repeat(2)), [[json!("A"), json!(ONE)], [json!("A"), json!(ONE)]]);
    let code: Vec<&str> = ours.lines().filter(|line| !line.starts_with(';')).collect();
    assert_eq!(read(&code.join(" ").replace("pos-0", "cell").to_uppercase()), [[json!("P001"), json!(ONE)]]);

    for (old, new, cause) in [
        ("(MOVE-DIR pos-03-02 pos-02-02 dir-left)", "", "the moves from pos-03-02 are not those of a square"),
        ("(at-goal stone-01)", "(at stone-01 pos-05-02)", "not of the competition's Sokoban domain"),
        ("(clear pos-04-02)", "(at player-02 pos-04-02)", "not one player"),
        ("(total-cost)))", "", "never closed"),
    ] {
        let ran = run_on("convert -", &ours.replace(old, new));
        assert!(ran.code == Some(2) && ran.err.contains("stdin:1 (line 6)") && ran.err.contains(cause), "{}", ran.err);
    }
}

/// A table of many levels with long titles, of which the 30,000th has no board.
fn long_table(header: &str, row: fn(&str, &str) -> String, rows: usize) -> String {
    let board = |number| if number == 30_000 { "" } else { [ONE, TWO][number % 2] };
    let rows: String = (1..=rows).map(|number| row(&format!("{number:0>200}x"), board(number))).collect();
    format!("{header}{rows}")
}

#[test]
fn a_long_table_keeps_its_numbers_and_lines_across_the_pieces_that_it_is_read_in() {
    let json = long_table("", |title, board| json!({"title": title, "board": board}).to_string() + "\r\n", 32_000);
    let csv = long_table("My 5\" disk\nname;grid\n", |title, board| format!("{title};\"{board}\"\n"), 32_000);
    for (text, line) in [(json, 30_000), (csv, 90_000)] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("t"), text).unwrap();
        // Sorting reads the file whole, and leaves levels of equal boxes in their order.
        let [streamed, whole] =
            ["t", "t --sort boxes"].map(|name| run_in(folder.path(), &format!("convert {name} --format csv")));
        assert_eq!(run_in(folder.path(), "convert t:31000,2 --format csv").out.matches("31000x").count(), 1);
        assert!(streamed.err.contains(&format!("t:30000 (line {line})")), "{}", streamed.err);
        assert_eq!((streamed.code, streamed.out.matches("x,").count()), (Some(2), 31_999));
        assert!(streamed.out == whole.out && streamed.err == whole.err);
    }
}

#[test]
fn convert_writes_before_its_input_has_ended() {
    let table = long_table("title,board\n", |title, board| format!("{title},\"{board}\"\n"), 29_000);
    let mut program = command("convert -").spawn().unwrap();
    let mut input = program.stdin.take().unwrap();
    // The pipe stays open until the thread is joined.
    let writer = std::thread::spawn(move || (input.write_all(table.as_bytes()), input));
    let mut first = [0; 1000];
    program.stdout.take().unwrap().read_exact(&mut first).unwrap();
    assert!(String::from_utf8_lossy(&first).contains("#@$ .#"));
    drop(writer.join());
    assert!(program.wait().unwrap().success());
}

#[test]
fn a_reformatted_record_keeps_an_original_that_equals_its_board() {
    let record = json!({"level": "a", "version": 1, "board": ONE, "original_board": ONE});
    assert_eq!(run_on("convert - --format json", &format!("{record:#}")).record()["original_board"], ONE);
}

#[test]
fn a_split_table_a_table_with_no_header_and_nested_fields_are_read() {
    assert_eq!(read(&json!({"columns": ["name", "map"], "data": [["A", ONE], ["B", TWO]]}).to_string()), titled());
    assert_eq!(read(&format!("A,{}\nB,{}\n", ONE.replace('\n', "|"), TWO.replace('\n', "|"))), titled());
    let nested = json!({"name": "A", "grid": ONE, "solution": ["R", "R"], "author": {"name": "The author"}});
    let record = run_on("convert - --format json", &nested.to_string()).record();
    assert_eq!([&record["solution"], &record["author"]], ["RR", "The author"]);
}

/// A table of one row, as JSON and as CSV.
fn tables(row: &[(&str, Value)]) -> [String; 2] {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(row.iter().map(|(name, _)| name)).unwrap();
    writer.write_record(row.iter().map(|(_, value)| value.as_str().map_or(value.to_string(), String::from))).unwrap();
    [row.iter().cloned().collect::<Value>().to_string(), String::from_utf8(writer.into_inner().unwrap()).unwrap()]
}

#[test]
fn a_solution_in_any_notation_is_stored_as_lurd_and_a_damaged_one_is_reported() {
    let plan = ["(push a b c right box1)", "(push b c d right box1)"];
    for (board, name) in [("board", "solution"), ("board", "answer"), ("grid", "lurd")] {
        let with = |steps: Value| tables(&[("title", json!("A")), (board, json!(ONE)), (name, steps)]);
        for text in
            [json!("Right, right"), json!(["Right", "Right"]), json!(plan), json!(["R", "R"])].map(with).concat()
        {
            assert_eq!(run_on("convert - --format json", &text).record()["solution"], "RR", "{text}");
        }
        let damaged =
            [json!("RRx"), json!(["Right", "Rihgt"]), json!(["R", null]), json!([3, 3]), json!({"R": 2}), json!(7)];
        for text in damaged.map(with).concat() {
            let ran = run_on("verify -", &text);
            assert!(ran.code == Some(2) && ran.err.contains("the solution"), "{text}\n{}", ran.err);
            assert_eq!(run_on("convert - --format json", &text).record()["board"], ONE, "{text}");
        }
    }
    let several = json!({"grid": ONE, "solution": ["RR", "RlrR"]}).to_string();
    assert_eq!(run_on("verify -", &several).out.matches("ok").count(), 2);
}

#[test]
fn comments_dates_and_licences_become_notes() {
    for board in ["board", "map"] {
        let row = [
            ("title", json!("A")),
            ("Comment", json!("Short,\nand Easy")),
            (board, json!(ONE)),
            ("notes", json!("As it\n  stands")),
            ("year", json!(2020)),
            ("description", json!("")),
            ("license", json!("CC0")),
            ("copyright", json!("Me")),
        ];
        for text in tables(&row) {
            let level = sokobeta::parse_levels("t", text.as_bytes()).unwrap().remove(0).unwrap();
            assert_eq!(
                level.notes.unwrap(),
                "Comment: Short, and Easy\nAs it\n  stands\nYear: 2020\nLicense: CC0",
                "{text}"
            );
            assert_eq!(level.author.unwrap(), "Me");
        }
    }
}

#[test]
fn the_fixed_room_of_gym_sokoban_has_the_goal_under_the_player() {
    let room = |rows: [[u8; 4]; 2]| {
        let walled = |row: [u8; 4]| [&[0], &row[..], &[0]].concat();
        json!([vec![0; 6], walled(rows[0]), walled(rows[1]), vec![0; 6]])
    };
    let fixed = room([[2, 1, 1, 1], [1, 1, 2, 1]]);
    let with = |state| tables(&[("room_fixed", fixed.clone()), ("room_state", room(state))]);
    for text in [[[5, 4, 1, 1], [1, 1, 3, 1]], [[5, 3, 1, 1], [1, 1, 4, 1]]].map(with).concat() {
        assert_eq!(read(&text), [[Value::Null, json!("######\n#+$  #\n#  * #\n######")]], "{text}");
    }
    for text in with([[5, 4, 0, 1], [1, 1, 3, 1]]) {
        assert!(run_on("convert -", &text).err.contains("room_fixed has other walls or goals"), "{text}");
    }
}

/// A problem of the learning track, in which each box has the goal of the same rank. With `joins_walls`, walls are adjacent to
/// their neighbours too, and only not clear.
fn learning_problem(board: &str, joins_walls: bool) -> String {
    let puzzle = crate::support::rules::Puzzle::new(board);
    let mut facts = format!("(at-robot l{})", puzzle.player);
    for at in puzzle.floor() {
        if !puzzle.boxes.contains(&at) {
            facts += &format!("(clear l{at})");
        }
        for (step, way) in puzzle.steps().into_iter().zip(["up", "right", "down", "left"]) {
            let next = at.wrapping_add_signed(step);
            if joins_walls || puzzle.is_floor[next] {
                facts += &format!("(adjacent l{at} l{next} {way})");
            }
        }
    }
    let placed = |squares: &[usize]| -> String {
        squares.iter().enumerate().map(|(rank, at)| format!("(at box{rank} l{at})")).collect()
    };
    let (boxes, goals) = (placed(&puzzle.boxes), placed(&puzzle.goals));
    format!("(define (problem hall) (:domain sokoban)\n(:init {facts} {boxes})\n(:goal (and {goals})))")
}

#[test]
fn a_problem_of_the_learning_track_is_read_with_a_warning_if_it_tells_boxes_apart() {
    let two_boxes = "######\n#+$  #\n# #*##\n#    #\n######";
    for joins_walls in [false, true] {
        assert_eq!(read(&learning_problem(ONE, joins_walls)), [[json!("hall"), json!(ONE)]]);
        let ran = run_on("convert - --format json", &learning_problem(two_boxes, joins_walls));
        assert_eq!((ran.code, &ran.record()["board"]), (Some(0), &json!(two_boxes)));
        assert!(ran.err.contains("goals name the boxes"), "{}", ran.err);
    }
    let ends_somewhere = learning_problem(ONE, false).replace("(and ", "(and (at-robot l7)");
    assert_eq!(run_on("convert -", &ends_somewhere).code, Some(2));
}
