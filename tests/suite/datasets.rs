//! Sets of levels for training and testing: splits, ranges of moves, tiny sizes, and levels to skip.

use std::collections::HashSet;

use serde_json::Value;
use sokobeta::{Control, Request, Shape, Split};

use crate::folder::Scratch;
use crate::program::{run, run_in};
use crate::proved;
use crate::support::looks::{blemish, canonical_form};
use crate::support::rules::Puzzle;

const QUICK: &str = "--solver none --no-rate --format json -q";

fn board(record: &Value) -> &str {
    record["board"].as_str().unwrap()
}

fn forms(records: &[Value]) -> HashSet<Vec<Vec<char>>> {
    records.iter().map(|record| canonical_form(board(record))).collect()
}

fn fewest_moves(record: &Value) -> u64 {
    let puzzle = proved(record);
    puzzle.cheapest(&vec![0; puzzle.boxes.len()]).unwrap()
}

#[test]
fn the_splits_share_no_maze_whatever_the_seeds_and_the_method() {
    for request in [
        "--size 6x6 --boxes 1 --count 90",
        "--size 7x7 --boxes 2..3 --pushes 5.. --count 40",
        "--size 9x9 --boxes 4 --order h1 --expansions 2k --count 3",
    ] {
        let mut seen = HashSet::new();
        for (seed, split) in [Split::Train, Split::Valid, Split::Test].into_iter().enumerate() {
            let ran = run(&format!("gen {request} --split {split} --seed {seed} {QUICK}"));
            assert_eq!(ran.code, Some(0), "{request}: {}", ran.err);
            let mut mazes = HashSet::new();
            for record in ran.records() {
                assert_eq!(Split::of(&board(&record).parse().unwrap()), Ok(split));
                mazes.insert(canonical_form(&board(&record).replace(['$', '@'], " ").replace(['*', '+'], ".")));
            }
            assert!(seen.is_disjoint(&mazes), "{request}");
            seen.extend(mazes);
        }
    }
    let rooms = run(&format!("gen --size 20x8 --boxes 14 --expansions 3k --split test --seed 1 {QUICK}")).record();
    assert_eq!(Split::of(&board(&rooms).parse().unwrap()), Ok(Split::Test));
}

#[test]
fn the_split_of_a_maze_never_changes() {
    let in_split = |split: &str| -> Vec<String> {
        let records =
            run(&format!("gen --maze xsokoban/1-30 --order h1 --expansions 1 --split {split} {QUICK}")).records();
        records.iter().map(|record| record["level"].as_str().unwrap().replace("xsokoban/", "")).collect()
    };
    assert_eq!([in_split("valid").join(" "), in_split("test").join(" ")], ["4 5 11 20 23 27", "9 24 28"]);
    let none = run("gen --maze xsokoban/1 --order h1 --split test");
    assert!(none.code == Some(1) && none.err.contains("none of the mazes is in the split"), "{}", none.err);
}

#[test]
fn a_range_of_moves_holds_by_brute_force_and_is_spread_over() {
    // The solver runs, and must not replace a solution by one with fewer pushes and more moves.
    let records = run("gen --size 8x8 --boxes 2 --moves 21..26 --count 80 --seed 1 --no-rate --format json").records();
    let checked = |record: &Value| {
        let fewest = fewest_moves(record);
        assert!(record["moves"] == fewest && record["optimal_moves"] == fewest, "{record}");
        fewest
    };
    assert_eq!(records.iter().map(checked).collect::<HashSet<_>>(), (21..=26).collect());

    for request in [
        "--maze tests/levels/small.sok:1",
        "--size 6x6 --boxes 2",
        "--size 7x7 --boxes 2 --order box_changes --expansions 30k",
    ] {
        let records = run(&format!("gen {request} --moves 12..14 --off-goals --count 3 --seed 2 {QUICK}")).records();
        assert_eq!(records.len(), 3, "{request}");
        assert!(
            records.iter().all(|record| (12..=14).contains(&checked(record)) && !board(record).contains(['*', '+']))
        );
    }
}

#[test]
fn with_both_ranges_the_solution_has_the_fewest_pushes() {
    let records =
        run(&format!("gen --size 8x8 --boxes 3 --moves 25..30 --pushes 7..9 --count 25 --seed 3 {QUICK}")).records();
    assert_eq!(records.len(), 25);
    for record in &records {
        let (moves, pushes) = (fewest_moves(record), proved(record).fewest_pushes().unwrap());
        assert!((25..=30).contains(&moves) && (7..=9).contains(&pushes), "{record}");
        assert!(record["optimal_moves"] == moves && record["pushes"] == pushes, "{record}");
    }
}

#[test]
fn rating_finds_the_fewest_moves() {
    for record in run("rate tests/levels/small.sok:1-2 --human --format json").records() {
        let puzzle = Puzzle::new(board(&record));
        assert_eq!(record["optimal_moves"], puzzle.cheapest(&vec![0; puzzle.boxes.len()]).unwrap());
    }
}

/// Every level of 6x5 with one box, from all ways to fill its twelve squares.
fn all_tiny_levels() -> HashSet<Vec<Vec<char>>> {
    let mut levels = HashSet::new();
    for (floor, goal) in (0..1 << 12).flat_map(|floor| (0..12).map(move |goal| (floor, goal))) {
        let sign = |at: usize| {
            if floor >> at & 1 == 0 {
                '#'
            } else if at == goal {
                '+'
            } else {
                ' '
            }
        };
        let rows: Vec<String> =
            (0..3).map(|y| format!("#{}#", (4 * y..4 * y + 4).map(sign).collect::<String>())).collect();
        let maze = format!("######\n{}\n######", rows.join("\n"));
        let touches_all_sides = [0xf, 0xf00, 0x111, 0x888].iter().all(|side| floor & side != 0);
        if maze.contains('+') && touches_all_sides && blemish(&maze).is_none() {
            let puzzle = Puzzle::new(&maze);
            let unsolved = puzzle.solvable().into_iter().filter(|&(_, pushes)| pushes > 0);
            levels.extend(unsolved.map(|((boxes, player), _)| canonical_form(puzzle.draw(&boxes, player).trim_end())));
        }
    }
    levels
}

#[test]
fn a_tiny_size_gives_all_its_levels_and_says_how_many_there_are() {
    let all = all_tiny_levels();
    let ran = run(&format!("gen --size 6x5 --boxes 1 --count 10000 --seed 1 {QUICK}"));
    let records = ran.records();
    assert_eq!((ran.code, records.len()), (Some(1), all.len()));
    assert!(forms(&records) == all);
    assert!(ran.err.contains(&format!("this size has {} levels, and no more", all.len())), "{}", ran.err);
    assert!(records.iter().all(|record| record["pushes"] == proved(record).fewest_pushes().unwrap()));

    let none = run("gen --size 6x5 --boxes 1 --pushes 30..");
    assert!(none.err.contains("this size has 0 levels that are as asked"), "{}", none.err);
}

/// The level with wall on every square that its solution leaves alone, from the first push on.
fn used_part(record: &Value) -> Vec<Vec<char>> {
    let rows: Vec<Vec<char>> = board(record).lines().map(|row| row.chars().collect()).collect();
    let squares = || (0..rows.len()).flat_map(|y| (0..rows[0].len()).map(move |x| (x, y)));
    let (mut x, mut y) = squares().find(|&(x, y)| "@+".contains(rows[y][x])).unwrap();
    let mut used: Vec<_> = squares().filter(|&(x, y)| "$.+".contains(rows[y][x])).collect();
    let steps = record["solution"].as_str().unwrap();
    for (at, step) in steps.to_lowercase().char_indices() {
        used.extend((Some(at) >= steps.find(char::is_uppercase)).then_some((x, y)));
        (x, y) = [(x, y - 1), (x, y + 1), (x - 1, y), (x + 1, y)]["udlr".find(step).unwrap()];
    }
    used.push((x, y));
    let span = |side: fn(&(usize, usize)) -> usize| {
        used.iter().map(side).min().unwrap()..=used.iter().map(side).max().unwrap()
    };
    let row = |y| span(|at| at.0).map(|x| if used.contains(&(x, y)) { rows[y][x] } else { '#' }).collect::<String>();
    canonical_form(&span(|at| at.1).map(row).collect::<Vec<_>>().join("\n").replace('@', " ").replace('+', "."))
}

#[test]
fn levels_that_differ_only_in_unused_squares_come_last() {
    let parts: Vec<_> = run(&format!("gen --size 6x6 --boxes 1 --count 1000 --seed 2 {QUICK}"))
        .records()
        .iter()
        .map(used_part)
        .collect();
    let kinds = parts.iter().collect::<HashSet<_>>().len();
    assert!(parts.len() == 1000 && kinds > 20);
    assert_eq!(parts[..kinds].iter().collect::<HashSet<_>>().len(), kinds);
}

#[test]
fn skipping_a_set_goes_on_where_it_ended_even_with_its_seed() {
    for request in ["--size 6x6 --boxes 1", "--size 8x8 --boxes 2 --pushes 5..9"] {
        let scratch = Scratch::new("");
        let generate = |flags: &str| scratch.run(&format!("gen {request} --seed 1 {flags} {QUICK}"));
        scratch.write("train.jsonl", generate("--count 600").out);
        let all = generate("--count 620").records();
        assert_eq!(forms(&generate("--count 20 --skip train.jsonl").records()), forms(&all[600..]), "{request}");
    }
}

#[test]
fn a_plan_and_a_batch_skip_too_and_so_does_a_given_maze() {
    let job = "[[job]]\nsize = '7x7'\nboxes = 2\npushes = '4..'\nseed = 1\ncount = 5\nsolver = 'none'\n";
    let scratch = Scratch::new(job);
    scratch.batch("--out first", 0);
    scratch.batch("--out second --skip first", 0);
    scratch.write("plan.toml", format!("{job}skip = ['first', 'second']"));
    scratch.batch("--out third", 0);
    assert_eq!(forms(&["first", "second", "third"].map(|out| scratch.records(out)).concat()).len(), 15);

    let given = format!("gen --maze xsokoban/1 --order h1 --expansions 300 --count 2 --seed 1 {QUICK}");
    let first = run(&given);
    scratch.write("given.jsonl", &first.out);
    let second = run_in(&scratch.path(""), &format!("{given} --skip given.jsonl")).records();
    assert_eq!(forms(&[first.records(), second].concat()).len(), 4);
}

#[test]
fn the_library_gives_the_levels_of_the_program_with_any_count_and_threads() {
    let mut request = Request::default();
    (request.settings.seed, request.settings.split, request.solver) = (4, Some(Split::Train), None);
    let shape = Shape::new(6, 6, 1).unwrap().up_to_boxes(2).unwrap();
    let stream = request.on_new_mazes(&shape, &Control::default().with_threads(3)).unwrap();
    let boards: Vec<String> = stream.take(300).map(|record| record.unwrap().board).collect();
    let records =
        run(&format!("gen --size 6x6 --boxes 1..2 --split train --seed 4 --count 300 --threads 1 {QUICK}")).records();
    assert_eq!(records.iter().map(board).collect::<Vec<_>>(), boards);
    assert_eq!(records.iter().map(|record| record["boxes"].as_u64()).collect::<HashSet<_>>().len(), 2);
}

#[test]
fn boxoban_output_has_the_levels_of_json_with_off_goals() {
    let request = "gen --size 10x10 --boxes 4 --pushes 10.. --count 30 --seed 6 --solver none --no-rate";
    let boxoban = run(&format!("{request} --format boxoban")).out;
    let records = run(&format!("{request} --off-goals --format json")).records();
    assert!(records.len() == 30 && records.iter().all(|record| boxoban.contains(board(record))));
}

#[test]
fn a_file_to_skip_that_cannot_be_read_is_an_error_and_one_with_no_level_is_none() {
    let scratch = crate::folder::Scratch::new("");
    let arguments = "gen --size 7x7 --boxes 2 --count 3 --seed 1 --solver none --format json";
    let first = scratch.run(arguments);
    scratch.write("old/deep/first.jsonl", &first.out);
    scratch.write("old/README.txt", "Levels of last week.");
    scratch.write("old/scores.csv", "name,score\nfirst,3\n");
    let second = scratch.run(&format!("{arguments} --skip old")).records();
    assert!(
        second.len() == 3 && second.iter().all(|new| first.records().iter().all(|old| old["board"] != new["board"]))
    );

    for (file, contents) in
        [("a.gz", &b"\x1f\x8b damaged"[..]), ("b.jsonl", first.out.replacen('#', "?", 1).as_bytes())]
    {
        scratch.write(&format!("{file}-folder/{file}"), contents);
        let ran = scratch.run(&format!("{arguments} --skip {file}-folder"));
        assert!(
            ran.code == Some(2) && ran.out.is_empty() && ran.err.contains(&format!("folder/{file}")),
            "{}",
            ran.err
        );
    }
}

/// The floor of a level, whatever is on it.
fn walls(board: &str) -> Vec<Vec<char>> {
    canonical_form(&board.replace(['$', '@', '*', '+', '.'], " "))
}

#[test]
fn different_requests_with_one_seed_share_no_floor() {
    let mut seen = HashSet::new();
    for request in [
        "--boxes 3 --moves 20..29",
        "--boxes 3 --moves 30..39",
        "--boxes 3 --pushes 5..9",
        "--boxes 3 --pushes 10..14",
        "--boxes 3 --pushes 10..",
        "--boxes 3 --pushes 10.. --split train",
        "--boxes 2 --pushes 10..",
        "--boxes 2..3 --pushes 10..",
        "--boxes 2 --difficulty 10..30",
        "--boxes 2 --difficulty 10..35",
    ] {
        let records = run(&format!("gen --size 10x10 {request} --count 12 --seed 1 {QUICK}")).records();
        assert_eq!(records.len(), 12, "{request}");
        assert!(records.iter().all(|record| seen.insert(walls(board(record)))), "{request}");
    }
}

#[test]
fn the_library_designs_other_mazes_for_another_range() {
    let floors = |range: &str| -> HashSet<_> {
        let mut settings = sokobeta::Settings::default();
        settings.moves = Some(range.parse().unwrap());
        let design = |number| sokobeta::design(&Shape::new(10, 10, 3).unwrap(), &settings, number, &Control::default());
        (0..20).map(|number| walls(&design(number).unwrap().board.to_string())).collect()
    };
    assert!(floors("20..29").is_disjoint(&floors("30..39")));
}

fn box_counts(records: &[Value]) -> Vec<u64> {
    let counts: std::collections::BTreeSet<u64> =
        records.iter().map(|record| record["boxes"].as_u64().unwrap()).collect();
    counts.into_iter().collect()
}

#[test]
fn numbers_of_boxes_that_cannot_meet_the_range_are_left_out() {
    for (request, counts) in [
        ("--size 10x10 --boxes 1..4 --pushes 1..3 --off-goals", vec![1, 2, 3]),
        ("--size 10x10 --boxes 1..12 --moves 1..2", vec![1, 2]),
        ("--size 40x3 --boxes 1..5 --off-goals --expansions 2k", vec![1, 2]),
    ] {
        let ran = run(&format!("gen {request} --count 30 --seed 1 {QUICK}"));
        assert_eq!((ran.code, box_counts(&ran.records())), (Some(0), counts), "{request}: {}", ran.err);
        assert_eq!(ran.err.matches("some numbers of boxes are left out").count(), 1, "{}", ran.err);
    }
    for request in [
        "--size 10x10 --boxes 4..6 --pushes 1..3",
        "--size 10x10 --boxes 4 --moves 3",
        "--size 14x14 --boxes 20 --pushes ..10",
        "--size 14x14 --boxes 20 --pushes ..19 --off-goals",
        "--size 3x20 --boxes 3 --off-goals",
    ] {
        let ran = run(&format!("gen {request} {QUICK}"));
        assert!(ran.code == Some(2) && ran.err.contains("no level can be as asked"), "{request}: {}", ran.err);
    }
}

#[test]
fn no_attempt_aims_at_a_length_that_is_too_short_for_its_boxes() {
    for (pushes, moves) in [("1..4".parse().ok(), None), (None, "1..14".parse().ok())] {
        // The library's `design` makes one attempt, and fails if that does.
        let mut settings = sokobeta::Settings::default();
        (settings.pushes, settings.moves) = (pushes, moves);
        for number in 0..12 {
            let level = sokobeta::design(&Shape::new(10, 10, 4).unwrap(), &settings, number, &Control::default());
            assert!(level.is_ok_and(|level| !level.board.to_string().contains('*')), "{settings:?}, {number}");
        }
    }
}

#[test]
fn a_number_of_boxes_that_keeps_failing_is_given_up_alone() {
    // With one box, no maze of this size needs so many pushes.
    let request = format!("gen --size 7x7 --boxes 1..3 --pushes 16.. --expansions 200k {QUICK}");
    let ran = run(&format!("{request} --seed 1 --count 40 --threads 3"));
    let records = ran.records();
    assert_eq!((ran.code, box_counts(&records)), (Some(0), vec![2, 3]), "{}", ran.err);
    assert_eq!(ran.err.matches("the count of 1 for the boxes is given up").count(), 1, "{}", ran.err);
    let fewer = run(&format!("{request} --seed 1 --count 25 --threads 1")).records();
    assert!(fewer.iter().map(board).eq(records[..25].iter().map(board)));
    for seed in 1..=6 {
        assert_eq!(run(&format!("{request} --seed {seed}")).records().len(), 1);
    }
}

#[test]
fn a_few_levels_spread_over_a_range_of_boxes() {
    let request = format!("gen --size 12x12 --boxes 1..16 --expansions 300 {QUICK}");
    let counts = box_counts(&run(&format!("{request} --seed 1 --count 4")).records());
    assert!(counts.len() == 4 && counts[3] - counts[0] >= 8, "{counts:?}");
    let singles: Vec<Value> = (1..=6).map(|seed| run(&format!("{request} --seed {seed}")).record()).collect();
    assert!(box_counts(&singles).len() > 2);
}
