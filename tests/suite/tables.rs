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
