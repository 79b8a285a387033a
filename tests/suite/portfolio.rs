//! What `auto` owes to being a portfolio: parts, exhaustion, threads and large levels.

use sokobeta::{Budget, Control, Solver, Status, Verdict, solve};

use crate::level;
use crate::program::run;
use crate::support::sets;
use crate::support::warehouse::warehouse;

fn auto(board: &str, expansions: u64, control: &Control) -> Verdict {
    solve(&board.parse().unwrap(), &Solver::Auto, Budget::expansions(expansions), control).unwrap()
}

fn published(set: &str, number: usize) -> String {
    level(&format!("{}:{number}", sets::path(set))).board.to_string()
}

/// Checks that `solve` with these arguments has `count` levels, and that `member` solves each.
fn assert_found_by(member: &str, count: usize, arguments: &str) {
    let records = run(&format!("solve {arguments} --format json")).records();
    assert_eq!(records.len(), count);
    for record in records {
        assert_eq!((&record["solver_status"], &record["found_by"]), (&"solved".into(), &member.into()));
    }
}

#[test]
fn rooms_are_solved_one_at_a_time_and_the_record_says_so() {
    assert_found_by("decomposition", 8, "tests/levels/rooms.sok:1-6 tests/levels/corridor.sok --expansions 30k");
}

#[test]
fn a_narrow_maze_falls_to_symbolic_search() {
    assert_found_by("symbolic", 3, "mazes/compact.sok:1,5,6 --expansions 20k");
}

/// A box that the player has to pass looks dead to a proof that keeps the moves which freed other boxes.
#[test]
fn learning_deadlocks_keeps_a_level_solvable_whose_boxes_go_out_and_back() {
    assert_eq!(auto(&published("Sasquatch_50", 22), 100_000, &Control::default()).status, Status::Solved);
}

#[test]
fn the_answer_and_its_cost_are_the_same_on_any_number_of_threads() {
    for (solver, name) in
        [(Solver::Auto, "xsokoban/14"), (Solver::Auto, "tests/levels/rooms.sok:2"), (Solver::Optimal, "xsokoban/7")]
    {
        let board = level(name).board;
        let answer = |threads, expansions| {
            let control = Control::default().with_threads(threads);
            let verdict = solve(&board, &solver, Budget::expansions(expansions), &control).unwrap();
            (verdict.status, verdict.expanded.unwrap(), verdict.solution, verdict.found_by, verdict.lower_bound)
        };
        let alone = answer(1, 1_000_000);
        let (status, needed, ..) = alone;
        assert!(status == Status::Solved && needed > 1000, "{name}: {needed}");
        let cut_short = answer(1, needed - 1);
        assert_eq!((cut_short.0, cut_short.1), (Status::Timeout, needed - 1), "{name}");
        for threads in [2, 5] {
            assert_eq!(answer(threads, needed), alone, "{name} on {threads} threads");
            assert_eq!(answer(threads, needed - 1), cut_short, "{name} on {threads} threads");
        }
    }
}

#[test]
fn a_large_level_takes_a_few_expansions_for_each_box() {
    for (side, boxes) in [(48, 100), (126, 144)] {
        let verdict = auto(&warehouse(side, boxes), 10 * boxes as u64, &Control::default());
        assert_eq!(verdict.status, Status::Solved, "{boxes} boxes");
    }
}

#[test]
fn an_expansion_with_very_many_successors_keeps_to_the_memory() {
    // With the goals apart, each of the first pulls can take a box nearly anywhere.
    let board = warehouse(126, 900).replace('$', "x").replace('.', "$").replace('x', ".").parse().unwrap();
    let control = Control::default().with_memory(160 << 20);
    let verdict = solve(&board, &"reverse:X4Y1".parse().unwrap(), Budget::expansions(1), &control).unwrap();
    assert_eq!((verdict.status, verdict.expanded), (Status::Memory, Some(1)));
}

#[test]
fn symbolic_search_sees_a_box_on_a_dead_cell_at_once() {
    let board = "12#|#$9 #|#10 #|#2 6$2 #|#10 #|#@7.2 #|#10 #|12#".parse().unwrap();
    let verdict = solve(&board, &Solver::Symbolic, Budget::expansions(5), &Control::default()).unwrap();
    assert_eq!(verdict.status, Status::Unsolvable);
}
