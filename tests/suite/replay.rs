//! The rule checker.

use sokobeta::{Board, ErrorKind, replay};

const LEVEL: &str = "#######|#@ $ .#|# $  .#|#     #|#######";

fn board() -> Board {
    LEVEL.parse().unwrap()
}

#[test]
fn steps_in_any_spelling_come_back_as_plain_lurd() {
    for steps in ["rRRllldRRR", "rrrllldrrr", "RRRLLLDRRR", "r2R3l d\n3(R)"] {
        let solution = replay(&board(), steps).unwrap();
        assert_eq!((solution.as_str(), solution.pushes(), solution.moves()), ("rRRllldRRR", 5, 10));
    }
}

#[test]
fn a_wrong_solution_is_refused_with_its_first_fault() {
    for (steps, fault) in [
        ("u", "step 1 (u, from row 2, column 2) walks into a wall"),
        ("rRRR", "step 4 (R, from row 2, column 5) pushes a box into a wall"),
        ("dRdrU", "step 5 (U, from row 4, column 4) pushes a box into another box"),
        ("rRr", "step 3 (r, from row 2, column 4) pushes a box, but is no capital"),
        ("Rd", "step 1 (R, from row 2, column 2) is a capital, but pushes no box"),
        ("rRR", "the solution leaves 1 box off goal, at row 3, column 3"),
    ] {
        let error = replay(&board(), steps).unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::WrongSolution, fault));
    }
    assert_eq!(replay(&board(), "rx").unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_box_outside_the_wall_is_decoration_but_one_walled_in_is_not() {
    assert!(replay(&"##### $|#@$.#|#####".parse().unwrap(), "R").is_ok());
    assert!(replay(&"########|#@$.#$.#|########".parse().unwrap(), "R").is_err());
}

const WORDS: [&str; 10] = ["Right", "Right", "Right", "Left", "Left", "Left", "Down", "Right", "Right", "Right"];

#[test]
fn words_come_back_as_lurd() {
    let numbered = |line: fn(usize, &str) -> String| {
        WORDS.iter().enumerate().map(|(at, word)| line(at, word)).collect::<Vec<_>>().join("\n")
    };
    let joined = [", ", " ", "\n", ";", " || ", " -> ", "-", "", ", then "].map(|separator| WORDS.join(separator));
    let others = [
        format!("{WORDS:?}"),
        format!("['{}']", WORDS.join("', '")),
        numbered(|at, word| format!("{}. {word}", at + 1)),
        numbered(|at, word| format!("Step {at}: move {word};")),
        format!("push {}.", WORDS.join("; push ")),
        "['r', 'R', 'R', 'l', 'l', 'l', 'd', 'R', 'R', 'R']".to_owned(),
    ];
    for steps in joined.into_iter().chain(others) {
        for steps in [steps.to_lowercase(), steps.to_uppercase(), steps] {
            assert_eq!(replay(&board(), &steps).map(|solution| solution.to_string()).unwrap(), "rRRllldRRR", "{steps}");
        }
    }
}

#[test]
fn what_is_neither_words_nor_lurd_is_named() {
    for (steps, fault) in [
        ("Right, Rihgt", "step 2 of the solution is \"rihgt\""),
        ("Right 3, Left 3", "step 2 of the solution is \"3\""),
        ("Right, Right 2.", "step 3 of the solution is \"2\""),
        ("Right, L", "step 2 of the solution is \"l\""),
        ("Upp", "step 2 of the solution is \"p\""),
        ("Lft", "holds 'f'"),
        ("[3, 3, 1]", "only numbers"),
        ("(move a b right)\n(move b c)\n(move c d up)", "action 2 of the plan has no direction"),
        ("(move a b right)\n(jump b c up)", "action 2 of the plan is neither a move nor a push"),
    ] {
        let error = replay(&board(), steps).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(fault), "{steps}: {error}");
    }
}

#[test]
fn plans_are_read_as_planners_print_them() {
    let sequential = ["move player-01 pos-2-2 pos-3-2 dir-right", "push-to-goal player-01 stone-01 a b c dir-right"];
    let learning = ["move loc_2_2 loc_2_3 right", "push loc_2_3 loc_2_4 loc_2_5 right box1"];
    let styles: [fn(usize, &str) -> String; 5] = [
        |_, action| format!("({action}) ; up next\n"),
        |at, action| format!("{at}.000: ({}) [1.000]\r\n", action.to_uppercase()),
        |at, action| format!("step {at:4}: {}\n", action.to_uppercase()),
        |_, action| format!("{action} (1)\n"),
        |_, action| format!("{}) ", action.replace(' ', ", ").replacen(", ", "(", 1)),
    ];
    let board: Board = "6#|#@ $.#|6#".parse().unwrap();
    for (actions, style) in [sequential, learning].into_iter().flat_map(|actions| styles.map(|style| (actions, style)))
    {
        let plan =
            format!("; left by a planner\n{}{}\n; cost = 2 (unit cost)\n", style(0, actions[0]), style(1, actions[1]));
        assert_eq!(replay(&board, &plan).unwrap().as_str(), "rR", "{plan}");
    }
    let never_pushes = replay(&board, "(move a b right) (move b c right)").unwrap_err();
    assert_eq!(never_pushes.kind(), ErrorKind::WrongSolution);
    assert_eq!(replay(&"4#|#@*#|4#".parse().unwrap(), "; cost = 0 (unit cost)\n").unwrap().moves(), 0);
}

#[test]
fn verify_takes_the_solution_from_a_file() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("level.xsb", LEVEL), ("right", &WORDS.join("\n")), ("wrong", "Right\n")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let verify = |name| crate::program::run_in(folder.path(), &format!("verify level.xsb --solution-file {name}"));
    assert!(verify("right").out.contains("ok, 5 pushes, 10 moves"));
    assert_eq!(["right", "wrong", "missing"].map(|name| verify(name).code), [Some(0), Some(1), Some(2)]);
}
