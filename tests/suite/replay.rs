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
