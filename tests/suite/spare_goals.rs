//! Levels with more goals than boxes.

use sokobeta::{Board, Budget, Control, Status, Verdict, improve, rate, solve};

use crate::level;
use crate::program::run_on;
use crate::support::random;
use crate::support::rules::Puzzle;

const LOFT: &str = "#######\n#.   .#\n# $@$ #\n#.    #\n#######";

fn solved_by(solver: &str, text: &str) -> Verdict {
    let budget = Budget::expansions(1_000_000);
    let verdict = solve(&text.parse().unwrap(), &solver.parse().unwrap(), budget, &Control::default()).unwrap();
    assert!(verdict.solution.iter().all(|solution| Puzzle::new(text).is_solved_by(solution.as_str())), "\n{text}");
    verdict
}

#[test]
fn every_complete_solver_agrees_with_brute_force() {
    for (text, fewest) in random::with_spare_goals(1..=3, 30) {
        let verdicts = ["optimal", "auto", "reverse", "bfs:no-deadlocks", "moves", "iddfs", "astar"].map(|solver| {
            let verdict = solved_by(solver, &text);
            let status = if fewest.is_some() { Status::Solved } else { Status::Unsolvable };
            assert_eq!(verdict.status, status, "{solver}\n{text}");
            verdict.solution
        });
        let [Some(optimal), _, Some(pulled), Some(plain), by_moves @ ..] = verdicts else { continue };
        assert_eq!(Some(optimal.pushes()), fewest, "\n{text}");
        assert!(by_moves.iter().flatten().all(|solution| solution.moves() == plain.moves()), "\n{text}");

        let (board, control) = (text.parse().unwrap(), Control::default());
        assert_eq!(Some(improve(&board, &pulled, Budget::default(), &control).unwrap().pushes()), fewest, "\n{text}");
        let bounds = rate(&board, &control).unwrap().bounds;
        assert!((1..=4).all(|size| bounds.h(size).is_some_and(|bound| Some(bound as usize) <= fewest)), "\n{text}");
    }
}

#[test]
fn auto_solves_large_human_levels_that_lack_a_box() {
    for name in ["xsokoban/2", "xsokoban/5", "xsokoban/53"] {
        let text = level(name).board.to_string().replacen('$', " ", 1);
        assert_eq!(solved_by("auto", &text).status, Status::Solved, "{name}");
    }
}

#[test]
fn a_goal_that_is_walled_off_matters_only_if_a_box_needs_it() {
    assert_eq!(solved_by("auto", "#######\n#@$.#.#\n#######").status, Status::Solved);
    for text in ["#########\n#@$$.#..#\n#########", "#########\n#@$..#$.#\n#########"] {
        assert_eq!(solved_by("auto", text).status, Status::Unsolvable, "\n{text}");
    }
}

#[test]
fn with_too_many_endings_only_reverse_gives_up_and_says_why() {
    let rows =
        ["#@           #", "# $ $ $ $ $  #", "#            #", "# .......... #", "# .......... #", "# .......... #"];
    let text = format!("{0}\n{1}\n{0}", "#".repeat(14), rows.join("\n"));
    assert_eq!(solved_by("optimal", &text).solution.unwrap().pushes(), 10);
    let verdict = solved_by("reverse", &text);
    assert!(verdict.status == Status::GaveUp && verdict.failure.unwrap().contains("more goals than boxes"));
    let cornered = text.replace("#@           #", "#@          $#");
    assert_eq!(["auto", "optimal"].map(|solver| solved_by(solver, &cornered).status), [Status::Unsolvable; 2]);
}

#[test]
fn they_pass_through_every_format() {
    let solved = run_on("solve - --format json", LOFT).out;
    assert_eq!(run_on("verify -", &solved).code, Some(0));
    let legends = ["ragen", "reasoning-gym", "gym-sokoban"].map(|legend| format!("sok --out-legend {legend}"));
    for format in ["sok", "csv", "slc", "pddl", "boxoban"].map(String::from).into_iter().chain(legends) {
        let written = run_on(&format!("convert - --format {format}"), &solved).out;
        assert_eq!(run_on("convert - --format json", &written).record()["board"], LOFT, "{format}");
    }
    for format in ["html", "svg", "table"] {
        assert_eq!(run_on(&format!("convert - --format {format}"), &solved).code, Some(0), "{format}");
    }
}

#[test]
fn the_measures_for_people_are_left_out_for_that_level_alone() {
    let ran = run_on("rate - --human --format json", &format!("{LOFT}\n\n5#|#@$.#|5#"));
    let records = ran.records();
    assert!(records[0]["h1"] == 4 && records[0]["difficulty"].is_null() && records[1]["difficulty"].is_number());
    assert!(ran.err.contains("no measures for people: it has more goals than boxes"), "{}", ran.err);
    let board: Board = LOFT.parse().unwrap();
    assert!(sokobeta::difficulty(&board, 0.0, Budget::default(), &Control::default()).is_err());
}

#[test]
fn a_grid_in_other_signs_is_not_taken_for_one() {
    // In gym-sokoban's numbers the first has goals for floor, and the second has its box on a goal.
    for grid in ["0 0 0 0 0 0\n0 5 4 2 1 0\n0 2 2 2 2 0\n0 0 0 0 0 0", "0 0 0 0 0 0\n0 5 3 1 2 0\n0 0 0 0 0 0"] {
        assert!(run_on("convert -", grid).err.contains("--legend"), "{grid}");
    }
}
