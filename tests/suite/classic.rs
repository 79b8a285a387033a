//! The textbook solvers, weighted boxes and reversed solving.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use sokobeta::{Board, Budget, Control, Status, Verdict};

use crate::program::{run, run_on};
use crate::support::people::least_cost;
use crate::support::random;
use crate::support::rules::{Position, Puzzle};
use crate::{level, microban};

/// Either box can take the near goal, but it is cheaper if the heavy one does.
const WEIGHED: &str = "#########\n#       #\n# $ . $ #\n#   @   #\n#   .   #\n#       #\n#########";

fn solve(solver: &str, board: &Board) -> Verdict {
    let verdict = sokobeta::solve(board, &solver.parse().unwrap(), Budget::expansions(9_000_000), &Control::default());
    let verdict = verdict.unwrap();
    assert!(
        verdict.solution.iter().all(|solution| Puzzle::new(&board.to_string()).is_solved_by(solution.as_str())),
        "\n{board}"
    );
    verdict
}

/// Solvable levels, and some that mostly are not.
fn levels() -> impl Iterator<Item = String> {
    random::solvable_levels(1..=3).take(60).chain((0..30).map(|seed| random::level(seed, 1..=3)))
}

#[test]
fn every_search_over_steps_finds_the_fewest_moves_and_each_aid_saves_work() {
    let names = ["astar", "astar:euclidean", "astar:none", "iddfs", "bfs"];
    let mut efforts = [[0; 2]; 5];
    for text in levels() {
        let fewest = Puzzle::new(&text).cheapest(&[0; 3]);
        for (name, efforts) in names.iter().zip(&mut efforts) {
            for (option, effort) in ["", ":no-deadlocks"].iter().zip(efforts) {
                let verdict = solve(&format!("{name}{option}"), &text.parse().unwrap());
                assert_eq!(verdict.solution.map(|solution| solution.moves() as u64), fewest, "{name}{option}\n{text}");
                assert_eq!(
                    (verdict.optimal, verdict.status == Status::Unsolvable),
                    (fewest.is_some(), fewest.is_none())
                );
                *effort += verdict.expanded.unwrap();
            }
        }
    }
    assert!(efforts.iter().all(|[with, without]| with < without), "{efforts:?}");
    assert!(efforts[..4].windows(2).all(|pair| pair[0][0] < pair[1][0]), "{efforts:?}");
}

#[test]
fn moves_finds_the_least_cost_for_any_weights() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for text in levels() {
        let puzzle = Puzzle::new(&text);
        for most in [0, 2, 100, u32::MAX] {
            let weights: Vec<u32> = puzzle.boxes.iter().map(|_| rng.random_range(0..=most)).collect();
            let verdict = solve("moves", &text.parse::<Board>().unwrap().with_weights(&weights).unwrap());
            assert_eq!(verdict.status == Status::Unsolvable, verdict.solution.is_none());
            assert_eq!(
                verdict.solution.map(|solution| solution.cost()),
                puzzle.cheapest(&weights),
                "{weights:?}\n{text}"
            );
        }
    }
}

#[test]
fn microban_has_its_known_moves() {
    for (number, moves) in [(1, 33), (25, 29), (75, 92), (106, 205)] {
        for solver in ["moves", "bfs", "astar"].into_iter().chain((number < 100).then_some("iddfs")) {
            assert_eq!(solve(solver, &microban(number)).solution.unwrap().moves(), moves, "{solver} on {number}");
        }
    }
}

#[test]
fn weights_come_from_a_flag_or_the_file_and_last_through_every_record_format() {
    let cost = Puzzle::new(WEIGHED).cheapest(&[1, 99]).unwrap();
    let solved = run_on("solve - --solver MOVES --weights 1,99 --format json", WEIGHED);
    let fields = |record: Value| ["weights", "cost", "solution"].map(|field| record[field].clone());
    assert_eq!(fields(solved.record())[..2], [json!([1, 99]), json!(cost)]);
    assert_eq!(solved.record()["optimal"], true);
    let from_file = run_on("solve - --solver moves --format json", &format!("1 99\n{WEIGHED}"));
    assert_eq!(fields(from_file.record()), fields(solved.record()));
    for format in ["sok", "csv", "json"] {
        let written = run_on(&format!("convert - --format {format}"), &solved.out).out;
        assert_eq!(fields(run_on("convert - --format json", &written).record()), fields(solved.record()), "{written}");
        assert!(run_on("verify -", &written).out.ends_with(&format!(", cost {cost}\n")));
    }
    assert!(run_on("convert - --format slc", &solved.out).err.contains("weights"));
    let wrong = run_on("solve - --weights 1,2,3", WEIGHED);
    assert!(wrong.code == Some(2) && wrong.err.contains("the number of weights, 3, is not the number of boxes, 2"));
}

#[test]
fn several_solvers_give_a_record_each() {
    let ran = run_on(
        "solve - --solver bfs,AStar --heuristic manhattan,none --deadlocks on,off --solver reverse:x4(2)y2,bfs --format json",
        WEIGHED,
    );
    let names: Vec<Value> = ran.records().iter().map(|record| record["solver"].clone()).collect();
    let expected =
        "bfs bfs:no-deadlocks astar astar:no-deadlocks astar:none astar:none:no-deadlocks reverse:X4(2)Y2".split(' ');
    assert_eq!((ran.code, names), (Some(0), expected.map(Value::from).collect()));
    assert!(run_on("report - --out -", &ran.out).out.contains("Effort against length"));
    for (flags, cause) in [
        ("--heuristic none", "only for --solver astar"),
        ("--solver bfs:euclidean", "unknown option"),
        ("--solver reverse:X6Y1", "unknown conditions"),
        ("--solver reverse:X3(1)Y1", "unknown conditions"),
    ] {
        let ran = run(&format!("solve xsokoban/1 {flags}"));
        assert!(ran.code == Some(2) && ran.err.contains(cause), "{}", ran.err);
    }
}

#[test]
fn a_generated_level_keeps_the_solution_that_is_proved_best() {
    let made = run_on("gen --maze - --order h --expansions 500 --solver bfs --format json", WEIGHED).record();
    assert_eq!((made["moves"].as_u64(), &made["optimal"]), (crate::proved(&made).cheapest(&[0, 0]), &json!(true)));
}

#[test]
fn the_dead_cells_are_those_from_which_a_lone_box_is_lost() {
    let texts: Vec<String> = (0..25).map(|seed| random::level(seed, 1..=3)).collect();
    let drawn = run_on("rate - --show dead", &texts.join("\n\n")).out;
    let pictures: Vec<&str> = drawn.split("\n\n").skip(1).step_by(2).collect();
    assert_eq!(pictures.len(), texts.len());
    for (text, picture) in texts.iter().zip(pictures) {
        let puzzle = Puzzle::new(text);
        let signs = picture.replace('\n', "").into_bytes();
        for at in puzzle.floor() {
            let reached =
                puzzle.explore(puzzle.regions(&[at]).into_iter().map(|player| (vec![at], player)).collect(), false);
            assert_eq!(
                signs[at] != b'X',
                reached.keys().any(|(boxes, _)| puzzle.goals.contains(&boxes[0])),
                "\n{text}"
            );
        }
    }
}

/// Whether a box may be left, by the pulls that it has had and those that it would still need to get home alone.
type MayLeave<'a> = &'a dyn Fn(u64, u64) -> bool;

/// The positions after one pull of the box in `slot`. The boxes keep their slots.
fn pulls_of(puzzle: &Puzzle, (boxes, player): &Position, slot: usize) -> Vec<Position> {
    let mut positions = Vec::new();
    for (after, player) in puzzle.moves(boxes, *player, true) {
        if after[slot] != boxes[slot] {
            let region = puzzle.region(&after, player);
            positions.push((after, region));
        }
    }
    positions
}

/// Every position that pulls of the box in `slot` reach, with the fewest that do.
fn macro_pulls(puzzle: &Puzzle, start: &Position, slot: usize) -> Vec<(Position, u64)> {
    let mut reached = vec![(start.clone(), 0)];
    let mut next = 0;
    while let Some((position, pulls)) = reached.get(next).cloned() {
        for after in pulls_of(puzzle, &position, slot) {
            if reached.iter().all(|(seen, _)| *seen != after) {
                reached.push((after, pulls + 1));
            }
        }
        next += 1;
    }
    reached
}

/// Whether macro pulls lead from the goals to the level's start. A box is home where the level has one.
fn can_be_pulled(puzzle: &Puzzle, takes_placed: bool, may_leave: MayLeave<'_>) -> bool {
    let mut to_home = vec![None; puzzle.is_floor.len()];
    for at in puzzle.floor() {
        let pulls = |here: &Position| pulls_of(puzzle, here, 0).into_iter().map(|next| (1, next)).collect();
        let from = |player| least_cost((vec![at], player), |(boxes, _)| puzzle.boxes.contains(&boxes[0]), pulls);
        to_home[at] = puzzle.regions(&[at]).into_iter().filter_map(from).min();
    }
    let is_placed = |at: usize| puzzle.boxes.contains(&at) && !puzzle.goals.contains(&at);
    let successors = |here: &Position| {
        let (before, _) = here;
        let mut moves = Vec::new();
        for slot in (0..before.len()).filter(|&slot| takes_placed || !is_placed(before[slot])) {
            for ((boxes, player), pulls) in macro_pulls(puzzle, here, slot) {
                if boxes[slot] != before[slot] && to_home[boxes[slot]].is_some_and(|left| may_leave(pulls, left)) {
                    moves.push((1, puzzle.position(&boxes, player)));
                }
            }
        }
        moves
    };
    let start = puzzle.position(&puzzle.boxes, puzzle.player);
    let from = |player| least_cost((puzzle.goals.clone(), player), |here| *here == start, successors).is_some();
    puzzle.regions(&puzzle.goals).into_iter().any(from)
}

#[test]
fn reverse_solves_just_what_its_conditions_allow() {
    let conditions: [(&str, MayLeave<'_>); 6] = [
        ("X1", &|pulls, _| pulls == 1),
        ("X2(3)", &|pulls, left| pulls == 3 || pulls < 3 && left == 0),
        ("X3", &|_, left| left == 0),
        ("X4(0)", &|_, left| left == 0),
        ("X4(1)", &|_, left| left <= 1),
        ("X4", &|_, _| true),
    ];
    let mut solved = std::collections::BTreeMap::new();
    let texts: Vec<String> = random::solvable_levels(2..=4).take(60).chain(levels().skip(70)).collect();
    for text in &texts {
        let puzzle = Puzzle::new(text);
        let board = text.parse().unwrap();
        for (x, y) in conditions.iter().map(|&(name, _)| name).chain(["X5"]).flat_map(|x| (1..=6).map(move |y| (x, y)))
        {
            let status = solve(&format!("reverse:{x}Y{y}"), &board).status;
            let failure = if (x, y) == ("X1", 1) { Status::Unsolvable } else { Status::GaveUp };
            assert!(status == Status::Solved || status == failure, "{x}Y{y}\n{text}");
            *solved.entry((x, y)).or_insert(0) += usize::from(status == Status::Solved);
            // From Y3 on, a search makes only some of the moves that Y2 allows, and X5 only some of those of X4.
            let (_, may_leave) = *conditions.iter().find(|(name, _)| *name == x).unwrap_or(&conditions[5]);
            if y <= 2 && x != "X5" || status == Status::Solved {
                assert_eq!(status == Status::Solved, can_be_pulled(&puzzle, y == 1, may_leave), "{x}Y{y}\n{text}");
            }
        }
    }
    assert_eq!(solved[&("X1", 1)], texts.iter().filter(|text| Puzzle::new(text).fewest_pushes().is_some()).count());
    assert!(solved.values().all(|&count| count > 5), "{solved:?}");
    assert!((3..=6).all(|y| solved[&("X3", y)] < solved[&("X3", 2)]), "{solved:?}");
}

#[test]
fn reverse_has_the_results_of_its_thesis() {
    let simple = [level("xsokoban/78").board, microban(7), microban(25)].map(|board| (board, Status::Solved));
    let others = [1, 10, 35, 75, 78, 106].map(microban).into_iter().chain([level("xsokoban/1").board]);
    for (board, status) in simple.into_iter().chain(others.map(|board| (board, Status::GaveUp))) {
        assert_eq!(solve("reverse:X3Y2", &board).status, status, "\n{board}");
        assert_eq!(solve("reverse:X4(100)Y2", &board).status, Status::Solved, "\n{board}");
    }
}
