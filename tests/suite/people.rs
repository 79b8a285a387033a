//! Difficulty for people: the measures, choosing by them, and sorting.

use std::collections::HashSet;

use serde_json::{Value, json};
use sokobeta::{Budget, Control, Difficulty, Stop};

use crate::program::{run, run_on};
use crate::support::rules::Puzzle;
use crate::support::{random, sets};
use crate::{microban, proved};

const MAZE: &str = "#######\n#     #\n# .#. #\n#  @  #\n#  .  #\n#######";

fn measure(text: &str, bonus: f64, budget: Budget) -> Difficulty {
    sokobeta::difficulty(&text.parse().unwrap(), bonus, budget, &Control::default()).unwrap()
}

#[test]
fn every_measure_agrees_with_its_definition() {
    let levels = random::solvable_levels(1..=5).take(70).chain((0..20).map(|seed| random::level(seed, 1..=3)));
    let mut unsolvable = 0;
    let mut most = [0; 3];
    let mut by_boxes = [0; 5];
    for text in levels.chain((30..40).map(|number| microban(number).to_string())) {
        let puzzle = Puzzle::new(&text);
        let found = measure(&text, 25.0, Budget::default());
        let reached = puzzle.explore(vec![puzzle.position(&puzzle.boxes, puzzle.player)], false);
        let counts = [reached.len(), puzzle.live().len(), puzzle.solvable().len()].map(|count| Some(count as u64));
        assert_eq!([found.states, found.live_states, found.maze_states], counts, "\n{text}");
        assert_eq!(found.optimal_pushes, puzzle.fewest_pushes().map(|pushes| pushes as u64), "\n{text}");
        // The plain search for box changes tells the boxes apart, which multiplies the states by up to 120.
        if reached.len() > 12_000 {
            continue;
        }
        by_boxes[puzzle.boxes.len() - 1] += 1;
        let values = [puzzle.counterintuitive(), puzzle.box_changes(), puzzle.decomposition()];
        assert_eq!([found.counterintuitive, found.box_changes, found.decomposition], values, "\n{text}");
        let moves = puzzle.cheapest(&vec![0; puzzle.boxes.len()]);
        let exact = [moves, puzzle.detour()].map(|value| value.map(|value| value as f64));
        assert_eq!(["optimal_moves", "detour"].map(|name| found.measure(name)), exact, "\n{text}");
        let risks = [found.measure("risk"), puzzle.risk()].map(|risk| risk.unwrap_or(-1.0));
        assert!((risks[0] - risks[1]).abs() < 0.01, "{risks:?}\n{text}");
        assert_eq!((found.stop, found.model_steps.is_some()), (None, found.optimal_pushes.is_some()));
        unsolvable += usize::from(found.optimal_pushes.is_none());
        most = std::array::from_fn(|at| most[at].max(values[at].unwrap_or(0)));
    }
    assert!(unsolvable > 5 && most.iter().all(|&most| most >= 4), "{most:?}");
    assert!(by_boxes.iter().all(|&count| count >= 3), "{by_boxes:?}");
}

#[test]
fn the_model_agrees_with_its_equations_solved_directly() {
    let texts = random::solvable_levels(1..=4).take(50).chain([1, 25, 75].map(|number| microban(number).to_string()));
    for text in texts.filter(|text| Puzzle::new(text).live().len() < 700) {
        for bonus in [0.0, 2.5, 25.0, 1e6] {
            let ours = measure(&text, bonus, Budget::default()).model_steps.unwrap();
            let exact = Puzzle::new(&text).model_steps(bonus);
            assert!((ours - exact).abs() <= 1e-3 * exact, "{ours} for {exact} at {bonus}\n{text}");
        }
    }
}

#[test]
fn microban_has_its_known_values() {
    let records = run(&format!("rate {}:1,25,75,106 --human --format json", sets::path("Microban_155"))).records();
    let values = |record: &Value| {
        ["maze_states", "optimal_pushes", "box_changes", "decomposition"].map(|field| record[field].as_u64().unwrap())
    };
    let known = [[39, 8, 4, 4], [96, 7, 3, 2], [1626, 34, 7, 3], [8466, 50, 15, 4]];
    assert_eq!(records.iter().map(values).collect::<Vec<_>>(), known);
}

#[test]
fn under_any_budget_a_value_is_exact_or_missing() {
    let values = |found: &Difficulty| {
        [
            found.states,
            found.live_states,
            found.maze_states,
            found.optimal_pushes,
            found.counterintuitive,
            found.box_changes,
            found.decomposition,
        ]
    };
    // How often only the backward search finished, and how often only the forward one.
    let mut alone = [0, 0];
    for text in random::solvable_levels(2..=4).take(30).chain((0..20).map(|seed| random::level(seed, 2..=3))) {
        let whole = values(&measure(&text, 25.0, Budget::default()));
        for expansions in [1, 10, 30, 100, 300, 1000] {
            let cut = measure(&text, 25.0, Budget::expansions(expansions));
            assert!(values(&cut).iter().zip(whole).all(|(&cut, whole)| cut.is_none() || cut == whole), "\n{text}");
            assert!(values(&cut) == whole || cut.stop == Some(Stop::Expansions));
            if cut.states.is_some() != cut.maze_states.is_some() {
                assert_eq!((cut.live_states, cut.optimal_pushes), (whole[1], whole[3]));
                alone[usize::from(cut.states.is_some())] += 1;
            }
        }
    }
    assert!(alone.iter().all(|&count| count > 3), "{alone:?}");

    let ran = run("rate xsokoban/1 --human --expansions 1000 --format json");
    assert_eq!((ran.code, &ran.record()["states"], &ran.record()["h1"]), (Some(0), &json!(null), &json!(88)));
    assert!(ran.err.contains("risk: the state space is over the budget"), "{}", ran.err);
}

#[test]
fn difficulty_rises_from_a_single_push_to_xsokoban_where_it_is_a_marked_estimate() {
    let rate = |levels: &str, input: &str| {
        let record = run_on(&format!("rate {levels} --human --expansions 100k --format json"), input).record();
        (record["difficulty"].as_f64().unwrap(), record["difficulty_estimated"].as_bool().unwrap())
    };
    let microban = |number: usize| rate(&format!("{}:{number}", sets::path("Microban_155")), "");
    let rated = [rate("-", "5#|#@$.#|5#"), microban(2), microban(75), rate("xsokoban/2", "")];
    assert!(rated.is_sorted_by(|one, next| one.0 + 5.0 < next.0), "{rated:?}");
    // This level is one long walk to two pushes.
    assert!(microban(154).0 < 15.0);
    assert!(rated[0].0 > 0.0 && rated[3].0 < 100.0, "{rated:?}");
    assert_eq!(rated.map(|(_, is_estimate)| is_estimate), [false, false, false, true]);
}

#[test]
fn levels_that_are_chosen_for_people_are_neither_short_nor_twins() {
    for seed in [7, 8] {
        let ran = run(&format!(
            "gen --size 7x7 --boxes 2 --order decomposition,box_changes --count 8 --seed {seed} --format json"
        ));
        let records = ran.records();
        assert_eq!(records.len(), 8, "{}", ran.err);
        assert!(records.iter().all(|record| proved(record).fewest_pushes() >= Some(8)));
        let pushes = |record: &Value| record["solution"].as_str().unwrap().replace(char::is_lowercase, "");
        assert_eq!(records.iter().map(pushes).collect::<HashSet<_>>().len(), 8);
    }
    let ran = run("gen --size 5x5 --boxes 1 --order difficulty --count 30 --seed 1 --format json");
    assert!(ran.code == Some(1) && ran.err.contains("of 30"), "{}", ran.err);
}

#[test]
fn a_range_of_difficulty_holds_when_the_levels_are_rated_again() {
    for source in ["--size 8x8 --boxes 2", "--maze -"] {
        let made = run_on(&format!("gen {source} --difficulty 15..25 --count 3 --seed 1 --no-rate"), MAZE);
        let rated = run_on("rate - --human --format json", &made.out).records();
        assert_eq!(rated.len(), 3, "{}", made.err);
        assert!(rated.iter().all(|record| (15.0..=25.0).contains(&record["difficulty"].as_f64().unwrap())));
    }
}

#[test]
fn gen_takes_the_state_that_is_best_by_the_measures() {
    let made = run_on("gen --maze - --order Decomposition,box_changes --seed 1 --format json", MAZE).record();
    let maze = Puzzle::new(MAZE);
    let level = proved(&made);
    let score = |level: &Puzzle| (level.decomposition(), level.box_changes());
    let best = maze.solvable().keys().map(|(boxes, player)| score(&Puzzle::new(&maze.draw(boxes, *player)))).max();
    assert_eq!(Some(score(&level)), best);
    assert_eq!(Some((made["decomposition"].as_u64(), made["box_changes"].as_u64())), best);

    let some =
        run_on("gen --maze - --order model_steps,h --pushes 4..5 --count 3 --seed 1 --format json", MAZE).records();
    assert!(some.len() == 3 && some.iter().all(|made| (4..=5).contains(&proved(made).fewest_pushes().unwrap())));
    assert!(some.is_sorted_by_key(|made| -made["model_steps"].as_f64().unwrap().round() as i64));

    let large = run("gen --maze xsokoban/2 --order decomposition --expansions 1000");
    assert!(large.code == Some(1) && large.err.contains("could not all be ranked"), "{}", large.err);
}

#[test]
fn new_mazes_that_are_chosen_by_decomposition_have_more_of_it() {
    let sum = |order: &str| -> u64 {
        let flags = "--size 8x8 --boxes 3 --count 6 --seed 1 --solver none --no-rate --format json";
        run(&format!("gen {flags} {order}")).records().iter().map(|made| proved(made).decomposition().unwrap()).sum()
    };
    let chosen = sum("--order decomposition");
    let long = sum("");
    assert!(chosen > long + 6, "{chosen} against {long}");
}

#[test]
fn convert_sorts_by_any_field_and_measures_what_is_missing() {
    let set = format!("{}:106,1,25,75", sets::path("Microban_155"));
    let column = |arguments: &str, input: &str, field: &str| -> Vec<Value> {
        run_on(&format!("convert {arguments} --format json"), input)
            .records()
            .iter()
            .map(|record| record[field].clone())
            .collect()
    };
    assert_eq!(column(&format!("{set} --sort decomposition,-box_changes"), "", "box_changes"), [3, 7, 15, 4]);
    assert_eq!(column(&format!("{set} --sort title --reverse"), "", "title"), ["106", "75", "25", "1"]);

    let record = |seed: Value| json!({"board": "5#|#@$.#|5#", "seed": seed, "h1": 1}).to_string() + "\n";
    let records = [json!(9), json!(null), json!(10), json!(2)].map(record).concat();
    assert_eq!(column("- --sort -seed", &records, "seed"), [json!(10), json!(9), json!(2), json!(null)]);
    assert_eq!(column("-", &records, "h1"), [1; 4]);
    let known = json!({"board": "5#|#@$.#|5#", "model_steps": 7.5, "bonus": 3.0}).to_string();
    for (field, value) in [("model_steps", json!(7.5)), ("bonus", json!(3.0)), ("box_changes", json!(1))] {
        assert_eq!(column("- --sort box_changes", &known, field), [value]);
    }
    for (field, cause) in [("effort", "no level has a value for effort"), ("beauty", "unknown field")] {
        let ran = run_on(&format!("convert - --sort {field}"), &records);
        assert!(ran.code == Some(2) && ran.out.is_empty() && ran.err.contains(cause), "{}", ran.err);
    }
}
