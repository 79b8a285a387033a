//! The formats for other programs. `tests/python` loads them with those programs.

use crate::program::{run, run_in, run_on};

#[test]
fn boxoban_is_numbered_from_zero_and_fills_its_rectangle_with_wall() {
    let ran = run_on("convert - --format boxoban", "  ####\n###  #\n#@$ .#\n######\n\n#####\n#@$.#\n#####\n");
    assert_eq!(ran.out, "; 0\n######\n###  #\n#@$ .#\n######\n\n; 1\n#####\n#@$.#\n#####\n\n");
}

#[test]
fn boxoban_refuses_a_level_with_something_on_a_goal_and_keeps_the_others() {
    let ran = run_on("convert - --format boxoban", "######\n#@$.*#\n######\n\n#####\n#@$.#\n#####\n");
    assert_eq!((ran.code, ran.out.as_str()), (Some(2), "; 0\n#####\n#@$.#\n#####\n\n"));
    assert!(ran.err.contains("row 2, column 5"), "{}", ran.err);
}

#[test]
fn a_level_with_a_box_walled_off_does_not_become_solvable() {
    for format in ["boxoban", "pddl"] {
        let ran = run_on(&format!("convert - --format {format}"), "#########\n#@$.#$#.#\n#########\n");
        assert!(ran.code == Some(2) && ran.out.is_empty() && ran.err.contains("walled off"), "{}", ran.err);
    }
}

#[test]
fn levels_that_are_generated_for_boxoban_have_nothing_on_a_goal() {
    for (request, count) in
        [("--size 7x7 --boxes 3 --pushes 5..", 100), ("--size 14x14 --boxes 20", 1), ("--maze xsokoban/1", 3)]
    {
        let ran = run(&format!(
            "gen {request} --count {count} --expansions 9k --seed 1 --solver none --no-rate --format boxoban"
        ));
        assert_eq!((ran.code, ran.out.matches('@').count()), (Some(0), count), "{request}: {}", ran.err);
    }
}

#[test]
fn planning_problems_go_to_a_folder_with_a_domain_that_is_not_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join("set").join(name)).unwrap();
    assert_eq!(run_in(folder.path(), "convert xsokoban/1,2 --format pddl --out set").code, Some(0));
    assert!(read("domain.pddl").contains("(domain sokoban-sequential)") && read("p002.pddl").contains("xSokoban 2"));
    std::fs::write(folder.path().join("set/domain.pddl"), "mine").unwrap();
    assert_eq!(run_in(folder.path(), "convert xsokoban/3 --out set/three.pddl").code, Some(0));
    assert!(read("domain.pddl") == "mine" && read("three.pddl").contains("xSokoban 3"));

    assert!(run_in(folder.path(), "convert xsokoban/3 --format pddl --out set").err.contains("p002.pddl"));
    let several = run("convert xsokoban/1,2 --format pddl");
    assert!(several.code == Some(2) && several.out.is_empty() && several.err.contains("folder"));
}
