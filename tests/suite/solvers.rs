//! The forward solvers, against brute force and published values.

use sokobeta::{Budget, Control, Solver, Status, Verdict, solve};

use crate::support::random;
use crate::support::rules::Puzzle;
use crate::{level, microban};

fn solved_by(solver: &Solver, text: &str) -> Verdict {
    solve(&text.parse().unwrap(), solver, Budget::expansions(10_000_000), &Control::default()).unwrap()
}

/// Small levels with their fewest pushes: solvable ones, and others a push away from those, which are the hardest to
/// prove unsolvable.
fn small_levels() -> Vec<(String, Option<usize>)> {
    let mut levels = Vec::new();
    for (_, text) in random::mazes(1..=6, 30).take(60) {
        let maze = Puzzle::new(&text);
        let solvable = maze.solvable();
        let farthest = solvable.iter().max_by_key(|&(position, pushes)| (pushes, position)).unwrap().0;
        let pushed = solvable.keys().flat_map(|(boxes, player)| maze.moves(boxes, *player, false));
        let spoilt: Vec<_> =
            pushed.filter(|(boxes, player)| !solvable.contains_key(&maze.position(boxes, *player))).collect();
        let some = solvable
            .keys()
            .step_by(solvable.len() / 3)
            .chain([farthest])
            .chain(spoilt.iter().step_by(spoilt.len() / 5 + 1));
        let texts = some.map(|(boxes, player)| maze.draw(boxes, *player)).chain([text]);
        levels.extend(texts.map(|text| (text.clone(), Puzzle::new(&text).fewest_pushes())));
    }
    let unsolvable = levels.iter().filter(|(_, pushes)| pushes.is_none()).count();
    assert!(unsolvable > 100 && levels.len() - unsolvable > 100);
    levels
}

#[test]
fn optimal_agrees_with_brute_force() {
    for (text, fewest) in small_levels() {
        let verdict = solved_by(&Solver::Optimal, &text);
        assert_eq!(verdict.status, if fewest.is_some() { Status::Solved } else { Status::Unsolvable }, "\n{text}");
        assert_eq!(verdict.solution.as_ref().map(|solution| solution.pushes()), fewest, "\n{text}");
        assert_eq!((verdict.optimal, verdict.lower_bound), (fewest.is_some(), fewest.map(|pushes| pushes as u32)));
        assert!(verdict.solution.is_none_or(|solution| Puzzle::new(&text).is_solved_by(solution.as_str())));
    }
}

#[test]
fn optimal_finds_the_published_push_counts() {
    let published =
        [(microban(1), 8), (microban(25), 7), (microban(75), 34), (microban(106), 50), (level("xsokoban/1").board, 97)];
    for (board, pushes) in published {
        assert_eq!(solved_by(&Solver::Optimal, &board.to_string()).solution.unwrap().pushes(), pushes);
    }
}

#[test]
fn optimal_reports_the_bound_that_it_proved_when_it_runs_out() {
    let board = level("xsokoban/29").board;
    let verdict = solve(&board, &Solver::Optimal, Budget::expansions(500), &Control::default()).unwrap();
    assert_eq!((verdict.status, verdict.expanded, verdict.optimal), (Status::Timeout, Some(500), false));
    let alone = sokobeta::rate(&board, &Control::default().with_memory(1 << 20)).unwrap().bounds.h(1);
    assert!(verdict.lower_bound > alone && alone.is_some());
}

#[test]
fn a_box_that_is_walled_in_off_goal_makes_a_level_unsolvable() {
    assert_eq!(solved_by(&Solver::default(), "########|#@$.#$.#|########").status, Status::Unsolvable);
    assert_eq!(solved_by(&Solver::default(), "#######|#@$.#*#|#######").status, Status::Solved);
}
