//! Variants of a user's own level or sketch.

use serde_json::Value;

use crate::folder::Scratch;
use crate::program::{Ran, run_on};
use crate::proved;

const BOARD: &str = "########\n#      #\n# $ #. #\n#@$  . #\n#   #  #\n########";

fn vary(board: &str, flags: &str) -> Ran {
    let level = format!("{board}\nTitle: Porch\nAuthor: Us\n");
    run_on(&format!("gen --vary - --seed 1 --expansions 300k --solver none --no-rate {flags}"), &level)
}

/// The column and row, from 1, and the two signs of each square in which a variant differs from `board`.
fn changes(board: &str, variant: &Value) -> Vec<((usize, usize), char, char)> {
    let rows = board.lines().zip(variant["board"].as_str().unwrap().lines()).zip(1..);
    let squares = rows.flat_map(|((old, new), y)| {
        old.chars().zip(new.chars()).zip(1..).map(move |((old, new), x)| ((x, y), old, new))
    });
    squares.filter(|(_, old, new)| old != new).collect()
}

#[test]
fn a_variant_is_harder_within_its_changes_and_says_what_they_are() {
    let original = run_on("rate - --human --format json", BOARD).record();
    let ran = vary(BOARD, "--changes 3 --count 3 --format json");
    assert_eq!(ran.records().len(), 3, "{}", ran.err);
    for variant in ran.records() {
        assert!((1..=3).contains(&changes(BOARD, &variant).len()));
        assert_eq!(variant["box_changes"].as_u64(), proved(&variant).box_changes());
        assert!(variant["difficulty"].as_f64() > original["difficulty"].as_f64());
    }
    let ran = vary(BOARD, "--changes 3 --format json");
    let (variant, before) = (ran.record(), original["optimal_moves"].as_u64().unwrap());
    assert!(ran.err.contains(&format!("optimal_moves {before} → {}", variant["optimal_moves"])), "{}", ran.err);
    assert!(ran.err.contains(&format!("{} squares changed", changes(BOARD, &variant).len())), "{}", ran.err);
}

#[test]
fn what_is_kept_or_locked_stays() {
    for (part, signs) in [("walls", vec!["#"]), ("goals", vec![".*+"]), ("start", vec!["$*", "@+"])] {
        for variant in vary(BOARD, &format!("--keep {part} --count 4 --format json")).records() {
            proved(&variant);
            for (_, old, new) in changes(BOARD, &variant) {
                assert!(signs.iter().all(|signs| signs.contains(old) == signs.contains(new)), "{part}: {variant}");
            }
        }
    }
    let variants = vary(BOARD, "--lock 2,2-4,5 --lock 6,3 --count 4 --format json").records();
    assert_eq!(variants.len(), 4);
    assert!(variants.iter().flat_map(|variant| changes(BOARD, variant)).all(|(at, ..)| at.0 > 4 && at != (6, 3)));

    for (flags, cause) in [
        ("--lock 9,1", "not within the board"),
        ("--keep doors", "walls, goals and start"),
        ("--keep walls,goals,start", "nothing may change"),
    ] {
        let ran = vary(BOARD, flags);
        assert!(ran.code == Some(2) && ran.err.contains(cause), "{}", ran.err);
    }
}

#[test]
fn a_sketch_gets_what_it_lacks() {
    let sketch = BOARD.replace('.', " ");
    let variant = vary(&sketch, "--keep walls,start --order optimal_pushes --format json").record();
    let mut puzzle = proved(&variant);
    let (found, floor) = (puzzle.fewest_pushes(), puzzle.floor().collect::<Vec<_>>());
    let all_goals =
        floor.iter().enumerate().flat_map(|(at, &last)| floor[..at].iter().map(move |&first| vec![first, last]));
    let pushes = all_goals.map(|goals| {
        puzzle.goals = goals;
        puzzle.fewest_pushes()
    });
    assert_eq!(pushes.max(), Some(found));
    assert_eq!(variant["board"].as_str().unwrap().replace('.', " ").replace('*', "$").replace('+', "@"), sketch);

    let variant = vary(&sketch.replace(['$', '@'], " "), "--keep walls --moves 30..40 --format json").record();
    let puzzle = proved(&variant);
    assert!((30..=40).contains(&puzzle.cheapest(&vec![0; puzzle.boxes.len()]).unwrap()));
}

#[test]
fn the_authors_credit_stays_in_every_format_and_when_a_level_is_retitled() {
    for format in ["sok", "slc", "html", "csv"] {
        let out = vary(BOARD, &format!("--changes 2 --format {format}")).out;
        assert!(out.contains("Us") && out.contains("Porch"), "{out}");
    }
    let mut record = run_on("gen --maze - --order h1 --format json", &format!("{BOARD}\nAuthor: Us\n")).record();
    (record["title"], record["author"], record["seed"]) = ("Mine".into(), "Me".into(), Value::Null);
    for format in ["sok", "slc", "html"] {
        let out = run_on(&format!("convert - --format {format}"), &record.to_string()).out;
        assert!(["Mine", "Me", "Us"].iter().all(|word| out.contains(word)), "{out}");
    }
}

#[test]
fn the_maze_author_survives_every_format_that_is_read_back() {
    let level = format!("{BOARD}\nAuthor: The Porch Club\n");
    for format in ["sok", "csv", "json"] {
        let made = run_on(&format!("gen --maze - --order h1 --format {format}"), &level).out;
        for command in ["convert -", "convert - --format slc", "convert - --trim", "solve -"] {
            let out = run_on(command, &made).out;
            assert!(
                out.contains("by: The Porch Club") || out.contains("maze by The Porch Club"),
                "{format}, {command}: {out}"
            );
        }
    }
    let mut variant = vary(BOARD, "--changes 2 --format json").record();
    variant["author"] = "Me".into();
    assert!(run_on("convert -", &variant.to_string()).out.contains("Maze by: Us"));
    assert!(run_on("convert - --title Attic --format slc", BOARD).out.contains("<Title>Attic</Title>"));
}

#[test]
fn a_plan_makes_the_same_variant() {
    let job = "vary = 'own.sok'\nkeep = 'goals'\nlock = '2,2 3,2-5,2'\nchanges = 3\nseed = 1\nexpansions = '300k'";
    let scratch = Scratch::new(&format!("[[job]]\n{job}\n"));
    scratch.write("own.sok", BOARD);
    scratch.batch("--out out", 0);
    let variant = vary(BOARD, "--keep goals --lock 2,2 --lock 3,2-5,2 --changes 3 --format json").record();
    assert_eq!(scratch.records("out")[0]["board"], variant["board"]);
}

#[test]
fn a_wall_may_change_though_all_the_floor_beside_it_is_locked() {
    let board = "########\n#   #  #\n# $ #  #\n#  $  .#\n# @ # .#\n########";
    let variants = vary(board, "--lock 1,1-4,6 --lock 6,1-8,6 --lock 5,4 --count 3 --format json").records();
    assert_eq!(variants.len(), 3);
    assert!(variants.iter().flat_map(|variant| changes(board, variant)).all(|((x, y), ..)| x == 5 && y != 4));
}

#[test]
fn a_range_that_every_level_meets_ranks_variants_as_any_other_range_does() {
    let boards = |range: &str| -> Vec<Value> {
        let ran = vary(BOARD, &format!("--keep goals,start --changes 2 --count 50 --pushes {range} --format json"));
        ran.records().iter().map(|variant| variant["board"].clone()).collect()
    };
    assert_eq!(boards("1.."), boards("2.."));
}
